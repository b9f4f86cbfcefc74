// A fitted demand system, as tasks and the saved state hold it.
import * as z from 'zod';
import { Inverter, logitUtilities, tastesOf } from './inversion';
import { groupsOf, utilitiesOf, type Market } from '../../../economics/market';
import { floats, integers } from '../../../economics/typical-market';
import { addScaled, largestDifference, rowOf } from '../../../numerics/matrix';

/** A market in one period. */
export const observed = z.object({
  market: z.string(),
  period: z.string().nullable(),
  /** The period's place on the calendar. */
  time: z.number(),
  size: z.number().positive(),
  /** Which of the model's crowds shops here. */
  crowd: z.number().int().min(0),
  products: integers,
  firms: integers,
  nests: integers,
  shares: floats,
  prices: floats,
  /** A row for each characteristic in which tastes differ. */
  characteristics: floats,
  /** δ at the estimate, once there is one. */
  utilities: floats.optional(),
});

/** Values of the parameters on which substitution depends. */
const point = z.object({ price: z.number(), nesting: z.number(), tastes: floats });

export const names = z.object({
  products: z.array(z.string()),
  firms: z.array(z.string()),
  /** What a period is called. */
  unit: z.string(),
  /** Whether the spec gave a market size, so that amounts are real ones. */
  sized: z.boolean(),
});

export const model = z.object({
  crowds: z.array(z.object({ weights: floats, draws: floats })),
  /** The characteristic that each taste parameter belongs to. */
  targets: integers,
  /** Which characteristic is the price, or −1. */
  priceAt: z.number().int(),
  retailMarkup: z.number().min(0),
  estimate: point,
  /**
   * For each independent direction of the estimate's error, the two ends of its 90% interval. Empty if unknown. An end
   * beyond a bound is given by its nearest point on the bound, and its mirror image in that.
   */
  spread: z.array(z.array(z.array(point).min(1).max(2)).length(2)),
});

export type Observed = z.infer<typeof observed>;
export type Point = z.infer<typeof point>;
export type Names = z.infer<typeof names>;
export type Model = z.infer<typeof model>;

export const labelOf = ({ market, period }: Pick<Observed, 'market' | 'period'>): string =>
  period === null ? market : `${market}, ${period}`;

/** The markets of the last period. */
export function latest(markets: readonly Observed[]): Observed[] {
  const last = markets.reduce((most, { time }) => Math.max(most, time), 0);
  return markets.filter(({ time }) => time === last);
}

/** The log of each product's share of its nest. */
export function logWithinNest({ nests, shares }: Observed): Float64Array {
  const logs = new Float64Array(shares.length);
  for (const nest of groupsOf(nests)) {
    const total = nest.reduce((sum, j) => sum + shares[j], 0);
    for (const j of nest) logs[j] = Math.log(shares[j] / total);
  }
  return logs;
}

/** Gives a market under any parameters, with the δ that reproduces its shares; undefined where there is none. */
export function marketMaker(
  { crowds, targets, priceAt, estimate }: Model,
  markets: readonly Observed[],
): (one: Observed, at: Point) => Market | undefined {
  const inverter = targets.length > 0 ? new Inverter(markets, crowds, targets) : undefined;
  function meansOf(one: Observed, { nesting, tastes }: Point): Float64Array | undefined {
    if (!(nesting < 1)) return undefined;
    if (inverter) {
      const known = one.utilities && largestDifference(tastes, estimate.tastes) === 0;
      return known ? one.utilities : inverter.invert(one, crowds[one.crowd], tastes, one.utilities);
    }
    const means = logitUtilities(one.shares);
    if (nesting !== 0) addScaled(means, -nesting, logWithinNest(one));
    return means;
  }
  return (one, at) => {
    const means = meansOf(one, at);
    if (!means) return undefined;
    const { weights } = crowds[one.crowd];
    const tastes = tastesOf(crowds[one.crowd], targets, at.tastes);
    const { prices, firms, nests } = one;
    const utilities = utilitiesOf(means, one.characteristics, tastes, weights.length);
    return {
      prices,
      firms,
      nests,
      utilities,
      weights,
      slopes: slopesOf(at, tastes, priceAt, weights.length),
      nesting: at.nesting,
    };
  };
}

/** Each consumer's price coefficient. */
export function slopesOf({ price }: Point, tastes: Float64Array, priceAt: number, consumers: number): Float64Array {
  const own = priceAt < 0 ? new Float64Array(consumers) : rowOf(tastes, priceAt, consumers);
  return own.map((taste) => price + taste);
}
