// The model of Hitsch (2006, §3): its inputs, and how goodwill and beliefs move.
import { normalCdf } from '../../../numerics/distributions';
import type { Table1D } from './programme/axis';

/** A `demand` result's share and net profit per potential buyer, as logarithms, against the demand shock ξ. */
export interface DemandCurves {
  readonly share: Table1D;
  readonly profit: Table1D;
}

export interface LaunchInputs {
  readonly size: number;
  /** With `curves`, a multiple of their profit. */
  readonly margin: number;
  /** Without them, the share is 1 / (1 + exp(−ξ)). */
  readonly curves?: DemandCurves;
  /** M */
  readonly count: number;
  /** σ_ε */
  readonly noise: number;
  /** σ_ν */
  readonly localNoise: number;
  /** τ at each age, and 0 later. */
  readonly novelty: readonly number[];
  /** φ */
  readonly effectiveness: number;
  /** G */
  readonly saturation: number;
  /** γ */
  readonly elasticity: number;
  /** exp(μ_ρ), the median of ρ. */
  readonly carryover: number;
  /** σ_ρ */
  readonly goodwillNoise: number;
  /** k */
  readonly fixed: number;
  readonly entry: number;
  /** β */
  readonly discount: number;
  /** σ at age 0. */
  readonly sd: number;
  /** The periods that it can still be on sale, today's included. Without it, there is no end. */
  readonly life?: number;
  /** The part of its sales that it loses each period, once it has been on sale for `after` more. It needs a `life`. */
  readonly decline?: { readonly rate: number; readonly after: number };
  /** The part of its sales that the firm's other products lose, the sd of that, and their margin. */
  readonly cannibalization?: { readonly rate: number; readonly sd: number; readonly margin: number };
}

/** The longest life that is solved for: twenty years of weeks. */
export const MOST_LIFE = 1040;
/** In log sales. A product that has declined this far sells nothing that matters. */
const DEEPEST_DECLINE = -12;

/** What a sale adds to the firm's profit, if the cannibalization is this many sds above its mean. */
export function netMargin(
  { margin, cannibalization: taken }: Pick<LaunchInputs, 'margin' | 'cannibalization'>,
  score = 0,
): number {
  return taken ? margin - (taken.rate + score * taken.sd) * taken.margin : margin;
}

/** Stands for a saturation that is never reached. */
export const UNSATURATED = 1e15;

/** Equation 11. `funded` is goodwill plus what advertising buys: g + φ·A. */
export function addedGoodwill({ saturation }: LaunchInputs, funded: number): number {
  return funded <= saturation ? funded : saturation + Math.log1p(funded - saturation);
}

/** The inverse of `addedGoodwill`. */
export function fundedGoodwill({ saturation }: LaunchInputs, added: number): number {
  return added <= saturation ? added : saturation + Math.expm1(added - saturation);
}

/** Equation 10. */
export function lift({ elasticity }: LaunchInputs, added: number): number {
  return elasticity * Math.log(1 + added);
}

export function meanCarryover({ carryover, goodwillNoise }: Pick<LaunchInputs, 'carryover' | 'goodwillNoise'>): number {
  return carryover * Math.exp(goodwillNoise ** 2 / 2);
}

/** How far next period's goodwill exceeds a level on average: E[max(ρ·added − level, 0)]. */
export function meanExcess(inputs: LaunchInputs, added: number, level: number): number {
  const { carryover, goodwillNoise: noise } = inputs;
  const kept = meanCarryover(inputs) * added;
  if (noise === 0 || kept * level === 0) return Math.max(kept - level, 0);
  const score = Math.log((carryover * added) / level) / noise;
  // Beyond this, the chance of the other side is below rounding.
  if (Math.abs(score) > 8.3 + noise) return Math.max(kept - level, 0);
  return kept * normalCdf(score + noise) - level * normalCdf(score);
}

/** τ: novelty, and then the decline. */
export function ageEffectAt({ novelty, decline }: LaunchInputs, age: number): number {
  const fallen = decline ? Math.log1p(-decline.rate) * Math.max(0, age + 1 - decline.after) : 0;
  return (age < novelty.length ? novelty[age] : 0) + Math.max(fallen, DEEPEST_DECLINE);
}

/** The least and greatest τ of any age. */
export function ageEffectRange(inputs: LaunchInputs): { low: number; high: number } {
  const { novelty, life = 1 } = inputs;
  const last = ageEffectAt({ ...inputs, novelty: [] }, life - 1);
  return { low: Math.min(0, ...novelty) + last, high: Math.max(0, ...novelty) };
}

/** Of the mean of a period's signals. */
export function signalVariance({ noise, localNoise, count }: LaunchInputs, markets = count): number {
  return noise ** 2 + localNoise ** 2 / markets;
}

/** σ² at an age: equation 16. */
export function beliefVariance(inputs: LaunchInputs, age: number): number {
  const first = inputs.sd ** 2;
  if (age === 0 || first === 0) return first;
  const signal = signalVariance(inputs);
  return (first * signal) / (signal + age * first);
}

/** How far the belief moves toward the signal of this age: equation 15. */
export function learningRate(inputs: LaunchInputs, age: number): number {
  const variance = beliefVariance(inputs, age);
  return variance === 0 ? 0 : variance / (variance + signalVariance(inputs));
}
