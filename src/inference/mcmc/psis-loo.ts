// Leave-one-out cross-validation by Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry 2017).
import { sum, variance } from '../../numerics/statistics';

export interface Loo {
  /** The expected log predictive density: higher is better. */
  readonly elpd: number;
  readonly se: number;
  readonly effectiveParameters: number;
  readonly pointwise: Float64Array;
  readonly paretoK: Float64Array;
  /** How many points have a Pareto k too high for their estimate to be trusted. */
  readonly unreliable: number;
}

function logSumExp(values: Float64Array): number {
  let [largest, total] = [-Infinity, 0];
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - largest);
  return largest + Math.log(total);
}

/** The mean of log(1 − rate·excess). Four share one logarithm, by way of their product less 1, which keeps its digits. */
function meanLog(excesses: Float64Array, rate: number): number {
  let [total, product] = [0, 0];
  for (let i = 0; i < excesses.length; i++) {
    product -= rate * excesses[i] * (1 + product);
    if (i % 4 < 3 && i + 1 < excesses.length && product > -0.99 && product < 1e60) continue;
    total += Math.log1p(product);
    product = 0;
  }
  return total / excesses.length;
}

/** Zhang and Stephens (2009), with the shape shrunk towards 0.5. The excesses are in rising order. */
function fitPareto(excesses: Float64Array): { shape: number; scale: number } {
  const count = excesses.length;
  const points = 30 + Math.floor(Math.sqrt(count));
  const quartile = excesses[Math.floor(count / 4 + 0.5) - 1];
  const rates = new Float64Array(points).map(
    (_, i) => (1 - Math.sqrt(points / (i + 0.5))) / (3 * quartile) + 1 / excesses[count - 1],
  );
  const profile = rates.map((rate) => {
    const shape = meanLog(excesses, rate);
    return count * (Math.log(-rate / shape) - shape - 1);
  });
  const total = logSumExp(profile);
  const rate = sum(rates.map((one, i) => one * Math.exp(profile[i] - total)));
  const shape = meanLog(excesses, rate);
  return { shape: (count * shape + 5) / (count + 10), scale: -shape / rate };
}

/** Smooths the largest of the rising log weights, of which the last is 0, and gives the Pareto k. */
function smoothTail(logWeights: Float64Array, tailLength: number): number {
  const cutoff = Math.max(logWeights[Math.max(0, logWeights.length - tailLength - 1)], -708);
  const first = logWeights.findIndex((weight) => weight > cutoff);
  // Equal weights have no tail to fear.
  if (first < 0) return 0;
  const tail = logWeights.subarray(first);
  if (tail.length <= 4) return Infinity;
  const floor = Math.exp(cutoff);
  const { shape, scale } = fitPareto(tail.map((weight) => Math.exp(weight) - floor));
  if (!Number.isFinite(shape)) return Infinity;
  for (let i = 0; i < tail.length; i++) {
    const logSurvival = Math.log1p(-(i + 0.5) / tail.length);
    const excess = shape === 0 ? -scale * logSurvival : (scale * Math.expm1(-shape * logSurvival)) / shape;
    tail[i] = Math.min(0, Math.log(floor + excess));
  }
  return shape;
}

const errorOfSum = (values: Float64Array): number => Math.sqrt((values.length - 1) * variance(values));

/** `logLikelihoodOf` gives one point's value in every draw. `efficiency` is the ESS over the number of draws. */
export function psisLoo(points: number, logLikelihoodOf: (point: number) => ArrayLike<number>, efficiency = 1): Loo {
  const pointwise = new Float64Array(points);
  const paretoK = new Float64Array(points);
  let inSample = 0;
  let unreliable = 0;
  for (let point = 0; point < points; point++) {
    const falling = Float64Array.from(logLikelihoodOf(point)).sort().reverse();
    const draws = falling.length;
    const logWeights = falling.map((value) => falling[draws - 1] - value);
    paretoK[point] = smoothTail(logWeights, Math.ceil(Math.min(0.2 * draws, 3 * Math.sqrt(draws / efficiency))));
    pointwise[point] = logSumExp(logWeights.map((weight, i) => weight + falling[i])) - logSumExp(logWeights);
    inSample += logSumExp(falling) - Math.log(draws);
    if (!(paretoK[point] <= Math.min(1 - 1 / Math.log10(draws), 0.7))) unreliable++;
  }
  const elpd = sum(pointwise);
  return { elpd, se: errorOfSum(pointwise), effectiveParameters: inSample - elpd, pointwise, paretoK, unreliable };
}
