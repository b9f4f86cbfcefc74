// Lays a frame's rows out by store, category and period.
import type { Labels } from '../../../data/labels';
import type { Frame } from '../../../language/frame';

/** The periods that have rows, up to `end`, with `gap(from, to)` standing for each run of those that have none. */
export function periodsOf(frame: Frame, end: number, gap: (from: number, to: number) => number[]): number[] {
  const known = [...Int32Array.from(new Set(frame.periods)).sort()].filter((period) => period < end);
  return known.flatMap((period, i) =>
    i > 0 && known[i - 1] < period - 1 ? [...gap(known[i - 1] + 1, period), period] : period,
  );
}

export class PanelGrid {
  /** As `StorePanel.timeline`. */
  readonly timeline: readonly string[];
  /** Each place's period on the calendar. */
  readonly trend: Float64Array;
  /** Each row's place, or −1. */
  private readonly places: Int32Array;

  constructor(
    { periods, calendar }: Frame,
    readonly stores: Labels,
    readonly categories: Labels,
    trend: readonly number[],
  ) {
    const places = new Map(trend.map((period, place) => [period, place]));
    this.trend = Float64Array.from(trend);
    this.timeline = trend.map((period) => (Number.isNaN(period) ? '' : calendar.labelOf(period)));
    this.places = periods.map((period) => places.get(period) ?? -1);
  }

  /** A value for each row, as series by store and category. If it is `storeWide`, a store has one series. */
  spread(values: Float64Array, storeWide = false): Float64Array[][] {
    const { stores, categories, places } = this;
    const { length } = this.trend;
    const series = stores.names.map(() =>
      Array.from({ length: storeWide ? 1 : categories.names.length }, () => new Float64Array(length).fill(NaN)),
    );
    for (let row = 0; row < values.length; row++) {
      if (!Number.isNaN(values[row]) && places[row] >= 0)
        series[stores.codes[row]][storeWide ? 0 : categories.codes[row]][places[row]] = values[row];
    }
    return series;
  }
}
