// One firm's most profitable prices within bounds, with its rivals' prices fixed or with their replies foreseen.
import { clamp } from '../common/numbers';
import { largestDifference } from '../numerics/matrix';
import { type LogitMarket, MarketChoices } from './market';
import { equilibrium, firmProfit } from './pricing';

export interface PricedMarket {
  readonly market: LogitMarket;
  readonly size: number;
  /** The firm's real ones. */
  readonly costs: Float64Array;
  /** For each product, which of the changes that are sought it takes, or −1. */
  readonly changeOf: Int32Array;
}

const [TOLERANCE, MOST_STEPS] = [2e-5, 400];
/** The relative change in a price from which its effect on rivals' prices is found. */
const NUDGE = 1e-4;
const MOST_REPLIES = 25;

/** A market as the search moves through it. */
class Shelf {
  private readonly choices: MarketChoices;
  private readonly own: number[];
  /** Rivals reply as if today's prices were their best. */
  private readonly rivalCosts: Float64Array;
  private prices: Float64Array;
  /** What each price adds to profit by the replies, for each unit of the product's share. */
  private readonly throughRivals: Float64Array;

  constructor(
    private readonly priced: PricedMarket,
    private readonly firm: number,
  ) {
    const { market } = priced;
    this.choices = new MarketChoices(market);
    this.own = Array.from(market.firms.keys()).filter((j) => market.firms[j] === firm);
    this.rivalCosts = this.choices.impliedCosts();
    this.prices = market.prices.slice();
    this.throughRivals = market.prices.map(() => 0);
  }

  /** Adds the slope of profit in each change, and the part of its curvature by which the ζ-markup iteration steps. */
  addSlopes(changes: Float64Array, slopes: Float64Array, curvatures: Float64Array): void {
    const { own, prices, priced } = this;
    this.setPrices(changes);
    const choices = this.choices.moveTo(prices);
    const [among, directSlopes] = [choices.slopesAmong(own), choices.directSlopes()];
    own.forEach((j, a) => {
      const [k, today] = [priced.changeOf[j], priced.market.prices[j]];
      if (k < 0) return;
      const direct = choices.shares[j] * (1 + this.throughRivals[j]);
      const slope = own.reduce(
        (total, other, b) => total + among[a * own.length + b] * (prices[other] - priced.costs[other]),
        direct,
      );
      slopes[k] += priced.size * today * slope;
      curvatures[k] += priced.size * today ** 2 * directSlopes[j];
    });
  }

  /** False if the rivals' prices do not settle. */
  hearReplies(changes: Float64Array): boolean {
    const {
      firm,
      priced: { market, costs, changeOf },
    } = this;
    const replyTo = (start: Float64Array): ReturnType<typeof equilibrium> =>
      equilibrium(market, this.rivalCosts, { start, free: (j) => market.firms[j] !== firm });
    this.setPrices(changes);
    const now = replyTo(this.prices);
    if (!now) return false;
    const prices = (this.prices = now.prices);
    return this.own.every((j) => {
      const nudged =
        changeOf[j] < 0 ? prices : replyTo(prices.with(j, prices[j] * (1 + NUDGE)))?.prices.with(j, prices[j]);
      if (!nudged) return false;
      const gain =
        firmProfit({ prices, choices: this.choices.moveTo(nudged) }, costs, firm) - firmProfit(now, costs, firm);
      this.throughRivals[j] = changeOf[j] < 0 ? 0 : gain / (NUDGE * prices[j] * now.choices.shares[j]);
      return true;
    });
  }

  private setPrices(changes: Float64Array): void {
    const { market, changeOf } = this.priced;
    for (const j of this.own) this.prices[j] = market.prices[j] * (1 + (changes[changeOf[j]] ?? 0));
  }
}

export interface PriceProblem {
  readonly firm: number;
  /** The least and greatest change, as fractions. */
  readonly bounds: { readonly from: number; readonly to: number };
  readonly replies: boolean;
}

/**
 * Changes in price, as fractions, each the same in all the markets. Undefined if they do not settle. It is the iteration
 * of `equilibrium`, kept within the bounds. Replies add a term to each slope, found anew whenever the prices have settled.
 */
export function bestChanges(
  markets: readonly PricedMarket[],
  start: Float64Array,
  { firm, bounds, replies }: PriceProblem,
): Float64Array | undefined {
  const shelves = markets.map((one) => new Shelf(one, firm));
  const within = (change: number): number => clamp(change, bounds.from, bounds.to);
  function settled(from: Float64Array): Float64Array | undefined {
    for (let step = 0, changes = from; step < MOST_STEPS; step++) {
      const [slopes, curvatures] = [0, 1].map(() => new Float64Array(from.length));
      for (const shelf of shelves) shelf.addSlopes(changes, slopes, curvatures);
      if (!curvatures.every((curvature) => curvature <= 0)) break;
      const next = changes.map((change, k) => within(change - (slopes[k] / curvatures[k] || 0)));
      if (largestDifference(next, changes) < TOLERANCE) return next;
      changes = next;
    }
    return undefined;
  }
  let changes: Float64Array = start.map(within);
  if (!replies) return settled(changes);
  for (let round = 0; round < MOST_REPLIES; round++) {
    const from = changes;
    const next = shelves.every((shelf) => shelf.hearReplies(from)) ? settled(from) : undefined;
    if (!next || largestDifference(next, from) < 10 * TOLERANCE) return next;
    changes = next;
  }
  return undefined;
}
