// A vector autoregression as a system of regressions: each series on the lags of all of them.
import { type Allocator, HEAP } from '../../../numerics/arena';
import { rowProducts } from '../../../numerics/dense';
import { multiply } from '../../../numerics/matrix';
import type { Moments } from './kernels/group-lasso';

/** A lag repeats its group's earlier ones when less than this share of its length is new. */
const DEPENDENT = 1e-7;

/** Series over the same consecutive periods. NaN marks a missing value. */
export type VarSeries = readonly Float64Array[];

/** The periods in which every series is known, and known for `lags` periods before: a gap is never bridged. */
export function usablePeriods(series: VarSeries, lags: number): number[] {
  const usable: number[] = [];
  const length = series.at(0)?.length ?? 0;
  let run = 0;
  for (let period = 0; period < length; period++) {
    run++;
    for (let k = 0; k < series.length; k++) if (Number.isNaN(series[k][period])) run = 0;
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

/** Of two stretches of one array. */
function productAt(values: Float64Array, first: number, second: number, length: number): number {
  let total = 0;
  for (const end = first + length; first < end; first++, second++) total += values[first] * values[second];
  return total;
}

interface DesignOptions {
  /** Each series is divided by its scale. */
  readonly scales?: ArrayLike<number>;
  /** Whether a series' lags form one group, or a group each. */
  readonly grouped?: boolean;
  /** The effective number of rows over the real one, where rows are correlated. */
  readonly effectiveShare?: number;
  /** For the design’s arrays, and for those of every fit to it. */
  readonly memory?: Allocator;
}

/**
 * Each group of lags is made orthonormal. The length of a group's coefficients is then sqrt(b′·G·b), G being the mean
 * product of those lags, and the group's update has a closed form.
 */
export class LagDesign {
  /** The effective sample size. */
  readonly rows: number;
  readonly moments: Moments;
  /** For each group, how many of its lags are independent. The others' regressors are zero. */
  readonly ranks: Int32Array;
  /** Each regressor as a mixture of its group's lags. */
  readonly mixtures: Float64Array;
  /** The lags in a group. */
  readonly width: number;
  /** A row for each series, and for each lag. Both are divided by √n, so that their products are mean products. */
  readonly responses: Float64Array;
  readonly regressors: Float64Array;
  readonly scales: ArrayLike<number>;
  readonly memory: Allocator;

  /** `series` must be centred: there is no intercept. `periods` may repeat. */
  constructor(
    series: VarSeries,
    readonly lags: number,
    readonly periods: readonly number[],
    { scales = series.map(() => 1), grouped = true, effectiveShare = 1, memory = HEAP }: DesignOptions = {},
  ) {
    const { length } = periods;
    const factor = 1 / Math.sqrt(length);
    this.rows = effectiveShare * length;
    this.scales = scales;
    this.memory = memory;
    this.width = grouped ? lags : 1;
    this.ranks = new Int32Array((series.length * lags) / this.width);
    this.mixtures = memory.floats(series.length * lags * this.width);
    const responses = (this.responses = memory.floats(series.length * length));
    const regressors = (this.regressors = memory.floats(series.length * lags * length));
    for (let k = 0; k < series.length; k++) {
      const values = series[k];
      for (let row = 0; row < length; row++) responses[k * length + row] = (factor / scales[k]) * values[periods[row]];
      for (let lag = 1, c = k * lags; lag <= lags; lag++, c++) {
        for (let row = 0; row < length; row++) regressors[c * length + row] = factor * values[periods[row] - lag];
        this.orthonormalise(c);
      }
    }
    this.moments = {
      equations: series.length,
      starts: Array.from({ length: this.ranks.length + 1 }, (_, group) => group * this.width),
      gram: rowProducts(this.regressors, this.regressors, length, memory),
      cross: rowProducts(this.responses, this.regressors, length, memory),
      squares: rowProducts(this.responses, this.responses, length, memory),
    };
  }

  /** The series whose lags a group holds. */
  seriesOf(group: number): number {
    return Math.floor((group * this.width) / this.lags);
  }

  /** Laid out and scaled as `responses` are. */
  residuals(coefficients: Float64Array): Float64Array {
    const { equations } = this.moments;
    const residuals = multiply(
      coefficients,
      this.regressors,
      equations,
      equations * this.lags,
      this.periods.length,
      this.memory.floats(this.responses.length),
    );
    for (let i = 0; i < residuals.length; i++) residuals[i] = this.responses[i] - residuals[i];
    return residuals;
  }

  /** Coefficients on the orthonormal groups, as coefficients on the lags themselves and in the series' own units. */
  onLags(coefficients: Float64Array): Float64Array {
    const { width, scales, mixtures } = this;
    const columns = scales.length * this.lags;
    const result = this.memory.floats(coefficients.length);
    for (let k = 0; k < scales.length; k++) {
      for (let c = 0, first = k * columns; c < columns; c++) {
        const value = scales[k] * coefficients[first + c];
        if (value === 0) continue;
        for (let i = c % width, j = 0; j <= i; j++) result[first + c - i + j] += value * mixtures[c * width + j];
      }
    }
    return result;
  }

  /** Gram-Schmidt in place, as every resample has a design. Twice, as once loses orthogonality. */
  private orthonormalise(column: number): void {
    const { regressors, mixtures, width } = this;
    const { length } = this.periods;
    const place = column % width;
    const first = column * length;
    const whole = productAt(regressors, first, first, length);
    mixtures[column * width + place] = 1;
    for (let step = 0; step < 2 * place; step++) {
      const other = column - place + (step % place);
      const amount = productAt(regressors, first, other * length, length);
      for (let i = first, j = other * length; i < first + length; i++, j++) regressors[i] -= amount * regressors[j];
      for (let j = 0; j < place; j++) mixtures[column * width + j] -= amount * mixtures[other * width + j];
    }
    const rest = place > 0 ? productAt(regressors, first, first, length) : whole;
    const factor = rest > DEPENDENT ** 2 * whole ? 1 / Math.sqrt(rest) : 0;
    for (let i = first; i < first + length; i++) regressors[i] *= factor;
    for (let j = 0; j <= place; j++) mixtures[column * width + j] *= factor;
    if (factor > 0) this.ranks[(column - place) / width]++;
  }
}

/** In the series' own units, and enlarged to make up for the coefficients that were fitted. A row for each series. */
export function errorsOf(
  { periods, scales, memory }: LagDesign,
  residuals: Float64Array,
  degrees: Float64Array,
): Float64Array {
  const { length } = periods;
  const errors = memory.floats(residuals.length);
  for (let k = 0; k < degrees.length; k++) {
    const factor = scales[k] * Math.sqrt(length / Math.max(1, length - 1 - degrees[k]));
    for (let i = k * length; i < (k + 1) * length; i++) errors[i] = factor * residuals[i];
  }
  return errors;
}
