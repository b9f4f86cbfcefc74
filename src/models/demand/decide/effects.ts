// Elasticities, diversion and margins: in each market, and over all of them.
import { type LogitMarket, MarketChoices } from '../../../economics/market';
import { impliedCosts } from '../../../economics/pricing';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import { concatenated } from '../model/design';
import {
  type DemandPoint,
  type DemandSystem,
  labelOf,
  largest,
  marketMaker,
  type ObservedMarket,
  unitsOf,
} from '../model/model';
import { type MarketStatistic, sampleOf, widened, withIntervals } from './intervals';

/** The largest products, which the tables of pairs keep to. */
export const MOST_PAIRED = 60;
/** The most rows in the table of pairs by market. */
const MOST_PAIRS = 60_000;
const SAMPLE_WORK = 4e5;

/** Among some products: a row for the one whose price rises, and a column for the one whose sales change. */
export interface Pairs<T> {
  readonly products: readonly number[];
  readonly elasticities: readonly T[];
  /** On the diagonal, the part that goes to buying nothing. */
  readonly diversion: readonly T[];
}

export interface PriceEffects {
  /** For each row of the data. Costs are in retail terms. */
  readonly elasticities: Float64Array;
  readonly costs: Float64Array;
  /** Means over those rows. */
  readonly elasticity: Interval;
  readonly markup: Interval;
  /** The part of lost sales that goes to buying nothing. */
  readonly leaving: Interval;
  /** The part of all consumers who prefer a higher price. */
  readonly upward: number;
  /** For each product, weighted by sales. */
  readonly products: readonly { readonly elasticity: Interval; readonly markup: Interval }[];
  readonly pairs: Pairs<Interval>;
  readonly byMarket: readonly (Pairs<number> & { readonly market: string })[];
}

function ownElasticities(choices: MarketChoices): Float64Array {
  return choices.ownSlopes().map((slope, j) => (slope * choices.market.prices[j]) / choices.shares[j]);
}

/** The means over all rows, with no intervals. */
export function averagesAt(
  model: DemandSystem,
  markets: readonly ObservedMarket[],
  count: number,
): Record<'elasticity' | 'markup' | 'leaving', number> {
  const { at } = withIntervals({ ...model, intervalEnds: [] }, markets, [], ratios(count, []));
  return { elasticity: at(0).estimate, markup: at(1).estimate, leaving: at(2).estimate };
}

export function meanElasticityAt(model: DemandSystem, markets: readonly ObservedMarket[], point: DemandPoint): number {
  const make = marketMaker(model, markets);
  const sums = markets.map((one) => {
    const market = make(one, point);
    return market ? sum(ownElasticities(new MarketChoices(market))) : NaN;
  });
  return sum(sums) / sum(markets.map(({ shares }) => shares.length));
}

function pairsIn(choices: MarketChoices, { products, shares, prices }: ObservedMarket): Pairs<number> {
  const shown = largest(shares, MOST_PAIRED);
  const slopes = Array.from(choices.slopesAmong(shown));
  const { length } = shown;
  return {
    products: shown.map((j) => products[j]),
    elasticities: slopes.map(
      (slope, at) => (slope * prices[shown[Math.floor(at / length)]]) / shares[shown[at % length]],
    ),
    diversion: slopes.map((slope, at) => {
      const from = Math.floor(at / length);
      return -(from === at % length ? choices.outsideSlope(shown[from]) : slope) / slopes[from * (length + 1)];
    }),
  };
}

/** Every figure is a ratio of two sums, which the totals hold side by side. */
function ratios(count: number, paired: readonly number[]): MarketStatistic {
  const placeOf = new Map(paired.map((product, place) => [product, place]));
  const pairs = paired.length ** 2;
  const figures = 3 + 2 * count + 2 * pairs;
  function add(totals: Float64Array, market: LogitMarket, { products, size }: ObservedMarket): boolean {
    const tally = (figure: number, above: number, below: number): void => {
      totals[2 * figure] += above;
      totals[2 * figure + 1] += below;
    };
    const choices = new MarketChoices(market);
    const [elasticities, costs, { prices }] = [ownElasticities(choices), impliedCosts(choices), market];
    const units = choices.shares.map((share) => size * share);
    const leaving = prices.map((price, j) => size * price * choices.outsideSlope(j));
    products.forEach((product, j) => {
      tally(0, elasticities[j], 1);
      tally(2, leaving[j], -units[j] * elasticities[j]);
      tally(3 + 2 * product, units[j] * elasticities[j], units[j]);
      if (Number.isNaN(costs[j])) return;
      tally(1, 1 - costs[j] / prices[j], 1);
      tally(4 + 2 * product, units[j] * (prices[j] - costs[j]), units[j] * prices[j]);
    });
    const here = Array.from(products.keys()).filter((j) => placeOf.has(products[j]));
    const places = here.map((j) => placeOf.get(products[j]) ?? 0);
    const slopes = choices.slopesAmong(here);
    const first = 3 + 2 * count;
    here.forEach((j, a) => {
      // A product that is absent neither moves another's sales nor gains any, but the other's sales still count.
      for (let other = 0; other < paired.length; other++) {
        tally(first + other * paired.length + places[a], 0, units[j]);
        tally(first + pairs + places[a] * paired.length + other, 0, -units[j] * elasticities[j]);
      }
      for (let b = 0; b < here.length; b++) {
        const [pair, gain] = [
          first + places[a] * paired.length + places[b],
          size * prices[j] * slopes[a * here.length + b],
        ];
        tally(pair, gain, 0);
        tally(pairs + pair, a === b ? leaving[j] : gain, 0);
      }
    });
    return true;
  }
  return {
    size: 2 * figures,
    averages: 3,
    productOf: (figure) =>
      figure < 3 + 2 * count
        ? (figure - 3) >> 1
        : paired[Math.floor(((figure - 3 - 2 * count) % pairs) / paired.length)],
    add,
    figures: (totals) => new Float64Array(figures).map((_, k) => totals[2 * k] / totals[2 * k + 1]),
  };
}

/** For a part of lost sales. */
const atMostAll = (part: Interval): Interval => ({ ...part, upper: Math.min(part.upper, Math.max(1, part.estimate)) });

export function effectsOf(model: DemandSystem, markets: readonly ObservedMarket[], count: number): PriceEffects {
  const paired = largest(unitsOf(markets, count), MOST_PAIRED);
  const { at } = withIntervals(model, markets, sampleOf(model, markets, SAMPLE_WORK, true), ratios(count, paired));
  const { own = 0, cross = 0 } = model.departures ?? {};
  const run = (first: number, onDiagonal: number): Interval[] =>
    Array.from({ length: paired.length ** 2 }, (_, pair) =>
      widened(at(first + pair), pair % (paired.length + 1) === 0 ? onDiagonal : cross),
    );

  let pairs = 0;
  const recent = markets.toSorted((a, b) => b.time - a.time);
  const detailed = new Set(
    recent.filter(({ shares }) => (pairs += Math.min(shares.length, MOST_PAIRED) ** 2) <= MOST_PAIRS),
  );
  const make = marketMaker(model, markets);
  const each = markets.map((one) => {
    const market = make(one, model.estimate);
    const choices = market && new MarketChoices(market);
    const unknown = one.shares.map(() => NaN);
    return {
      elasticities: choices ? ownElasticities(choices) : unknown,
      costs: choices ? impliedCosts(choices) : unknown,
      upward: market ? sum(market.weights.filter((_, i) => market.slopes[i] >= 0)) / sum(market.weights) : NaN,
      pairs: choices && detailed.has(one) ? [{ market: labelOf(one), ...pairsIn(choices, one) }] : [],
    };
  });
  return {
    elasticities: concatenated(each.map((one) => one.elasticities)),
    costs: concatenated(each.map((one) => one.costs)),
    elasticity: at(0),
    markup: at(1),
    leaving: atMostAll(at(2)),
    upward: sum(each.map((one) => one.upward)) / each.length,
    products: Array.from({ length: count }, (_, product) => ({
      elasticity: at(3 + 2 * product),
      markup: at(4 + 2 * product),
    })),
    pairs: {
      products: paired,
      elasticities: run(3 + 2 * count, 0),
      diversion: run(3 + 2 * count + paired.length ** 2, own).map(atMostAll),
    },
    byMarket: each.flatMap((one) => one.pairs),
  };
}
