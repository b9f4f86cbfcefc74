// Markets in which firms see demand before they set prices, so that prices need instruments.
import { type LogitMarket, MarketChoices, utilitiesOf } from '../../../economics/market';
import { equilibrium } from '../../../economics/pricing';
import { productRule } from '../../../numerics/quadrature';
import { Random } from '../../../numerics/random';
import { mean } from '../../../numerics/statistics';
import { csvOf } from '../../../report/as-csv';
import type { Simulation } from '../../../fitting/kind';

interface MarketDesign {
  readonly products: readonly { name: string; firm: string; organic: number; quality: number; cost: number }[];
  readonly cities: readonly string[];
  readonly quarters: number;
  readonly price: number;
  readonly promoted: number;
  readonly priceSd: number;
  readonly organicSd: number;
  /** Organic and other products are the nests. */
  readonly nesting: number;
  /** The chance that a product is on the shelf. */
  readonly stocked: number;
}

interface SimulatedMarket {
  readonly city: string;
  readonly quarter: number;
  readonly size: number;
  /** At the prices that the firms chose. */
  readonly market: LogitMarket;
  readonly rows: readonly {
    product: MarketDesign['products'][number];
    promoted: number;
    beans: number;
    cost: number;
    shock: number;
    share: number;
    elasticity: number;
  }[];
}

const product = (
  firm: string,
  line: string,
  organic: number,
  quality: number,
  cost: number,
): MarketDesign['products'][number] => ({ name: `${firm} ${line}`, firm, organic, quality, cost });

export const COFFEE: MarketDesign = {
  products: [
    product('Alder', 'Classic', 0, 2.4, 3.4),
    product('Alder', 'Dark', 0, 2.1, 3.7),
    product('Alder', 'Organic', 1, 1.9, 4.8),
    product('Birch', 'House', 0, 2, 3.1),
    product('Birch', 'Espresso', 0, 2.5, 4.4),
    product('Birch', 'Organic', 1, 1.5, 4.5),
    product('Cedar', 'Estate', 1, 2.4, 5.4),
    product('Cedar', 'Decaf', 1, 1.3, 5),
    product('Store', 'Value', 0, 0.8, 2.3),
    product('Store', 'Select', 0, 1.2, 3),
  ],
  cities: Array.from({ length: 24 }, (_, city) => `City ${city + 1}`),
  quarters: 8,
  price: -1,
  promoted: 0.4,
  priceSd: 0.15,
  organicSd: 2,
  nesting: 0,
  stocked: 0.85,
};

export function simulateMarkets(design: MarketDesign, random: Random): SimulatedMarket[] {
  const { nodes, weights } = productRule(design.priceSd + design.organicSd > 0 ? 9 : 1, 2);
  const slopes = weights.map((_, i) => design.price + design.priceSd * nodes[2 * i]);
  const tastes = Float64Array.from([...slopes, ...weights.map((_, i) => design.organicSd * nodes[2 * i + 1])]);
  const firms = design.products.map(({ firm }) => firm);
  const quarters = Array.from({ length: design.quarters }, () => ({
    demand: 0.1 * random.normal(),
    beans: design.products.map(() => 0.1 * random.normal()),
  }));
  return design.cities.flatMap((city) => {
    const [size, appetite] = [1000 * Math.round(100 + 300 * random.uniform()), 0.6 + 0.2 * random.normal()];
    return quarters.map(({ demand, beans: national }, quarter) => {
      const drawn = design.products.flatMap((one, j) => {
        if (j > 0 && random.uniform() > design.stocked) return [];
        const [surprise, beans] = [
          0.12 * random.normal(),
          Number(Math.exp(national[j] + 0.1 * random.normal()).toFixed(3)),
        ];
        // Coffee that is in demand also costs more to get.
        const cost = one.cost * (beans + 0.5 * surprise + 0.03 * random.normal());
        return [
          { product: one, beans, cost, promoted: Number(random.uniform() < 0.25), shock: one.quality + surprise },
        ];
      });
      const costs = Float64Array.from(drawn, ({ cost }) => cost);
      const means = Float64Array.from(
        drawn,
        ({ shock, promoted }) => shock + design.promoted * promoted + appetite + demand,
      );
      const nests = Int32Array.from(drawn, (one) => one.product.organic);
      const at = (prices: Float64Array): LogitMarket => ({
        ...{ prices, nests, slopes, weights, nesting: design.nesting },
        firms: Int32Array.from(drawn, (one) => firms.indexOf(one.product.firm)),
        utilities: utilitiesOf(means, Float64Array.from([...prices, ...nests]), tastes, weights.length),
      });
      const settled = equilibrium(at(costs.map((cost) => cost + 1)), costs);
      if (!settled) throw new Error('The simulated prices did not settle.');
      const market = at(settled.prices.map((price) => Math.round(100 * price) / 100));
      const choices = new MarketChoices(market);
      const [{ shares }, own] = [choices, choices.ownSlopes()];
      const rows = drawn.map((one, j) => ({
        ...one,
        share: shares[j],
        elasticity: (own[j] * market.prices[j]) / shares[j],
      }));
      return { city, quarter: quarter + 1, size, market, rows };
    });
  });
}

/** With `costed`, a last column has that firm's unit costs. */
export function csvOfMarkets(markets: readonly SimulatedMarket[], costed?: string): string {
  const lines = markets.flatMap(({ city, quarter, size, market, rows }) =>
    rows.map(({ product: { name, firm, organic }, share, promoted, beans, cost }, j) => {
      const units = Math.ceil(size * share);
      const known = costed ? [firm === costed ? Number(cost.toFixed(2)) : null] : [];
      return [city, quarter, name, firm, units, size, market.prices[j], promoted, organic, beans, ...known];
    }),
  );
  return csvOf(
    [
      'city',
      'quarter',
      'product',
      'firm',
      'units',
      'potential',
      'price',
      'promoted',
      'organic',
      'bean_cost',
      ...(costed ? ['unit_cost'] : []),
    ],
    lines,
  );
}

const SPEC = `# Simulated data: ${COFFEE.products.length} coffees in ${COFFEE.cities.length} cities over ${COFFEE.quarters} quarters, priced by four firms that see demand first.
model demand "How do coffee sales respond to price? (simulated)"

data "coffee.csv" {
  market      = city
  period      = quarter
  product     = product
  firm        = firm
  sales       = units
  marketSize  = potential # the units that the city could buy in a quarter
  price       = price
  cost        = unit_cost # Alder's own; blank for its rivals
  instruments = [bean_cost] # moves prices, but not demand
}

utility {
  terms  = [promoted]
  absorb = [product, city, quarter]
  random = [price, organic] # people differ in these
}

scenario "We add 10%, Birch follows with 5%" {
  products    = ["Alder Classic", "Birch House"]
  priceChange = [0.1, 0.05]
}

scenario "Alder buys Cedar" {
  merge = ["Alder", "Cedar"]
}

estimate { buildInstruments = "differentiation" }
`;

export function simulate(seed: number): Simulation {
  const markets = simulateMarkets(COFFEE, new Random(seed, 'demand'));
  const truth = {
    parameters: {
      price: COFFEE.price,
      promoted: COFFEE.promoted,
      'sd[price]': COFFEE.priceSd,
      'sd[organic]': COFFEE.organicSd,
    },
    meanElasticity: mean(markets.flatMap(({ rows }) => rows.map(({ elasticity }) => elasticity))),
    meanMarkup: mean(markets.flatMap(({ rows, market }) => rows.map(({ cost }, j) => 1 - cost / market.prices[j]))),
  };
  return { spec: SPEC, files: { 'coffee.csv': csvOfMarkets(markets, 'Alder') }, truth };
}
