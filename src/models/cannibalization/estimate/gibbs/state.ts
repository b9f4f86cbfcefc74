// Where a chain is.
import type { Random } from '../../../../numerics/random';
import { RANKED, type Ranks } from '../../model/dynamics';
import type { Model, SHRUNK } from '../../model/equation';

export interface EquationState {
  readonly ranks: Ranks;
  /** The log of each shrunk group's factor, over its prior median. */
  readonly shrinkage: Record<(typeof SHRUNK)[number], number>;
  readonly coefficients: Float64Array;
  /** ν in every period. Where the product has no sales they are drawn as well. */
  readonly errors: Float64Array;
  /** Its entry on the diagonal of the inverse Wishart prior's scale. */
  errorScale: number;
}

export interface ChainState {
  readonly equations: readonly EquationState[];
  /** V⁻¹ */
  readonly precision: Float64Array;
  /** What all products share: drift and season together, the season's weights, and the ranks of their priors. */
  readonly market: {
    readonly path: Float64Array;
    readonly waves: Float64Array;
    size: number;
    memory: number;
    season: number;
  };
}

/** Spread over most of the prior. */
export function startingState({ equations, sharedWaves }: Model, random: Random): ChainState {
  const count = equations.length;
  const { length } = equations[0].values;
  const rank = (): number => 0.1 + 0.8 * random.uniform();
  const precision = new Float64Array(count * count);
  equations.forEach(({ prior }, j) => (precision[j * count + j] = Math.exp(random.normal() / 2) / prior.noise ** 2));
  return {
    equations: equations.map(({ columns, prior }) => ({
      ranks: Object.fromEntries(RANKED.map((name) => [name, rank()])) as Ranks,
      shrinkage: { season: random.normal(), cross: random.normal() },
      coefficients: new Float64Array(columns.length),
      errors: new Float64Array(length),
      errorScale: count * prior.noise ** 2,
    })),
    precision,
    market: {
      path: new Float64Array(length),
      waves: new Float64Array(sharedWaves.length),
      size: rank(),
      memory: rank(),
      season: rank(),
    },
  };
}
