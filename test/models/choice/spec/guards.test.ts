import assert from 'node:assert/strict';
import { check } from '../../../support/specs';
import { BRANDS, files, market, spec } from '../markets';

const rows = market({ households: 8 });
const edited = (change: (row: (typeof rows)[number], i: number) => object) =>
  rows.map((row, i) => ({ ...row, ...change(row, i) }));
const tripsWith = (test: (row: (typeof rows)[number]) => boolean) => {
  const trips = new Set(rows.filter(test).map(({ household, trip }) => `${household} ${trip}`));
  return rows.filter(({ household, trip }) => trips.has(`${household} ${trip}`));
};
const brandsOnly = tripsWith(({ brand, chosen }) => chosen === 1 && brand !== 'none').filter(
  ({ brand }) => brand !== 'none',
);
const neverC = tripsWith(({ brand, chosen }) => chosen === 1 && brand !== 'C');
const rare = edited((row) => ({ gift: Number(row.brand === 'A' && row.chosen === 1 && row.trip < 4) }));
const scenario = (body: string, name = 'S') => ({ rest: `scenario "${name}" { ${body} }` });
const STOCK =
  'exposures "tv.csv" { period = day; alternative = name }\nstock "tv" { exposure = spots; carryover = 0.5 }';

type Case = [what: string, options: Parameters<typeof spec>[0], data: object[], code: string, marks: string];

const ERRORS: Case[] = [
  [
    'two choices on an occasion',
    {},
    edited((_, i) => (i < 2 ? { chosen: 1 } : {})),
    'several-choices',
    'chosen = chosen',
  ],
  ['a stray 2', {}, edited((_, i) => (i === 0 ? { chosen: 2 } : {})), 'not-a-choice', 'chosen = chosen'],
  [
    'an occasion with no choice',
    { outside: 'false' },
    rows.filter(({ brand }) => brand !== 'none'),
    'no-choice',
    'chosen = chosen',
  ],
  ['an alternative offered twice', {}, [...rows, { ...rows[0], price: 9 }], 'duplicate-row', 'brand'],
  [
    'only the chosen rows',
    { outside: 'false' },
    rows.filter(({ chosen }) => chosen),
    'too-few-alternatives',
    'alternative = brand',
  ],
  [
    'a choice that was not on offer',
    {},
    edited((row) => ({ chosen: row.trip === 1 ? 'Z' : 'A' })),
    'unknown-choice',
    'chosen = chosen',
  ],
  ['a blank price', {}, edited((_, i) => (i === 0 ? { price: '' } : {})), 'blank-value', 'price'],
  ['an alternative never chosen', {}, neverC, 'never-chosen', 'alternative = brand'],
  ['an outside option never chosen', { outside: 'true' }, brandsOnly, 'never-chosen', 'outside = true'],
  [
    'a term that predicts every choice',
    { terms: 'price, leak', outside: 'false', estimate: '' },
    edited((row) => ({ leak: row.chosen })),
    'perfect-prediction',
    'leak',
  ],
  ['a term that predicts some choices', { terms: 'price, gift' }, rare, 'perfect-prediction', 'gift'],
  [
    'a term that is equal across alternatives',
    { terms: 'price, income', outside: 'false' },
    brandsOnly,
    'not-identified',
    'income',
  ],
  [
    'a term that the intercepts explain',
    { terms: 'price, size' },
    edited((row) => ({ size: row.brand === 'A' ? 500.1 : 250.3 })),
    'not-identified',
    'size',
  ],
  ['collinear terms', { terms: 'price, deal, 3 * price - deal' }, rows, 'not-identified', '3 * price - deal'],
  [
    'a spillover over everything',
    { utility: 'spillover = price', outside: 'false' },
    brandsOnly,
    'not-identified',
    'spillover = price',
  ],
  ['a nest of everything', { rest: BRANDS, outside: 'false' }, brandsOnly, 'not-identified', '"brands"'],
  [
    'λ with intercepts alone',
    { rest: BRANDS, terms: '' },
    tripsWith(({ brand }) => brand === 'C'),
    'not-identified',
    'terms = []',
  ],
  [
    'a comparison without nests or an outside option',
    { outside: 'false', estimate: 'compare = true' },
    brandsOnly,
    'not-identified',
    'compare = true',
  ],
  ['an empty utility', { terms: '', utility: 'intercepts = false' }, rows, 'missing-key', 'terms = []'],
  ['too few occasions', { data: 'where = household == 1 and trip < 4' }, rows, 'too-few-occasions', 'occasion = trip'],
  [
    'too many tastes',
    { outside: 'false', estimate: '' },
    edited((row) => ({ brand: row.brand + row.trip + (row.household % 2) })),
    'too-many-terms',
    'terms = [price, deal]',
  ],
  ['text with too many values', { terms: 'note' }, edited((_, i) => ({ note: `n${i}` })), 'too-many-levels', 'note'],
  ['an unknown alternative', { rest: 'nest "n" { alternatives = ["A", "D"] }' }, rows, 'unknown-value', '"D"'],
  ['an alternative in two nests of a column', { data: 'nest = deal' }, rows, 'mixed-labels', 'deal'],
  ['nests given twice', { data: 'nest = brand', rest: BRANDS }, rows, 'duplicate-key', 'nest = brand'],
  ['a sign for what is no term', { utility: 'negative = income' }, rows, 'unknown-term', 'income'],
  ['both signs', { utility: 'positive = price; negative = price' }, rows, 'wrong-sign', 'negative = price'],
  [
    'too many ways to spill over',
    { utility: 'spillover = price; spilloverAs = ["min", "sum"]' },
    rows,
    'wrong-type',
    'spilloverAs = ["min", "sum"]',
  ],
  ['a demographic that changes', { data: 'demographics = trip' }, rows, 'varying-demographic', 'trip'],
  ['a weight that changes within an occasion', { data: 'weight = price' }, rows, 'mixed-weights', 'price'],
  [
    'clustering a few households',
    { estimate: 'method = "ml"; errors = "clustered"' },
    rows,
    'too-few-households',
    'errors = "clustered"',
  ],
  ['a tiny holdout', { estimate: 'holdout = 0.05' }, rows, 'too-few-occasions', 'holdout = 0.05'],
  ['a focus on the outside option', { estimate: 'focus = "none"' }, rows, 'wrong-value', '"none"'],
  ['a stock without dates', { terms: 'tv', rest: STOCK }, rows, 'missing-key', 'stock'],
  [
    'a warm-up that takes all',
    { terms: 'tv', data: 'period = trip', rest: STOCK.replace('0.5', '0.5; warmUp = 99') },
    rows,
    'too-few-periods',
    'warmUp = 99',
  ],
  [
    'exposures for other names',
    { terms: 'tv', data: 'period = trip', rest: STOCK },
    edited((row) => ({ brand: row.brand === 'none' ? 'none' : `${row.brand} Mk2` })),
    'no-match',
    'name',
  ],
  ['a scenario that changes nothing', scenario('alternatives = "A"'), rows, 'missing-key', '"S"'],
  ['a scenario called present', scenario('remove = "A"', 'present'), rows, 'wrong-label', '"present"'],
  [
    'a price change without a price',
    { ...scenario('priceChange = 0.1'), terms: 'deal' },
    rows,
    'no-price',
    'priceChange = 0.1',
  ],
  ['an instrument that is no term', scenario('instruments = income; change = 1'), rows, 'unknown-term', 'income'],
  ['an instrument without an amount', scenario('instruments = deal'), rows, 'wrong-type', 'instruments = deal'],
  ['a newcomer like nothing', scenario('add = "D"'), rows, 'missing-key', 'add = "D"'],
  ['a newcomer with a name in use', scenario('add = "B"; like = "A"'), rows, 'wrong-value', '"B"'],
  ['removing everything', scenario('remove = ["A", "B", "C"]'), rows, 'wrong-value', 'remove = ["A", "B", "C"]'],
  [
    'a scenario in which a term has no value',
    { ...scenario('instruments = price; value = 0'), terms: 'log(price)' },
    rows,
    'not-finite',
    '"S"',
  ],
];

const WARNINGS: Case[] = [
  ['an alternative never chosen, under a prior', { estimate: '' }, neverC, 'never-chosen', 'alternative = brand'],
  [
    'a term that predicts some choices, under a prior',
    { terms: 'price, gift', estimate: '' },
    rare,
    'perfect-prediction',
    'gift',
  ],
  ['choices that a filter removes', { data: 'where = brand != "C"' }, rows, 'no-choice', 'chosen = chosen'],
  [
    'an occasion with one alternative',
    {},
    [...rows, { ...rows[0], trip: 99, chosen: 1 }],
    'single-alternative',
    'chosen = chosen',
  ],
  ['counts that were not declared', {}, market({ choices: 4, households: 8 }), 'chosen-counts', 'chosen = chosen'],
  [
    'one choice a household',
    { estimate: '' },
    edited((row) => ({ household: 100 * row.household + row.trip })),
    'no-households',
    'household = household',
  ],
  [
    'a price for buying nothing',
    {},
    edited((row) => (row.brand === 'none' ? { price: 0.77 } : {})),
    'outside-values',
    'outside = "none"',
  ],
  ['a base beside an outside option', { utility: 'base = "A"' }, rows, 'unused-setting', '"A"'],
  ['draws for maximum likelihood', { estimate: 'method = "ml"; draws = 100' }, rows, 'unused-setting', 'draws = 100'],
  ['a stock that no term uses', { data: 'period = trip', rest: STOCK }, rows, 'unused-block', '"tv"'],
  [
    'a constant demographic',
    { data: 'demographics = income' },
    edited(() => ({ income: 3 })),
    'constant-column',
    'income',
  ],
  ['a scenario beyond the data', scenario('priceChange = 200 / 100'), rows, 'beyond-data', '"S"'],
  [
    'more of nothing',
    scenario('alternatives = "B"; instruments = deal; change = 1'),
    edited((row) => (row.brand === 'B' ? { deal: 0 } : {})),
    'no-change',
    '"S"',
  ],
];

describe('choice: before a run', () => {
  for (const [severity, cases] of [
    ['error', ERRORS],
    ['warning', WARNINGS],
  ] as const) {
    for (const [what, options, data, code, marks] of cases) {
      it(`gives ${severity === 'error' ? 'an error' : 'a warning'} for ${what}`, async () => {
        const { problems } = await check(spec(options), { ...files(data), 'tv.csv': 'day,name,spots\n1,A,2\n4,B,1\n' });
        assert.deepEqual(
          problems.map((one) => [one.severity, one.code, one.marks]),
          [[severity, code, marks]],
        );
      });
    }
  }

  it('lets the outside option’s rows be blank, and asks for an occasion in a long file', async () => {
    const blank = files(
      edited((row) =>
        row.brand === 'none' ? { price: '', deal: '', kind: '' } : { kind: row.brand === 'A' ? 'x' : 'y' },
      ),
    );
    assert.deepEqual((await check(spec({ terms: 'log(price), deal', data: 'nest = kind' }), blank)).codes, []);
    assert.deepEqual((await check(spec().replace('occasion = trip; ', ''), blank)).codes, ['missing-key']);
  });
});
