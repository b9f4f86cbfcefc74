// Figures that add up over markets, with 90% intervals from the model's `intervalEnds`.
import type { LogitMarket } from '../../../economics/market';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import { type DemandPoint, type DemandSystem, marketMaker, type ObservedMarket } from '../model/model';

export interface MarketStatistic {
  /** The length of the totals. */
  readonly size: number;
  /** How many of the first figures are means over all products, in which their departures from the model cancel. */
  readonly averages?: number;
  /** The product whose price a figure is about, if there is just one. */
  productOf?(figure: number): number | undefined;
  /** Adds a market's part. False, with nothing added, if it cannot be worked out. */
  add(totals: Float64Array, market: LogitMarket, observed: ObservedMarket): boolean;
  /** They must be on the same scale for a sample of the markets as for all. */
  figures(totals: Float64Array): Float64Array;
}

interface StatisticIntervals {
  readonly at: (figure: number) => Interval;
  /** The markets that had to be left out. */
  readonly failed: readonly ObservedMarket[];
}

/** The part of the markets that may fail at the end of an interval, and count as unchanged, before it is unknown. */
const MOST_FAILED = 0.1;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A fraction for each place. Any leading run of them is spread evenly, and follows no cycle in the data. */
export const goldenSequence = (place: number): number => (0.5 + place * GOLDEN) % 1;

function workOf({ nodeSets }: DemandSystem, { shares, nodeSet }: ObservedMarket): number {
  return shares.length * (shares.length / 4 + nodeSets[nodeSet].weights.length);
}

/** Markets from all over, up to an amount of work. With `cover`, more are added until every product is in one. */
export function sampleOf(
  model: DemandSystem,
  markets: readonly ObservedMarket[],
  work: number,
  cover: boolean,
): ObservedMarket[] {
  const all = sum(markets.map((one) => workOf(model, one)));
  const count = Math.max(3, Math.floor((markets.length * work) / all));
  const order = Array.from(markets.keys()).sort((a, b) => goldenSequence(a) - goldenSequence(b));
  const seen = new Set<number>();
  const chosen = order.filter((m, place) => {
    const { products } = markets[m];
    if (place >= count && (!cover || products.every((product) => seen.has(product)))) return false;
    for (const product of products) seen.add(product);
    return true;
  });
  return chosen.sort((a, b) => a - b).map((m) => markets[m]);
}

/** One more direction of error, for figures of single products: their own response to price may not be the model's. */
function departureEnds({ estimate, departures, intervalEnds }: DemandSystem): DemandSystem['intervalEnds'] {
  if (!departures?.own || intervalEnds.length === 0) return [];
  return [[-Z_90, Z_90].map((z) => [{ ...estimate, price: estimate.price * Math.exp(z * departures.own) }])];
}

/** How much of the way to each of those ends a figure's own product may lie. */
function departureWeights({ departures }: DemandSystem, what: MarketStatistic, figure: number): [number, number] {
  if (!departures || figure < (what.averages ?? 0)) return [0, 0];
  const { own, lower, upper } = departures;
  const product = what.productOf?.(figure) ?? -1;
  return product in lower
    ? [Math.expm1(lower[product]) / Math.expm1(-Z_90 * own), Math.expm1(upper[product]) / Math.expm1(Z_90 * own)]
    : [1, 1];
}

/** With a further error, in which `part` of the estimate is out by a factor whose logarithm has this standard deviation. */
export function widened({ estimate, lower, upper }: Interval, spread: number, part = estimate): Interval {
  const moves = [-Z_90, Z_90].map((z) => part * Math.expm1(z * spread) || 0);
  return {
    estimate,
    lower: estimate - Math.hypot(estimate - lower, Math.min(...moves)),
    upper: estimate + Math.hypot(upper - estimate, Math.max(...moves)),
  };
}

/**
 * The figures are worked out again, on the sample, at both ends of each direction of error, and their rises and
 * their falls are each added in squares. That is the delta method where a figure is linear, and exact where it depends
 * on one parameter.
 */
export function withIntervals(
  model: DemandSystem,
  markets: readonly ObservedMarket[],
  sample: readonly ObservedMarket[],
  what: MarketStatistic,
): StatisticIntervals {
  const make = marketMaker(model, markets);
  /** Returns the markets that failed, and gives up once they are too many. */
  function addUp(
    totals: Float64Array,
    some: readonly ObservedMarket[],
    at: DemandPoint,
    most = Infinity,
  ): ObservedMarket[] {
    const failed: ObservedMarket[] = [];
    for (const one of some) {
      const market = make(one, at);
      if ((!market || !what.add(totals, market, one)) && failed.push(one) > most) break;
    }
    return failed;
  }
  const totals = new Float64Array(what.size);
  const failed = addUp(totals, markets, model.estimate);
  const estimate = what.figures(totals);
  const sound = sample.filter((one) => !failed.includes(one));
  function figuresAt(point: DemandPoint): Float64Array {
    const [sums, most] = [new Float64Array(what.size), MOST_FAILED * sound.length];
    const lost = addUp(sums, sound, point, most);
    if (lost.length > most) return estimate.map(() => NaN);
    addUp(sums, lost, model.estimate);
    return what.figures(sums);
  }
  const whole = model.intervalEnds.length === 0 || markets.every((one, m) => one === sample[m]);
  const centre = whole ? estimate : figuresAt(model.estimate);
  const [falls, rises] = [0, 1].map(() => estimate.map(() => (model.intervalEnds.length > 0 ? 0 : NaN)));
  const departure = departureEnds(model);
  for (const ends of [...model.intervalEnds, ...departure]) {
    if (falls.every(Number.isNaN)) break;
    const [first, second] = ends.map((end) => {
      const [near, mirrored] = end.map(figuresAt);
      return end.length > 1 ? near.map((value, k) => 2 * value - mirrored[k]) : near;
    });
    for (let k = 0; k < centre.length; k++) {
      let one = first[k] - centre[k];
      let other = second[k] - centre[k];
      if (ends === departure[0]) {
        const [down, up] = departureWeights(model, what, k);
        one = down && down * one;
        other = up && up * other;
      }
      const fall = Math.min(one, other, 0);
      const rise = Math.max(one, other, 0);
      falls[k] += fall * fall;
      rises[k] += rise * rise;
    }
  }
  const at = (k: number): Interval => ({
    estimate: estimate[k],
    lower: estimate[k] - Math.sqrt(falls[k]),
    upper: estimate[k] + Math.sqrt(rises[k]),
  });
  return { at, failed };
}
