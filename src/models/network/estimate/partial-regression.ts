// Partial regression (Frisch-Waugh-Lovell): a link's source and target, less all else that explains the target.
import { normalQuantile } from '../../../numerics/distributions';
import { LeastSquares } from '../../../numerics/least-squares';
import { dot, rowOf } from '../../../numerics/matrix';
import { lagged, usablePeriods } from '../model/design';
import type { LaggedLink } from '../model/links';
import { placeOf, SALES } from '../model/panel';
import type { VarSample } from '../model/sample';
import { type VarFit, VarProcess } from '../model/var';

export type CandidateLink = Pick<LaggedLink, 'variable' | 'from' | 'to' | 'lag'>;

const RANK_PASSES = 3;

/** One store's part in a test, along the timeline. It is zero where the store has no row. */
export interface PartialledSeries {
  readonly regressors: readonly Float64Array[];
  readonly response: Float64Array;
  /** Scaled so that their product with another store's is the covariance of the two. */
  readonly errors: Float64Array;
  readonly degrees: number;
}

/** A sample made ready for tests of links with `lags` lags, and for their sizes at up to `longest`. */
export class PartialRegression {
  private readonly periods: readonly number[];
  private readonly innovations: readonly Float64Array[];
  /** A normal sample's expected order statistics. */
  private readonly scores: readonly number[];

  constructor(
    private readonly sample: VarSample,
    private readonly fit: VarFit,
    private readonly lags: number,
    longest = lags,
  ) {
    const { series } = sample;
    const periods = (this.periods = usablePeriods(series, Math.max(lags + 1, fit.lags, longest)));
    const process = new VarProcess(fit);
    const expected = periods.map((period) => process.expect(series, period));
    this.innovations = series.map((values, k) => lagged(values, periods).map((value, row) => value - expected[row][k]));
    this.scores = periods.map((_, rank) => normalQuantile((rank + 0.625) / (periods.length + 0.25)));
  }

  /** For each store: on whether the link exists, and on its size at its lag. */
  partialOut({ variable, from, to, lag }: CandidateLink): Record<'existence' | 'size', PartialledSeries>[] {
    const { periods, lags } = this;
    const { ids, series, stride, stores, absorbed } = this.sample;
    const [source, target] = [placeOf(ids, variable, from), placeOf(ids, SALES, to)];
    if (source < 0 || target < 0) return [];
    const lagsOf = (k: number, count: number, factor = 1): Float64Array[] =>
      Array.from({ length: count }, (_, lag) => lagged(series[k], periods, lag + 1, factor));
    const covariates = this.covariates(target, source);
    const others = new LeastSquares([
      Float64Array.from(periods, () => 1),
      // One more than the fit has, so that little is left of the errors' autocorrelation.
      ...lagsOf(target, lags + 1),
      // Most of a category's noise is its own deals in the same period.
      ...this.innovations.filter((_, k) => k !== target && ids[k].category === to),
      ...covariates.flatMap((k) => lagsOf(k, this.fit.lags)),
    ]);
    // By ranks, so that a spike in sales that happens to follow a spike in the source proves little.
    const rest = others.fit(lagged(series[target], periods)).residuals;
    if (dot(rest, rest) <= 1e-12 * periods.length * this.fit.scales[target] ** 2) return [];
    // Taking the other regressors out again can bring a spike back, so ranking and partialling alternate.
    let response = rest;
    for (let turn = 0; turn < RANK_PASSES; turn++) response = others.fit(this.ranked(response)).residuals;
    const sourceLags = lagsOf(source, Math.max(lags + 1, lag)).map((column) => others.fit(column).residuals);
    const tested = sourceLags.slice(0, lags).map((column) => column.map((value) => value / this.fit.scales[source]));
    const alone = new LeastSquares(sourceLags.filter((_, i) => i !== lag - 1)).fit(sourceLags[lag - 1]).residuals;
    const [errors, rawErrors] = [new LeastSquares(tested).fit(response), new LeastSquares(sourceLags).fit(rest)];
    // A covariate was chosen for its fit to these very periods, so it has used up more than its coefficients.
    const left = periods.length - others.rank - lags - absorbed + 1 - covariates.length * Math.log(periods.length);
    if (left < 3) return [];

    return stores.map((_, store) => {
      const rows = [...periods.keys()].filter((row) => Math.floor(periods[row] / stride) === store);
      const degrees = (rows.length * left) / periods.length;
      const spread = (column: Float64Array, factor = 1): Float64Array => {
        const along = new Float64Array(stride);
        for (const row of rows) along[periods[row] % stride] = factor * column[row];
        return along;
      };
      const part = (
        regressors: readonly Float64Array[],
        values: Float64Array,
        residuals: Float64Array,
      ): PartialledSeries => ({
        regressors: regressors.map((column) => spread(column)),
        response: spread(values),
        errors: spread(residuals, 1 / Math.sqrt(degrees)),
        degrees,
      });
      return { existence: part(tested, response, errors.residuals), size: part([alone], rest, rawErrors.residuals) };
    });
  }

  /** Normal scores in the order of the values. Tied values share the score of their middle rank. */
  private ranked(values: Float64Array): Float64Array {
    const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
    const ranked = new Float64Array(values.length);
    for (let first = 0, end = 0; first < order.length; first = end) {
      do end++;
      while (end < order.length && values[order[end]] === values[order[first]]);
      for (let rank = first; rank < end; rank++) ranked[order[rank]] = this.scores[(first + end - 1) >> 1];
    }
    return ranked;
  }

  /** The other series that matter in an equation: the strongest, as far as the periods allow. */
  private covariates(target: number, source: number): number[] {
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
