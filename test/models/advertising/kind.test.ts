import assert from 'node:assert/strict';
import { fitModel, runTask } from '../../../src/fitting/fit-model';
import { Random } from '../../../src/numerics/random';
import { sum } from '../../../src/numerics/statistics';
import { recordsOf } from '../../../src/report/table';
import { demandlab, scratch } from '../../support/cli';
import { assertClose } from '../../support/close';
import { check, fit } from '../../support/specs';
import { campaign, DATA, dynamicsOf } from './campaigns';
import { assertAddsUp, assertRecovers, column, csv, type Fit, fitOnly, QUICK, type Row, specOf } from './support';

const codes = ({ warnings }: Fit) => warnings.map(({ code }) => code);
const quick = (rows: readonly Row[], data = DATA, rest = '') =>
  fitOnly(specOf(data, `${rest}\n${QUICK}`), { 'd.csv': csv(rows) });
const reallocated = (rows: readonly Row[], data = DATA, rest = '') =>
  fit(specOf(data, `${rest}\n${QUICK}`), { 'd.csv': csv(rows) });

describe('an advertising fit', () => {
  const { rows, contributions } = campaign(2, { periods: 80 });
  let shared: Promise<Fit> | undefined;
  const plainFit = () => (shared ??= reallocated(rows));

  it('recovers contributions and a changing carry-over in the paper’s full model', async () => {
    const design = { dynamic: true, wearout: true, pooling: true, interaction: true };
    const truth = campaign(1, design);
    const result = await quick(
      truth.rows,
      `${DATA}; rivals = r`,
      `${dynamicsOf(design, 'pairwise')}\nplan { periods = 8 }`,
    );
    result.table('contributions').forEach((row, i) => assertRecovers(row, truth.contributions[i]));
    assertRecovers(
      result.table('parameters').find(({ name }) => name === 'forgetting[rivals]'),
      0.5,
    );
    assertAddsUp(result);
    assert.deepEqual(
      [result.table('pooling').length, result.table('quality').length, result.table('carryover').length],
      [6, 342, 114],
    );
    assert.ok(Number(result.summary.planGain) >= 0);
  });

  it('does not take goodwill from before the data for the themes’ effect', async () => {
    const { rows: plain, truths, contributions: brought } = campaign(3, { periods: 80, shared: true, noise: 10 });
    const opened = plain.map((row, t) => ({ ...row, y: Number(row.y) + 2500 * truths[0].carryover ** (t + 1) }));
    const result = await quick(opened, DATA, 'dynamics { stock = "shared" }');
    result.table('contributions').forEach((row, i) => assertRecovers(row, brought[i]));
    assertClose(Number(result.summary.carryover), truths[0].carryover, 0.03);
  });

  it('is the same in any units of money and of sales', async () => {
    const rest = (money: number, sales: number) =>
      `theme "a0" { roi = ${sales / money}..${(4 * sales) / money} }\nexperiment "e" { theme = "a1"; periods = 5..30; lift = ${900 * sales}; se = ${300 * sales} }\nplan {}`;
    const scaled = rows.map((row) => ({
      ...row,
      y: Number(row.y) * 1e6,
      ...Object.fromEntries(['a0', 'a1', 'a2'].map((name) => [name, Number(row[name]) / 1000])),
    }));
    const [one, other] = [await quick(rows, DATA, rest(1, 1)), await quick(scaled, DATA, rest(1e-3, 1e6))];
    one
      .table('contributions')
      .forEach(({ upper }, i) => assertClose(other.table('contributions')[i].upper / 1e6, upper, 1e-6 * upper));
    one.table('plan').forEach(({ best }, i) => assertClose(other.table('plan')[i].best * 1000, best, 1e-4 * best));
  });

  it('is the same in any units in the paper’s full model too', async () => {
    const rest =
      'dynamics { forgetting = "dynamic"; wearout = true; pooling = "pairwise"; interaction = true }\nprior { share = 0.03..0.45 }';
    const [one, other] = [
      await reallocated(rows.slice(0, 30), 'themes = [a0, a1]; rivals = r', rest),
      await reallocated(
        rows.slice(0, 30).map((row) => ({ ...row, y: Number(row.y) / 730 })),
        'themes = [a0 * 1371, a1 * 1371]; rivals = r * 77',
        rest,
      ),
    ];
    for (const key of ['contribution', 'allocationGain'])
      assertClose((730 * Number(other.summary[key])) / Number(one.summary[key]), 1, 1e-6);
  });

  it('gives the same bytes on one thread and on two', () => {
    const spec = specOf(DATA, 'dynamics { forgetting = "dynamic" }\nplan {}\nestimate { chains = 2; draws = 20 }');
    const folder = scratch({ 'd.csv': csv(rows.slice(0, 30)), 'a.mspec': spec });
    const [one, two] = ['1', '2'].map((threads) =>
      demandlab(['run', 'a.mspec', '--json', '--threads', threads], folder),
    );
    assert.equal(one.status, 0, one.stderr);
    assert.equal(one.stdout, two.stdout);
  });

  it('names themes that air together, and splits them by an experiment or a prior', async () => {
    const data = 'themes = [a0 / 2, a0 * 0.5, a1, a2]; controls = x';
    assert.ok(codes(await quick(rows, data)).includes('themes-not-separable'));
    const lift = contributions[0] / 5;
    const tested = await quick(
      rows,
      data,
      `experiment "e" { theme = "a0/2"; periods = 1..80; lift = ${lift}; se = ${lift / 20} }`,
    );
    assertClose(tested.table('contributions')[0].estimate, lift, lift / 20);
    assertClose(tested.table('experiments')[0].estimate, tested.table('contributions')[0].estimate, 1e-6);
    const believed = await quick(rows, data, 'theme "a0 / 2" { roi = 0.1..0.12 }');
    assertClose(believed.table('contributions')[0].roi, 0.11, 0.005);
  });

  it('lists themes that never air or vary, and copes with gaps, blanks and a window', async () => {
    const holed = rows.map((row, t) => ({ ...row, y: t === 9 ? '' : row.y, off: 0, flat: 5 })).toSpliced(40, 3);
    const result = await quick(holed, 'themes = [off, a0, flat, a1]', 'window "w" { periods = 1..80 }');
    const [off, a0, flat] = result.table('contributions');
    assert.deepEqual([off.estimate, off.roi, flat.estimate, flat.evidence], [0, null, null, 'never varies']);
    assert.equal(a0.spend, sum(column(holed, 'a0')));
    assert.equal(result.table('windows').find(({ window }) => window === 'w').estimate, a0.estimate);
  });

  it('fits on exposure, and takes returns and budgets from spend', async () => {
    const data = 'themes = [a0 * 1000, a1, a2]; spend = [a0 * 2, a1 * 2, a2 * 2]; controls = x';
    const [plain, costed] = [await plainFit(), await reallocated(rows, data)];
    plain
      .table('contributions')
      .forEach(({ roi }, i) => assertClose(costed.table('contributions')[i].roi, roi / 2, 1e-6));
    plain
      .table('allocation')
      .forEach(({ best }, i) => assertClose(costed.table('allocation')[i].best, 2 * best, 1e-4 * best));
  });

  it('finds a harmful theme only where that is allowed', async () => {
    const harmed = rows.map((row) => ({ ...row, y: Number(row.y) - 60 * Math.log1p(Number(row.r) / 50) }));
    const data = 'themes = [a0, a1, a2, r]; controls = x';
    assert.equal((await quick(harmed, data)).table('contributions')[3].lower, 0);
    assert.ok((await quick(harmed, data, 'theme "r" { negative = true }')).table('contributions')[3].upper < 0);
  });

  it('corrects a price that follows demand, and warns of weak instruments', async () => {
    const random = new Random(1);
    const priced = rows.map((row) => {
      const [demand, cost] = [random.normal(), random.normal()];
      const p = 10 + cost + demand;
      return { ...row, cost, p, y: Number(row.y) + 400 + 60 * demand - 40 * p };
    });
    const price = (result: Fit) => result.table('parameters').find(({ name }) => name === 'p');
    assert.ok(price(await quick(priced, `${DATA}; price = p`)).lower > -25);
    const corrected = price(await quick(priced, `${DATA}; price = p; instruments = cost`));
    assertRecovers(corrected, -40);
    assert.ok(corrected.upper < -15);
    assert.ok(codes(await quick(priced, `${DATA}; price = p; instruments = r`)).includes('weak-instruments'));
  });

  it('warns of a negative baseline, too large a share, and spend that follows sales, and moves no money on a prior', async () => {
    const bare = codes(
      await quick(
        rows.map((row) => ({ ...row, y: Number(row.y) - 1050 })),
        DATA,
        'prior { share = 0.05..1 }',
      ),
    );
    assert.ok(bare.includes('negative-baseline'), bare.join());
    assert.ok(bare.includes('implausible-share'), bare.join());
    const follower = rows.map((row, t) => ({ ...row, a3: Math.max(0, 100 + 40 * Number(rows.at(t - 1)!.x)) }));
    assert.ok(codes(await quick(follower)).includes('spend-follows-demand'));
    const faint = await reallocated(rows, 'themes = [a0, a1, a2, r / 100]; controls = x', 'plan {}');
    assert.ok(codes(faint).includes('only-prior'), codes(faint).join());
    for (const table of ['plan', 'allocation']) assert.equal(faint.table(table)[3].change, 0);
  });

  it('warns of a theme that is always on, or tied to one stretch of time, and of money moved between twins', async () => {
    const { warnings } = await quick(
      rows,
      'themes = [a0 + 50, a1 * (t > 60), a2 / 2, a2 * 0.5]; controls = x',
      'plan {}',
    );
    const said = (wanted: string) =>
      warnings
        .filter(({ code }) => code === wanted)
        .map(({ message }) => message)
        .join();
    assert.match(said('always-on'), /Spend on a0 \+ 50 is/);
    assert.match(said('confined-in-time'), /time\. a1 × \(t above 60\) airs only from \d+ to \d+\./);
    assert.match(said('moved-on-prior'), /a2 [/÷] 2/);
    assert.ok(!codes(await plainFit()).some((code) => ['always-on', 'confined-in-time'].includes(code)));
  });

  it('claims nothing from sales that are only noise, and a joint effect from twins', async () => {
    const random = new Random(1);
    const noise = await quick(
      rows.map((row) => ({ ...row, y: 1000 + 30 * random.normal() })),
      DATA,
      'plan {}',
    );
    assert.equal(noise.summary.shareLower, 0);
    assert.match(
      noise.findings[0],
      /^The data say little: .*no clear effect of any theme.*a test of a\d would settle the most/,
    );
    assert.doesNotMatch(noise.findings.join(), /for each 1/);
    assert.deepEqual(
      noise.headline!.map(({ label }) => label),
      ['Themes with a clear effect', 'Share of sales, at most'],
    );
    assert.equal(noise.checks.find(({ title }) => title.startsWith('Too little'))?.verdict, 'bad');
    assert.equal(noise.summary.planGain, 0);
    const twins = await quick(rows, 'themes = [a0 / 2, a0 * 0.5]; controls = [x, adstock(a1, 0.5), adstock(a2, 0.5)]');
    assert.ok(Number(twins.summary.shareLower) > 0);
    assert.match(twins.findings.at(-1)!, /an effect of the themes together/);
  });

  it('says when last year forecasts the hidden periods far better', async () => {
    const peaked = rows.map((row, t) => ({ ...row, y: Number(row.y) + (t % 3) * 400 }));
    const said = async (harmonics: number) => {
      const rest = `baseline { season = 12; harmonics = ${harmonics} }\nestimate { chains = 1; draws = 20; holdout = 12; sensitivity = false }`;
      return codes(await fitOnly(specOf(DATA, rest), { 'd.csv': csv(peaked) })).includes('last-year-forecasts-better');
    };
    assert.deepEqual([await said(1), await said(4)], [true, false]);
  });

  it('pays for a theme that never varies out of the plan’s budget', async () => {
    const result = await quick(rows, 'themes = [a0, a1 * 0 + 50, a2]', 'plan { periods = 4; budget = 900 }');
    assertClose(sum(column(result.table('plan'), 'best')), 900, 1e-6);
    assertClose(sum(column(result.table('planSchedule'), 'best')), 900, 1e-6);
    assert.equal(result.table('plan')[1].best, 200);
  });

  it('says when a plan leaves the data, and keeps a pinned theme as it is', async () => {
    const result = await quick(rows, DATA, 'plan { periods = 4; budget = 9000 }\ntheme "a0" { pinned = true }');
    assert.ok(codes(result).includes('beyond-data'));
    assert.ok(result.table('planSchedule').every(({ theme, current, best }) => theme !== 'a0' || current === best));
    assertClose(Number(result.summary.planBudget), 9000, 1e-6);
  });

  it('says that it was stopped early when only its tests are left out', async () => {
    const spec = specOf('themes = a0', 'estimate { chains = 1; draws = 50 }');
    const { ready } = await check(spec, { 'd.csv': csv(rows.slice(0, 40)) });
    const marksWhen = async (stopping: boolean) => {
      const { report } = await fitModel(
        ready!,
        [],
        async ({ task, shared, inputs }, key) => inputs.map((input, k) => runTask(task, shared, input, key, k)),
        { preview() {}, stopping: () => stopping },
      );
      assert.equal(report.summary.draws, 50);
      return report.warnings.filter(({ code }) => code === 'stopped-early').length;
    };
    assert.deepEqual([await marksWhen(false), await marksWhen(true)], [0, 1]);
  });

  it('shows a rough answer before any chain has run, and the returns before its tests have', async () => {
    const { ready } = await check(specOf(DATA, QUICK), { 'd.csv': csv(rows) });
    const seen: { rounds: number; report: any }[] = [];
    let rounds = 0;
    const { report } = await fitModel(
      ready!,
      [],
      async ({ task, shared, inputs }, key) => (
        rounds++,
        inputs.map((input, k) => runTask(task, shared, input, key, k))
      ),
      {
        preview: (make) => seen.push({ rounds, report: typeof make === 'function' ? make() : make }),
        stopping: () => false,
      },
    );
    assert.equal(seen[0].rounds, 0);
    const rough = recordsOf(seen[0].report.tables[0]).map(({ brought }, i) => Number(brought) / contributions[i]);
    assertClose(rough, [1, 1, 1], 0.5);
    assert.match(seen[0].report.headline[0].label, /^Rough return of a\d$/);
    for (const { report: early } of seen.slice(0, -1)) assert.match(early.findings[0], /^A first, rough answer/);
    assert.deepEqual(seen.at(-1)!.report.headline[0], report.headline![0]);
  });

  it('uses the reader’s labels and currency, and no code', async () => {
    const named = rows.map(({ a0, ...row }) => ({ ...row, 'TV Spend': a0 }));
    const data = 'themes = [fill(`TV Spend`, 0), a1]; currency = "£"';
    const result = await quick(
      named,
      data,
      'labels { "a1" = "Radio" }\nplan {}\nscenario "Half" { spendChange = -0.5 }',
    );
    const texts = result.sections.flatMap(({ items }) =>
      items.flatMap((item) => (item.type === 'text' ? item.text : [])),
    );
    assert.doesNotMatch(
      [...result.findings, ...texts, ...result.checks.map(({ text }) => text)].join(' '),
      /fill|`|a1/,
    );
    assert.deepEqual(
      result.decisions!.slice(0, 2).map(({ subject }) => subject),
      ['TV Spend', 'Radio'],
    );
    assert.match(texts.join(' '), /spend falls by £[\d,]+ and y would change by −£\d/);
    assert.equal(result.table('contributions')[0].theme, 'fill(`TV Spend`, 0)');
  });

  it('skips a scenario in a group that never had its theme', async () => {
    const both = ['A', 'B'].flatMap((brand) => rows.map((row) => ({ ...row, brand, a1: brand === 'A' ? row.a1 : 0 })));
    const spec = specOf(`${DATA}; by = brand`, 'scenario "s" { themes = "a1"; spendChange = 1 }');
    const { ready, problems } = await check(spec, { 'd.csv': csv(both) });
    assert.ok(ready);
    assert.deepEqual(problems.map(({ code }) => code).sort(), ['never-airs', 'scenario-skipped']);
  });

  it('ranks the paper’s models', async () => {
    const spec = specOf(
      'themes = a0; controls = x',
      'estimate { chains = 1; draws = 20; holdout = 0; sensitivity = false; compare = true }',
    );
    const ranked = (
      await fitOnly(spec, { 'd.csv': csv(campaign(1, { periods: 44, themes: 1, wearout: true }).rows) })
    ).table('comparison');
    assert.deepEqual(column(ranked, 'model').sort(), ['Model 1', 'Model 3']);
    assert.ok(ranked[0].logBayesFactor === 0);
    assert.ok(ranked[1].logBayesFactor < 0);
    assert.ok(
      ranked.every(({ mcse, rmse, rmse5, rmse10 }) => mcse < 0.2 && rmse5 > rmse && rmse10 > rmse && rmse10 < 100),
    );
  });
});
