// The households' covariance Σ = L·L′, from free parameters: the log standard deviations, and then, row by row, the atanh of
// the partial correlations (Lewandowski, Kurowicka and Joe 2009). It is set at every step of a chain, so it allocates nothing.
import { multiplyTransposed } from '../../../numerics/matrix';

export const covarianceSize = (size: number): number => (size * (size + 1)) / 2;

/** Where the partial correlation of a row and an earlier column is. */
export const partialAt = (size: number, row: number, column: number): number => size + (row * (row - 1)) / 2 + column;

export class Covariance {
  /** Call `update` after changing them. */
  readonly parameters: Float64Array;
  readonly factor: Float64Array;
  readonly precision: Float64Array;
  /** By parameter: each partial correlation r, and √(1 − r²). */
  readonly partials: Float64Array;
  readonly remainders: Float64Array;
  /** log|L| */
  logScale = 0;
  /** L′⁻¹ */
  private readonly inverse: Float64Array;
  private readonly work: Float64Array;
  private readonly slopes: Float64Array;

  constructor(readonly size: number) {
    const square = (): Float64Array => new Float64Array(size * size);
    [this.factor, this.precision, this.inverse, this.work, this.slopes] = Array.from({ length: 5 }, square);
    [this.parameters, this.partials, this.remainders] = [0, 0, 0].map(() => new Float64Array(covarianceSize(size)));
  }

  update(): this {
    const { size, parameters, factor, inverse, partials, remainders } = this;
    let logScale = 0;
    for (let i = 0, at = size; i < size; i++) {
      let rest = Math.exp(parameters[i]);
      for (let j = 0; j < i; j++, at++) {
        // tanh and 1 / cosh, from one exponential.
        const small = Math.exp(-Math.abs(parameters[at]));
        partials[at] = (Math.sign(parameters[at]) * (1 - small * small)) / (1 + small * small);
        remainders[at] = (2 * small) / (1 + small * small);
        factor[i * size + j] = rest * partials[at];
        rest *= remainders[at];
      }
      factor[i * size + i] = rest;
      logScale += Math.log(rest);
      inverse[i * size + i] = 1 / rest;
      for (let j = 0; j < i; j++) {
        let sum = 0;
        for (let k = j; k < i; k++) sum += factor[i * size + k] * inverse[j * size + k];
        inverse[j * size + i] = -sum / rest;
      }
    }
    this.logScale = logScale;
    multiplyTransposed(inverse, inverse, size, size, size, this.precision);
    return this;
  }

  /** Adds the gradient of −½·tr(spread·Σ⁻¹) − count·log|L| to `gradient`, whose first parameter is at `first`. */
  addSlopes(spread: Float64Array, count: number, gradient: Float64Array, first: number): void {
    const { size, factor, precision, inverse, work, slopes, partials, remainders } = this;
    // The slopes in L are the lower triangle of Σ⁻¹·spread·L′⁻¹.
    multiplyTransposed(precision, spread, size, size, size, work);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let k = 0; k <= j; k++) sum += work[i * size + k] * inverse[k * size + j];
        slopes[i * size + j] = sum;
      }
    }
    for (let i = 0; i < size; i++) {
      // The slope in the log of what is left of the row's length, from the diagonal backwards.
      let later = slopes[i * size + i] * factor[i * size + i] - count;
      let rest = factor[i * size + i];
      for (let j = i - 1; j >= 0; j--) {
        const at = partialAt(size, i, j);
        gradient[first + at] += slopes[i * size + j] * rest * remainders[at] - later * partials[at];
        later += slopes[i * size + j] * factor[i * size + j];
        rest /= remainders[at];
      }
      gradient[first + i] += later;
    }
  }
}
