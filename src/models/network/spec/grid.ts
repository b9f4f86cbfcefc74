// Lays a frame's rows out by store, category and period.
import type { Labels } from '../../../data/labels';
import type { Frame } from '../../../language/frame';

export class PanelGrid {
  /** As `StorePanel.timeline`. */
  readonly timeline: string[] = [];
  /** Each place's period on the calendar. */
  readonly trend: Float64Array;
  /** A number for each row's store and period. */
  readonly cells: Int32Array;

  constructor(
    { periods, calendar }: Frame,
    readonly stores: Labels,
    readonly categories: Labels,
  ) {
    const places = new Map<number, number>();
    const trend: number[] = [];
    for (const period of Int32Array.from(new Set(periods)).sort()) {
      if (trend.length > 0 && !places.has(period - 1)) trend.push(NaN);
      places.set(period, trend.push(period) - 1);
    }
    this.trend = Float64Array.from([...trend, NaN]);
    for (const period of this.trend) this.timeline.push(Number.isNaN(period) ? '' : calendar.labelOf(period));
    this.cells = periods.map((period, row) => stores.codes[row] * this.trend.length + (places.get(period) ?? 0));
  }

  /** A value for each row, as series by store and category. If it is `storeWide`, a store has one series. */
  spread(values: Float64Array, storeWide = false): Float64Array[][] {
    const { stores, categories, cells } = this;
    const { length } = this.trend;
    const series = stores.names.map(() =>
      Array.from({ length: storeWide ? 1 : categories.names.length }, () => new Float64Array(length).fill(NaN)),
    );
    for (let row = 0; row < values.length; row++) {
      if (!Number.isNaN(values[row]))
        series[stores.codes[row]][storeWide ? 0 : categories.codes[row]][cells[row] % length] = values[row];
    }
    return series;
  }
}
