// Past launches and established products whose firms follow the programme, with the inputs of Hitsch (2006, Table 5).
import { Random } from '../../../numerics/random';
import type { Simulation } from '../../../fitting/kind';
import type { FirmModel } from './past-products';
import { type LaunchSimulation, type SimulatedProduct, simulateProducts } from './simulate-products';

export const CEREAL: FirmModel = {
  size: 3250,
  margin: 1,
  count: 47,
  noise: 0.588,
  localNoise: 0.891,
  novelty: [0.42, 0.463],
  effectiveness: 0.795,
  saturation: 4.608,
  elasticity: 2.818,
  carryover: 0.567,
  goodwillNoise: 0.889,
  fixed: 1.393,
  entry: 0,
  discount: 0.975,
  sd: 1.311,
  advertisingError: 0.05,
};

const DESIGN: LaunchSimulation = {
  established: 8,
  launches: 16,
  periods: 16,
  launchPeriods: 8,
  lead: 1.2,
  newOffset: -0.3,
  newSpread: 1,
};
const MARKETS = 6;

export function quarterOf(period: number): string {
  return `${2021 + (period >> 2)}-Q${(period % 4) + 1}`;
}

export function productName({ firstPeriod }: SimulatedProduct, index: number): string {
  return `${firstPeriod === 0 ? 'Brand' : 'Launch'} ${index + 1}`;
}

/** With the columns product, quarter, region, shock and advertising. */
export function shocksFile(products: readonly SimulatedProduct[]): string {
  const rows = products.flatMap((product, i) =>
    product.shocks.flatMap((shocks, age) =>
      shocks.map((shock, market) =>
        [
          productName(product, i),
          quarterOf(product.firstPeriod + age),
          `R${market + 1}`,
          shock.toFixed(3),
          product.advertising[age].toFixed(3),
        ].join(','),
      ),
    ),
  );
  return `${['product,quarter,region,shock,advertising', ...rows].join('\n')}\n`;
}

const SPEC = `# Simulated data: ${DESIGN.launches} launches and ${DESIGN.established} established cereals. Sales and money are in millions.
# Goodwill, noise and novelty are left out, so they are estimated from the data.
model launch "Launch a new cereal, given past launches? (simulated)"

data "past-launches.csv" {
  product     = product
  period      = quarter
  market      = region
  shock       = shock
  advertising = advertising
}

belief { sales = 2..15 }

market { size = ${CEREAL.size}; margin = ${CEREAL.margin}; life = 40 }

costs { fixed = ${CEREAL.fixed}; discount = ${CEREAL.discount} }
`;

export function simulate(seed: number): Simulation {
  const model = { ...CEREAL, count: MARKETS };
  const products = simulateProducts(model, DESIGN, new Random(seed, 'launch'));
  const parameters = {
    'data.sd': model.sd,
    'market.noise': model.noise,
    'market.localNoise': model.localNoise,
    ...Object.fromEntries(model.novelty.map((lift, age) => [`market.novelty[${age}]`, lift])),
    'goodwill.effectiveness': model.effectiveness,
    'goodwill.saturation': model.saturation,
    'goodwill.elasticity': model.elasticity,
    'goodwill.carryover': model.carryover,
    'goodwill.noise': model.goodwillNoise,
    'estimate.advertisingError': model.advertisingError,
  };
  const qualities = Object.fromEntries(products.map((product, i) => [productName(product, i), product.quality]));
  return { spec: SPEC, files: { 'past-launches.csv': shocksFile(products) }, truth: { parameters, qualities } };
}
