// A market's demand: logit choices, averaged over consumers whose tastes differ (Hitsch 2006, equations 2 to 6).
import { rowOf } from '../numerics/matrix';
import { type MarketWorkspace, workspaceFor } from './workspace';

/** What is sold, and who might buy. Buying nothing has a utility of 0. */
export interface LogitMarket {
  readonly prices: Float64Array;
  readonly firms: Int32Array;
  /** At those prices: a row for each product, with a column for each consumer. */
  readonly utilities: Float64Array;
  /** Each consumer's change in utility for a unit of price. */
  readonly slopes: Float64Array;
  /** Each consumer's part of the market. */
  readonly weights: Float64Array;
  readonly nests: Int32Array;
  /** ρ, below 1: how alike the products of a nest are. At 0, nests play no part. */
  readonly nesting: number;
}

/** δ + x′·taste. `characteristics` and `tastes` have a row for each characteristic. */
export function utilitiesOf(
  means: Float64Array,
  characteristics: Float64Array,
  tastes: Float64Array,
  consumers: number,
): Float64Array {
  const count = tastes.length / consumers;
  const products = means.length;
  const utilities = new Float64Array(products * consumers);
  for (let j = 0; j < products; j++) {
    const first = j * consumers;
    utilities.fill(means[j], first, first + consumers);
    for (let k = 0; k < count; k++) {
      const value = characteristics[k * products + j];
      if (value !== 0) for (let i = 0; i < consumers; i++) utilities[first + i] += value * tastes[k * consumers + i];
    }
  }
  return utilities;
}

/** A copy with these products alone. One that is listed twice gains a twin. */
export function withProducts(market: LogitMarket, products: readonly number[]): LogitMarket {
  const consumers = market.weights.length;
  const utilities = new Float64Array(products.length * consumers);
  products.forEach((j, place) => utilities.set(rowOf(market.utilities, j, consumers), place * consumers));
  return {
    ...market,
    prices: Float64Array.from(products, (j) => market.prices[j]),
    firms: Int32Array.from(products, (j) => market.firms[j]),
    nests: Int32Array.from(products, (j) => market.nests[j]),
    utilities,
  };
}

/** Adds to every consumer's utility of a product, in place. */
export function raiseUtility({ utilities, weights }: LogitMarket, product: number, amount: number): void {
  for (let i = 0; i < weights.length; i++) utilities[product * weights.length + i] += amount;
}

/** The places that hold each distinct value. */
export function groupsOf(values: ArrayLike<number>): number[][] {
  const groups = new Map<number, number[]>();
  for (let j = 0; j < values.length; j++) {
    const group = groups.get(values[j]);
    if (group) group.push(j);
    else groups.set(values[j], [j]);
  }
  return [...groups.values()];
}

/** The products in order of their firm and then their nest, and in order of their nest. */
const orders = new WeakMap<Int32Array, { nests: Int32Array; byFirm: Int32Array; byNest: Int32Array }>();

function ordersOf({ firms, nests }: LogitMarket): Record<'byFirm' | 'byNest', Int32Array> {
  const known = orders.get(firms);
  if (known?.nests === nests) return known;
  const byNest = Array.from(firms.keys()).sort((a, b) => nests[a] - nests[b]);
  const byFirm = byNest.toSorted((a, b) => firms[a] - firms[b]);
  const found = { nests, byFirm: Int32Array.from(byFirm), byNest: Int32Array.from(byNest) };
  orders.set(firms, found);
  return found;
}

/**
 * What a market's consumers choose, at its own prices until `moveTo` gives others. The market must not change meanwhile.
 * It is worked out when asked for, in a kernel that holds one market, so it is quickest to finish with one before the next.
 */
export class MarketChoices {
  private at: Float64Array;
  /** Whether the kernel, if it holds this market, has the choices at those prices. */
  private current = false;
  private known?: Float64Array;

  /** The product `without` keeps its place, but nobody can buy it. */
  constructor(
    readonly market: LogitMarket,
    private readonly without?: number,
  ) {
    this.at = market.prices;
  }

  get shares(): Float64Array {
    return (this.known ??= this.chosen().floats.shares.slice(0, this.at.length));
  }

  moveTo(prices: Float64Array): this {
    this.at = prices.slice();
    this.current = false;
    this.known = undefined;
    return this;
  }

  /** Λ: each share's slope in its own price, were no other term of the logit to move. */
  directSlopes(): Float64Array {
    return this.chosen().floats.directSlopes.slice(0, this.at.length);
  }

  /** A product's share were its price alone to change by this much. */
  shareAfter(product: number, change: number): number {
    const { market, at } = this;
    if (market.nesting === 0) return this.chosen().run.shareAfter(product, change);
    return new MarketChoices(market).moveTo(at.with(product, at[product] + change)).shares[product];
  }

  /** Each consumer's expected utility of the best choice. */
  expectedUtilities(): Float64Array {
    const { totals, peaks } = this.chosen().floats;
    return this.market.weights.map((_, i) => Math.log(totals[i]) + peaks[i]);
  }

  /** The slope of each product's share in its own price. */
  ownSlopes(): Float64Array {
    return this.found('ownSlopes');
  }

  /** The slope of the share that buys nothing in each product's price. */
  outsideSlopes(): Float64Array {
    return this.found('outsideSlopes');
  }

  /** ∂share/∂price for each pair of these products. It is symmetric. */
  slopesAmong(products: readonly number[]): Float64Array {
    const { floats, ints, run } = this.chosen();
    ints.members.set(products);
    run.slopesAmong(products.length);
    return floats.among.slice(0, products.length ** 2);
  }

  /**
   * The costs at which the prices satisfy equation 8. They are NaN for a firm whose demand slopes upward in some
   * direction, since no cost explains its prices.
   */
  impliedCosts(): Float64Array {
    return this.found('impliedCosts');
  }

  /** Moves to the prices that satisfy equation 8 for the `free` products, and gives them. Undefined if they do not settle. */
  settle(costs: Float64Array, free: (product: number) => boolean, tolerance: number): Float64Array | undefined {
    const { floats, ints, run } = this.loaded();
    const { length } = this.at;
    floats.prices.set(this.at);
    floats.costs.set(costs);
    for (let j = 0; j < length; j++) ints.free[j] = Number(j !== this.without && free(j));
    const settled = run.settle(tolerance);
    // The choices are those before the last step, which is too small to matter.
    this.at = floats.prices.slice(0, length);
    this.known = floats.shares.slice(0, length);
    this.current = true;
    return settled ? this.at.slice() : undefined;
  }

  private found(what: 'ownSlopes' | 'outsideSlopes' | 'impliedCosts'): Float64Array {
    const { floats, run } = this.chosen();
    run[what]();
    return floats.found.slice(0, this.at.length);
  }

  private loaded(): MarketWorkspace {
    const { market } = this;
    const { prices, weights, nesting } = market;
    const space = workspaceFor(prices.length, weights.length, nesting !== 0);
    if (space.owner === this) return space;
    const { floats, ints, run } = space;
    const { byFirm, byNest } = ordersOf(market);
    floats.utilities.set(market.utilities);
    floats.slopes.set(market.slopes);
    floats.weights.set(weights);
    floats.listPrices.set(prices);
    ints.firms.set(market.firms);
    ints.nests.set(market.nests);
    ints.byFirm.set(byFirm);
    ints.byNest.set(byNest);
    run.loadMarket(prices.length, weights.length, nesting);
    if (this.without !== undefined) run.withdraw(this.without);
    space.owner = this;
    this.current = false;
    return space;
  }

  private chosen(): MarketWorkspace {
    const space = this.loaded();
    if (this.current) return space;
    space.floats.prices.set(this.at);
    space.run.choose();
    this.current = true;
    return space;
  }
}
