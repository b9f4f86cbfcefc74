import assert from 'node:assert/strict';
import { readTable } from '../../../src/data/read-table';
import { newSpec } from '../../../src/fitting/starter/new-spec';
import { experiment } from '../../../src/models/experiment';
import { check } from '../../support/specs';
import { csvOf, dateOf, firstOf, salesOf, SETTINGS, specOf, testOf } from './worlds';

const SALES = salesOf({ ...SETTINGS.factors, regions: 6 }, 1, 42);
const PERIODS = `periods = "${dateOf(28)}".."${dateOf(34)}"`;
const isOn = (region: number, t: number) => region < 2 && t >= 28 && t < 35;

describe('experiment: spec', () => {
  const refusals: [code: string, blocks: string, marks: RegExp][] = [
    ['missing-block', '', /data/],
    ['unknown-value', `test { regions = "Leeds"; ${PERIODS} }`, /Leeds/],
    ['missing-key', `test { ${PERIODS} }`, /test/],
    ['missing-key', `test { group = 1; ${PERIODS} }`, /1/],
    ['out-of-range', testOf([0], 30, 20), /periods/],
    ['too-few-periods', testOf([0], 5, 20), /periods/],
    ['too-large', testOf([0], 28, 500), /periods/],
    ['no-comparison', testOf(firstOf(6), 28, 35), /test/],
    ['overlapping-tests', `${testOf([0], 20, 30, { name: 'A' })}\n${testOf([0, 1], 28, 35, { name: 'B' })}`, /test/],
    ['out-of-range', 'design { lift = 5 }', /lift/],
    ['too-few-periods', 'design { periods = 28 }', /periods/],
    ['out-of-range', 'design { regions = 6 }', /regions/],
    ['contradiction', 'design { include = "R1"; exclude = "R1" }', /exclude/],
  ];
  for (const [code, blocks, marks] of refusals) {
    it(`refuses ${blocks.replaceAll('\n', ' ') || 'a spec with no question'}`, async () => {
      const errors = (await check(specOf(blocks), { 'sales.csv': csvOf(SALES) })).problems.filter(
        ({ severity }) => severity === 'error',
      );
      assert.deepEqual(
        errors.map((one) => one.code),
        [code],
      );
      assert.match(errors[0].marks ?? '', marks);
    });
  }

  it('says how it reads a start that no week is dated by', async () => {
    const { problems } = await check(specOf(testOf([0], 7 * 28 + 1, 7 * 32)), { 'sales.csv': csvOf(SALES, true) });
    assert.match(problems[0].message, new RegExp(`weeks dated ${dateOf(28, true)} to ${dateOf(31, true)}`));
  });

  it('reads a group that is blank for the untested', async () => {
    const csv = csvOf(SALES, false, { arm: (region) => (region < 2 ? 'test' : '') });
    const { ready } = await check(specOf(`test { group = "test"; ${PERIODS} }`, 'group = arm'), { 'sales.csv': csv });
    assert.deepEqual(
      (ready?.prepared as any).cells[0].panel.tested.map(({ region }) => region),
      [0, 1],
    );
  });

  const starts: Record<string, [Parameters<typeof csvOf>[2], RegExp]> = {
    'a flag': [{ treated: (region, t) => Number(isOn(region, t)) }, /group += "1"/],
    'new spend': [{ cost: (region, t) => (isOn(region, t) ? 50 : 0) }, /regions = \["R1", "R2"\]/],
    'spend that stops': [
      { tv_spend: () => 70, search_spend: (region, t) => (isOn(region, t) ? 0 : 50 + (t % 5)) },
      /spend += search_spend/,
    ],
  };
  for (const [name, [columns, line]] of Object.entries(starts)) {
    it(`starts a spec from ${name}`, async () => {
      const csv = csvOf(SALES, false, columns);
      const spec = newSpec(experiment, await readTable('sales.csv', new TextEncoder().encode(csv), {}));
      assert.match(spec, line);
      assert.ok(spec.includes(PERIODS), spec);
      assert.deepEqual((await check(spec, { 'sales.csv': csv })).codes, []);
    });
  }
});
