// The last period's markets taken as one, for what would be too slow in each: net profits and demand curves.
import { clamp } from '../../../common/numbers';
import type { Consumers } from '../model/inversion';
import { Choices, type Market } from '../../../economics/market';
import { firmProfit, impliedCosts, profitWithout } from '../../../economics/pricing';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import { joined } from '../spec/design';
import { evenly, largest, measure } from './intervals';
import { latest, type Model, type Observed } from '../model/model';

export const PRICE_CHANGES = [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2];
const [MOST_CURVES, MOST_PROFITS] = [30, 200];
/** Of equilibria × products × consumers × points of the spread. Beyond it, net profits get no intervals. */
const MOST_WORK = 1.5e7;

/** The consumers of all the markets, or a sample of them where they are many. */
function pooled(crowds: readonly Consumers[], markets: readonly Observed[], most: number): Consumers {
  if (markets.every(({ crowd }) => crowd === markets[0].crowd)) return crowds[markets[0].crowd];
  const size = sum(markets.map((one) => one.size));
  let people = markets.flatMap((one) =>
    Array.from(crowds[one.crowd].weights, (weight, i) => ({
      crowd: crowds[one.crowd],
      i,
      weight: (weight * one.size) / size,
    })),
  );
  if (people.length > most) {
    const weight = sum(people.map((person) => person.weight)) / most;
    const all = people;
    let [next, passed] = [0, all[0].weight];
    people = Array.from({ length: most }, (_, slice) => {
      while (passed < (slice + evenly(slice)) * weight && next < all.length - 1) passed += all[++next].weight;
      return { ...all[next], weight };
    });
  }
  const parameters = crowds[0].draws.length / crowds[0].weights.length;
  const rows = Array.from({ length: parameters }, (_, p) =>
    Float64Array.from(people, ({ crowd, i }) => crowd.draws[p * crowd.weights.length + i]),
  );
  return { weights: Float64Array.from(people, ({ weight }) => weight), draws: joined(rows) };
}

export interface AverageMarket {
  readonly market: Observed;
  readonly crowd: Consumers;
  /** Enough to show how wide an interval is. */
  readonly few: Consumers;
  /** How many markets it stands for. */
  readonly count: number;
}

/** Where the markets have few products in common, as the years of a car market do, it is the last alone. */
export function averageMarketOf({ crowds }: Model, all: readonly Observed[]): AverageMarket {
  const recent = latest(all);
  const distinct = (some: readonly Observed[]): Int32Array =>
    Int32Array.from(new Set(some.flatMap(({ products }) => [...products]))).sort();
  const widest = recent.reduce((most, { shares }) => Math.max(most, shares.length), 0);
  const markets = distinct(recent).length <= 2 * widest ? recent : recent.slice(-1);
  const products = distinct(markets);
  const placeOf = new Map(Array.from(products, (product, place) => [product, place]));
  const { length } = products;
  const count = markets[0].characteristics.length / markets[0].shares.length;
  const [units, revenue, characteristics] = [length, length, count * length].map((cells) => new Float64Array(cells));
  const [firms, nests] = [products.slice(), products.slice()];
  for (const one of markets) {
    one.products.forEach((product, j) => {
      const [place, sold] = [placeOf.get(product) ?? 0, one.size * one.shares[j]];
      units[place] += sold;
      revenue[place] += sold * one.prices[j];
      [firms[place], nests[place]] = [one.firms[j], one.nests[j]];
      for (let k = 0; k < count; k++)
        characteristics[k * length + place] += sold * one.characteristics[k * one.shares.length + j];
    });
  }
  const size = sum(markets.map((one) => one.size));
  const market = {
    ...markets[0],
    ...{ size, products, firms, nests, crowd: 0, utilities: undefined },
    shares: units.map((sold) => sold / size),
    prices: revenue.map((money, place) => money / units[place]),
    characteristics: characteristics.map((total, at) => total / units[at % length]),
  };
  const most = clamp(Math.floor(2.4e6 / length ** 2), 400, 2000);
  return { market, count: markets.length, crowd: pooled(crowds, markets, most), few: pooled(crowds, markets, 200) };
}

export interface Profits {
  /** In the maker's money, for each potential buyer. */
  readonly products: readonly { readonly place: number; readonly profit: number; readonly net: Interval }[];
  /** The share at each of the price changes, other prices fixed. */
  readonly curves: readonly { readonly place: number; readonly shares: readonly Interval[] }[];
}

export function profitsOf(whole: Model, { market: observed, crowd, few }: AverageMarket): Profits {
  const model = { ...whole, crowds: [crowd, few] };
  const measured = (
    under: Model,
    size: number,
    of: (market: Market) => number[] | undefined,
  ): ((figure: number) => Interval) =>
    measure(under, [observed], [{ ...observed, crowd: 1 }], {
      size: size + 1,
      add(totals, market) {
        const figures = of(market);
        if (figures) totals.set([...figures, 1]);
        return figures !== undefined;
      },
      figures: (totals) => totals.map((total) => total / totals[size]),
    }).at;

  const valued = largest(observed.shares, MOST_PROFITS);
  const work = valued.length * observed.shares.length * few.weights.length * model.spread.flat(2).length;
  const starts = new Map<number, Float64Array>();
  const profit = measured(work > MOST_WORK ? { ...model, spread: [] } : model, 2 * valued.length, (market) => {
    const outcome = { prices: market.prices, choices: new Choices(market) };
    const costs = impliedCosts(outcome.choices);
    if (costs.some(Number.isNaN)) return undefined;
    const retail = valued.flatMap((j) => [
      observed.shares[j] * (market.prices[j] - costs[j]),
      firmProfit(outcome, costs, market.firms[j]) - profitWithout(market, costs, j, starts),
    ]);
    return retail.map((money) => money / (1 + model.retailMarkup));
  });

  const drawn = largest(observed.shares, MOST_CURVES);
  const share = measured(model, drawn.length * PRICE_CHANGES.length, (market) => {
    const choices = new Choices(market);
    return drawn.flatMap((j) => PRICE_CHANGES.map((change) => choices.shareAfter(j, change * market.prices[j])));
  });
  return {
    products: valued.map((place, k) => ({ place, profit: profit(2 * k).estimate, net: profit(2 * k + 1) })),
    curves: drawn.map((place, k) => ({
      place,
      shares: PRICE_CHANGES.map((_, step) => share(k * PRICE_CHANGES.length + step)),
    })),
  };
}
