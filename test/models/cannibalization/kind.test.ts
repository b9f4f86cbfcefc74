import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cannibalization } from '../../../src/models/cannibalization';
import { simulate } from '../../../src/models/cannibalization/model/simulate';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { UNNAMED } from '../../../src/report/naming';
import { recordsOf } from '../../../src/report/table';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { contextHere } from '../../support/context';
import { describeWithShared, sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';
import { preparedOf } from './coverage';
import { paperMarket, smallMarket, smallSpec, specOf } from './markets';

const QUICK = 'estimate { chains = 1; draws = 200; placebos = 1; benchmarks = false }';

/** A run that has not nearly converged gives no verdict. */
const longer = (spec: string) => spec.replace('draws = 200', 'draws = 700');

const whatIf = (state, window: number, naming = UNNAMED) => cannibalization.whatIf!.answer(state, { window }, naming);

/** The sentences under Sources. */
const sourcesText = ({ sections }) => sections[0].items.map(({ text }) => text ?? '').join(' ');

async function run(parts: Parameters<typeof smallSpec>[0] = {}, csv = smallMarket(), edit = (spec: string) => spec) {
  const result = await fit(edit(smallSpec({ ...parts, more: `${parts.more ?? ''}\n${QUICK}` })), { 'sales.csv': csv });
  assert.doesNotMatch(JSON.stringify([result.findings, result.checks]), /NaN|unknown|undefined/);
  const by = (table: string, key: string) => Object.fromEntries(result.table(table).map((row) => [row[key], row]));
  return {
    ...result,
    sources: by('sources', 'source'),
    products: by('products', 'product'),
    codes: result.warnings.map(({ code }) => code),
  };
}

describe('the cannibalization kind', function () {
  this.timeout(300_000);

  it('converges by itself, finds the sources, and makes them add up', async () => {
    const spec = smallSpec({ data: 'margin = 2 + (product == "New")', launch: 'leavingAnyway = 0.1' });
    const result = await fit(spec, { 'sales.csv': smallMarket() });
    const { table, summary, findings, warnings, state, headline, decisions } = result;
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['short-season'],
    );
    assert.ok((summary.maxRhat as number) <= 1.01);
    assert.ok((summary.minEss as number) >= 400);
    assert.match(
      sourcesText(result),
      /^New sells [\d.]+ a week over its first 20 weeks, from its launch in week 41\. [\d.]+ of them come from your own products \(90%/,
    );
    const [total, ...rest] = table('sources').map(({ estimate }) => estimate);
    [40, 30, 0, 0, 30, 60].forEach((wanted, k) => assertClose(rest[k], wanted, 6));
    assertClose(
      rest.slice(0, 5).reduce((a, b) => a + b),
      total,
      1e-9,
    );
    assertClose(
      table('products').reduce((sum, { estimate }) => sum + estimate, 0),
      rest[4],
      1e-9,
    );
    assertClose(summary.netProfit as number, 3 * total - 2 * rest[0], 1e-9);
    assert.deepEqual(
      headline!.map(({ label }) => label),
      ['Net profit a week', 'From your own products', 'From rivals', 'New demand'],
    );
    assertClose(
      headline!.map(({ estimate }) => estimate),
      [summary.netProfit as number, rest[0] / total, (rest[1] + rest[3]) / total, rest[4] / total],
      1e-9,
    );
    assert.match(findings[0], /^New clearly adds to your profit/);
    assert.ok(findings.join(' ').split(' ').length <= 80);
    const verdicts = Object.fromEntries(decisions!.map(({ subject, verdict }) => [subject, verdict]));
    assert.deepEqual([verdicts['Your profit'], verdicts.Old, verdicts.Far], ['rises', 'loses sales', 'unclear']);
    assertClose(summary.netCannibalization as number, 20, 4);
    const weekly = table('sourcesByPeriod').filter(({ source }) => source === 'net-demand');
    assertClose(
      weekly.reduce((sum, { estimate }) => sum + estimate / 20, 0),
      rest[5],
      1e-9,
    );
    assert.deepEqual(
      table('benchmarks').map(({ model }) => model),
      ['full', 'diagonal-errors', 'instant-adjustment', 'fixed-effects'],
    );
    assert.ok(table('benchmarks')[0].theilsU < 1);

    const [diagnosed] = table('draws');
    for (const name of ['late[primary-demand]', 'timeToSettle[Old]']) assert.ok(name in diagnosed, name);

    // The data say far more about a clear loss than the prior does.
    for (const quantity of ['effect[Old]', 'net-demand']) {
      const density = table('densities').filter(({ name }) => name === quantity)[30];
      assert.ok(density.prior > 0, quantity);
      assert.ok(density.posterior > 5 * density.prior, quantity);
    }

    assert.ok(sourcesText(result).startsWith(whatIf(state, 20).findings[0]));
    const early = whatIf(state, 5);
    const firstWeeks = table('sourcesByPeriod').filter(({ source }) => source === 'own-brand-same-category');
    assertClose(
      recordsOf(early.tables[0])[0].estimate as number,
      mean(firstWeeks.slice(0, 5).map(({ estimate }) => estimate)),
      1e-6,
    );
    assert.equal(early.spec, 'launch {\n  window = 5\n}');
  });

  it('gives the same answer in other units', async () => {
    const [units, millions] = [
      await run(),
      await run(
        {},
        smallMarket((_, __, sold) => sold / 1e6),
      ),
    ];
    assertClose(1e6 * millions.products.Old.estimate, units.products.Old.estimate, 0.01);
  });

  it('reports on a later stretch, where the window is a range', async () => {
    const csv = smallMarket((name, week, units) => (name === 'New' && week > 50 ? 2 * units : units));
    const result = await run({ launch: 'window = 11..18' }, csv);
    const { sources, findings, state } = result;
    assert.match(findings[1], /over its weeks 11 to 18/);
    assertClose(sources.total.estimate, 200, 5);
    assert.ok(sourcesText(result).startsWith(whatIf(state, 18).findings[0]));
    assert.equal(whatIf(state, 20).spec, 'launch {\n  window = 11..20\n}');
  });

  it('does not charge the launch with a product that was fading ever faster', async () => {
    const csv = smallMarket((name, week, units) =>
      name === 'Old' ? Math.round(units * (week > 40 ? 1.25 : 1) * Math.exp((40 ** 2 - week ** 2) / 2000)) : units,
    );
    assertClose((await run({}, csv)).products.Old.estimate, 0, 8);
  });

  it('widens its intervals by what the placebos find, until the earlier drop is named as an event', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week < 28 ? 2 * units : units));
    const { checks, sources, products, summary, state, table } = await run({}, csv);
    assert.match(
      checks[1].text,
      /times as wide as the model’s own, .* a loss of \d+% for your own products in week 28/,
    );
    assert.equal(summary.placeboPassed, false);
    // The placebo finds up to half of Old's 200 a week.
    assert.ok(products.Old.upper - products.Old.lower > 150);
    const same = [
      table('parameters').find(({ name }) => name === 'effect[Old]').lower,
      -sources['own-brand-same-category'].upper,
    ];
    assertClose(same, [products.Old.lower, products.Old.lower], 1e-6);
    const [own] = recordsOf(whatIf(state, 19).tables[0]);
    assertClose(-own.upper, products.Old.lower, { relative: 0.1 });
    // The slider and a run with that window give the same numbers, widening and all.
    const sooner = await run({ launch: 'window = 7' }, csv);
    const numbers = (from, window) =>
      recordsOf(whatIf(from, window).tables[0]).flatMap(({ estimate, lower, upper }) => [
        estimate,
        lower,
        upper,
      ]) as number[];
    const { estimate, lower, upper } = sooner.sources['own-brand-same-category'];
    assertClose(numbers(state, 7).slice(0, 3), [estimate, lower, upper], 1e-9);
    for (const window of [7, 20]) assertClose(numbers(state, window), numbers(sooner.state, window), 1e-9);
    const named = await run({ more: 'event "Delisting" { period = 28; products = ["Old"] }' }, csv);
    assertClose(named.products.Old.estimate, -40, 8);
    assert.equal(named.summary.placeboPassed, true);
    assert.ok(named.table('parameters').find(({ name }) => name === 'event[Delisting, Old]').upper < 0);
  });

  it('calls a rise in your own products a gain, and not negative cannibalization', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week > 40 ? Math.round(1.5 * units) : units));
    const result = await run({ more: 'labels { "New" = "Cold brew" }' }, csv, longer);
    assert.match(sourcesText(result), /Your own products gain [34]\d%/);
    assert.match(result.findings[0], /^Cold brew clearly adds to your brand’s sales, and lifts your other products/);
    assert.match(whatIf(result.state, 3, result.naming).findings[0], /^Cold brew sells/);
  });

  it('flags a loss larger than the product was selling', async () => {
    const growing = smallMarket((name, week, units) =>
      name !== 'Old' ? units : week > 41 ? 0 : Math.round((units * Math.exp((week - 40) / 20)) / (week > 40 ? 0.8 : 1)),
    );
    const { codes, findings, decisions } = await run({}, growing, longer);
    assert.ok(codes.includes('loss-exceeds-sales'));
    assert.match(findings[0], /^There is no verdict on New: a loss is larger/);
    assert.deepEqual([...new Set(decisions!.map(({ verdict }) => verdict))], ['no verdict']);
  });

  it('says how much hangs on why a product of the brand went, some time after the launch', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week > 50 ? 0 : units));
    // It sold 200 a week, and is gone for half of the window, in which the launch sells 100.
    const { text } = (await run({}, csv)).checks.find(({ title }) => /went after the launch/.test(title))!;
    assertClose(Number(/up to (\d+)% more/.exec(text)![1]), 100, 3);
  });

  it('shows a first answer from the draws of warm-up', async () => {
    const prepared = await preparedOf(smallSpec({ more: QUICK.replace('200', '10') }), smallMarket());
    const previews = [];
    await cannibalization.fit(prepared, contextHere({ preview: (make: any) => previews.push(make()) }));
    assertClose(previews[0].headline[1].estimate, 0.4, 0.1);
  });

  it('charges the launch with a product that it replaced, but not with one discontinued', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week > 40 ? 0 : units));
    const replaced = await run({}, csv, longer);
    assertClose(replaced.products.Old.estimate, -200, 10);
    assert.match(replaced.findings[0], /^New clearly lowers your brand’s sales/);
    const more = 'event "Gone" { period = 41; products = ["Old"]; effect = "discontinuation" }';
    assert.equal((await run({ more }, csv)).products.Old.estimate, 0);
  });

  it('copes with blanks, a passing shock, a late entrant and several new items', async () => {
    const csv = smallMarket((name, week, units) => {
      if (name === 'Far') return week < 45 ? 0 : units;
      return week % 7 === 0 ? '' : week === 50 || week === 51 ? 2 * units : units;
    });
    const more = 'event "Heatwave" { period = 50..51 }';
    const { sources, products } = await run({ more }, csv, (spec) =>
      spec.replace('["New"]', '["New", "Far"]').replace('; category = category', ''),
    );
    assertClose(sources.total.estimate, 110 + 96, 8);
    assert.ok(sources.total.upper > sources.total.lower);
    assertClose(products.Old.estimate, -44, 9);
    const unnamed = await run({ more }, csv);
    assert.equal(unnamed.products.Far.estimate, null);
  });

  it('estimates the sales in blanks that end the data, and does not take them for zeros', async () => {
    const csv = smallMarket((name, week, units) => (week > 54 && (name === 'New' || name === 'Old') ? '' : units));
    const { sources, products, codes } = await run({}, csv);
    assertClose(sources.total.estimate, 100, 4);
    assertClose(products.Old.estimate, -40, 6);
    assert.ok(codes.includes('blank-sales'));
  });

  it('gives a settled level long after the launch, but not while it is still growing', async () => {
    const { csv, products } = paperMarket(new Random(2), true, { count: 3, weeks: 200, launch: 70 });
    // Settling is judged by a far tail, which 200 draws cannot show.
    const { table } = await fit(specOf('[]', QUICK.replace('200', '1500')), { 'sales.csv': csv });
    const [settled, loser] = [table('settled')[1], table('settling').find(({ product }) => product === 'P1')];
    const reach = (settled.upper - settled.lower) * 0.8;
    assertClose(settled.estimate, -products[1].final, reach);
    assertClose(loser.longRun, products[1].final, reach);

    const growing = smallMarket((name, week, units) =>
      name === 'New' ? Math.round(units * 1.1 ** (week - 50)) : units,
    );
    const still = await run({}, growing);
    assert.equal(still.table('settling').find(({ product }) => product === 'New').settled, false);
    assert.match(sourcesText(still), /not known to have settled/);
  });

  it('copes with sales that have no noise, and with very small counts', async () => {
    const exact = await run(
      {},
      smallMarket((name, week, units) => (name === 'Old' ? (week > 40 ? 160 : 200) : units && 100)),
    );
    assertClose(exact.products.Old.estimate, -40, 1);
    const sparse = await run(
      {},
      smallMarket((name, week, units) => (name === 'New' ? Math.sign(units) : (units * week) % 3)),
    );
    assert.ok(sparse.products.Old.lower < 0);
    assert.ok(sparse.products.Old.upper > 0);
  });

  it("adds up only clear changes under the paper's rule", async () => {
    const { sources, checks } = await run({ launch: 'count = "clear"' });
    assert.deepEqual([sources['rivals-other-category'].lower, sources['rivals-other-category'].upper], [0, 0]);
    assert.ok(checks.some(({ title }) => title.includes('too narrow')));
  });

  it('says what price would recoup a loss, but not where the response changed with the policy', async () => {
    const priced = (slope: (week: number) => number) =>
      smallMarket((name, week, units, price) =>
        name === 'Old' ? Math.round(units * Math.exp(slope(week) * (price - 2))) : units,
      );
    const steady = await run(
      { data: 'instruments = [price]' },
      priced(() => -1),
    );
    const advice = steady.table('recoup').find(({ product }) => product === 'Old');
    assertClose(advice.estimate, Math.log(0.8), 0.05);
    assertClose(steady.table('elasticities').find(({ from, to }) => from === 'Old' && to === 'Old').estimate, -2, 0.2);
    assert.match(steady.table('recoup').find(({ product }) => product === 'Rival').verdict, /no clear long-run effect/);

    // From week 51 the price is a unit lower, and buyers stop minding it.
    const shifted = await run(
      { data: 'instruments = [price - (week > 50 and product == "Old")]' },
      priced((week) => (week > 50 ? 0 : -1)),
    );
    assert.equal(shifted.table('recoup').find(({ product }) => product === 'Old').estimate, null);
  });

  it('ships the example that it simulates', () => {
    const { spec, files } = simulate(1);
    const shipped = (name: string) => readFileSync(join(root, 'examples/cannibalization', name), 'utf8');
    assert.equal(shipped('coffee.mspec'), spec);
    assert.equal(shipped('coffee.csv'), files['coffee.csv']);
  });
});

describeWithShared('cannibalization on console sales', function () {
  this.timeout(300_000);

  it('takes no more from the Wii U than it was selling', async () => {
    const path = sharedPath('specs/nintendo-switch.mspec');
    const { table, summary } = await fit(`${readFileSync(path, 'utf8')}\n${QUICK}`, path);
    assert.ok(table('products').find(({ product }) => product === 'Wii U').lower > -1500);
    assertClose(summary.cannibalizationRate as number, 0.1, 0.15);
  });
});
