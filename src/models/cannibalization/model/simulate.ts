// A market with a known launch. It is made as markets are and not from the fitted equations: products have life cycles,
// and each loses a share of whatever the new product sells.
import { dayOf, isoDate } from '../../../data/days';
import { Random } from '../../../numerics/random';
import type { Simulation } from '../../../fitting/kind';
import { EXISTING_SOURCES } from './market';

interface ProductSimulation {
  readonly name: string;
  readonly brand: string;
  readonly category: string;
  /** Weekly sales at the launch, and the growth of their log in a year. */
  readonly units: number;
  readonly growth: number;
  readonly price: number;
  /** The share of the new product's sales that it supplies. */
  readonly supplies: number;
}

interface MarketSimulation {
  readonly weeks: number;
  readonly launch: number;
  /** The new product comes first. */
  readonly products: readonly ProductSimulation[];
  /** Weeks for the new product to reach two thirds of its level. */
  readonly rise: number;
  /** On the log scale: the height of the season, the weekly noise, and the yearly wander of products and of the market. */
  readonly season: number;
  readonly noise: number;
  readonly drift: number;
  readonly marketDrift: number;
}

const EXAMPLE: MarketSimulation = {
  weeks: 182,
  launch: 112,
  rise: 4,
  season: 0.12,
  noise: 0.04,
  drift: 0.02,
  marketDrift: 0.015,
  products: [
    { name: 'Alder Cold Brew', brand: 'Alder', category: 'Chilled', units: 250, growth: 0, price: 3.4, supplies: 0 },
    {
      name: 'Alder Iced Latte',
      brand: 'Alder',
      category: 'Chilled',
      units: 230,
      growth: 0.02,
      price: 2.9,
      supplies: 0.27,
    },
    { name: 'Alder Instant', brand: 'Alder', category: 'Dry', units: 120, growth: -0.35, price: 4.5, supplies: 0 },
    { name: 'Birch Mocha', brand: 'Birch', category: 'Chilled', units: 300, growth: 0.05, price: 3.1, supplies: 0.24 },
    { name: 'Cedar Frappé', brand: 'Cedar', category: 'Chilled', units: 160, growth: -0.04, price: 2.6, supplies: 0.1 },
    { name: 'Birch Ground', brand: 'Birch', category: 'Dry', units: 210, growth: 0, price: 5.8, supplies: 0.04 },
  ],
};

const SPEC = `# Simulated data: six coffees over ${EXAMPLE.weeks} weeks. One of the brand's own was fading before the launch, and loses nothing to it.
model cannibalization "Where do the cold brew's sales come from? (simulated)"

data "coffee.csv" {
  period      = week
  product     = product
  brand       = brand
  category    = category
  sales       = units
  instruments = [price]
  margin      = margin
}

launch {
  products = ["Alder Cold Brew"]
}
`;

const FIRST_MONDAY = dayOf(2022, 1, 3);
const YEAR = 365.25 / 7;
const WINDOW = 52;
const ELASTICITY = -1.8;
const CROSS_ELASTICITY = 0.2;
const MEMORY = 0.97;

interface Truth {
  readonly window: number;
  /** Units a week over the window, as in the tables of the same names. */
  readonly sources: Readonly<Record<string, number>>;
  readonly products: Readonly<Record<string, number>>;
}

/** From each product's change in sales. The first product is the new one. */
export function truthOf(
  products: readonly Pick<ProductSimulation, 'name' | 'brand' | 'category'>[],
  changes: readonly number[],
  window: number,
): Truth {
  const lost = EXISTING_SOURCES.map(() => 0);
  const [item] = products;
  products.forEach(({ brand, category }, j) => {
    if (j > 0) lost[Number(brand !== item.brand) + 2 * Number(category !== item.category)] -= changes[j];
  });
  const net = changes[0] - lost[0] - lost[2];
  return {
    window,
    sources: {
      total: changes[0],
      ...Object.fromEntries(EXISTING_SOURCES.map((source, k) => [source, lost[k]])),
      'primary-demand': net - lost[1] - lost[3],
      'net-demand': net,
    },
    products: Object.fromEntries(products.map(({ name }, j) => [name, changes[j]])),
  };
}

export function simulateMarket(design: MarketSimulation, random: Random): { csv: string; truth: Truth } {
  const { weeks, launch, products, noise } = design;
  const window = Math.min(WINDOW, weeks - launch);
  const wander = (last: number, yearly: number): number =>
    MEMORY * last + yearly * Math.sqrt(1 - MEMORY ** 2) * random.normal();
  const states = products.map(() => ({
    base: design.drift * random.normal(),
    error: 0,
    season: 0.7 + 0.6 * random.uniform(),
  }));
  const changes = products.map(() => 0);
  const lines = ['week,product,brand,category,units,price,margin'];
  let market = 0;
  for (let week = 0; week < weeks; week++) {
    const date = isoDate(FIRST_MONDAY + 7 * week);
    const season =
      design.season *
      (-Math.cos((2 * Math.PI * week) / YEAR) + (date.slice(5) >= '12-14' && date.slice(5) <= '12-20' ? 2 : 0));
    const footfall = 0.6 * noise * random.normal();
    const arrived = week < launch ? 0 : -Math.expm1(-(week - launch + 1) / design.rise);
    market = wander(market, design.marketDrift);
    const discounts = products.map((_, j) =>
      j === 0 && week < launch ? 0 : 0.02 * random.normal() + (random.uniform() < 0.15 ? -0.13 : 0.023),
    );
    const usual = products.map(({ units, growth, category }, j) => {
      const state = states[j];
      state.base = wander(state.base, design.drift);
      state.error = 0.3 * state.error + footfall + 0.8 * noise * random.normal();
      const rivalPrices = discounts.reduce(
        (total, discount, i) => total + (i > 0 && i !== j && products[i].category === category ? discount : 0),
        0,
      );
      const trend = (growth * (week - launch)) / YEAR;
      return (
        units *
        Math.exp(
          trend +
            market +
            state.base +
            state.error +
            state.season * season +
            ELASTICITY * discounts[j] +
            CROSS_ELASTICITY * rivalPrices,
        )
      );
    });
    // A product's loss follows the launch's rise, and falls on good and bad weeks in proportion.
    products.forEach(({ name, brand, category, price, units, supplies, growth }, j) => {
      const lostShare = Math.min(
        0.9,
        (supplies * arrived * products[0].units) / (units * Math.exp((Math.max(0, growth) * (week - launch)) / YEAR)),
      );
      const sold = Math.round(usual[j] * (j === 0 ? arrived : 1 - lostShare));
      if (week >= launch && week < launch + window) changes[j] += (j === 0 ? sold : -usual[j] * lostShare) / window;
      const paid = price * Math.exp(discounts[j]);
      const margin = brand === products[0].brand ? (paid - 0.6 * price).toFixed(2) : '';
      if (j > 0 || week >= launch) lines.push([date, name, brand, category, sold, paid.toFixed(2), margin].join(','));
    });
  }
  return { csv: `${lines.join('\n')}\n`, truth: truthOf(products, changes, window) };
}

export function simulate(seed: number): Simulation {
  const { csv, truth } = simulateMarket(EXAMPLE, new Random(seed, 'cannibalization'));
  return { spec: SPEC, files: { 'coffee.csv': csv }, truth };
}
