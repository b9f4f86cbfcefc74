// A market's demand: logit choices, averaged over consumers whose tastes differ (Hitsch 2006, equations 2 to 6).
import { dot, largestDifference, multiply, rowOf, transpose } from '../numerics/matrix';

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
  const utilities = multiply(transpose(characteristics, count, means.length), tastes, means.length, count, consumers);
  means.forEach((mean, j) => {
    for (let at = j * consumers; at < (j + 1) * consumers; at++) utilities[at] += mean;
  });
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

/** A change in utility up to which nine terms of the series give exp to rounding. */
const SERIES_LIMIT = 0.07;

/** What a market's consumers choose. It starts at the market's prices, and `moveTo` overwrites it. */
export class MarketChoices {
  readonly shares: Float64Array;
  /** Laid out as the utilities are. */
  readonly probabilities: Float64Array;
  /** The probabilities given the nest. Empty without nesting. */
  readonly withinNest: Float64Array;
  /** Λ: each share's slope in its own price, were no other term of the logit to move. */
  readonly directSlopes: Float64Array;
  /** Each consumer's weight times slope. */
  readonly weightedSlopes: Float64Array;
  private readonly prices: Float64Array;
  private readonly steepest: number;
  /** For each consumer: the highest utility, and relative to it the odds of buying nothing and of all choices. */
  private readonly peaks: Float64Array;
  private readonly outside: Float64Array;
  private readonly totals: Float64Array;
  private readonly sums: Float64Array;
  private readonly nests: number[][];

  constructor(readonly market: LogitMarket) {
    const { prices, utilities, weights, slopes, nesting } = market;
    this.shares = new Float64Array(prices.length);
    this.directSlopes = new Float64Array(prices.length);
    this.probabilities = new Float64Array(utilities.length);
    this.withinNest = new Float64Array(nesting === 0 ? 0 : utilities.length);
    this.weightedSlopes = weights.map((weight, i) => weight * slopes[i]);
    this.prices = prices.slice();
    this.steepest = slopes.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    [this.peaks, this.outside, this.totals, this.sums] = [0, 1, 2, 3].map(() => new Float64Array(weights.length));
    this.nests = nesting === 0 ? [] : groupsOf(market.nests);
    this.computeOdds(prices);
    this.normalise();
  }

  moveTo(prices: Float64Array): this {
    const near = this.market.nesting === 0 && this.steepest * largestDifference(prices, this.prices) < SERIES_LIMIT;
    if (near) this.updateOdds(prices);
    else this.computeOdds(prices);
    this.prices.set(prices);
    this.normalise();
    return this;
  }

  /** A product's share were its price alone to change by this much. */
  shareAfter(product: number, change: number): number {
    const { market, probabilities, prices } = this;
    if (market.nesting !== 0)
      return new MarketChoices(market).moveTo(prices.with(product, prices[product] + change)).shares[product];
    return market.weights.reduce((share, weight, i) => {
      const probability = probabilities[product * market.weights.length + i];
      return share + (weight * probability) / (probability + (1 - probability) * Math.exp(-market.slopes[i] * change));
    }, 0);
  }

  /** Each consumer's expected utility of the best choice. */
  expectedUtilities(): Float64Array {
    return this.totals.map((total, i) => Math.log(total) + this.peaks[i]);
  }

  /** The slope of each product's share in its own price. */
  ownSlopes(): Float64Array {
    return this.shares.map((_, j) => this.slopesAmong([j])[0]);
  }

  /** ∂share/∂price for each pair of these products. It is symmetric. */
  slopesAmong(products: readonly number[]): Float64Array {
    const { probabilities, withinNest, weightedSlopes } = this;
    const { nests, nesting } = this.market;
    const [size, consumers] = [products.length, weightedSlopes.length];
    const slopes = new Float64Array(size * size);
    const weighted = new Float64Array(consumers);
    products.forEach((j, a) => {
      for (let i = 0; i < consumers; i++) weighted[i] = weightedSlopes[i] * probabilities[j * consumers + i];
      for (let b = 0; b <= a; b++) {
        const k = products[b];
        let slope = a === b ? this.directSlopes[j] : 0;
        for (let i = 0, at = k * consumers; i < consumers; i++) slope -= weighted[i] * probabilities[at + i];
        if (nesting !== 0 && nests[j] === nests[k])
          slope -= (nesting / (1 - nesting)) * dot(weighted, rowOf(withinNest, k, consumers));
        slopes[a * size + b] = slopes[b * size + a] = slope;
      }
    });
    return slopes;
  }

  /** The slope of the share that buys nothing in a product's price. */
  outsideSlope(product: number): number {
    const { probabilities, weightedSlopes, outside, totals } = this;
    let slope = 0;
    for (let i = 0; i < weightedSlopes.length; i++)
      slope -= (weightedSlopes[i] * probabilities[product * weightedSlopes.length + i] * outside[i]) / totals[i];
    return slope;
  }

  /** Turns the odds into probabilities, and adds them up. */
  private normalise(): void {
    const { market, prices, probabilities, totals, sums, weightedSlopes } = this;
    const { weights } = market;
    const consumers = weights.length;
    for (let i = 0; i < consumers; i++) {
      totals[i] *= sums[i];
      sums[i] = 1 / sums[i];
    }
    for (let j = 0, at = 0; j < prices.length; j++) {
      let share = 0;
      let slope = 0;
      for (let i = 0; i < consumers; i++, at++) {
        const probability = (probabilities[at] *= sums[i]);
        share += weights[i] * probability;
        slope += weightedSlopes[i] * probability;
      }
      this.shares[j] = share;
      this.directSlopes[j] = slope / (1 - market.nesting);
    }
  }

  /** Leaves odds in `probabilities`, and each consumer's sum of them in `sums`. So does `updateOdds`. */
  private computeOdds(prices: Float64Array): void {
    const { market, probabilities: odds, peaks, outside, sums } = this;
    const { utilities, slopes } = market;
    const consumers = slopes.length;
    for (let j = 0, at = 0; j < prices.length; j++) {
      const change = prices[j] - market.prices[j];
      for (let i = 0; i < consumers; i++, at++) odds[at] = utilities[at] + slopes[i] * change;
    }
    for (const nest of this.nests) this.applyNesting(nest);
    peaks.fill(0);
    for (let at = 0; at < odds.length;)
      for (let i = 0; i < consumers; i++, at++) if (odds[at] > peaks[i]) peaks[i] = odds[at];
    for (let i = 0; i < consumers; i++) sums[i] = outside[i] = Math.exp(-peaks[i]);
    for (let at = 0; at < odds.length;)
      for (let i = 0; i < consumers; i++, at++) sums[i] += odds[at] = Math.exp(odds[at] - peaks[i]);
    this.totals.fill(1);
  }

  /** Most steps towards an equilibrium are small, and then a series is as exact as `Math.exp` and far quicker. */
  private updateOdds(prices: Float64Array): void {
    const { probabilities: odds, outside, totals, sums } = this;
    const { slopes } = this.market;
    const consumers = slopes.length;
    for (let i = 0; i < consumers; i++) sums[i] = outside[i] / totals[i];
    for (let j = 0, at = 0; j < prices.length; j++) {
      const change = prices[j] - this.prices[j];
      for (let i = 0; i < consumers; i++, at++) {
        const x = slopes[i] * change;
        const tail = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320)));
        sums[i] += odds[at] *= 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * tail))));
      }
    }
  }

  /** Turns a nest's utilities into those that give the same choices in a plain logit. */
  private applyNesting(nest: readonly number[]): void {
    const { probabilities: utilities, withinNest } = this;
    const consumers = this.weightedSlopes.length;
    const scale = 1 - this.market.nesting;
    for (let i = 0; i < consumers; i++) {
      let [peak, total] = [-Infinity, 0];
      for (const j of nest) peak = Math.max(peak, utilities[j * consumers + i]);
      for (const j of nest) total += Math.exp((utilities[j * consumers + i] - peak) / scale);
      const logTotal = Math.log(total);
      for (const j of nest) {
        const logWithin = (utilities[j * consumers + i] - peak) / scale - logTotal;
        withinNest[j * consumers + i] = Math.exp(logWithin);
        utilities[j * consumers + i] = peak + scale * logTotal + logWithin;
      }
    }
  }
}
