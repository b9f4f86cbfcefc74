// The example's market: logit demand at equilibrium prices, around products whose firms follow the programme.
import { equilibrium } from '../../../src/economics/pricing';
import { CEREAL, productName, quarterOf } from '../../../src/models/launch/model/simulate';
import { simulateProducts } from '../../../src/models/launch/model/simulate-products';
import { Random } from '../../../src/numerics/random';

const [REGIONS, PERIODS, POTENTIAL, COST] = [6, 16, 800, 2];
const FIRMS = ['Alder', 'Birch', 'Cedar'];

/** With a price coefficient of −1 the margin is about 1, and rivals and cannibalization take about a sixth. */
export const MARKET_TRUTH = { ...CEREAL, size: 0.83 * POTENTIAL, count: REGIONS, localNoise: 0.3 };

export function marketFile(seed: number) {
  const random = new Random(seed, 'launch.market');
  const design = {
    established: 8,
    launches: 14,
    periods: PERIODS,
    launchPeriods: 8,
    lead: 1,
    newOffset: -0.4,
    newSpread: 0.8,
  };
  const products = simulateProducts(MARKET_TRUTH, design, random);
  const lines = ['region,quarter,product,firm,units,potential,price,grain_cost,advertising'];
  for (let region = 0; region < REGIONS; region++) {
    for (let period = 0; period < PERIODS; period++) {
      const onSale = [...products.keys()].filter((i) => products[i].shocks[period - products[i].firstPeriod]);
      const ages = onSale.map((i) => period - products[i].firstPeriod);
      const costs = Float64Array.from(onSale, () => COST + 0.35 * random.normal());
      const market = {
        prices: costs.map(() => COST + 1),
        firms: Int32Array.from(onSale, (i) => i % FIRMS.length),
        utilities: Float64Array.from(onSale, (i, j) => products[i].shocks[ages[j]][region]),
        slopes: Float64Array.of(-1),
        weights: Float64Array.of(1),
        nests: new Int32Array(onSale.length),
        nesting: 0,
      };
      const { prices, choices } = equilibrium(market, costs)!;
      const potential = Number((POTENTIAL / REGIONS).toFixed(1));
      onSale.forEach((i, j) => {
        const units = (potential * choices.shares[j]).toPrecision(4);
        const spend = (products[i].advertising[ages[j]] / REGIONS).toFixed(4);
        const labels = [`R${region + 1}`, quarterOf(period), productName(products[i], i), FIRMS[i % FIRMS.length]];
        lines.push([...labels, units, potential, prices[j].toFixed(2), costs[j].toFixed(2), spend].join(','));
      });
    }
  }
  return `${lines.join('\n')}\n`;
}
