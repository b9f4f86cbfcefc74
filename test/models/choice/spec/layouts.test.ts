import assert from 'node:assert/strict';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';
import { csvOf, example, fixed, type Row, seen } from '../../../support/messy';
import { fit } from '../../../support/specs';

const SPEC = `model choice
data "d.csv" { household = who; occasion = task; alternative = alt; chosen = y }
utility { terms = [price, kind]; intercepts = false }
estimate { method = "ml" }`;
const LEVELS = SPEC.replace('kind]', 'factor(kind)]');

/** Price counts −0.8, and the second of three kinds 1.2. Each row has its rank by utility. */
function survey(size = 3): Row[] {
  const random = new Random(5);
  return Array.from({ length: 900 }, (_, t) => {
    const options = Array.from({ length: size }, (_, j) => {
      const [price, kind] = [2 + Math.floor(4 * random.uniform()), 1 + Math.floor(3 * random.uniform())];
      return {
        alt: j + 1,
        price,
        kind,
        utility: -0.8 * price + 1.2 * +(kind === 2) - Math.log(-Math.log(random.uniform())),
      };
    });
    const ranked = options.toSorted((a, b) => b.utility - a.utility);
    return options.map(({ utility: _, ...option }, j) => ({
      ...{ who: Math.floor(t / 10), task: t % 10, ...option },
      ...{ rank: ranked.indexOf(options[j]) + 1, best: ranked[0].alt },
    }));
  }).flat();
}
const coded = (rows: Row[], y: (row: Row) => unknown) => rows.map((row) => ({ ...row, y: y(row) }));
const flags = (rows: Row[]) => coded(rows, ({ rank }) => +(rank === 1));
const choicesIn = async (spec: string, rows: Row[]) => {
  const { prepared, codes } = await seen(spec, rows);
  return [codes, [...(prepared?.ingredients.choices.occasions.counts ?? [])]];
};

describe('choice: how a survey marks the choice', () => {
  const rows = survey();
  const named = rows.map((row) => ({ ...row, alt: 'ABC'[row.alt - 1], first: row.alt === 1 }));
  const wanted = flags(rows).map(({ y }) => y);

  const plain: [string, Row[]][] = [
    ['1 for yes and 2 for no', coded(rows, ({ rank }) => (rank === 1 ? 1 : 2))],
    ['2 for yes and 1 for no', coded(rows, ({ rank }) => (rank === 1 ? 2 : 1))],
    ['the answer in the first row, then zeros', coded(rows, ({ alt, best }) => (alt === 1 ? best : 0))],
    ['the answer in the last row, after blanks', coded(rows, ({ alt, best }) => (alt === 3 ? best : ''))],
    ['the same, with the rows reversed', coded(rows, ({ alt, best }) => (alt === 1 ? best : 0)).reverse()],
    ['the answer’s name in the first row', coded(named, ({ first, best }) => (first ? 'ABC'[best - 1] : ''))],
    ['the answer’s place in every row', coded(named, ({ best }) => best)],
    [
      'the answer’s place by a column, in any order of rows',
      coded(named, ({ best }) => best)
        .map((row, i) => ({ ...row, concept: 1 + (i % 3) }))
        .sort((a, b) => a.price - b.price),
    ],
    ['the alternative’s own number', coded(rows, ({ alt, best }) => (alt === best ? alt : 0))],
  ];
  for (const [title, file] of plain)
    it(`reads ${title}`, async () => assert.deepEqual(await choicesIn(LEVELS, file), [['coded-choice'], wanted]));

  const open: [string, Row[], Row[]][] = [
    ['ranks', coded(rows, ({ rank }) => rank), rows],
    ['the first two ranks', coded(rows, ({ rank }) => rank % 3), rows],
    ['1 and 2 among pairs', coded(survey(2), ({ rank }) => rank), survey(2)],
  ];
  for (const [title, file, clean] of open)
    it(`asks about ${title}`, async () => {
      const asked = await seen(LEVELS, file);
      assert.deepEqual([asked.codes, asked.prepared], [['coded-choice'], undefined]);
      assert.deepEqual(await choicesIn(fixed(LEVELS, asked, '== 1'), file), [[], flags(clean).map(({ y }) => y)]);
    });

  it('does not take ratings for counts', async () => {
    assert.deepEqual(
      await choicesIn(
        LEVELS,
        coded(rows, ({ rank, price }) => 9 - rank - price),
      ),
      [['coded-choice'], []],
    );
  });

  it('counts a respondent who is in the file twice once', async () => {
    assert.deepEqual(await choicesIn(LEVELS, [...flags(rows), ...flags(rows).slice(0, 30)]), [
      ['identical-rows'],
      wanted,
    ]);
  });
});

describe('choice: levels as codes', () => {
  const rows = flags(survey());

  it('get a part-worth each', async () => {
    const estimates = (await fit(SPEC, { 'd.csv': csvOf(rows) })).table('parameters');
    const truth = { price: -0.8, 'kind[2]': 1.2, 'kind[3]': 0 };
    assert.deepEqual(
      estimates.map(({ name }) => name),
      Object.keys(truth),
    );
    for (const { name, estimate } of estimates) assertClose(estimate, truth[name], 0.25, name);
  });

  it('are asked about where the name says nothing and one slope does not fit', async () => {
    const spec = SPEC.replace('kind]', 'q7]');
    const file = rows.map((row) => ({ ...row, q7: row.kind, q8: row.price - 1 }));
    const asked = await seen(spec, file);
    assert.deepEqual([asked.codes, asked.prepared], [['coded-levels'], undefined]);
    const count = async (text: string) => (await seen(text, file)).prepared.ingredients.read.attributes.length;
    assert.deepEqual([await count(fixed(spec, asked, 'factor')), await count(fixed(spec, asked, 'number'))], [3, 2]);
    assert.deepEqual((await seen(SPEC.replace('price, kind', 'q8'), file)).codes, []);
  });
});

describe('choice: the order of a wide file’s lines', () => {
  const rows = example('choice').rows.slice(0, 1500);
  for (const period of ['period = date', ''])
    it(`changes nothing, the holdout included, with ${period || 'no period'}`, async () => {
      const spec = `model choice
data "d.csv" { unpivot = ["price_*", "feature_*"]; household = household; alternative = name; chosen = bought; ${period} }
utility { terms = [price, feature]; outside = "none" }
estimate { method = "ml"; holdout = 0.25 }`;
      const [one, other] = await Promise.all(
        [rows, rows.toReversed()].map((file) => fit(spec, { 'd.csv': csvOf(file) })),
      );
      assert.deepEqual(other.tables, one.tables);
    });
});
