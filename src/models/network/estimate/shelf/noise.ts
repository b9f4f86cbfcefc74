// What the shelf's equations leave unexplained in an item's sales over all stores: a level that persists, noise, and how
// well each deal happened to work. It weights the regression, tells a deal's outcome from demand, and starts the forecast.
import { sum } from '../../../../numerics/statistics';

export interface Noise {
  /** The level's autocorrelation, and its share of the variance in a period without a deal. */
  readonly persistence: number;
  readonly levelShare: number;
  /** What a deal adds to the variance for each unit of its size, over that variance. */
  readonly dealRatio: number;
}

/** An item's mean over the stores in each period. NaN where none has sales. */
export interface ChainResiduals {
  readonly residuals: Float64Array;
  readonly dealSizes: Float64Array;
}

export const WHITE_NOISE: Noise = { persistence: 0, levelShare: 0, dealRatio: 0 };

const CANDIDATES = [0, 0.5, 2, 5, 12, 30].flatMap((dealRatio) => [
  { ...WHITE_NOISE, dealRatio },
  ...[0.4, 0.7, 0.9, 0.98].flatMap((persistence) =>
    [0.2, 0.5, 0.8, 0.97].map((levelShare) => ({ persistence, levelShare, dealRatio })),
  ),
]);

/** The Kalman filter of one run of periods, with variances relative to that of a period without a deal. */
export class NoiseFilter {
  /** Of each period's prediction error. Both are zero where it is not `known`. */
  readonly inverseSds: Float64Array;
  readonly gains: Float64Array;

  constructor(
    private readonly noise: Noise,
    private readonly dealSizes: Float64Array,
    isKnown: (period: number) => boolean,
  ) {
    const { persistence, levelShare, dealRatio } = noise;
    this.inverseSds = new Float64Array(dealSizes.length);
    this.gains = new Float64Array(dealSizes.length);
    let unsure = levelShare;
    for (let t = 0; t < dealSizes.length; t++) {
      if (isKnown(t)) {
        const variance = unsure + 1 - levelShare + dealRatio * dealSizes[t];
        this.inverseSds[t] = 1 / Math.sqrt(variance);
        this.gains[t] = (persistence * unsure) / variance;
        unsure -= unsure ** 2 / variance;
      }
      unsure = levelShare + persistence ** 2 * (unsure - levelShare);
    }
  }

  /** Overwrites values, from a place on, with their standardised prediction errors. Gives the next period's level. */
  whiten(values: Float64Array, first = 0, end = this.gains.length): number {
    const { gains, inverseSds } = this;
    const { persistence } = this.noise;
    let level = 0;
    for (let t = 0; t < end; t++) {
      const error = inverseSds[t] > 0 ? values[first + t] - level : 0;
      values[first + t] = error * inverseSds[t];
      level = persistence * level + gains[t] * error;
    }
    return level;
  }

  /** The mean of the first periods by generalised least squares, its precision, and the prediction errors and next level about it. */
  centre(values: Float64Array): {
    mean: number;
    weight: number;
    errors: Float64Array;
    level: number;
    levelOfOnes: number;
  } {
    const [errors, ones] = [values.slice(), new Float64Array(values.length).fill(1)];
    const [level, levelOfOnes] = [this.whiten(errors, 0, values.length), this.whiten(ones, 0, values.length)];
    let [product, weight] = [0, 0];
    for (let t = 0; t < ones.length; t++) {
      product += errors[t] * ones[t];
      weight += ones[t] ** 2;
    }
    const mean = product / weight || 0;
    for (let t = 0; t < ones.length; t++) errors[t] -= mean * ones[t];
    return { mean, weight, errors, level: level - mean * levelOfOnes, levelOfOnes };
  }

  /** Each deal's own part in these prediction errors, and its relative variance (Koopman's disturbance smoother). */
  surprises(errors: Float64Array): { estimates: Float64Array; variances: Float64Array } {
    const [estimates, variances] = [new Float64Array(errors.length), new Float64Array(errors.length)];
    let [score, information] = [0, 0];
    for (let t = errors.length - 1; t >= 0; t--) {
      const [inverseSd, gain, prior] = [this.inverseSds[t], this.gains[t], this.noise.dealRatio * this.dealSizes[t]];
      if (inverseSd > 0) {
        estimates[t] = prior * (errors[t] * inverseSd - gain * score);
        variances[t] = prior - prior ** 2 * (inverseSd ** 2 + gain ** 2 * information);
      }
      score = errors[t] * inverseSd + (this.noise.persistence - gain) * score;
      information = inverseSd ** 2 + (this.noise.persistence - gain) ** 2 * information;
    }
    return { estimates, variances };
  }
}

/** Restricted, and with the mean and the scale at their best. It filters without arrays, as it runs for every candidate. */
function logLikelihood(
  { persistence, levelShare, dealRatio }: Noise,
  { residuals, dealSizes }: ChainResiduals,
): number {
  // prettier-ignore
  let unsure = levelShare, level = 0, levelOfOnes = 0, count = 0, squares = 0, cross = 0, weight = 0, logs = 0, product = 1;
  for (let t = 0; t < residuals.length; t++) {
    if (!Number.isNaN(residuals[t])) {
      const variance = unsure + 1 - levelShare + dealRatio * dealSizes[t];
      const error = (residuals[t] - level) / variance;
      const one = (1 - levelOfOnes) / variance;
      squares += error * error * variance;
      cross += error * one * variance;
      weight += one * one * variance;
      level += unsure * error;
      levelOfOnes += unsure * one;
      unsure -= (unsure * unsure) / variance;
      product *= variance;
      if (++count % 64 === 0) [logs, product] = [logs + Math.log(product), 1];
    }
    level *= persistence;
    levelOfOnes *= persistence;
    unsure = levelShare + persistence * persistence * (unsure - levelShare);
  }
  const left = squares - (cross * cross) / weight;
  return count > 2 && left > 0 ? -(logs + Math.log(product * weight) + (count - 1) * Math.log(left)) / 2 : 0;
}

/** One item's history says little, so the shelf's average counts as much as two more. */
export function fitNoise(items: readonly ChainResiduals[]): Noise[] {
  const scores = CANDIDATES.map((noise) => items.map((item) => logLikelihood(noise, item)));
  const shelf = scores.map((byItem) => (2 * sum(byItem)) / items.length);
  return items.map((_, item) => {
    const totals = scores.map((byItem, i) => byItem[item] + shelf[i]);
    return CANDIDATES[totals.indexOf(Math.max(...totals))];
  });
}
