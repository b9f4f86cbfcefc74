// Among hundreds of possible links the lasso keeps a few by chance, and stores that move together keep the same ones. So
// each is put to a test that allows for both.
import { solveRidge } from '../../numerics/dense';
import { fQuantile, fTail, normalQuantile } from '../../numerics/distributions';
import { LeastSquares } from '../../numerics/least-squares';
import { addScaled, dot, rowOf } from '../../numerics/matrix';
import { median } from '../../numerics/statistics';
import type { Pair } from './links';
import { placeOf, SALES } from './panel';
import type { Sample } from './sample';
import { lagged, usablePeriods } from './var/design';
import type { VarFit } from './var/estimate';
import { Process } from './var/process';

/** One store's part in a test, along the timeline. It is zero where the store has no row. */
interface Evidence {
  readonly regressors: readonly Float64Array[];
  readonly response: Float64Array;
  /** Scaled so that their product with another store's is the covariance of the two. */
  readonly errors: Float64Array;
  readonly degrees: number;
}

/** A sample made ready for tests of links with `lags` lags. */
export class Witness {
  private readonly periods: readonly number[];
  private readonly surprises: readonly Float64Array[];
  /** A normal sample's expected order statistics. */
  private readonly scores: readonly number[];

  constructor(
    private readonly sample: Sample,
    private readonly fit: VarFit,
    private readonly lags: number,
  ) {
    const { series } = sample;
    const periods = (this.periods = usablePeriods(series, Math.max(lags + 1, fit.lags)));
    const process = new Process(fit);
    const expected = periods.map((period) => process.expect(series, period));
    this.surprises = series.map((values, k) => lagged(values, periods).map((value, row) => value - expected[row][k]));
    this.scores = periods.map((_, rank) => normalQuantile((rank + 0.625) / (periods.length + 0.25)));
  }

  evidence({ variable, from, to }: Pair): Evidence[] {
    const { periods, lags } = this;
    const { ids, series, stride, stores } = this.sample;
    const [source, target] = [placeOf(ids, variable, from), placeOf(ids, SALES, to)];
    if (source < 0 || target < 0) return [];
    const lagsOf = (k: number, count: number, factor = 1): Float64Array[] =>
      Array.from({ length: count }, (_, lag) => lagged(series[k], periods, lag + 1, factor));
    const rivals = this.rivals(target, source);
    const others = new LeastSquares([
      Float64Array.from(periods, () => 1),
      // One more than the fit has, so that little is left of the errors' autocorrelation.
      ...lagsOf(target, lags + 1),
      // Most of a category's noise is its own deals in the same period.
      ...this.surprises.filter((_, k) => k !== target && ids[k].category === to),
      ...rivals.flatMap((k) => lagsOf(k, this.fit.lags)),
    ]);
    // By ranks, so that a spike in sales that happens to follow a spike in the source proves little.
    const rest = others.fit(lagged(series[target], periods)).residuals;
    if (dot(rest, rest) <= 1e-12 * periods.length * this.fit.scales[target] ** 2) return [];
    const ranked = new Float64Array(rest.length);
    [...rest.keys()].sort((a, b) => rest[a] - rest[b]).forEach((row, rank) => (ranked[row] = this.scores[rank]));
    const response = others.fit(ranked).residuals;
    const regressors = lagsOf(source, lags, 1 / this.fit.scales[source]).map((column) => others.fit(column).residuals);
    const errors = new LeastSquares(regressors).fit(response).residuals;
    // A rival was chosen for its fit to these very periods, so it has used up more than its coefficients.
    const left = periods.length - others.rank - lags - stores.length + 1 - rivals.length * Math.log(periods.length);
    if (left < 3) return [];

    return stores.map((_, store) => {
      const rows = [...periods.keys()].filter((row) => Math.floor(periods[row] / stride) === store);
      const degrees = (rows.length * left) / periods.length;
      const spread = (column: Float64Array, factor = 1): Float64Array => {
        const along = new Float64Array(stride);
        for (const row of rows) along[periods[row] % stride] = factor * column[row];
        return along;
      };
      return {
        regressors: regressors.map((column) => spread(column)),
        response: spread(response),
        errors: spread(errors, 1 / Math.sqrt(degrees)),
        degrees,
      };
    });
  }

  /** The other series that matter in an equation: the strongest, as far as the periods allow. */
  private rivals(target: number, source: number): number[] {
    const { size, lags, coefficients, scales, explained } = this.fit;
    const rows = this.periods.length;
    const strengths = Array.from(scales, (scale, k) => {
      const byLag = rowOf(coefficients, target * size + k, lags);
      return k === target || k === source ? 0 : dot(byLag, byLag) * (scale / scales[target]) ** 2;
    });
    return [...strengths.keys()]
      .filter((k) => strengths[k] > (2 * lags * (1 - explained[target])) / rows)
      .sort((a, b) => strengths[b] - strengths[a])
      .slice(0, Math.floor(rows / (8 * lags)));
  }
}

/**
 * The chance of as much evidence for a link that does not exist. The stores' slopes are added up, and their variance has
 * every covariance between two stores' errors (Beck and Katz 1995). In one store, this is an F test of Granger causality.
 */
export function testLink(witnesses: readonly Witness[], pair: Pair): number {
  const stores = witnesses.flatMap((witness) => witness.evidence(pair)).filter(({ degrees }) => degrees > 0);
  if (stores.length === 0) return 1;
  const lags = stores[0].regressors.length;
  const slopes = new Float64Array(lags);
  const variance = new Float64Array(lags * lags);
  for (const { regressors, response, errors } of stores) {
    const mixed = regressors.map((column) => new Float64Array(column.length));
    for (const other of stores) {
      const covariance = dot(errors, other.errors);
      mixed.forEach((column, lag) => addScaled(column, covariance, other.regressors[lag]));
    }
    regressors.forEach((column, a) => {
      slopes[a] += dot(column, response);
      mixed.forEach((other, b) => (variance[a * lags + b] += dot(column, other)));
    });
  }
  const statistic = dot(slopes, solveRidge(variance, 1e-9 * (1 + variance[0]), slopes));
  return fTail(statistic / lags, lags, median(stores.map(({ degrees }) => degrees)));
}

/** The largest p-value that passes, so that no more than `share` of those that do are false (Benjamini and Hochberg 1995). */
export function passMark(pValues: readonly number[], tried: number, share: number): number {
  const passing = pValues.toSorted((a, b) => a - b).findLastIndex((p, rank) => p <= (share * (rank + 1)) / tried) + 1;
  return (share * Math.max(1, passing)) / tried;
}

/** The effect, in errors for each standard deviation of its source, that passes a test at `level` four times in five. */
export function detectable(level: number, lags: number, periods: number, stores: number): number {
  const degrees = Math.max(3, periods - 2 * lags - 4);
  const needed = Math.sqrt(Math.max(0, lags * fQuantile(1 - level, lags, degrees) - (lags - 1)));
  // The statistic is a noncentral t, whose spread grows with its mean.
  return (needed + normalQuantile(0.8) * Math.sqrt(1 + needed ** 2 / (2 * degrees))) / Math.sqrt(degrees * stores);
}
