import assert from 'node:assert/strict';
import { check } from '../../../support/specs';
import { campaign, DATA } from '../campaigns';
import { csv, prepared, type Row, specOf } from '../support';

const { rows } = campaign(1, { periods: 60 });
const changed = (change: (row: Row, t: number) => Row) => rows.map((row, t) => ({ ...row, ...change(row, t) }));
const TEST = 'theme = "a0"; lift = 10; se = 5';

/** The code, the start of the text that it marks, the data block, other blocks, and other rows. */
type Case = [code: string, marks: string, data: string, rest?: string, rows?: Row[]];

const ERRORS: Case[] = [
  ['too-few-periods', 'period', DATA, '', rows.slice(0, 11)],
  ['too-many-periods', 'period', DATA, '', Array.from({ length: 4100 }, (_, t) => ({ ...rows[t % rows.length], t }))],
  ['negative-value', 'a1', 'themes = [a0, a1]', '', changed((_, t) => ({ a1: t - 1 }))],
  ['blank-value', 'a1', 'themes = [a0, a1]', '', changed((_, t) => ({ a1: t || '' }))],
  ['unusable-sales', 'sales', DATA, '', changed(() => ({ y: 5 }))],
  ['unusable-sales', 'sales', DATA, '', changed((_, t) => ({ y: -t }))],
  ['wrong-count', 'themes', 'themes = []'],
  ['wrong-count', 'spend', 'themes = [a0, a1]; spend = a2'],
  ['duplicate-term', 'a0', 'themes = [a0, a0]'],
  ['duplicate-term', 'y', 'themes = [a0, y]'],
  ['duplicate-term', 'a0', 'themes = a0; controls = a0'],
  ['no-themes', 'themes', 'themes = [a0 * 0, a1 * 0 + 1]'],
  ['no-spend', 'a1 * 0', 'themes = a0; spend = a1 * 0'],
  ['too-few-periods', 'x', DATA, '', changed((_, t) => ({ x: t < 5 ? t : '' }))],
  ['missing-key', 'instruments', `${DATA}; instruments = r`],
  ['no-instruments', 'instruments', 'themes = a0; price = x; controls = r; instruments = r * 2'],
  ['no-season', 'season', DATA, 'baseline { season = true }'],
  ['conflicting-keys', 'stock', DATA, 'dynamics { stock = "per-theme"; forgetting = "dynamic" }'],
  ['out-of-range', 'share', DATA, 'prior { share = 0.2 }'],
  ['unknown-value', '"a9"', DATA, 'theme "a9" { roi = 1..2 }'],
  ['out-of-range', 'roi', DATA, 'theme "a0" { roi = 2 }'],
  ['conflicting-keys', 'negative', DATA, 'theme "a0" { roi = 1..2; negative = true }'],
  ['conflicting-keys', 'budget', DATA, 'theme "a0" { pinned = true; budget = 5 }'],
  ['out-of-range', '99', DATA, `experiment "e" { ${TEST}; periods = 50..99 }`],
  ['out-of-range', 'spend', DATA, `experiment "e" { ${TEST}; periods = 1..50; spend = 1000000 }`],
  ['out-of-range', 'after', DATA, `experiment "e" { ${TEST}; periods = 1..58; after = 3 }`],
  [
    'no-spend',
    'periods',
    DATA,
    `experiment "e" { ${TEST}; periods = 1..5 }`,
    changed((row, t) => ({ a0: t < 5 ? 0 : row.a0 })),
  ],
  ['out-of-range', '9', DATA, 'window "w" { periods = 9..3 }'],
  ['wrong-count', 'spendChange', DATA, 'scenario "s" { spendChange = [0.1, 0.2] }'],
  ['unknown-effect', '"a1 * 0"', 'themes = [a0, a1 * 0]', 'scenario "s" { themes = "a1 * 0"; spendChange = 1 }'],
  ['impossible-plan', 'budget', DATA, 'plan { budget = 100 }\ntheme "a0" { budget = 101..200 }'],
  ['impossible-plan', 'budget', 'themes = a0', 'plan { budget = 100 }\ntheme "a0" { budget = 0..99 }'],
  ['impossible-plan', 'budget', DATA, 'plan { budget = 0 }'],
  ['impossible-plan', 'budget', 'themes = [a0, a1 * 0 + 50]', 'plan { periods = 4; budget = 150 }'],
  ['unknown-effect', '"a1 * 0"', 'themes = [a0, a1 * 0]', 'plan {}\ntheme "a1 * 0" { budget = 5..9 }'],
  ['missing-key', 'budget', DATA, 'plan { budget = 100..200 }'],
  ['conflicting-keys', 'control', DATA, 'plan {}\ncontrol "x" {}'],
  ['wrong-count', 'value', DATA, 'plan { periods = 3 }\ncontrol "x" { value = [1, 2] }'],
  ['too-few-periods', 'holdout', DATA, 'estimate { holdout = 55 }'],
  ['too-few-periods', 'compare', DATA, 'estimate { compare = true }', rows.slice(0, 30)],
  ['too-large', 'dynamics', DATA, 'dynamics { wearout = true }', campaign(1, { periods: 300, themes: 40 }).rows],
];

const WARNINGS: Case[] = [
  ['never-airs', 'a1 * 0', 'themes = [a0, a1 * 0]'],
  ['never-varies', 'a1 * 0 + 3', 'themes = [a0, a1 * 0 + 3]'],
  ['collinear-themes', 'themes', 'themes = [a0, a0 * 2]'],
  ['mixed-units', 'themes', 'themes = [a0, a1 * 1000]'],
  ['collinear-columns', 'x * 2', 'themes = a0; controls = [x, x * 2]'],
  ['collinear-columns', 'a0 * 2', 'themes = a0; controls = a0 * 2'],
  ['blank-value', 'lag(x)', 'themes = a0; controls = lag(x)'],
  ['few-periods', 'period', DATA, '', rows.slice(0, 18)],
  ['short-season', 'season', DATA, 'baseline { season = 52 }'],
  ['never-off-air', 'wearout', 'themes = a0 + 1', 'dynamics { wearout = true }'],
  ['unused-setting', 'pooling', 'themes = a0', 'dynamics { pooling = "pairwise" }'],
  ['unused-setting', 'rivals', `${DATA}; rivals = r`],
  ['unused-setting', 'emotional', DATA, 'theme "a0" { emotional = true }'],
  ['unused-setting', 'halfLife', DATA, 'dynamics { stock = "shared" }\ntheme "a0" { halfLife = 1..2 }'],
  ['unused-setting', 'theme', DATA, 'theme "a0" { pinned = true }'],
];

describe('checks of an advertising spec', () => {
  for (const [severity, cases] of [
    ['error', ERRORS],
    ['warning', WARNINGS],
  ] as const) {
    for (const [code, marks, data, rest = '', table = rows] of cases) {
      it(`marks ${marks} with ${code}: ${data} ${rest}`, async () => {
        const { problems, ready } = await check(specOf(data, rest), { 'd.csv': csv(table) });
        const found = problems.find((one) => one.code === code && one.severity === severity);
        assert.ok(found?.marks?.startsWith(marks), JSON.stringify(problems));
        assert.equal(ready === undefined, severity === 'error');
      });
    }
  }

  it('accepts channels for themes, and lets dynamic forgetting imply a shared stock', async () => {
    const { campaign } = await prepared(specOf('channels = [a0, a1]', 'dynamics { forgetting = "dynamic" }'), {
      'd.csv': csv(rows),
    });
    assert.deepEqual([campaign.order, campaign.structure.shared], [['a0', 'a1'], true]);
  });

  it('takes coming values from rows with no sales or else last year, and changes them as a control block says', async () => {
    const table = changed((_, t) => (t < 58 ? {} : { y: '', x: t === 58 ? 7 : '', a0: t === 58 ? 123 : '' }) as Row);
    const spec = specOf(
      'themes = a0; controls = [x, r]',
      'baseline { season = 12 }\nplan {}\ncontrol "r" { change = 1 }',
    );
    const { controls, themes } = (await prepared(spec, { 'd.csv': csv(table) })).campaign;
    assert.deepEqual([...controls[0].values.subarray(58)], [7, rows[47].x]);
    assert.deepEqual([...controls[1].values.subarray(58)], [2 * Number(rows[58].r), 2 * Number(rows[59].r)]);
    assert.deepEqual([...themes[0].spend.subarray(58)], [123, rows[47].a0]);
  });
});
