// What the goodwill kernels read, in the order of their table of addresses. They import this file too.

export enum Input {
  /** By theme and period: the goodwill added at a quality of 1, the share of quality that wear leaves, and 1 while on air. */
  added,
  unworn,
  onAir,
  /** By theme. `pooling[i·themes + j]` is the effect of j on i. */
  carryover,
  pooling,
  startStock,
  startQuality,
  startLevel,
  persistence,
  /** Equation (2): the part of F that goodwill does not move, by period; ρ1, ρ2, the centre of log goodwill, and m. */
  forgetting,
  linear,
  quadratic,
  centre,
  exponent,
  /** Of the filter only. */
  observed,
  seen,
  noiseVariance,
  shockVariance,
  startVariance,
  qualityVariance,
  /** Of the path only. */
  levelShocks,
  qualityShocks,
}

/** Log goodwill is asinh(goodwill / KNEE): a logarithm above this share of sales, and straight through zero. */
export const KNEE = 0.2;

/** The numbers that a period keeps for the reverse pass. */
export const NOTES = 8;
