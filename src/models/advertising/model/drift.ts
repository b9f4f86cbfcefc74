// Regression whose errors are a first-order autoregression plus noise: the quick approximation behind the sampler's
// coordinates, and behind the measure of what the data say on their own.
import { cholesky, logDeterminantFromCholesky, solveCholesky } from '../../../numerics/cholesky';
import { dot } from '../../../numerics/matrix';

export interface Drift {
  readonly persistence: number;
  /** Variances. */
  readonly noise: number;
  readonly drift: number;
}

/** Turns a series into its standardised Kalman surprises, which are independent. Unseen periods give 0. */
export class Whitener {
  readonly logDeterminant: number = 0;
  private readonly gains: Float64Array;
  private readonly scales: Float64Array;

  constructor(
    private readonly about: Drift,
    seen: Float64Array,
  ) {
    const { persistence, noise, drift } = about;
    [this.gains, this.scales] = [new Float64Array(seen.length), new Float64Array(seen.length)];
    let variance = drift / (1.0001 - persistence ** 2);
    for (let t = 0; t < seen.length; t++) {
      variance = persistence ** 2 * variance + drift;
      if (seen[t] === 0) continue;
      this.logDeterminant += Math.log(variance + noise);
      this.scales[t] = (variance + noise) ** -0.5;
      this.gains[t] = variance / (variance + noise);
      variance *= 1 - this.gains[t];
    }
  }

  apply(values: Float64Array): Float64Array {
    const out = new Float64Array(this.gains.length);
    for (let t = 0, level = 0; t < out.length; t++) {
      level *= this.about.persistence;
      out[t] = (values[t] - level) * this.scales[t];
      level += this.gains[t] * (values[t] - level);
    }
    return out;
  }

  applyTransposed(values: Float64Array): Float64Array {
    const out = new Float64Array(values.length);
    for (let t = out.length - 1, back = 0; t >= 0; t--) {
      out[t] = values[t] * this.scales[t] + back * this.gains[t];
      back = (back - out[t]) * this.about.persistence;
    }
    return out;
  }
}

/** X′X plus the priors' precisions on its diagonal. Only the lower triangle is filled. */
export function precisionOf(columns: readonly Float64Array[], priorSds: readonly number[]): Float64Array {
  const size = columns.length;
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix[i * size + j] = dot(columns[i], columns[j]);
    // The small part keeps exactly collinear columns apart in rounding.
    matrix[i * size + i] = matrix[i * size + i] * (1 + 1e-11) + priorSds[i] ** -2;
  }
  return matrix;
}

export function factorOf(precision: Float64Array, size: number): Float64Array {
  const factor = cholesky(precision, size);
  if (!factor) throw new Error('A posterior precision is not positive definite.');
  return factor;
}

/** Coefficients with normal priors around zero, for whitened data. The marginal likelihood lacks the whitener's part. */
export function ridge(
  columns: readonly Float64Array[],
  priorSds: readonly number[],
  target: Float64Array,
): { coefficients: Float64Array; logMarginal: number } {
  const factor = factorOf(precisionOf(columns, priorSds), columns.length);
  const overlaps = Float64Array.from(columns, (column) => dot(column, target));
  const coefficients = solveCholesky(factor, overlaps.slice());
  const volume = priorSds.reduce(
    (total, sd) => total + 2 * Math.log(sd),
    logDeterminantFromCholesky(factor, columns.length),
  );
  return { coefficients, logMarginal: (dot(overlaps, coefficients) - dot(target, target) - volume) / 2 };
}

/** The likeliest of a few drifts for some residuals, with its scale fitted on so many degrees of freedom. */
export function likeliestDrift(residuals: Float64Array, seen: Float64Array, degrees: number, floor: number): Drift {
  const count = dot(seen, seen);
  let best = { score: -Infinity, persistence: 0, noise: 1, drift: 0 };
  for (const persistence of [0.3, 0.6, 0.8, 0.93]) {
    for (const share of [0.05, 0.2, 0.5, 0.85]) {
      const whitener = new Whitener({ persistence, noise: 1 - share, drift: share }, seen);
      const surprises = whitener.apply(residuals);
      const variance = dot(surprises, surprises) / degrees + floor ** 2;
      const score = -count * Math.log(variance) - whitener.logDeterminant;
      if (score > best.score) best = { score, persistence, noise: (1 - share) * variance, drift: share * variance };
    }
  }
  return best;
}
