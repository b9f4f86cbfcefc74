import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { advertising } from '../../../src/models/advertising';
import { sum } from '../../../src/numerics/statistics';
import { demandlab, root, scratch } from '../../support/cli';
import { assertClose } from '../../support/close';
import { fit } from '../../support/specs';
import { assertAddsUp, assertRecovers, column, type Fit } from './support';

describe('the advertising example', () => {
  const { spec, files, truth } = advertising.simulate(1) as any;
  let result: Fit;
  before(async () => (result = await fit(spec, files)));

  it('is what the simulator writes', () => {
    assert.equal(readFileSync(join(root, 'examples/advertising/brand.mspec'), 'utf8'), spec);
    assert.equal(readFileSync(join(root, 'examples/advertising/brand.csv'), 'utf8'), files['brand.csv']);
  });

  it('has a first spec that finds its roles, and prefers spend to exposure', () => {
    const lines = files['brand.csv'].trim().split('\n');
    const text = lines.map((line: string, t: number) => `${line},${t || 'tv_impressions'}`).join('\n');
    const { stdout } = demandlab(['new', 'advertising', 'd.csv'], scratch({ 'd.csv': text }));
    assert.match(stdout, /sales += revenue .*themes += \[tv, search, social, print\].*controls = \[price, holiday\]/s);
  });

  it('converges on the truth, and finds no clear effect of the useless channel', () => {
    assert.equal(result.summary.converged, true);
    const rows = result.table('contributions');
    truth.themes.forEach(({ contribution }: any, i: number) => assertRecovers(rows[i], contribution));
    assert.deepEqual(column(rows, 'evidence'), ['clear', 'clear', 'clear', 'no clear effect']);
    assert.equal(rows[3].lower, 0);
    const change = result.table('change').find(({ part }) => part === 'print');
    assert.ok(change.lower <= 0);
    assert.ok(change.upper >= 0);
    assert.match(result.findings[1], /no clear effect of print/);
    const named = (name: string) => result.table('parameters').find((row) => row.name === name);
    assertRecovers(named('price'), truth.price);
    assertRecovers(named('carryover[tv]'), 0.7);
  });

  it('opens with the plan in few words, in the spec’s own terms, and gives a verdict on each channel', () => {
    const { headline, findings, decisions, summary, checks, sections, tables } = result;
    assert.deepEqual(
      headline!.map(({ estimate }) => estimate),
      [summary.roi, summary.share, summary.planGain, summary.planProfitGain],
    );
    assert.match(findings[0], /^For the next 13 weeks, the best plan spends the same .*less on .*print/);
    assert.ok(findings.join(' ').split(' ').length <= 80, findings.join(' '));
    const verdicts = Object.fromEntries(decisions!.map(({ subject, verdict }) => [subject, verdict]));
    assert.deepEqual(
      ['tv', 'print', 'Spend on print', 'No print'].map((subject) => verdicts[subject]),
      ['clear effect', 'no clear effect', 'less', 'unclear'],
    );
    const read = [
      ...findings,
      ...checks.flatMap(({ title, text }) => [title, text]),
      ...sections.flatMap(({ items }) => items.flatMap((item: any) => [item.text, item.title, item.caption])),
      ...tables.flatMap(({ title, caption, columns }) => [title, caption, ...columns.map(({ label }) => label)]),
    ];
    assert.doesNotMatch(read.join(' '), /theme/i);
  });

  it('has parts that add up, and curves that pass through today with the marginal return as their slope', () => {
    assertAddsUp(result);
    for (const { theme, estimate, spend, roi, marginalRoi } of result.table('contributions')) {
      const at = (multiple: number) =>
        result.table('responseCurves').find((row) => row.theme === theme && row.multiple === multiple).estimate;
      assertClose(at(1), estimate, 1e-9 * estimate);
      assertClose(
        sum(
          column(
            result.table('decomposition').filter(({ part }) => part === theme),
            'estimate',
          ),
        ),
        estimate,
        1e-9 * estimate,
      );
      assertClose(roi * spend, estimate, 1e-9 * estimate);
      assertClose((at(1.25) - at(0.75)) / (0.5 * spend), marginalRoi, 0.02 * marginalRoi);
    }
  });

  it('plans within the budget and the default bounds, and moves money out of the useless channel', () => {
    const plan = result.table('plan');
    assertClose(sum(column(plan, 'best')), sum(column(plan, 'current')), 1e-4);
    assert.ok(plan.every(({ change }) => Math.abs(change) <= 0.5 + 1e-9));
    assert.ok(plan[3].change < -0.49);
    assert.match(
      result.tables.find(({ name }) => name === 'plan')!.caption!,
      /print stops at its bound.*no clear effect of print, so it may cut/,
    );
    assert.ok(Number(result.summary.planGain) > 0);
    assert.ok(Number(result.summary.allocationGain) > 0);
    const untimed = Number(result.summary.planGainWithoutTiming);
    assert.ok(untimed > 0);
    assert.ok(untimed < Number(result.summary.planGain));
    assert.deepEqual([result.table('forecast').length, result.table('planSchedule').length], [13, 52]);
  });

  it('answers a what-if as a scenario does, and refuses a damaged state', async () => {
    const { controls, answer } = advertising.whatIf!;
    const values = Object.fromEntries(controls(result.state).map(({ key }, i) => [key, i === 3 ? -1 : 0]));
    const answered = answer(result.state, values);
    assert.equal(answered.tables[0].columns[2].values[0], result.table('scenarios')[0].estimate);
    assert.equal(result.table('scenarios')[0].upper, 0);
    assert.equal(result.table('scenarios')[0].probability, null);
    assert.equal(answered.spec, 'scenario "What if" {\n  channels    = ["print"]\n  spendChange = [-1]\n}');
    assert.equal(answer(result.state, { ...values, spendChange4: 0 }).spec, '');
    const { parameters, ...rest } = result.state.value as any;
    const { amplitude, ...others } = parameters;
    for (const damaged of [
      others,
      { ...others, amplitude: amplitude.slice(1) },
      { ...parameters, persistence: amplitude },
    ])
      assert.throws(() => controls({ ...result.state, value: { ...rest, parameters: damaged } }), /cannot be read/);
  });
});
