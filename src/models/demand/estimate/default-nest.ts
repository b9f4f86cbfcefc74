// With no substitution named in the spec, all products are in one nest, and ρ says how much of a lost sale stays in it.
import { clamp } from '../../../common/numbers';
import { fitEffects } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { standardDeviation } from '../../../numerics/statistics';
import { isConstantWithin, type IvDesign } from '../model/design';
import { rangeInstrument } from '../model/range-instrument';
import type { PreparedDemand } from '../spec/prepare';
import type { FirstStageTest } from './precision';

/** At 1, no sale ever leaves, and a firm that had all the products could charge anything. */
const MOST_NESTING = 0.97;
/** Where the data cannot show ρ: the value taken, and the range that the intervals span. */
export const UNKNOWN_NESTING = { estimate: 0.5, sd: NaN, lower: 0, upper: 0.9 };
/** Below this F, the estimate of ρ is drawn towards 1, as a share within the nest all but repeats the share itself. */
const LEAST_F = 6;
/** The correlation of a market's level of prices with its demand, beyond that of single prices, that intervals allow for. */
export const PRICE_LEVEL_CORRELATION = 0.25;

/**
 * One nest only approximates tastes that differ, the less well the more they do. In simulated markets with such tastes,
 * the logarithm of the part of lost sales that leaves was out by about this times ρ, beyond its sampling error.
 */
export const ONE_NEST_ERROR = 0.1;

export const showsNesting = (fit: {
  firstStages: readonly FirstStageTest[];
  unidentified: readonly number[];
}): boolean => fit.unidentified.length === 0 && fit.firstStages[1].f >= LEAST_F;

/** For a held ρ. Its instrument would then pull the price coefficient towards what suits that value. */
export const withoutNestingInstrument = (design: IvDesign): IvDesign =>
  design.defaultNest?.instrumented ? { ...design, basis: design.basis.slice(0, -1) } : design;

export const possibleNesting = (nesting: number): number => clamp(nesting, 0, MOST_NESTING);

/**
 * For where no instrument moves a market's whole range, as when costs are national and periods are absorbed. 1 − ρ is
 * the category's response to price over a product's. Prices that follow demand understate both alike, so they serve
 * for the ratio as they are. Undefined if they do not vary in that way.
 */
export function priceLevelDesign(
  { design, product, market, markets }: PreparedDemand,
  between: 'markets' | 'periods',
): IvDesign | undefined {
  const national = design.groupings.find(({ paired }) => paired)?.factor;
  const times = market.codes.map((m) => markets[m].time);
  const [factors, regressors] = [[...design.factors], [...design.regressors]];
  if (between === 'markets' && national && national.count <= times.length / 3) factors.push(national);
  if (between === 'periods') {
    // A trend takes the place of the periods' effects.
    const others = factors.filter((factor) => !isConstantWithin(factor, times));
    if (!national || others.length === factors.length) return undefined;
    const [, place] = design.groupings.filter(({ paired }) => !paired);
    factors.splice(0, Infinity, ...others, place.factor);
    regressors.push({ name: 'trend', values: Float64Array.from(times), within: new Float64Array(0) });
  }
  const [price, logShares, ...others] = regressors.map((column) => ({
    ...column,
    within: fitEffects(factors, column.values).residuals,
  }));
  const varies = ({ values, within }: typeof price): boolean =>
    standardDeviation(within) > 1e-6 * standardDeviation(values);
  if (!varies(price) || !varies(logShares)) return undefined;
  const candidates = others.filter((column) => factors.length === 0 || (column.name !== 'intercept' && varies(column)));
  const { dependent } = new LeastSquares(candidates.map(({ within }) => within));
  const terms = candidates.filter((_, k) => !dependent.includes(k));
  const known = new LeastSquares([...terms, price].map(({ within }) => within));
  const instrument =
    known.dependent.length === 0 && rangeInstrument({ factors, product, market }, known.basis, known.basis, logShares);
  if (!instrument) return undefined;
  return { ...design, factors, regressors: [price, logShares, ...terms], basis: [...known.basis, instrument] };
}
