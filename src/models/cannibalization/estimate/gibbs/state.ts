// The state of a Gibbs chain.
import type { Random } from '../../../../numerics/random';
import { drawQuantiles, type PriorQuantiles, withQuantile } from '../../model/dynamics';
import type { MarketModel, SHRUNK } from '../../model/equation';

export interface EquationState {
  quantiles: PriorQuantiles;
  /** The log of each shrunk group's factor, over its prior median. */
  readonly shrinkage: Record<(typeof SHRUNK)[number], number>;
  readonly coefficients: Float64Array;
  /** ν in every period. Where the product has no sales they are drawn as well. */
  readonly errors: Float64Array;
  /** Its entry on the diagonal of the inverse Wishart prior's scale. */
  errorScale: number;
}

export interface GibbsState {
  readonly equations: readonly EquationState[];
  /** V⁻¹ */
  readonly precision: Float64Array;
  /** What all products share: drift and season together, the season's weights, and the quantiles of their priors. */
  readonly market: {
    readonly path: Float64Array;
    readonly waves: Float64Array;
    size: number;
    memory: number;
    season: number;
  };
}

/**
 * Every state that is sampled comes from here. One from another thread has other hidden classes, for which V8 would
 * compile the whole sampler again.
 */
export function copyOf({ equations, precision, market }: GibbsState): GibbsState {
  return {
    equations: equations.map(({ quantiles, shrinkage, coefficients, errors, errorScale }) => ({
      quantiles: withQuantile(quantiles, 'carry', quantiles.carry),
      shrinkage: { season: shrinkage.season, cross: shrinkage.cross, bend: shrinkage.bend },
      coefficients: coefficients.slice(),
      errors: errors.slice(),
      errorScale,
    })),
    precision: precision.slice(),
    market: {
      path: market.path.slice(),
      waves: market.waves.slice(),
      size: market.size,
      memory: market.memory,
      season: market.season,
    },
  };
}

/** Spread over most of the prior. */
export function startingState({ equations, sharedWaves, length }: MarketModel, random: Random): GibbsState {
  const count = equations.length;
  const quantile = (): number => 0.1 + 0.8 * random.uniform();
  const precision = new Float64Array(count * count);
  equations.forEach(({ prior }, j) => (precision[j * count + j] = Math.exp(random.normal() / 2) / prior.noise ** 2));
  return copyOf({
    equations: equations.map(({ columns, prior }) => ({
      quantiles: drawQuantiles(random, [0.1, 0.9]),
      shrinkage: { season: random.normal(), cross: random.normal(), bend: random.normal() },
      coefficients: new Float64Array(columns.length),
      errors: new Float64Array(length),
      errorScale: count * prior.noise ** 2,
    })),
    precision,
    market: {
      path: new Float64Array(length),
      waves: new Float64Array(sharedWaves.length),
      size: quantile(),
      memory: quantile(),
      season: quantile(),
    },
  });
}
