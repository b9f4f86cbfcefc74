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

const NONLINEAR = ['carry', 'persistence', 'drift', 'trend', 'damping', 'effectDrift', 'varying'] as const;
export type PriorQuantiles = Record<(typeof NONLINEAR)[number], number>;

/** The range of a quantile. Its ends would give infinite variances. */
export const QUANTILE_RANGE = [1e-4, 1 - 1e-4] as const;

/** The quantile of a half-Cauchy with median 1. */
export const halfCauchy = (quantile: number): number => Math.tan((Math.PI / 2) * quantile);

/** The quantile of a log-logistic with median 1, whose 90% range is from a fourteenth to fourteen. */
export const logLogistic = (quantile: number): number => Math.exp(0.9 * logit(quantile));

/** The prior of the inverse tanh of 1 + Π is logistic. */
const CARRY = { centre: 0.3, scale: 0.3 };

export const carryQuantile = (carry: number): number =>
  1 / (1 + Math.exp((CARRY.centre - Math.atanh(carry)) / CARRY.scale));

/** Written out, as the sampler does this millions of times, and a spread takes ten times as long. */
export const withQuantile = (from: PriorQuantiles, name: keyof PriorQuantiles, value: number): PriorQuantiles => ({
  carry: name === 'carry' ? value : from.carry,
  persistence: name === 'persistence' ? value : from.persistence,
  drift: name === 'drift' ? value : from.drift,
  trend: name === 'trend' ? value : from.trend,
  damping: name === 'damping' ? value : from.damping,
  effectDrift: name === 'effectDrift' ? value : from.effectDrift,
  varying: name === 'varying' ? value : from.varying,
});

/** Evenly, from the prior's whole range or a part of it. */
export function drawQuantiles(random: Random, [low, high]: readonly [number, number] = QUANTILE_RANGE): PriorQuantiles {
  const draw = (): number => low + (high - low) * random.uniform();
  return {
    carry: draw(),
    persistence: draw(),
    drift: draw(),
    trend: draw(),
    damping: draw(),
    effectDrift: draw(),
    varying: draw(),
  };
}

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

/** The part of a sum over so many periods that the first brings, where each brings e^−rate times the last. */
const firstShare = (rate: number, periods: number): number => Math.expm1(-rate) / Math.expm1(-rate * periods);

/**
 * The dynamics after one quantile has moved. Sizes are stated by what they add up to over a year or the horizon, as they
 * would otherwise trade off against λ.
 */
export function dynamicsAfter(
  name: keyof PriorQuantiles,
  before: EquationDynamics,
  quantiles: PriorQuantiles,
  { prior, exposure, scale }: ProductEquation,
  { year, horizon, length, gradual }: MarketModel,
): EquationDynamics {
  let { carry, persistence, impact, damping, drift, effectDrift, slope, varying, baseAtStart } = before;
  if (name === 'carry') carry = Math.tanh(CARRY.centre + CARRY.scale * logit(quantiles.carry));
  else if (name === 'damping') damping = Math.exp(-1 / (15 * year * logLogistic(quantiles.damping)));
  else if (name === 'trend') slope = (prior.trend * halfCauchy(quantiles.trend)) ** 2 / (year * year * year);
  else if (name === 'varying') varying = exposure ? (0.1 * prior.noise * halfCauchy(quantiles.varying)) ** 2 : 0;
  else {
    // A base with no memory would be a second error term. The proportional form has the launch's own rise for quick effects.
    const memory = (scale.proportional ? 3 : 1.2) + Math.max(1.5, year / 6) * logLogistic(quantiles.persistence);
    const rate = gradual ? 1 / memory : Infinity;
    if (name === 'persistence') {
      persistence = Math.exp(-rate);
      impact = firstShare(rate, horizon);
    }
    if (name !== 'effectDrift') {
      drift = (prior.drift * halfCauchy(quantiles.drift)) ** 2 * firstShare(2 * rate, Math.max(1, year));
      baseAtStart = prior.level > 0 ? drift / firstShare(2 * rate, length) : 0;
    }
    // An exponential prior: with a heavy tail, any later upset would be put down to the launch.
    if (name !== 'drift')
      effectDrift = (prior.effectDrift * Math.log2(1 - quantiles.effectDrift)) ** 2 * firstShare(2 * rate, horizon);
  }
  return { carry, persistence, impact, damping, drift, effectDrift, slope, varying, baseAtStart };
}

const UNSET: EquationDynamics = {
  carry: NaN,
  persistence: NaN,
  impact: NaN,
  damping: NaN,
  drift: NaN,
  effectDrift: NaN,
  slope: NaN,
  varying: NaN,
  baseAtStart: NaN,
};
/** The two drifts follow λ. */
const SETTING_ALL = ['carry', 'persistence', 'trend', 'damping', 'varying'] as const;

export const dynamicsOf = (
  quantiles: PriorQuantiles,
  equation: ProductEquation,
  model: MarketModel,
): EquationDynamics =>
  SETTING_ALL.reduce((before, name) => dynamicsAfter(name, before, quantiles, equation, model), UNSET);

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
