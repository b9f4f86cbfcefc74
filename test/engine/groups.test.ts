import assert from 'node:assert/strict';
import { unzipSync, zipSync } from 'fflate';
import { refuse } from '../../src/common/problem';
import { dataBlock } from '../../src/language/data-block';
import { estimateBlock, optional, required } from '../../src/language/schema';
import { column, file } from '../../src/language/value-types';
import { compareGroups } from '../../src/fitting/groups/compare-groups';
import { fitGroups } from '../../src/fitting/groups/fit-groups';
import { runTask } from '../../src/fitting/fit-model';
import { defineKind, type Task } from '../../src/fitting/kind';
import { decodeResult, groupsOf } from '../../src/report/archive';
import { compareResults, sideOf } from '../../src/report/compare';
import { tableOf } from '../../src/report/table';
import { trustOf } from '../../src/report/trust';
import { check, fit } from '../support/specs';

const jitter: Task<null, number, number> = {
  name: 'mean.jitter',
  run(_, mean, random) {
    if (mean === 13) refuse('unlucky', 'The mean is 13.');
    if (mean === 666) throw new Error('Broken on purpose');
    return mean + 1e-6 * random.uniform();
  },
};

/** The mean of y, give or take 1. It fails a check where that is negative. */
const mean = defineKind({
  name: 'mean',
  question: 'What is the mean?',
  schema: {
    data: dataBlock({ help: '', occurs: 'required', keys: { y: required(column, '') } }),
    more: dataBlock({ help: '', occurs: 'optional', keys: { y: required(column, '') } }),
    estimate: estimateBlock({ from: optional(file('.mfit'), '') }),
  },
  tasks: [jitter],
  async prepare({ data, more, estimate }, context) {
    const values = [data, more].flatMap((block) =>
      block ? [...context.frame(block, { keys: [], repeats: true }).numbers(block.values.y, { filled: true })] : [],
    );
    if (estimate.values.from) values.push((await context.result(estimate.values.from)).state.value as number);
    return values;
  },
  async fit(values, context) {
    const inputs = [values.reduce((a, b) => a + b) / values.length];
    const [estimate] = await context.round({ stage: 'Mean', task: jitter, shared: null, inputs, until: 1 });
    const number = ['Value', 'number'] as const;
    const means = tableOf(
      { name: 'means', title: 'Means' },
      { name: 'Name', estimate: number, lower: number, upper: number },
      [{ name: 'y', estimate, lower: estimate - 1, upper: estimate + 1 }],
    );
    const report = {
      findings: [`The mean is ${estimate.toFixed(0)}.`],
      warnings: values.length < 2 ? [{ code: 'few', message: 'One row is few.' }] : [],
      checks: [{ verdict: estimate < 0 ? ('bad' as const) : ('good' as const), title: 'Sign', text: 'Look at it.' }],
      summary: { count: values.length, maxRhat: values.length },
      tables: [means, { ...means, name: 'draws', bulky: true }],
      sections: [],
    };
    return { report, state: { version: 1, value: estimate } };
  },
  simulate: () => ({ spec: '', files: {}, truth: {} }),
});

const csv = (rows: string) => `region,name,y\n${rows.replaceAll(' ', '\n')}\n`;
const spec = (settings: string, more = '') => `model mean "T"\ndata "d.csv" { y = y; ${settings} }\n${more}`;
const fitOn = (rows: string, settings = 'by = [region]', more = '', files = {}) =>
  fit(spec(settings, more), { 'd.csv': csv(rows), ...files }, [mean]);
const checkOn = (rows: string, settings = 'by = [region]', more = '', files = {}) =>
  check(spec(settings, more), { 'd.csv': csv(rows), ...files }, [mean]);
const rounded = (rows: any[]) => rows.map(({ estimate }) => Math.round(estimate));

describe('by', () => {
  const rows = 'r10,a,1 r2,a,10 r10,b,3 r2,b,30 r3,a,7';

  it('gives each group, in natural order, the very result that it has alone', async () => {
    const { archive } = await fitOn(rows);
    assert.deepEqual(groupsOf(archive), ['r2', 'r3', 'r10']);
    for (const group of groupsOf(archive)) {
      const alone = await fitOn(rows, `where = region == "${group}"`);
      const { about, report, state } = decodeResult(archive, group);
      assert.deepEqual([report, state], [decodeResult(alone.archive).report, alone.state]);
      assert.deepEqual([about.title, about.group, groupsOf(alone.archive)], [`T: ${group}`, group, []]);
    }
  });

  it('lets where pick some groups, and misses no value that another group has', async () => {
    const { problems } = await checkOn(rows, 'by = [region]; where = region in ["r2", "r3"]');
    assert.deepEqual(problems, []);
    assert.deepEqual(rounded((await fitOn(rows, 'by = [region]; where = y > 1')).table('means')), [20, 7, 3]);
  });

  it('stacks the tables and summaries, and draws and describes the estimates', async () => {
    const { table, tables, summary, main, findings, warnings } = await fitOn(rows);
    assert.deepEqual(Object.keys(table('means')[0]), ['region', 'name', 'estimate', 'lower', 'upper']);
    assert.deepEqual(rounded(table('means')), [20, 7, 2]);
    assert.deepEqual(table('groupSummaries')[1], { region: 'r3', count: 1, maxRhat: 1 });
    assert.deepEqual(summary, { groups: 3, fitted: 3, failed: 0, maxRhat: 2 });
    assert.ok(!tables.some(({ name }) => name === 'draws'));
    assert.deepEqual([main.type, rounded(table(main.table))], ['intervals', [20, 7, 2]]);
    assert.match(findings[1], /from 2.00 \(90%: 1.00 to 3.00\) in "r10" to 20.0 .* in "r2"\. .*do not overlap/);
    assert.deepEqual(warnings, [{ code: 'few', message: 'In "r3": One row is few.' }]);
    assert.match((await fitOn('a,a,1 b,a,2')).findings[1], /overlap, so the gap may be chance/);
  });

  it('marks a group that failed a check, and keeps it out of the headline', async () => {
    const { findings, checks, table, main } = await fitOn('a,a,1 b,a,5 c,a,-9');
    assert.match(findings.join(' '), /"c" failed a check.* from 1.00 .* among the groups that failed no check/);
    assert.deepEqual(checks, [{ verdict: 'bad', title: 'Sign (in "c")', text: 'Look at it.' }]);
    assert.equal(table(main.table)[2].group, 'c (!)');
  });

  it('compares one group with a run on it alone', async () => {
    const [all, alone] = [await fitOn(rows), await fitOn(rows, 'where = region == "r2"')];
    const compared = (group?: string) =>
      compareResults(sideOf('all', all.archive, group), sideOf('alone', alone.archive, group)).findings.join(' ');
    assert.match(compared('r2'), /The one estimate is the same\. Before is r2 in all/);
    assert.match(compared(), /^Only all holds a fit for each group/);
  });

  it('sets the groups’ headlines and decisions side by side, and tells each doubt once', () => {
    const groups = [0.1, 0.3].map((estimate, at): any => {
      const check = { verdict: 'caution', title: at ? '2 are weak' : 'One is weak', text: `Look at ${at}.` };
      const report = {
        headline: [{ label: 'Share', estimate, lower: estimate - 0.05, upper: estimate + 0.05, format: 'percent' }],
        decisions: [{ subject: 'TV', verdict: at ? 'pays' : 'unclear' }],
        checks: [check],
        warnings: [{ code: 'weak', message: check.text }],
        ...{ findings: [], summary: {}, tables: [], sections: [] },
      };
      return { name: 'ab'[at], values: ['ab'[at]], rows: 1, status: 'fitted', saved: true, report };
    });
    const report = compareGroups(['region'], groups);
    assert.deepEqual(
      report.headline!.map(({ label }) => label),
      ['b: Share', 'a: Share'],
    );
    assert.match(report.findings.join(' '), /TV is “unclear” in a and “pays” in b\. "Share" runs from 10% /);
    const { cautions, notes } = trustOf(report);
    assert.deepEqual([cautions.length, notes], [1, []]);
    assert.equal(report.tables.find(({ name }) => name === 'groupWarnings')!.columns[0].values.length, 2);
  });

  it("quotes the kind's own finding where there is nothing to compare", async () => {
    assert.equal((await fitOn('a,a,4 b,a,-9')).findings[1], 'In "a": The mean is 4.');
  });

  it('takes several columns and expressions, after where, and keeps their names apart', async () => {
    const { archive, table } = await fitOn(rows, 'by = [name, y > 5]; where = region != "r10"');
    assert.deepEqual(groupsOf(archive), ['a, 1', 'b, 1']);
    assert.deepEqual(Object.keys(table('means')[0]).slice(0, 3), ['by[name]', 'y > 5', 'name']);
    const commas = await fit(spec('by = [region, name]'), { 'd.csv': 'region,name,y\n"a, b",c,1\na,"b, c",2\n' }, [
      mean,
    ]);
    assert.deepEqual(groupsOf(commas.archive), ['a, "b, c"', '"a, b", c']);
  });

  it('reports each group that fails with its cause, and keeps the rest', async () => {
    const broken = 'blank,a, good,a,1 thrown,a,666 unlucky,a,13';
    const { problems } = await checkOn(broken);
    assert.deepEqual([problems.length, problems[0].severity, problems[0].code], [1, 'warning', 'group-failed']);
    assert.match(problems[0].message, /^In "blank": "y" is blank .* This group is left out\.$/);
    const { table, archive, warnings } = await fitOn(broken);
    const [blank, good, thrown, unlucky] = table('groups');
    assert.match(blank.cause, /"y" is blank .*\(d.csv, line 2\)$/);
    assert.match(thrown.cause, /no fault of your files: Broken on purpose$/);
    assert.deepEqual([good.status, unlucky.status, unlucky.cause], ['fitted', 'failed', 'The mean is 13.']);
    assert.deepEqual([groupsOf(archive), warnings[0].code], [['good'], 'group-failed']);
    assert.throws(() => decodeResult(archive, 'blank'), /no fit for a group "blank"/);
  });

  it('is refused where no group can be fitted, or the groups are unclear', async () => {
    await assert.rejects(fitOn('a,a,13 b,a,13'), /No group could be fitted\. In "a": The mean is 13/);
    for (const [data, settings, code, marks] of [
      ['a,a, b,a, c,a,1', 'by = region; where = region != "c"', 'blank-value', 'y'],
      ['a,a,1 ,a,2', 'by = [region]', 'blank-label', 'region'],
      [rows, 'by = [regoin]', 'unknown-column', 'regoin'],
      [rows, 'by = [region, region]', 'wrong-groups', 'by = [region, region]'],
      [Array.from({ length: 20_001 }, (_, i) => `${i},a,1`).join(' '), 'by = region', 'too-many-groups', 'by = region'],
    ]) {
      const { problems, ready } = await checkOn(data, settings);
      assert.deepEqual([ready, problems.map((one) => [one.code, one.marks])], [undefined, [[code, marks]]]);
    }
  });

  it('gives a second file whole to each group, unless it has a by of its own', async () => {
    const files = { 'e.csv': 'area,y\na,100\nb,200\n' };
    const data = 'a,a,0 b,a,30 c,a,60';
    assert.deepEqual(
      rounded((await fitOn(data, undefined, 'more "e.csv" { y = y }', files)).table('means')),
      [100, 110, 120],
    );
    const more = 'more "e.csv" { y = y; by = area }';
    const { table } = await fitOn(data, undefined, more, files);
    assert.deepEqual(rounded(table('means')), [50, 115]);
    assert.match(table('groups')[2].cause, /"e.csv" has no rows for this group/);
    assert.deepEqual((await checkOn(data, '', more, files)).codes, ['wrong-groups']);
  });

  it("reads each group's own part of a result that the spec names", async () => {
    const [more, files] = ['estimate { from = "r.mfit" }', { 'r.mfit': (await fitOn('a,a,10 b,a,20')).archive }];
    assert.deepEqual(rounded((await fitOn('a,a,0 b,a,0', undefined, more, files)).table('means')), [5, 10]);
    assert.deepEqual((await checkOn('a,a,0', '', more, files)).codes, ['wrong-groups']);
  });

  it('opens a group without unpacking another, and notices damage to its own', async () => {
    const entries = unzipSync((await fitOn(rows)).archive);
    const damaged = zipSync({ ...entries, 'groups/0.zip': entries['groups/0.zip'].with(60, 0).with(61, 255) });
    assert.equal(decodeResult(damaged, 'r3').report.findings[0], 'The mean is 7.');
    assert.throws(() => decodeResult(damaged, 'r2'), /damaged/);
  });

  describe('as it runs', () => {
    const runner = async ({ task, shared, inputs }, key) => {
      // Later groups finish first.
      await new Promise((resolve) => setTimeout(resolve, 10 - 4 * key.group));
      return inputs.map((input, index) => runTask(task, shared, input, key, index));
    };
    async function runWith(watcher, mostBytes?: number) {
      const { ready } = await checkOn(rows);
      return fitGroups(ready, ready.grouping, runner, { preview() {}, stopping: () => false, ...watcher }, mostBytes);
    }

    it('gives the same result however many groups run at once, with progress that only rises', async () => {
      const seen = [];
      const together = await runWith({ groupsAtOnce: () => 3, progress: (_, fraction) => seen.push(fraction) });
      assert.deepEqual(together, await runWith({}));
      assert.deepEqual(seen, [1 / 3, 2 / 3, 1]);
    });

    it('previews the groups so far, and keeps them when stopped', async () => {
      let preview;
      const { report, groups } = await runWith({ preview: (make) => (preview ??= make()), stopping: () => !!preview });
      assert.deepEqual([report, groups.length, report.warnings[0].code], [preview, 1, 'groups-skipped']);
    });

    it('still compares the groups that a full file has no room for', async () => {
      const [first] = (await runWith({})).groups;
      const { report, groups } = await runWith({ groupsAtOnce: () => 3 }, first.bytes.length);
      assert.deepEqual([groups, report.summary.fitted, report.warnings[0].code], [[first], 3, 'groups-not-saved']);
    });
  });
});
