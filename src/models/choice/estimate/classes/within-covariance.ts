// The covariance of tastes within classes. Its prior (Huang and Wand 2013) lets any spread be near 0, and is conjugate.
import { cholesky, inverseFromCholesky, solveLowerTransposed } from '../../../../numerics/cholesky';
import { addScaled, identity, rowOf } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';

/** Keeps the matrices clear of rounding. */
const LEAST_SQUARES = 1e-6;

export class WithinCovariance {
  /** The lower factor. */
  readonly factor: Float64Array;
  private readonly size: number;
  /** So many give each correlation the hierarchical model's prior. With few, spreads collapse into fewer directions. */
  private readonly degrees: number;

  /** Each standard deviation is half-t with its own scale, and starts there. */
  constructor(private readonly scales: readonly number[]) {
    this.size = scales.length;
    this.degrees = this.size + 2;
    this.factor = identity(this.size).map((one, at) => one * scales[at % this.size]);
  }

  /** A Gibbs step, given the lower triangle of the sums of squares and products of so many deviations. */
  draw(squares: Float64Array, count: number, random: Random): void {
    const { size } = this;
    const precision = inverseFromCholesky(this.factor, size);
    for (let k = 0; k < size; k++) {
      const rate =
        random.gamma((this.degrees + size) / 2) / (this.degrees * precision[k * (size + 1)] + 1 / this.scales[k] ** 2);
      squares[k * (size + 1)] += 2 * this.degrees * rate + LEAST_SQUARES;
    }
    const root = cholesky(squares, size);
    if (!root) return;
    // A Wishart draw of the precision, a column of Bartlett's factor at a time.
    precision.fill(0);
    for (let j = 0; j < size; j++) {
      const column = new Float64Array(size);
      column[j] = Math.sqrt(2 * random.gamma((this.degrees + size - 1 + count - j) / 2));
      for (let i = j + 1; i < size; i++) column[i] = random.normal();
      solveLowerTransposed(root, column).forEach((part, i) => addScaled(rowOf(precision, i, size), part, column));
    }
    const inverse = cholesky(precision, size);
    const factor = inverse && cholesky(inverseFromCholesky(inverse, size), size);
    if (factor) this.factor.set(factor);
  }

  /** What the log prior of the log of one standard deviation gains, if that is multiplied by `ratio`. */
  priorGain(k: number, ratio: number): number {
    // Given the correlations, the prior rests on the spread through this element of the precision alone.
    const precision = inverseFromCholesky(this.factor, this.size)[k * (this.size + 1)];
    const logOf = (one: number): number => Math.log(this.degrees * one + 1 / this.scales[k] ** 2);
    const power = this.degrees + this.size;
    return -(power - 1) * Math.log(ratio) - (power / 2) * (logOf(precision / ratio ** 2) - logOf(precision));
  }

  stretch(k: number, ratio: number): void {
    for (let l = 0; l <= k; l++) this.factor[k * this.size + l] *= ratio;
  }
}
