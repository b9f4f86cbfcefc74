// The last period's markets taken as one, for what would be too slow in each: net profits and demand curves.
import { clamp } from '../../../common/numbers';
import { type LogitMarket, MarketChoices } from '../../../economics/market';
import { firmProfit, profitWithout } from '../../../economics/pricing';
import type { TypicalMarket } from '../../../economics/typical-market';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../numerics/distributions';
import { meansBy } from '../../../numerics/fixed-effects';
import { rowOf } from '../../../numerics/matrix';
import { median, sum } from '../../../numerics/statistics';
import type { GmmEstimate } from '../estimate/estimate';
import type { Shocks } from '../estimate/shocks';
import { concatenated } from '../model/design';
import { type IntegrationNodes, tastesOf } from '../model/inversion';
import { type DemandSystem, largest, latest, type ObservedMarket, slopesOf } from '../model/model';
import { bestKnownCosts } from '../model/scenario';
import type { PreparedDemand } from '../spec/prepare';
import type { PriceEffects } from './effects';
import { goldenSequence, withIntervals } from './intervals';

export const PRICE_CHANGES = [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2];
const [MOST_CURVES, MOST_PROFITS] = [30, 200];
/** A limit on equilibria × products × consumers × interval ends. Beyond it, net profits get no intervals. */
const MOST_WORK = 1.5e7;

/** The consumers of all the markets, or a sample of them where they are many. */
function pooled(
  nodeSets: readonly IntegrationNodes[],
  markets: readonly ObservedMarket[],
  most: number,
): IntegrationNodes {
  if (markets.every(({ nodeSet }) => nodeSet === markets[0].nodeSet)) return nodeSets[markets[0].nodeSet];
  const size = sum(markets.map((one) => one.size));
  let people = markets.flatMap((one) =>
    Array.from(nodeSets[one.nodeSet].weights, (weight, i) => ({
      nodeSet: nodeSets[one.nodeSet],
      i,
      weight: (weight * one.size) / size,
    })),
  );
  if (people.length > most) {
    const weight = sum(people.map((person) => person.weight)) / most;
    const all = people;
    let [next, passed] = [0, all[0].weight];
    people = Array.from({ length: most }, (_, slice) => {
      while (passed < (slice + goldenSequence(slice)) * weight && next < all.length - 1) passed += all[++next].weight;
      return { ...all[next], weight };
    });
  }
  const parameters = nodeSets[0].draws.length / nodeSets[0].weights.length;
  const rows = Array.from({ length: parameters }, (_, p) =>
    Float64Array.from(people, ({ nodeSet, i }) => nodeSet.draws[p * nodeSet.weights.length + i]),
  );
  return { weights: Float64Array.from(people, ({ weight }) => weight), draws: concatenated(rows) };
}

export interface AverageMarket {
  readonly market: ObservedMarket;
  readonly nodeSet: IntegrationNodes;
  /** Fewer nodes, which are enough for the width of an interval. */
  readonly few: IntegrationNodes;
  /** How many markets it stands for. */
  readonly count: number;
}

/** Where the markets have few products in common, as the years of a car market do, it is the last alone. */
export function averageMarketOf({ nodeSets }: DemandSystem, all: readonly ObservedMarket[]): AverageMarket {
  const recent = latest(all);
  const distinct = (some: readonly ObservedMarket[]): Int32Array =>
    Int32Array.from(new Set(some.flatMap(({ products }) => [...products]))).sort();
  const widest = recent.reduce((most, { shares }) => Math.max(most, shares.length), 0);
  const markets = distinct(recent).length <= 2 * widest ? recent : recent.slice(-1);
  const products = distinct(markets);
  const placeOf = new Map(Array.from(products, (product, place) => [product, place]));
  const { length } = products;
  const count = markets[0].characteristics.length / markets[0].shares.length;
  const [units, revenue, outlay, characteristics] = [length, length, length, count * length].map(
    (cells) => new Float64Array(cells),
  );
  const [firms, nests] = [products.slice(), products.slice()];
  for (const one of markets) {
    one.products.forEach((product, j) => {
      const [place, sold] = [placeOf.get(product) ?? 0, one.size * one.shares[j]];
      units[place] += sold;
      revenue[place] += sold * one.prices[j];
      outlay[place] += sold * (one.costs?.[j] ?? NaN);
      [firms[place], nests[place]] = [one.firms[j], one.nests[j]];
      for (let k = 0; k < count; k++)
        characteristics[k * length + place] += sold * one.characteristics[k * one.shares.length + j];
    });
  }
  const size = sum(markets.map((one) => one.size));
  const market = {
    ...markets[0],
    ...{ size, products, firms, nests, nodeSet: 0, utilities: undefined },
    shares: units.map((sold) => sold / size),
    prices: revenue.map((money, place) => money / units[place]),
    costs: outlay.map((money, place) => money / units[place]),
    characteristics: characteristics.map((total, at) => total / units[at % length]),
  };
  const most = clamp(Math.floor(2.4e6 / length ** 2), 400, 2000);
  return {
    market,
    count: markets.length,
    nodeSet: pooled(nodeSets, markets, most),
    few: pooled(nodeSets, markets, 200),
  };
}

export interface Profits {
  /** In the maker's money, for each potential buyer. */
  readonly products: readonly { readonly place: number; readonly profit: number; readonly net: Interval }[];
  /** The share at each of the price changes, other prices fixed. */
  readonly curves: readonly { readonly place: number; readonly shares: readonly Interval[] }[];
}

/** Figures of the average market, with intervals. Without `intervalEnds` in the model they get none. */
function figuresOf(
  model: DemandSystem,
  { market: observed, nodeSet, few }: AverageMarket,
  size: number,
  of: (market: LogitMarket) => ArrayLike<number> | undefined,
  placeOf: (figure: number) => number,
): (figure: number) => Interval {
  return withIntervals({ ...model, nodeSets: [nodeSet, few] }, [observed], [{ ...observed, nodeSet: 1 }], {
    size: size + 1,
    productOf: (figure) => observed.products[placeOf(figure)],
    add(totals, market) {
      const figures = of(market);
      if (!figures) return false;
      totals.set(figures);
      totals[size] = 1;
      return true;
    },
    figures: (totals) => totals.map((total) => total / totals[size]),
  }).at;
}

export function profitsOf(model: DemandSystem, average: AverageMarket): Profits {
  const { market: observed, few } = average;
  const valued = largest(observed.shares, MOST_PROFITS);
  const work = valued.length * observed.shares.length * few.weights.length * model.intervalEnds.flat(2).length;
  const starts = new Map<number, Float64Array>();
  const profit = figuresOf(
    work > MOST_WORK ? { ...model, intervalEnds: [] } : model,
    average,
    2 * valued.length,
    (market) => {
      const outcome = { prices: market.prices, choices: new MarketChoices(market) };
      const costs = outcome.choices.impliedCosts();
      if (costs.some(Number.isNaN)) return undefined;
      const actual = bestKnownCosts(observed, costs);
      const today = valued.map((j) => firmProfit(outcome, actual, market.firms[j]));
      const retail = valued.flatMap((j, k) => [
        observed.shares[j] * (market.prices[j] - actual[j]),
        today[k] - profitWithout(market, costs, j, starts, actual),
      ]);
      return retail.map((money) => money / (1 + model.retailMarkup));
    },
    (figure) => valued[figure >> 1],
  );

  const drawn = largest(observed.shares, MOST_CURVES);
  const share = figuresOf(
    model,
    average,
    drawn.length * PRICE_CHANGES.length,
    (market) => {
      const choices = new MarketChoices(market);
      return drawn.flatMap((j) => PRICE_CHANGES.map((change) => choices.shareAfter(j, change * market.prices[j])));
    },
    (figure) => drawn[Math.floor(figure / PRICE_CHANGES.length)],
  );
  return {
    products: valued.map((place, k) => ({ place, profit: profit(2 * k).estimate, net: profit(2 * k + 1) })),
    curves: drawn.map((place, k) => ({
      place,
      shares: PRICE_CHANGES.map((_, step) => share(k * PRICE_CHANGES.length + step)),
    })),
  };
}

/** What `launch` reads. */
export function typicalMarketOf(
  { names, product, design }: PreparedDemand,
  { model, markets }: GmmEstimate,
  shocks: Shocks,
  { costs, markup }: PriceEffects,
  average: AverageMarket,
  profits: Profits,
): TypicalMarket {
  const [onSale, firms, nests] = [0, 1, 2].map(() => new Int32Array(product.count));
  for (const code of average.market.products) onSale[code] = 1;
  for (const one of markets.toSorted((a, b) => a.time - b.time))
    one.products.forEach((code, j) => ([firms[code], nests[code]] = [one.firms[j], one.nests[j]]));
  const [known, meanCosts] = [costs.map((cost) => Number(!Number.isNaN(cost))), costs.map((cost) => cost || 0)].map(
    (values) => meansBy(product, values),
  );
  const { weights } = average.nodeSet;
  const tastes = tastesOf(average.nodeSet, model.targets, model.estimate.tastes);
  const characteristics = Array.from({ length: tastes.length / weights.length }, (_, k) =>
    meansBy(product, concatenated(markets.map((one) => rowOf(one.characteristics, k, one.shares.length)))),
  );
  const implied = meanCosts.map((cost, code) => cost / known[code]);
  const given = markets[0].costs && meansBy(product, concatenated(markets.flatMap((one) => one.costs ?? [])));
  const errorOf = ({ lower, upper }: Interval): number => Math.log(upper / lower) / (2 * normalQuantile(0.95)) || 0;
  const periods = new Set(markets.map(({ time }) => time)).size;
  return {
    ...{ products: names.products, unit: names.unit, onSale, firms, nests, tastes, weights },
    prices: meansBy(product, design.regressors[0].values),
    costs: implied,
    ...(given ? { actualCosts: given.map((cost, code) => (cost >= 0 ? cost : implied[code])) } : {}),
    shocks: meansBy(product, shocks.values),
    shockScale: 1 - model.estimate.nesting,
    utilities: meansBy(product, shocks.usual),
    characteristics: concatenated(characteristics),
    slopes: slopesOf(model.estimate, tastes, model.priceAt, weights.length),
    nesting: model.estimate.nesting,
    retailMarkup: model.retailMarkup,
    marginError: Math.max(errorOf(markup), median(profits.products.map(({ net }) => errorOf(net)))),
    size: names.sized ? sum(markets.map(({ size }) => size)) / periods : null,
    markets: markets.length / periods,
  };
}
