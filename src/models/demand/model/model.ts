// A fitted demand system, as tasks and the saved state hold it.
import * as z from 'zod';
import { groupsOf, type LogitMarket, utilitiesOf } from '../../../economics/market';
import { floats, integers } from '../../../economics/typical-market';
import { addScaled, largestDifference, rowOf } from '../../../numerics/matrix';
import { Inverter, logitUtilities, tastesOf } from './inversion';

/** A market in one period. */
export const observedSchema = z.object({
  market: z.string(),
  period: z.string().nullable(),
  /** The period's place on the calendar. */
  time: z.number(),
  size: z.number().positive(),
  /** Which of the model's sets of integration nodes it uses. */
  nodeSet: z.number().int().min(0),
  products: integers,
  firms: integers,
  nests: integers,
  shares: floats,
  prices: floats,
  /** A row for each characteristic in which tastes differ. */
  characteristics: floats,
  /** The user's own unit costs, in retail terms. NaN where unknown. */
  costs: floats.optional(),
  /** δ at the estimate, once there is one. */
  utilities: floats.optional(),
});

/** Values of the parameters on which substitution depends. */
const point = z.object({ price: z.number(), nesting: z.number(), tastes: floats });

export const namesSchema = z.object({
  products: z.array(z.string()),
  firms: z.array(z.string()),
  /** What a period is called. */
  unit: z.string(),
  /** Whether the spec gave a market size, so that amounts are real ones. */
  sized: z.boolean(),
});

export const modelSchema = z.object({
  nodeSets: z.array(z.object({ weights: floats, draws: floats })),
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
  intervalEnds: z.array(z.array(z.array(point).min(1).max(2)).length(2)),
  /**
   * How far single products depart from the model, as standard deviations of a logarithm: in the response to their own
   * price, and in what one gains from another. `lower` and `upper` bound the first for each product, by its own sales.
   * `leaving` is the same for the part of lost sales that leaves the category.
   */
  departures: z
    .object({
      own: z.number().min(0),
      cross: z.number().min(0),
      lower: floats,
      upper: floats,
      leaving: z.number().min(0).optional(),
    })
    .optional(),
});

export type ObservedMarket = z.infer<typeof observedSchema>;
export type DemandPoint = z.infer<typeof point>;
export type Names = z.infer<typeof namesSchema>;
export type DemandSystem = z.infer<typeof modelSchema>;

export const labelOf = ({ market, period }: Pick<ObservedMarket, 'market' | 'period'>): string =>
  period === null ? market : `${market}, ${period}`;

/** The markets of the last period. */
export function latest(markets: readonly ObservedMarket[]): ObservedMarket[] {
  const last = markets.reduce((most, { time }) => Math.max(most, time), 0);
  return markets.filter(({ time }) => time === last);
}

/** Each product's units, over some markets. */
export function unitsOf(markets: readonly ObservedMarket[], products: number): Float64Array {
  const units = new Float64Array(products);
  for (const one of markets) one.products.forEach((product, j) => (units[product] += one.size * one.shares[j]));
  return units;
}

/** The places of the largest values, in their first order. */
export function largest(values: ArrayLike<number>, most: number): number[] {
  const places = Array.from({ length: values.length }, (_, place) => place);
  return places
    .sort((a, b) => values[b] - values[a])
    .slice(0, most)
    .sort((a, b) => a - b);
}

/** The log of each product's share of its nest. */
export function logWithinNest({ nests, shares }: ObservedMarket): Float64Array {
  const logs = new Float64Array(shares.length);
  for (const nest of groupsOf(nests)) {
    const total = nest.reduce((sum, j) => sum + shares[j], 0);
    for (const j of nest) logs[j] = Math.log(shares[j] / total);
  }
  return logs;
}

/** Gives a market under any parameters, with the δ that reproduces its shares; undefined where there is none. */
export function marketMaker(
  { nodeSets, targets, priceAt, estimate }: DemandSystem,
  markets: readonly ObservedMarket[],
): (one: ObservedMarket, at: DemandPoint) => LogitMarket | undefined {
  const inverter = targets.length > 0 ? new Inverter(markets, nodeSets, targets) : undefined;
  function meansOf(one: ObservedMarket, { nesting, tastes }: DemandPoint): Float64Array | undefined {
    if (!(nesting < 1)) return undefined;
    if (inverter) {
      const known = one.utilities && largestDifference(tastes, estimate.tastes) === 0;
      return known ? one.utilities : inverter.invert(one, nodeSets[one.nodeSet], tastes, one.utilities);
    }
    const means = logitUtilities(one.shares);
    if (nesting !== 0) addScaled(means, -nesting, logWithinNest(one));
    return means;
  }
  return (one, at) => {
    const means = meansOf(one, at);
    if (!means) return undefined;
    const { weights } = nodeSets[one.nodeSet];
    const tastes = tastesOf(nodeSets[one.nodeSet], targets, at.tastes);
    const { prices, firms, nests } = one;
    const utilities = utilitiesOf(means, one.characteristics, tastes, weights.length);
    const slopes = slopesOf(at, tastes, priceAt, weights.length);
    return { prices, firms, nests, utilities, weights, slopes, nesting: at.nesting };
  };
}

/** Each consumer's price coefficient. */
export function slopesOf(
  { price }: DemandPoint,
  tastes: Float64Array,
  priceAt: number,
  consumers: number,
): Float64Array {
  const own = priceAt < 0 ? new Float64Array(consumers) : rowOf(tastes, priceAt, consumers);
  return own.map((taste) => price + taste);
}
