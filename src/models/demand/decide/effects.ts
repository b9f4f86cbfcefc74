// Elasticities, diversion and margins: in each market, and over all of them.
import { type LogitMarket, MarketChoices } from '../../../economics/market';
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
export interface Pairs<Cells> {
  readonly products: readonly number[];
  readonly elasticities: Cells;
  /** On the diagonal, the part that goes to buying nothing. */
  readonly diversion: Cells;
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
  readonly pairs: Pairs<readonly Interval[]>;
  readonly byMarket: readonly (Pairs<Float64Array> & { readonly market: string })[];
}

function ownElasticities(choices: MarketChoices): Float64Array {
  const { shares, market } = choices;
  const found = choices.ownSlopes();
  for (let j = 0; j < found.length; j++) found[j] *= market.prices[j] / shares[j];
  return found;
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

function pairsIn(choices: MarketChoices, { products, shares, prices }: ObservedMarket): Pairs<Float64Array> {
  const shown = largest(shares, MOST_PAIRED);
  const [slopes, leaving] = [choices.slopesAmong(shown), choices.outsideSlopes()];
  const { length } = shown;
  const [elasticities, diversion] = [slopes.slice(), slopes.slice()];
  for (let from = 0, at = 0; from < length; from++) {
    for (let to = 0; to < length; to++, at++) {
      elasticities[at] *= prices[shown[from]] / shares[shown[to]];
      diversion[at] = -(from === to ? leaving[shown[from]] : slopes[at]) / slopes[from * (length + 1)];
    }
  }
  return { products: shown.map((j) => products[j]), elasticities, diversion };
}

/**
 * Every figure is a ratio of two sums. The totals hold them side by side for the three means and then each product's
 * elasticity and margin, and after those what each of the `paired` products gains from each, and what leaves.
 */
function ratios(count: number, paired: readonly number[]): MarketStatistic {
  const { length } = paired;
  const placeOf = new Int32Array(count).fill(-1);
  paired.forEach((product, place) => (placeOf[product] = place));
  const [singles, pairs] = [3 + 2 * count, length ** 2];
  const [gains, left] = [2 * singles, 2 * singles + pairs];
  function add(totals: Float64Array, market: LogitMarket, { products, size }: ObservedMarket): boolean {
    const choices = new MarketChoices(market);
    const { prices } = market;
    const { shares } = choices;
    const elasticities = ownElasticities(choices);
    const costs = choices.impliedCosts();
    const outside = choices.outsideSlopes();
    const here: number[] = [];
    for (let j = 0; j < products.length; j++) {
      const units = size * shares[j];
      const own = 6 + 4 * products[j];
      const leaving = size * prices[j] * outside[j];
      totals[0] += elasticities[j];
      totals[1]++;
      totals[4] += leaving;
      totals[5] -= units * elasticities[j];
      totals[own] += units * elasticities[j];
      totals[own + 1] += units;
      if (placeOf[products[j]] >= 0) {
        here.push(j);
        totals[left + placeOf[products[j]]] += leaving;
      }
      if (Number.isNaN(costs[j])) continue;
      totals[2] += 1 - costs[j] / prices[j];
      totals[3]++;
      totals[own + 2] += units * (prices[j] - costs[j]);
      totals[own + 3] += units * prices[j];
    }
    const slopes = choices.slopesAmong(here);
    for (let a = 0, at = 0; a < here.length; a++) {
      const row = gains + placeOf[products[here[a]]] * length;
      const scale = size * prices[here[a]];
      for (let b = 0; b < here.length; b++) totals[row + placeOf[products[here[b]]]] += scale * slopes[at++];
    }
    return true;
  }
  function figures(totals: Float64Array): Float64Array {
    const all = new Float64Array(singles + 2 * pairs);
    for (let k = 0; k < singles; k++) all[k] = totals[2 * k] / totals[2 * k + 1];
    // A product that is absent neither moves another's sales nor gains any, but the other's sales still count.
    for (let from = 0, at = 0; from < length; from++) {
      for (let to = 0; to < length; to++, at++) {
        all[singles + at] = totals[gains + at] / totals[7 + 4 * paired[to]];
        all[singles + pairs + at] = totals[from === to ? left + from : gains + at] / -totals[6 + 4 * paired[from]];
      }
    }
    return all;
  }
  return {
    size: left + length,
    averages: 3,
    productOf: (figure) =>
      figure < singles ? (figure - 3) >> 1 : paired[Math.floor(((figure - singles) % pairs) / length)],
    add,
    figures,
  };
}

/** For a part of lost sales. */
const atMostAll = (part: Interval): Interval => ({ ...part, upper: Math.min(part.upper, Math.max(1, part.estimate)) });

export function effectsOf(model: DemandSystem, markets: readonly ObservedMarket[], count: number): PriceEffects {
  const paired = largest(unitsOf(markets, count), MOST_PAIRED);
  const { at } = withIntervals(model, markets, sampleOf(model, markets, SAMPLE_WORK, true), ratios(count, paired));
  const { own = 0, cross = 0, leaving = 0 } = model.departures ?? {};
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
      costs: choices ? choices.impliedCosts() : unknown,
      upward: market ? sum(market.weights.filter((_, i) => market.slopes[i] >= 0)) / sum(market.weights) : NaN,
      pairs: choices && detailed.has(one) ? [{ market: labelOf(one), ...pairsIn(choices, one) }] : [],
    };
  });
  return {
    elasticities: concatenated(each.map((one) => one.elasticities)),
    costs: concatenated(each.map((one) => one.costs)),
    elasticity: at(0),
    markup: at(1),
    leaving: atMostAll(widened(at(2), leaving)),
    upward: sum(each.map((one) => one.upward)) / each.length,
    products: Array.from({ length: count }, (_, product) => ({
      elasticity: at(3 + 2 * product),
      markup: at(4 + 2 * product),
    })),
    pairs: {
      products: paired,
      elasticities: run(3 + 2 * count, 0),
      diversion: run(3 + 2 * count + paired.length ** 2, Math.hypot(own, leaving)).map(atMostAll),
    },
    byMarket: each.flatMap((one) => one.pairs),
  };
}
