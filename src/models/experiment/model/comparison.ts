// What the untested regions say of each period: their weighted mean, and the main ways in which they part from it.
import { knownValues } from '../../../common/arrays';
import { rowProducts, stackRows, vectorProducts } from '../../../numerics/dense';
import { addCombination, addScaled, diagonalOf, dot, rowOf, transpose } from '../../../numerics/matrix';
import { median, sum } from '../../../numerics/statistics';
import { deviationsOf, semivariance } from './deviations';
import type { Panel } from './problem';

/** The factors come from the steadiest regions only, which bounds the work. */
const MOST_IN_FACTORS = 250;
const ITERATIONS = 8;
/** No region weighs more than this many typical ones: a quiet past may be luck. */
const MOST_WEIGHT = 4;
/** A component must have this many times the variance of one that is noise. */
const NOISE_EDGE = 1.2;
/** The least variance of a factor's steps, over its noise's. */
const LEAST_STEPS = 0.2;
export const LEAST_VARIANCE = 1e-12;

/** What every comparison among a panel's controls shares. */
export interface Pool {
  readonly panel: Panel;
  /** Each control's deviations, centred on its history, and 0 in a period that cannot be used. */
  readonly series: readonly Float64Array[];
  readonly precisions: Float64Array;
  /** The controls that may make up factors, and the products of their series. */
  readonly steadiest: readonly number[];
  readonly products: Float64Array;
  /** Those series again, by period. */
  readonly byPeriod: Float64Array;
}

export interface Factor {
  readonly values: Float64Array;
  /** The share of it that stands out from the regions' own noise. */
  readonly strength: number;
  /** It is the sum of these times the gaps of `Comparison.members` from the mean. */
  readonly shares: Float64Array;
}

export interface Comparison {
  /** Of each control in the mean. They add up to 1. */
  readonly weights: Float64Array;
  readonly mean: Float64Array;
  /** The variance of the noise that is left in the mean. */
  readonly noise: number;
  readonly members: readonly number[];
  /** Scaled so that a typical region's loading is 1. */
  readonly factors: readonly Factor[];
}

export function poolOf(panel: Panel): Pool {
  const { controls, history, cycle } = panel;
  const longLag = Math.max(2, Math.min(4 * cycle, Math.floor(history / 4)));
  const variances = new Float64Array(controls.length);
  const series = controls.map((one, i) => {
    const { values } = deviationsOf([one], panel, true);
    variances[i] = (semivariance(values, 1, history) + semivariance(values, longLag, history)) / 2 || LEAST_VARIANCE;
    const past = knownValues(values.subarray(0, history));
    const centre = sum(past) / past.length;
    for (let t = 0; t < values.length; t++) values[t] = values[t] - centre || 0;
    return values;
  });
  const least = Math.max(LEAST_VARIANCE, median(variances) / MOST_WEIGHT);
  const precisions = variances.map((variance) => 1 / Math.max(variance, least));
  const steadiest = [...controls.keys()].sort((a, b) => precisions[b] - precisions[a]).slice(0, MOST_IN_FACTORS);
  const vectors = steadiest.map((i) => series[i]);
  const byPeriod = transpose(stackRows(vectors), vectors.length, panel.index.length);
  return { panel, series, precisions, steadiest, products: vectorProducts(vectors, vectors), byPeriod };
}

/** The leading eigenvectors of a symmetric matrix, by subspace iteration. Those of no length are left out. */
function leadingVectors(matrix: Float64Array, size: number, count: number): { vector: Float64Array; value: number }[] {
  const least = 1e-10 * sum(diagonalOf(matrix, size)) + LEAST_VARIANCE;
  let found: { vector: Float64Array; value: number }[] = Array.from({ length: count }, (_, k) => ({
    vector: Float64Array.from({ length: size }, (_, i) => Math.sin((i + 1) * (k + 1) * (1 + i / 7))),
    value: 0,
  }));
  for (let step = 0; step < ITERATIONS && found.length > 0; step++) {
    const next: typeof found = [];
    const images = rowProducts(stackRows(found.map(({ vector }) => vector)), matrix, size);
    for (let k = 0; k < found.length; k++) {
      const vector = rowOf(images, k, size);
      for (const earlier of next) addScaled(vector, -dot(vector, earlier.vector), earlier.vector);
      const value = Math.sqrt(dot(vector, vector));
      for (let i = 0; i < size; i++) vector[i] /= value;
      if (value > least) next.push({ vector, value });
    }
    found = next;
  }
  return found;
}

/**
 * A slow factor's noise would shrink its loading, and leave its movement to be taken for drift. So it is smoothed as a
 * random walk in noise, which leaves a fast factor much as it is.
 */
function denoised(values: Float64Array, noise: Float64Array, { cycle }: Panel): Float64Array {
  const { length } = values;
  const steps = [1, cycle > 1 ? cycle : 3].map(
    (lag) => (2 * (semivariance(values, lag, length) - semivariance(noise, lag, length))) / lag,
  );
  const ratio = Math.max(LEAST_STEPS, ...steps.map((step) => (step * length) / dot(noise, noise)));
  const [smooth, gains] = [values.slice(), new Float64Array(length).fill(1)];
  for (let t = 1; t < length; t++) {
    gains[t] = (gains[t - 1] + ratio) / (gains[t - 1] + ratio + 1);
    smooth[t] = smooth[t - 1] + gains[t] * (values[t] - smooth[t - 1]);
  }
  for (let t = length - 2; t >= 0; t--) smooth[t] += (gains[t] / (gains[t] + ratio)) * (smooth[t + 1] - smooth[t]);
  return smooth;
}

/** From all the controls but those of `without`. The factors are principal components of the test's periods too. */
export function comparisonOf(pool: Pool, without: readonly number[] = []): Comparison {
  const { panel, series, steadiest, products, byPeriod } = pool;
  const weights = pool.precisions.slice();
  for (const i of without) weights[i] = 0;
  const precision = sum(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= precision;
  const mean = new Float64Array(panel.index.length);
  addCombination(mean, weights, series);

  const places = [...steadiest.keys()].filter((place) => weights[steadiest[place]] > 0);
  const members = places.map((place) => steadiest[place]);
  const vectors = members.map((i) => series[i]);
  const covered = sum(members.map((i) => weights[i]));
  const roots = Float64Array.from(members, (i) => Math.sqrt(weights[i] / covered));
  const [withMean, square] = [vectors.map((vector) => dot(vector, mean)), dot(mean, mean)];
  const matrix = new Float64Array(places.length ** 2);
  places.forEach((place, a) => {
    const row = rowOf(matrix, a, places.length);
    for (let b = 0; b < row.length; b++)
      row[b] =
        roots[a] * roots[b] * (products[place * steadiest.length + places[b]] - withMean[a] - withMean[b] + square);
  });
  const most = members.length >= 80 && panel.history >= 150 ? 10 : 6;
  const leading = leadingVectors(matrix, places.length, Math.max(0, Math.min(most + 1, members.length - 1)));
  const loadings = leading.map(({ vector, value }) => {
    const shares = vector.map((part, a) => part * roots[a]);
    const spread = new Float64Array(steadiest.length);
    places.forEach((place, a) => (spread[place] = shares[a]));
    return { spread, shares, value };
  });
  const sums = rowProducts(stackRows(loadings.map(({ spread }) => spread)), byPeriod, steadiest.length);
  const components = loadings.map(({ shares, value }, k) => {
    const values = rowOf(sums, k, mean.length);
    addScaled(values, -sum(shares), mean);
    return { values, shares, value };
  });
  // The one after the last that may be used stands for pure noise.
  const floor = components.at(most);
  const factors = components
    .slice(0, most)
    .map(({ values, shares, value }) => ({ values, shares, strength: 1 - (NOISE_EDGE * (floor?.value ?? 0)) / value }))
    .filter(({ strength }) => strength > 0)
    .map((factor) => (floor ? { ...factor, values: denoised(factor.values, floor.values, panel) } : factor));
  return { weights, mean, noise: 1 / precision, members, factors };
}

/** How much each control counts once the factors have their coefficients. These also add up to 1. */
export function impliedWeights(
  { weights, members, factors }: Comparison,
  coefficients: ArrayLike<number>,
): Float64Array {
  const implied = weights.slice();
  factors.forEach(({ shares }, k) => {
    members.forEach((i, a) => (implied[i] += coefficients[k] * shares[a]));
    addScaled(implied, -coefficients[k] * sum(shares), weights);
  });
  return implied;
}
