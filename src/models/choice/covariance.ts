// The households' covariance Σ = L·L′, from free parameters: the log standard deviations, and then, row by row, the atanh of
// the partial correlations (Lewandowski, Kurowicka and Joe 2009).
import { inverseFromCholesky } from '../../numerics/cholesky';
import { multiply } from '../../numerics/matrix';

export const covarianceSize = (size: number): number => (size * (size + 1)) / 2;

/** Where the partial correlation of a row and an earlier column is. */
export const partialAt = (size: number, row: number, column: number): number => size + (row * (row - 1)) / 2 + column;

export class Covariance {
  readonly factor: Float64Array;
  readonly precision: Float64Array;
  /** log|L| */
  readonly logScale: number;

  constructor(
    readonly size: number,
    readonly parameters: Float64Array,
  ) {
    this.factor = new Float64Array(size * size);
    this.logScale = 0;
    for (let i = 0; i < size; i++) {
      let rest = Math.exp(parameters[i]);
      for (let j = 0; j < i; j++) {
        const free = parameters[partialAt(size, i, j)];
        this.factor[i * size + j] = rest * Math.tanh(free);
        rest /= Math.cosh(free);
      }
      this.factor[i * size + i] = rest;
      this.logScale += Math.log(rest);
    }
    this.precision = inverseFromCholesky(this.factor, size);
  }

  /** Adds the gradient of −½·tr(spread·Σ⁻¹) − count·log|L| to `gradient`. */
  addSlopes(spread: Float64Array, count: number, gradient: Float64Array): void {
    const { size, factor, precision, parameters } = this;
    const times = (a: Float64Array, b: Float64Array): Float64Array => multiply(a, b, size, size, size);
    const slopes = times(precision, times(spread, times(precision, factor)));
    for (let i = 0; i < size; i++) {
      // The slope in the log of what is left of the row's length, from the diagonal backwards.
      let later = slopes[i * size + i] * factor[i * size + i] - count;
      let rest = factor[i * size + i];
      for (let j = i - 1; j >= 0; j--) {
        const at = partialAt(size, i, j);
        const cosh = Math.cosh(parameters[at]);
        gradient[at] += (slopes[i * size + j] * rest) / cosh - later * Math.tanh(parameters[at]);
        later += slopes[i * size + j] * factor[i * size + j];
        rest *= cosh;
      }
      gradient[i] += later;
    }
  }
}
