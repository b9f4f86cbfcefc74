// The few numbers of an equation that are not linear. Each is sampled as a quantile of its prior, between 0 and 1.
import { logit } from '../../../common/numbers';
import type { Random } from '../../../numerics/random';
import type { MarketModel, ProductEquation } from './equation';

export interface EquationDynamics {
  /** 1 + Π: how much of the gap to the long-run level is left a period later. */
  readonly carry: number;
  /** λ */
  readonly persistence: number;
  /** The ψ1 that makes an effect of 1 at the horizon. */
  readonly impact: number;
  readonly damping: number;
  /** The variances of ω, of ζ, of the slope's noise, and of effects that vary. */
  readonly drift: number;
  readonly effectDrift: number;
  readonly slope: number;
  readonly varying: number;
  /** The variance of base sales before the first period. */
  readonly baseAtStart: number;
}

export const NONLINEAR = ['carry', 'persistence', 'drift', 'trend', 'damping', 'effectDrift', 'varying'] as const;
export type PriorQuantiles = Record<(typeof NONLINEAR)[number], number>;

/** The range of a quantile. Its ends would give infinite variances. */
export const QUANTILE_RANGE = [1e-4, 1 - 1e-4] as const;

/** The quantile of a half-Cauchy with median 1. */
export const halfCauchy = (quantile: number): number => Math.tan((Math.PI / 2) * quantile);

/** The quantile of a log-logistic with median 1, whose 90% range is from a fourteenth to fourteen. */
export const logLogistic = (quantile: number): number => Math.exp(0.9 * logit(quantile));

export const drawQuantiles = (random: Random): PriorQuantiles =>
  Object.fromEntries(
    NONLINEAR.map((name) => [name, QUANTILE_RANGE[0] + (QUANTILE_RANGE[1] - QUANTILE_RANGE[0]) * random.uniform()]),
  ) as PriorQuantiles;

/** The quantiles that matter to an equation. */
export function freeQuantiles(
  { prior, exposure }: ProductEquation,
  { gradual }: MarketModel,
): (keyof PriorQuantiles)[] {
  const trend = prior.trend > 0;
  const used = {
    carry: true,
    persistence: gradual,
    drift: true,
    trend,
    damping: trend,
    effectDrift: prior.effectDrift > 0,
    varying: !!exposure,
  };
  return NONLINEAR.filter((name) => used[name]);
}

/** Sizes are stated by what they add up to over a year or the horizon, as they would otherwise trade off against λ. */
export function dynamicsOf(
  quantiles: PriorQuantiles,
  { prior, exposure, scale }: ProductEquation,
  { year, horizon, length, gradual }: MarketModel,
): EquationDynamics {
  // A base with no memory would be a second error term. The proportional form has the launch's own rise for quick effects.
  const shortestMemory = scale.proportional ? 3 : 1.2;
  const rate = gradual ? 1 / (shortestMemory + Math.max(1.5, year / 6) * logLogistic(quantiles.persistence)) : Infinity;
  const firstShare = (speed: number, periods: number): number => Math.expm1(-speed) / Math.expm1(-speed * periods);
  const drift = (prior.drift * halfCauchy(quantiles.drift)) ** 2 * firstShare(2 * rate, Math.max(1, year));
  return {
    carry: Math.tanh(0.3 + 0.3 * logit(quantiles.carry)),
    persistence: Math.exp(-rate),
    impact: firstShare(rate, horizon),
    damping: Math.exp(-1 / (15 * year * logLogistic(quantiles.damping))),
    drift,
    // An exponential prior: with a heavy tail, any later upset would be put down to the launch.
    effectDrift: (prior.effectDrift * Math.log2(1 - quantiles.effectDrift)) ** 2 * firstShare(2 * rate, horizon),
    slope: (prior.trend * halfCauchy(quantiles.trend)) ** 2 / year ** 3,
    varying: exposure ? (0.1 * prior.noise * halfCauchy(quantiles.varying)) ** 2 : 0,
    baseAtStart: prior.level > 0 ? drift / firstShare(2 * rate, length) : 0,
  };
}

/** Periods until 90% of a launch's effect has arrived. */
export const settlingTime = (persistence: number): number => Math.log(0.1) / Math.log(persistence);

/** The same for an effect in two parts, each of which arrives at its own pace. */
export function jointSettlingTime(parts: readonly { size: number; persistence: number }[]): number {
  const toCome = (periods: number): number =>
    parts.reduce((total, { size, persistence }) => total + Math.abs(size) * persistence ** periods, 0);
  let low = 0;
  let high = Math.max(...parts.map(({ persistence }) => settlingTime(persistence)));
  const allowed = toCome(0) / 10;
  while (high - low > 1e-3 * high) {
    const middle = (low + high) / 2;
    if (toCome(middle) >= allowed) low = middle;
    else high = middle;
  }
  return high;
}
