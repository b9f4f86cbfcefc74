// Simulated markets, and specs for them.
import { estimateDemand } from '../../../src/models/demand/estimate/estimate-demand';
import { COFFEE, csvOfMarkets, simulateMarkets } from '../../../src/models/demand/model/simulate';
import { Random } from '../../../src/numerics/random';
import { sum } from '../../../src/numerics/statistics';
import { check } from '../../support/specs';

export const LOGIT = { ...COFFEE, priceSd: 0, organicSd: 0 };
export const NESTED = { ...LOGIT, nesting: 0.5 };
export const SMALL = { ...LOGIT, cities: COFFEE.cities.slice(0, 8), quarters: 4 };

export function simulated(design, seed = 1) {
  const markets = simulateMarkets(design, new Random(seed, 'test'));
  return { markets, files: { 'd.csv': csvOfMarkets(markets) } };
}

export function specOf({
  data = 'instruments = bean_cost',
  utility = '',
  absorb = 'product, city, quarter',
  rest = '',
} = {}) {
  return `model demand "Test"
    data "d.csv" {
      market = city; period = quarter; product = product; firm = firm; sales = units; marketSize = potential; price = price
      ${data}
    }
    utility { terms = [promoted]; absorb = [${absorb}]; ${utility} }
    ${rest}`;
}

/** The file with each row changed in place, or left out where `change` returns false. */
export function edited(files, change) {
  const [header, ...lines] = files['d.csv'].trim().split(/\r?\n/);
  const rows = lines.map((line) => Object.fromEntries(line.split(',').map((cell, i) => [header.split(',')[i], cell])));
  const kept = rows.filter((row, i) => change(row, i) !== false);
  return { 'd.csv': [Object.keys(kept[0]), ...kept.map(Object.values)].map((cells) => cells.join(',')).join('\n') };
}

/**
 * A plain logit with a price coefficient of −1, and `instruments` costs z1, z2, …. `national` is the part of the variance
 * of costs and of shocks that a product has in common in all cities in a quarter.
 */
export function panelOf({ products = 6, cities = 12, quarters = 6, instruments = 1, national = 0 }, seed) {
  const random = new Random(seed, 'panel');
  const normals = () => Array.from({ length: instruments + 1 }, () => random.normal());
  const common = Array.from({ length: quarters * products }, normals);
  const names = Array.from({ length: instruments }, (_, k) => `z${k + 1}`);
  const lines = [['city,quarter,product,firm,units,potential,price,promoted', ...names].join()];
  for (let market = 0; market < cities * quarters; market++) {
    const [city, quarter] = [Math.floor(market / quarters), market % quarters];
    const rows = Array.from({ length: products }, (_, j) => {
      const [shock, ...costs] = normals().map(
        (own, k) => Math.sqrt(1 - national) * own + Math.sqrt(national) * common[quarter * products + j][k],
      );
      const price = 4 + (0.4 * sum(costs)) / Math.sqrt(instruments) + 0.05 * shock;
      return { price, costs, odds: Math.exp(1.5 - price + 0.2 * shock), promoted: Number(random.uniform() < 0.3) };
    });
    const total = 1 + sum(rows.map(({ odds }) => odds));
    rows.forEach(({ price, costs, odds, promoted }, j) =>
      lines.push([city, quarter + 1, j, j, odds / total, 1, price, promoted, ...costs].join()),
    );
  }
  return { 'd.csv': lines.join('\n') };
}

export const PANEL = 'instruments = columns("z*")';

/** The estimate alone, without elasticities and profits. */
export async function estimated(spec, source) {
  const round = async ({ task, shared, inputs }) => inputs.map((input) => task.run(shared, input));
  return estimateDemand((await check(spec, source)).ready.prepared, { seed: 1, round, preview: () => undefined });
}

export const byName = (rows) => Object.fromEntries(rows.map((row) => [row.name, row]));
