import type { Random } from '../../../numerics/random';

/** The sampler's coordinates, and the seed from which that point's path is drawn. */
export interface Point {
  readonly point: Float64Array;
  readonly seed: number;
}

export const newSeed = (random: Random): number => random.integer(2 ** 48);
