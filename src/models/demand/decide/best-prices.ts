// A firm's most profitable prices at its own costs: one change for each product, in all the last period's markets.
import { clamp } from '../../../common/numbers';
import { bestChanges, type PricedMarket, type PriceProblem } from '../../../economics/best-prices';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { type DemandSystem, largest, type ObservedMarket, unitsOf } from '../model/model';
import type { DemandScenario } from '../model/scenario';
import { sampleOf, withIntervals } from './intervals';
import type { ScenarioResult } from './scenario-totals';

/** A firm's smaller products keep their prices. */
export const MOST_REPRICED = 40;
/** The work allowed for the markets behind the search, and behind all the ends of its intervals. Replies divide it among the products. */
const SEARCH_WORK = 2e5;

interface BestPrice {
  readonly product: number;
  readonly units: number;
  /** Today's, weighted by sales. The cost is in retail terms. */
  readonly price: number;
  readonly cost: number;
  readonly change: Interval;
}

export interface BestPrices extends PriceProblem {
  /** None if prices did not settle. */
  readonly changes: readonly BestPrice[];
  /** What those changes do. */
  readonly outcome?: ScenarioResult;
}

/** `markets` are those in which the firm sells. */
export function bestPricesOf(
  model: DemandSystem,
  markets: readonly ObservedMarket[],
  count: number,
  problem: PriceProblem,
  run: (scenario: DemandScenario) => ScenarioResult,
): BestPrices {
  const { firm, replies, bounds } = problem;
  const own = [
    ...new Set(markets.flatMap(({ products, firms }) => [...products.filter((_, j) => firms[j] === firm)])),
  ].sort((a, b) => a - b);
  const units = unitsOf(markets, count);
  const products = largest(
    own.map((product) => units[product]),
    MOST_REPRICED,
  ).map((place) => own[place]);

  const work = SEARCH_WORK / (replies ? products.length : 1);
  const searched = sampleOf(model, markets, work, true);
  const sample = sampleOf(model, searched, work / (1 + model.intervalEnds.flat(2).length), true);
  // The best prices are no sum over markets, so the markets are gathered for each set of totals and searched together.
  const gathered = new Map<Float64Array, PricedMarket[]>();
  let start: Float64Array | undefined;
  const { at } = withIntervals(model, searched, sample, {
    size: 0,
    productOf: (figure) => products[figure],
    add(totals, market, { size, costs = market.prices, products: codes }) {
      const changeOf = codes.map((product, j) => (market.firms[j] === firm ? products.indexOf(product) : -1));
      gathered.set(totals, [...(gathered.get(totals) ?? []), { market, size, costs, changeOf }]);
      return true;
    },
    figures(totals) {
      const found = bestChanges(gathered.get(totals) ?? [], start ?? new Float64Array(products.length), problem);
      gathered.delete(totals);
      start ??= found;
      return found ?? new Float64Array(products.length).fill(NaN);
    },
  });
  const meanOf = (product: number, key: 'prices' | 'costs'): number =>
    markets.reduce((total, one) => {
      const j = one.products.indexOf(product);
      return j < 0 ? total : total + (one.size * one.shares[j] * (one[key]?.[j] ?? NaN)) / units[product];
    }, 0);
  const changes = products.map((product, k): BestPrice => {
    const { estimate, lower, upper } = at(k);
    const change = {
      estimate,
      lower: clamp(lower, bounds.from, bounds.to),
      upper: clamp(upper, bounds.from, bounds.to),
    };
    return { product, units: units[product], price: meanOf(product, 'prices'), cost: meanOf(product, 'costs'), change };
  });
  if (changes.some(({ change }) => Number.isNaN(change.estimate))) return { ...problem, changes: [] };
  const outcome = run({
    ...{ name: 'Best prices', products: own, remove: [], merge: [], othersFollow: true },
    repricing: replies ? 'all' : 'none',
    priceChange: own.map((product) => changes[products.indexOf(product)]?.change.estimate ?? 0),
  });
  return { ...problem, changes, outcome };
}
