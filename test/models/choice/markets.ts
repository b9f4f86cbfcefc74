// Small simulated markets. Choices come from the generalized nested logit's formula, written as the paper writes it.
import assert from 'node:assert/strict';
import { buildModel } from '../../../src/models/choice/spec/build-model';
import type { PreparedChoice } from '../../../src/models/choice/spec/prepare';
import { Random } from '../../../src/numerics/random';
import type { Report } from '../../../src/report/report';
import { check } from '../../support/specs';

export const NAMES = ['A', 'B', 'C', 'none'];
export const TRUTH = { price: -1.2, deal: 0.8, 'intercept[A]': 2.4, 'intercept[B]': 2, 'intercept[C]': 1.5 };

export interface Nest {
  lambda: number;
  /** Of each alternative. */
  shares: number[];
}

export function gnl(utilities: number[], nests: Nest[]) {
  const terms = nests.map(({ lambda, shares }) => utilities.map((v, j) => (shares[j] * Math.exp(v)) ** (1 / lambda)));
  const sums = terms.map((row) => row.reduce((a, b) => a + b));
  const total = sums.reduce((sum, one, n) => sum + one ** nests[n].lambda, 0);
  return utilities.map(
    (_, j) => terms.reduce((sum, row, n) => sum + (row[j] && row[j] * sums[n] ** (nests[n].lambda - 1)), 0) / total,
  );
}

export const brandNest = (lambda: number): Nest[] => [
  { lambda, shares: [1, 1, 1, 0] },
  { lambda: 1, shares: [0, 0, 0, 1] },
];

/** C is off the shelf on a fifth of the trips. `spread` is that of A's intercept; `income` lowers the price's effect. */
export function market({
  seed = 1,
  households = 40,
  trips = 10,
  nests = brandNest(1),
  spillover = 0,
  spread = 0,
  income = 0,
  choices = 1,
} = {}) {
  const random = new Random(seed, 'market');
  const rows = [];
  for (let household = 1; household <= households; household++) {
    const [earns, loyalty] = [Math.round(50 + 10 * random.normal()), spread * random.normal()];
    for (let trip = 1; trip <= trips; trip++) {
      const price = NAMES.map((_, j) => (j < 3 ? Math.round(100 + 200 * random.uniform()) / 100 : 0));
      const deal = NAMES.map((_, j) => Number(j < 3 && random.uniform() < 0.3));
      const stocked = NAMES.map((_, j) => j !== 2 || random.uniform() > 0.2);
      const deals = deal.filter((one, j) => one && stocked[j]).length;
      const own = [TRUTH['intercept[A]'] + loyalty, TRUTH['intercept[B]'], TRUTH['intercept[C]']];
      const utilities = own.map((constant, j) =>
        stocked[j]
          ? constant + (TRUTH.price + income * (earns - 50)) * price[j] + TRUTH.deal * deal[j] + spillover * deals
          : -Infinity,
      );
      const probabilities = gnl([...utilities, 0], nests);
      const chosen = NAMES.map(() => 0);
      for (let i = 0; i < choices; i++) {
        let left = random.uniform();
        chosen[probabilities.findIndex((chance) => (left -= chance) < 0)]++;
      }
      for (const [j, brand] of NAMES.entries())
        if (stocked[j])
          rows.push({ household, trip, brand, chosen: chosen[j], price: price[j], deal: deal[j], income: earns });
    }
  }
  return rows;
}

export const files = (rows: object[]) => ({
  'd.csv': [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(',')).join('\n'),
});

export const BRANDS = 'nest "brands" { alternatives = ["A", "B", "C"] }\n';
export const CROSSED = `${BRANDS}nest "plain" { alternatives = ["B", "C", "none"] }\n`;

export function spec({
  data = '',
  terms = 'price, deal',
  utility = '',
  estimate = 'method = "ml"',
  rest = '',
  outside = '"none"',
  /** Whether the data decide on spillovers, as they do by default. */
  open = false,
} = {}) {
  const plain = open || utility.includes('spillover') ? '' : 'spillover = []; ';
  return `model choice
data "d.csv" { household = household; occasion = trip; alternative = brand; chosen = chosen; ${data} }
utility { terms = [${terms}]; outside = ${outside}; ${plain}${utility} }
estimate { ${estimate} }
${rest}`;
}

export async function modelOf(text: string, rows: object[]) {
  const { ready, problems } = await check(text, files(rows));
  assert.ok(ready, problems[0]?.message);
  const { ingredients, form } = ready.prepared as PreparedChoice;
  return buildModel(ingredients, form);
}

export const byName = (rows: any[]) => Object.fromEntries(rows.map((row) => [row.name, row]));

export const textsIn = ({ sections }: Pick<Report, 'sections'>, tab: string) =>
  sections.flatMap(({ title, items }) =>
    items.flatMap((item) => (title === tab && item.type === 'text' ? item.text : [])),
  );
