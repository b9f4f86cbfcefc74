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

/**
 * Turns a series into its standardised Kalman surprises, which are independent. `seen` is each period's weight, and 0 where
 * it is unseen. The errors are in proportion to `sizes`.
 */
export class Whitener {
  readonly logDeterminant: number = 0;
  private readonly gains: Float64Array;
  private readonly scales: Float64Array;

  constructor(
    private readonly about: Drift,
    seen: Float64Array,
    private readonly sizes?: Float64Array,
  ) {
    const { persistence, noise, drift } = about;
    [this.gains, this.scales] = [new Float64Array(seen.length), new Float64Array(seen.length)];
    let variance = drift / (1.0001 - persistence ** 2);
    for (let t = 0; t < seen.length; t++) {
      variance = persistence ** 2 * variance + drift;
      if (seen[t] === 0) continue;
      const total = (variance + noise) / seen[t];
      this.logDeterminant += Math.log(total);
      this.scales[t] = total ** -0.5;
      this.gains[t] = variance / total;
      variance *= 1 - this.gains[t];
    }
  }

  apply(values: Float64Array): Float64Array {
    const out = new Float64Array(this.gains.length);
    for (let t = 0, level = 0; t < out.length; t++) {
      level *= this.about.persistence;
      const surprise = (this.sizes ? values[t] / this.sizes[t] : values[t]) - level;
      out[t] = surprise * this.scales[t];
      level += this.gains[t] * surprise;
    }
    return out;
  }

  applyTransposed(values: Float64Array): Float64Array {
    const out = new Float64Array(values.length);
    for (let t = out.length - 1, back = 0; t >= 0; t--) {
      out[t] = values[t] * this.scales[t] + back * this.gains[t];
      back = (back - out[t]) * this.about.persistence;
      out[t] /= this.sizes?.[t] ?? 1;
    }
    return out;
  }
}

/** The weight that Student's distribution gives each period, which is less for an outlier. */
export function studentWeights(
  residuals: Float64Array,
  seen: Float64Array,
  about: Drift,
  degrees: number,
): Float64Array {
  let weights = seen;
  // An outlier also misleads the filter about the periods after it, until its own weight has fallen.
  for (let pass = 0; pass < 2; pass++) {
    const [surprises, before] = [new Whitener(about, weights).apply(residuals), weights];
    weights = seen.map((one, t) => one && Math.min(1, (degrees + 1) / (degrees + surprises[t] ** 2 / before[t])));
  }
  return weights;
}

/** The drift in each period given all the residuals: its mean, or with `normal` a draw. */
export function smoothedDrift(
  residuals: Float64Array,
  weights: Float64Array,
  { persistence, noise, drift }: Drift,
  normal = (): number => 0,
): Float64Array {
  const [means, variances] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  for (let t = 0, mean = 0, variance = drift / (1.0001 - persistence ** 2); t < weights.length; t++) {
    const ahead = persistence ** 2 * variance + drift;
    const gain = (weights[t] * ahead) / (ahead + noise);
    means[t] = mean = persistence * mean + (gain && gain * (residuals[t] - persistence * mean));
    variances[t] = variance = ahead * (1 - gain);
  }
  for (let t = weights.length - 1; t >= 0; t--) {
    const pull = t + 1 < weights.length ? (persistence * variances[t]) / (persistence ** 2 * variances[t] + drift) : 0;
    if (pull) means[t] += pull * (means[t + 1] - persistence * means[t]);
    means[t] += Math.sqrt(variances[t] * (1 - pull * persistence)) * normal();
  }
  return means;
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
): { coefficients: Float64Array; logMarginal: number; factor: Float64Array } {
  const factor = factorOf(precisionOf(columns, priorSds), columns.length);
  const overlaps = Float64Array.from(columns, (column) => dot(column, target));
  const coefficients = solveCholesky(factor, overlaps.slice());
  const volume = priorSds.reduce(
    (total, sd) => total + 2 * Math.log(sd),
    logDeterminantFromCholesky(factor, columns.length),
  );
  return { coefficients, factor, logMarginal: (dot(overlaps, coefficients) - dot(target, target) - volume) / 2 };
}

/** The likeliest of a few drifts for some residuals, with its scale fitted on so many degrees of freedom. */
export function likeliestDrift(residuals: Float64Array, seen: Float64Array, degrees: number, floor: number): Drift {
  const count = seen.filter(Boolean).length;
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
