// What a change does to one market: who sets which prices, and what consumers gain or lose.
import { type LogitMarket, MarketChoices, raiseUtility, withProducts } from '../../../economics/market';
import { equilibrium } from '../../../economics/pricing';
import { dot } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { ObservedMarket } from './model';

export interface DemandScenario {
  readonly name: string;
  /** Those whose price or cost changes. */
  readonly products: readonly number[];
  /** For each of those. */
  readonly priceChange?: readonly number[];
  readonly costChange?: readonly number[];
  /** The change is about the first product's firm, and any other's new prices are its reply. */
  readonly othersFollow?: boolean;
  readonly remove: readonly number[];
  readonly merge: readonly number[];
  readonly entry?: {
    readonly name: string;
    readonly like: number;
    readonly appeal: number;
    readonly price?: number;
    /** To its maker. */
    readonly cost?: number;
    /** A new firm's index follows the last of the data's. */
    readonly firm?: { readonly name: string; readonly index: number };
  };
  readonly repricing: 'none' | 'own-firm' | 'all';
}

export function appliesTo({ products, remove, merge, entry }: DemandScenario, market: ObservedMarket): boolean {
  const named = [...products, ...remove, ...(entry ? [entry.like] : [])];
  return (
    named.some((product) => market.products.includes(product)) ||
    merge.filter((firm) => market.firms.includes(firm)).length > 1
  );
}

/** The user's own costs where there are any, and elsewhere those that prices imply. */
export const bestKnownCosts = ({ costs }: ObservedMarket, implied: Float64Array): Float64Array =>
  implied.map((cost, j) => (costs && costs[j] >= 0 ? costs[j] : cost));

/** A market's products before or after. Firms are as before any merger, and costs are the best known, in retail terms. */
interface MarketState {
  readonly products: Int32Array;
  readonly firms: Int32Array;
  readonly prices: Float64Array;
  readonly shares: Float64Array;
  readonly costs: Float64Array;
}

interface MarketChange {
  readonly before: MarketState;
  readonly after: MarketState;
  /** The firms that the change is about. */
  readonly acting: ReadonlySet<number>;
  /** For each potential buyer. */
  readonly surplus: number;
}

/**
 * Undefined where no costs explain the prices, or new prices do not settle. A new product gets the index `newcomer`.
 * Firms go on pricing as if they had the implied costs: with their real ones, prices would move though nothing changed.
 * `leader` is the firm of a scenario's first product, where others follow.
 */
export function changeIn(
  market: LogitMarket,
  observed: ObservedMarket,
  scenario: DemandScenario,
  newcomer: number,
  retailMarkup: number,
  leader?: number,
): MarketChange | undefined {
  const { priceChange, costChange, remove, merge, entry, repricing } = scenario;
  const was = new MarketChoices(market);
  const implied = was.impliedCosts();
  const first = was.expectedUtilities();
  if (implied.some(Number.isNaN)) return undefined;
  const before = { ...observed, costs: bestKnownCosts(observed, implied) };

  const kept = Array.from(observed.products.keys()).filter((j) => !remove.includes(observed.products[j]));
  const like = entry ? observed.products.indexOf(entry.like) : -1;
  const sources = like < 0 ? kept : [...kept, like];
  const changedMarket = withProducts(market, sources);
  const products = Int32Array.from(sources, (j, place) => (place < kept.length ? observed.products[j] : newcomer));
  const changed = (place: number): boolean => scenario.products.includes(products[place]);
  const factor = (changes: readonly number[] | undefined, place: number): number =>
    1 + (changes?.[scenario.products.indexOf(products[place])] ?? 0);
  const costs = Float64Array.from(sources, (j, place) => before.costs[j] * factor(costChange, place));
  const start = changedMarket.prices.map((price, place) => price * factor(priceChange, place));
  const { firms } = changedMarket;
  if (entry && like >= 0) {
    const place = kept.length;
    raiseUtility(changedMarket, place, (1 - market.nesting) * Math.log(entry.appeal));
    start[place] = entry.price ?? start[place];
    if (entry.cost !== undefined) costs[place] = entry.cost * (1 + retailMarkup);
    firms[place] = entry.firm?.index ?? firms[place];
  }

  const acting = new Set([
    ...merge,
    ...observed.firms.filter((_, j) => remove.includes(observed.products[j])),
    ...firms.filter((_, place) => (leader === undefined && changed(place)) || products[place] === newcomer),
    ...(leader === undefined ? [] : [leader]),
  ]);
  const pinned = (place: number): boolean =>
    products[place] === newcomer ? entry?.price !== undefined : changed(place) && priceChange !== undefined;
  const free = (place: number): boolean =>
    !pinned(place) && (repricing === 'all' || (repricing === 'own-firm' && acting.has(firms[place])));
  const owners = firms.map((firm) => (merge.includes(firm) ? merge[0] : firm));
  const pricedAs = costs.map((cost, place) => cost + (implied[sources[place]] - before.costs[sources[place]]));
  const outcome = equilibrium({ ...changedMarket, firms: owners }, pricedAs, { start, free });
  if (!outcome) return undefined;

  const third = outcome.choices.expectedUtilities();
  const sameRange = like < 0 && kept.length === observed.products.length;
  const second = sameRange ? first : new MarketChoices(changedMarket).expectedUtilities();
  const after = { products, firms, costs, prices: outcome.prices, shares: outcome.choices.shares };
  return { before, after, acting, surplus: surplusOf(market, first, second, third) };
}

/** A consumer counts as at least this price-sensitive, relative to the mean, when a product is valued in money. */
const LEAST_SENSITIVITY = 0.1;

/**
 * Compensating variation (Small and Rosen 1981), from expected utilities before, with the new range at the old prices, and after.
 * The second part is an area under demand, and is finite for anyone. The first is not, for a slope near zero.
 */
function surplusOf({ slopes, weights }: LogitMarket, ...[first, second, third]: Float64Array[]): number {
  const flattest = (LEAST_SENSITIVITY * dot(slopes, weights)) / sum(weights);
  const gains = slopes.map(
    (slope, i) => (first[i] - second[i]) / Math.min(slope, flattest) + (second[i] - third[i]) / slope,
  );
  return dot(gains, weights);
}
