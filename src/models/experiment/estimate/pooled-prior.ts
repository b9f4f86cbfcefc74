// How much memory and drift regions have is learnt from the untested ones, which show it far better than one series can.
import { sum } from '../../../numerics/statistics';
import { shapeOf, type Grid } from '../model/equation';
import type { Forecasts } from '../model/likelihood';

const ITERATIONS = 25;
/** An even prior counts as this many regions, so the tested group may still turn out unlike the others. */
const EVEN_REGIONS = 1;

export interface Forecast {
  readonly mean: number;
  readonly error: number;
}

/** The product of a margin for each axis of the grid. */
function joint(margins: readonly Float64Array[]): Float64Array {
  return margins.reduce((outer, inner) => {
    const product = new Float64Array(outer.length * inner.length);
    for (let h = 0; h < product.length; h++) product[h] = outer[Math.floor(h / inner.length)] * inner[h % inner.length];
    return product;
  });
}

function relative(logLikelihoods: Float64Array): Float64Array {
  let best = -Infinity;
  for (let h = 0; h < logLikelihoods.length; h++) if (logLikelihoods[h] > best) best = logLikelihoods[h];
  const likelihoods = new Float64Array(logLikelihoods.length);
  for (let h = 0; h < likelihoods.length; h++) {
    const gap = logLikelihoods[h] - best;
    if (gap > -25) likelihoods[h] = Math.exp(gap);
  }
  return likelihoods;
}

/** Empirical Bayes, by expectation and maximisation. `regions` is how many independent series the groups amount to. */
export function pooledPrior(grid: Grid, groups: readonly Float64Array[], regions: number): Float64Array {
  const shape = shapeOf(grid);
  const likelihoods = groups.map(relative);
  let margins = shape.map((length) => new Float64Array(length).fill(1 / length));
  for (let step = 0; step < ITERATIONS && groups.length > 0; step++) {
    const prior = joint(margins);
    const counts = new Float64Array(prior.length);
    for (const own of likelihoods) {
      let total = 0;
      for (let h = 0; h < prior.length; h++) total += prior[h] * own[h];
      const share = regions / groups.length / total;
      for (let h = 0; h < prior.length; h++) counts[h] += share * prior[h] * own[h];
    }
    let stride = prior.length;
    margins = shape.map((length) => {
      stride /= length;
      const margin = new Float64Array(length).fill(EVEN_REGIONS / length);
      for (let h = 0; h < counts.length; h++) margin[Math.floor(h / stride) % length] += counts[h];
      return margin.map((count) => count / (regions + EVEN_REGIONS));
    });
  }
  return joint(margins);
}

export function posteriorOf(prior: Float64Array, logLikelihoods: Float64Array): Float64Array {
  const weights = relative(logLikelihoods);
  for (let h = 0; h < weights.length; h++) weights[h] *= prior[h];
  const total = sum(weights);
  for (let h = 0; h < weights.length; h++) weights[h] /= total;
  return weights;
}

/** The forecast, averaged over the hypotheses. */
export function averaged(
  prior: Float64Array,
  { logLikelihoods, means, variances }: Forecasts,
  weights = posteriorOf(prior, logLikelihoods),
): Forecast {
  let mean = 0;
  let variance = 0;
  for (let h = 0; h < weights.length; h++) mean += weights[h] * means[h];
  for (let h = 0; h < weights.length; h++) variance += weights[h] * (variances[h] + (means[h] - mean) ** 2);
  return { mean, error: Math.sqrt(variance) };
}
