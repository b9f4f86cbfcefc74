import { type ClusteredFit, clusteredFit } from '../../../../inference/regression/clustered-least-squares';
import { mean } from '../../../../numerics/statistics';
import { usablePeriods } from '../../model/design';
import { isDifferenced, SALES, type SeriesId, seriesOf, type Store, type StorePanel } from '../../model/panel';

export interface LaggedTerm extends SeriesId {
  readonly lag: number;
}

/** The rows of one category's regression. All is in changes if its sales are. */
export class SalesRows {
  private readonly stores: readonly { store: Store; periods: readonly number[] }[];
  private readonly columns = new Map<string, Float64Array>();
  private readonly byPeriod: readonly number[][];
  readonly controls: readonly Float64Array[];
  private readonly differenced: boolean;

  constructor(
    panel: StorePanel,
    private readonly target: number,
    lags: number,
  ) {
    this.differenced = isDifferenced(panel, SALES, target);
    this.stores = panel.stores
      .filter((store) => seriesOf(store, SALES, target))
      .map((store) => ({
        store,
        periods: usablePeriods(
          store.series.map(({ levels }) => levels),
          lags + Number(this.differenced),
        ),
      }));
    const byPeriod = panel.timeline.map((): number[] => []);
    this.stores.flatMap(({ periods }) => periods).forEach((period, row) => byPeriod[period].push(row));
    this.byPeriod = byPeriod;
    this.controls = [
      ...panel.stores[0].controls.flatMap((_, i) =>
        [0, 1].map((lag) => this.column((store) => store.controls[i], lag)),
      ),
      ...panel.season.map((wave) => this.column(() => wave, 0)),
    ];
  }

  get exist(): boolean {
    return this.stores.length > 0;
  }

  get response(): Float64Array {
    return this.columnOf({ variable: SALES, category: this.target, lag: 0 });
  }

  columnOf({ variable, category, lag }: LaggedTerm): Float64Array {
    const key = `${variable} ${category} ${lag}`;
    const column = this.columns.get(key) ?? this.column((store) => seriesOf(store, variable, category)?.levels, lag);
    this.columns.set(key, column);
    return column;
  }

  /** With an influence for each place on the timeline. */
  fit(regressors: readonly Float64Array[]): ClusteredFit {
    return clusteredFit(regressors, this.response, this.byPeriod, this.stores.length);
  }

  /** Less its mean in each store. A series that a store lacks counts as constant there. */
  private column(levelsIn: (store: Store) => Float64Array | undefined, lag: number): Float64Array {
    const column = new Float64Array(this.stores.reduce((total, { periods }) => total + periods.length, 0));
    let first = 0;
    for (const { store, periods } of this.stores) {
      const [levels, values] = [levelsIn(store), column.subarray(first, (first += periods.length))];
      if (!levels) continue;
      let varies = false;
      for (let row = 0; row < values.length; row++) {
        const t = periods[row] - lag;
        values[row] = levels[t] - (this.differenced ? levels[t - 1] : 0);
        varies ||= values[row] !== values[0];
      }
      const centre = varies ? mean(values) : values[0];
      for (let row = 0; row < values.length; row++) values[row] -= centre;
    }
    return column;
  }
}
