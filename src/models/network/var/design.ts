// A vector autoregression as a system of regressions: each series on the lags of all of them.
import { rowProducts, stackRows } from '../../../numerics/dense';
import type { Moments } from '../../../numerics/group-lasso';
import { LeastSquares } from '../../../numerics/least-squares';
import { identity, multiply, rowOf } from '../../../numerics/matrix';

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

/** The values `lag` periods before each of `periods`. */
export function lagged(values: Float64Array, periods: readonly number[], lag = 0, factor = 1): Float64Array {
  const column = new Float64Array(periods.length);
  for (let row = 0; row < column.length; row++) column[row] = factor * values[periods[row] - lag];
  return column;
}

export interface DesignOptions {
  /** Each series is divided by its scale. */
  readonly scales?: ArrayLike<number>;
  /** Whether a series' lags form one group, or a group each. */
  readonly grouped?: boolean;
  /** What a row counts for, where rows repeat each other's information. */
  readonly worth?: number;
}

/**
 * Each group of lags is made orthonormal. The length of a group's coefficients is then sqrt(b′·G·b), G being the mean
 * product of those lags, and the group's update has a closed form.
 */
export class Design {
  /** How many independent rows the periods are worth. */
  readonly rows: number;
  readonly moments: Moments;
  readonly groups: readonly LeastSquares[];
  /** The lags in a group. */
  readonly width: number;
  /** A row for each series, and for each lag. Both are divided by √n, so that their products are mean products. */
  readonly responses: Float64Array;
  readonly regressors: Float64Array;
  readonly scales: ArrayLike<number>;

  /** `series` must be centred: there is no intercept. `periods` may repeat. */
  constructor(
    series: Series,
    readonly lags: number,
    readonly periods: readonly number[],
    { scales = series.map(() => 1), grouped = true, worth = 1 }: DesignOptions = {},
  ) {
    const { length } = periods;
    const factor = 1 / Math.sqrt(length);
    this.rows = worth * length;
    this.scales = scales;
    this.width = grouped ? lags : 1;
    this.groups = series.flatMap((values) => {
      const columns = Array.from({ length: lags }, (_, lag) => lagged(values, periods, lag + 1, factor));
      return grouped ? [new LeastSquares(columns)] : columns.map((column) => new LeastSquares([column]));
    });
    this.responses = stackRows(series.map((values, k) => lagged(values, periods, 0, factor / scales[k])));
    this.regressors = stackRows(this.groups.flatMap((group) => group.basis));
    this.moments = {
      equations: series.length,
      starts: Array.from({ length: this.groups.length + 1 }, (_, group) => group * this.width),
      gram: rowProducts(this.regressors, this.regressors, length),
      cross: rowProducts(this.responses, this.regressors, length),
      squares: rowProducts(this.responses, this.responses, length),
    };
  }

  /** The series whose lags a group holds. */
  seriesOf(group: number): number {
    return Math.floor((group * this.width) / this.lags);
  }

  /** Laid out and scaled as `responses` are. */
  residuals(coefficients: Float64Array): Float64Array {
    const { equations } = this.moments;
    const residuals = multiply(coefficients, this.regressors, equations, equations * this.lags, this.periods.length);
    for (let i = 0; i < residuals.length; i++) residuals[i] = this.responses[i] - residuals[i];
    return residuals;
  }

  /** Coefficients on the orthonormal groups, as coefficients on the lags themselves and in the series' own units. */
  onLags(coefficients: Float64Array): Float64Array {
    const { width, scales } = this;
    const columns = this.groups.length * width;
    const result = new Float64Array(coefficients.length);
    this.groups.forEach((group, g) => {
      const unit = identity(width);
      for (let i = 0; i < width; i++) {
        const parts = group.fromBasis(rowOf(unit, i, width));
        for (let k = 0, first = g * width; k < scales.length; k++, first += columns) {
          const value = scales[k] * coefficients[first + i];
          for (let j = 0; value !== 0 && j <= i; j++) result[first + j] += value * parts[j];
        }
      }
    });
    return result;
  }
}
