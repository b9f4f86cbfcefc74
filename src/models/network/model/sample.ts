// What one VAR is fitted to: a store's series, or those of all stores end to end, with their controls taken out.
import { changesOf } from '../../../common/arrays';
import { HEAP } from '../../../numerics/arena';
import { LeastSquares } from '../../../numerics/least-squares';
import { addCombination, dot } from '../../../numerics/matrix';
import { median, sum } from '../../../numerics/statistics';
import { lagged, type VarSeries } from './design';
import { type Estimation, penaltyWeights, type VarMethod } from './method';
import {
  completePeriods,
  FEWEST_PERIODS,
  PERIODS_FOR_A_WAVE,
  placeOf,
  SALES,
  type SeriesId,
  seriesOf,
  type Store,
  type StorePanel,
} from './panel';

/** What the spec says of one variable's effect on a category's sales. */
export interface Restriction {
  readonly variable: number;
  readonly from: number;
  readonly to: number;
  /** Held at zero, or else left unpenalised. */
  readonly excluded: boolean;
}

export interface NetworkModel {
  readonly panel: StorePanel;
  readonly method: VarMethod;
  /** Whether one VAR serves all stores. */
  readonly pool: boolean;
  readonly restrictions: readonly Restriction[];
}

/** The stores of each VAR. */
export function storeGroups({ panel, pool }: Pick<NetworkModel, 'panel' | 'pool'>): number[][] {
  const stores = [...panel.stores.keys()];
  return pool ? [stores] : stores.map((store) => [store]);
}

/** The series that any of these stores has, sales first. */
export function idsOf({ stores }: StorePanel, group: readonly number[]): (SeriesId & { differenced: boolean })[] {
  const all = group.flatMap((store) => stores[store].series);
  const distinct = new Map(all.map((one) => [`${one.variable} ${one.category}`, one]));
  return [...distinct.values()]
    .sort((a, b) => a.variable - b.variable || a.category - b.category)
    .map(({ variable, category, differenced }) => ({ variable, category, differenced }));
}

/** Takes a store's mean, controls and season out of its series. From changes it takes the controls' changes. */
class Adjustment {
  private readonly periods: readonly number[];
  private readonly fitted: readonly number[];
  readonly controls: readonly Float64Array[];
  private readonly regressions = new Map<boolean, { controls: Float64Array[]; regression: LeastSquares }>();
  /** Room for `apply`, which runs for every series of every resample. */
  private readonly known: Float64Array;
  private readonly along: Float64Array;
  private readonly rest: Float64Array;

  constructor(
    private readonly store: Store,
    season: readonly Float64Array[],
    [first, end]: readonly [number, number],
  ) {
    this.periods = completePeriods(store.series, 0);
    this.fitted = this.periods.filter((period) => period >= first && period < end);
    // A store with a short history cannot show its season.
    this.controls = [
      ...store.controls,
      ...(this.periods.length >= (PERIODS_FOR_A_WAVE / 2) * season.length ? season : []),
    ];
    this.known = new Float64Array(this.fitted.length);
    this.along = new Float64Array(1 + this.controls.length);
    this.rest = new Float64Array(store.series.at(0)?.values.length ?? 0);
  }

  /** Writes into `out`, in the periods that the store has. Its stretch of both arrays starts at `first`. */
  apply(values: Float64Array, differenced: boolean, out: Float64Array, first: number): void {
    const { controls, regression } = this.regressionFor(differenced);
    const { periods, fitted, known, along, rest } = this;
    for (let row = 0; row < fitted.length; row++) known[row] = values[first + fitted[row]];
    for (let i = 0; i < along.length; i++) along[i] = -dot(regression.basis[i], known);
    // Of a series that the controls explain in full, only rounding is left. The residuals are needed only to tell that.
    const whole = dot(known, known);
    const residuals = dot(along, along) >= 0.999 * whole && regression.fit(known).residuals;
    const spent = residuals && dot(residuals, residuals) <= 1e-24 * whole;
    for (let period = 0; period < rest.length; period++) rest[period] = values[first + period];
    addCombination(rest, regression.fromBasis(along), controls);
    for (let i = 0; i < periods.length; i++) {
      const left = rest[periods[i]];
      const at = first + periods[i];
      out[at] = spent && Math.abs(left) <= 1e-10 * Math.abs(values[at]) + 1e-10 ? 0 : left;
    }
  }

  private regressionFor(differenced: boolean): { controls: Float64Array[]; regression: LeastSquares } {
    let found = this.regressions.get(differenced);
    if (!found) {
      const constant = this.store.series[0].values.map(() => 1);
      const controls = [constant, ...this.controls.map((control) => (differenced ? changesOf(control) : control))];
      found = { controls, regression: new LeastSquares(controls.map((control) => lagged(control, this.fitted))) };
      this.regressions.set(differenced, found);
    }
    return found;
  }
}

export class VarSample {
  readonly ids: ReturnType<typeof idsOf>;
  /** Each store takes up a timeline's length. A series that a store lacks is zero there. */
  readonly series: VarSeries;
  readonly estimation: Estimation;
  readonly stride: number;
  private readonly adjustments: readonly Adjustment[];

  /** The controls' effects are learnt from the periods in `window`, and taken out of all. */
  constructor(
    { panel, method, restrictions }: NetworkModel,
    readonly stores: readonly number[],
    window: readonly [first: number, end: number] = [0, Infinity],
  ) {
    const stride = (this.stride = panel.timeline.length);
    const ids = (this.ids = idsOf(panel, stores));
    this.adjustments = stores.map((store) => new Adjustment(panel.stores[store], panel.season, window));
    this.series = this.adjust(
      ids.map(({ variable, category }) => {
        const values = new Float64Array(stores.length * stride);
        stores.forEach((store, i) =>
          values.set(seriesOf(panel.stores[store], variable, category)?.values ?? [], i * stride),
        );
        return values;
      }),
    );
    const weights = penaltyWeights(ids.length, method.ownLagPenalty);
    for (const { variable, from, to, excluded } of restrictions) {
      const [source, target] = [placeOf(ids, variable, from), placeOf(ids, SALES, to)];
      if (source >= 0 && target >= 0) weights[target * ids.length + source] = excluded ? Infinity : 0;
    }
    this.estimation = {
      ...method,
      weights,
      sales: ids.filter(({ variable }) => variable === SALES).length,
      effectiveShare: effectiveShareOf(stores.map((store) => panel.stores[store])),
    };
  }

  /** How many coefficients the means and the controls have taken from each series. */
  get absorbed(): number {
    return sum(this.adjustments.map(({ controls }) => 1 + controls.length));
  }

  /** Does to series of this shape what was done to the data, gaps included. */
  adjust(series: VarSeries, memory = HEAP): VarSeries {
    const { stride } = this;
    return series.map((values, k) => {
      const adjusted = memory.floats(values.length).fill(NaN);
      this.adjustments.forEach((adjustment, i) =>
        adjustment.apply(values, this.ids[k].differenced, adjusted, i * stride),
      );
      return adjusted;
    });
  }
}

/** Over the periods in which both are known. NaN where those are few. */
export function pairedCorrelation(x: Float64Array, y: Float64Array): number {
  let [count, sumX, sumY] = [0, 0, 0];
  for (let t = 0; t < x.length; t++) {
    if (Number.isNaN(x[t] + y[t])) continue;
    count++;
    sumX += x[t];
    sumY += y[t];
  }
  let [xx, xy, yy] = [0, 0, 0];
  for (let t = 0; t < x.length; t++) {
    const dx = x[t] - sumX / count;
    const dy = y[t] - sumY / count;
    if (Number.isNaN(dx + dy)) continue;
    xx += dx * dx;
    xy += dx * dy;
    yy += dy * dy;
  }
  return count < FEWEST_PERIODS ? NaN : xy / Math.sqrt(xx * yy);
}

/** How a typical series of these variables correlates between stores, or 0. Each store is set against the next. */
export function crossStoreCorrelation(stores: readonly Store[], wanted: (variable: number) => boolean): number {
  const correlations = stores.slice(1, 30).flatMap((store, i) =>
    store.series.flatMap(({ variable, category, values }) => {
      const other = wanted(variable) && seriesOf(stores[i], variable, category);
      return other ? [pairedCorrelation(values, other.values)] : [];
    }),
  );
  return Math.max(0, median(correlations.filter(Number.isFinite)) || 0);
}

/** One over Moulton's design effect, for a regressor and an error that stores share. */
export function effectiveShareOf(stores: readonly Store[]): number {
  const shared =
    crossStoreCorrelation(stores, (variable) => variable === SALES) * crossStoreCorrelation(stores, () => true);
  return 1 / (1 + (stores.length - 1) * shared);
}
