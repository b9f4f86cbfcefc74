// Simulated markets, and specs for them.
import assert from 'node:assert/strict';
import { COFFEE, csvOfMarkets, simulateMarkets } from '../../../src/models/demand/simulate';
import { Random } from '../../../src/numerics/random';

export const LOGIT = { ...COFFEE, priceSd: 0, organicSd: 0 };
export const NESTED = { ...LOGIT, nesting: 0.5 };
export const SMALL = { ...LOGIT, cities: COFFEE.cities.slice(0, 8), quarters: 4 };

export function worldOf(world, seed = 1) {
  const markets = simulateMarkets(world, new Random(seed, 'test'));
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

export const byName = (rows) => Object.fromEntries(rows.map((row) => [row.name, row]));

export function near(found, wanted, tolerance, what = '') {
  assert.ok(typeof found === 'number' && Math.abs(found - wanted) <= tolerance, `${what} ${found} is not ${wanted}`);
}

export const close = (found, wanted, tolerance, what = '') => near(found, wanted, tolerance * Math.abs(wanted), what);
