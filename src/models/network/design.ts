// A vector autoregression as a system of regressions: each series on the lags of all of them.
import type { Moments } from '../../numerics/group-lasso';
import { LeastSquares } from '../../numerics/least-squares';
import { multiplyTransposed, rowOf } from '../../numerics/matrix';

/** Series over the same consecutive periods. NaN marks a missing value. */
export type Series = readonly Float64Array[];

export function knownValues(values: Float64Array): Float64Array {
  return values.filter((value) => !Number.isNaN(value));
}

/** The periods in which every series is known, and known for `lags` periods before: a gap is never bridged. */
export function usablePeriods(series: Series, lags: number): number[] {
  const usable: number[] = [];
  let run = 0;
  for (let period = 0; period < (series.at(0)?.length ?? 0); period++) {
    run = series.some((values) => Number.isNaN(values[period])) ? 0 : run + 1;
    if (run > lags) usable.push(period);
  }
  return usable;
}

/**
 * Each series' lags form a group, which is made orthonormal. The length of a group's coefficients is then
 * sqrt(b′·G·b), G being the mean product of those lags, and the group's update has a closed form.
 */
export class Design {
  readonly rows: number;
  readonly moments: Moments;
  readonly groups: readonly LeastSquares[];

  /** `series` must be centred: there is no intercept. */
  constructor(
    series: Series,
    readonly lags: number,
    periods: readonly number[],
  ) {
    const rows = (this.rows = periods.length);
    const equations = series.length;
    const columns = equations * lags;
    const lagged = (values: Float64Array, lag: number): Float64Array => {
      const column = new Float64Array(rows);
      for (let row = 0; row < rows; row++) column[row] = values[periods[row] - lag] / Math.sqrt(rows);
      return column;
    };
    const stack = (vectors: readonly Float64Array[]): Float64Array => {
      const matrix = new Float64Array(vectors.length * rows);
      vectors.forEach((vector, i) => matrix.set(vector, i * rows));
      return matrix;
    };
    this.groups = series.map(
      (values) => new LeastSquares(Array.from({ length: lags }, (_, lag) => lagged(values, lag + 1))),
    );
    const responses = stack(series.map((values) => lagged(values, 0)));
    const regressors = stack(this.groups.flatMap((group) => group.basis));
    this.moments = {
      equations,
      starts: Array.from({ length: equations + 1 }, (_, group) => group * lags),
      gram: multiplyTransposed(regressors, regressors, columns, rows, columns),
      cross: multiplyTransposed(responses, regressors, equations, rows, columns),
      squares: multiplyTransposed(responses, responses, equations, rows, equations),
    };
  }

  /** Coefficients on the orthonormal groups, as coefficients on the lags themselves. */
  onLags(coefficients: Float64Array): Float64Array {
    const result = coefficients.slice();
    for (let group = 0; group < result.length / this.lags; group++) {
      this.groups[group % this.groups.length].fromBasis(rowOf(result, group, this.lags));
    }
    return result;
  }
}
