import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { whatIf } from '../../../src/models/cannibalization/decide/what-if';
import { simulate } from '../../../src/models/cannibalization/model/simulate';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { recordsOf } from '../../../src/report/table';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { describeWithShared, sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';
import { paperMarket, smallMarket, smallSpec, specOf } from './markets';

const QUICK = 'estimate { chains = 1; draws = 200; placebos = 1; benchmarks = false }';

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
    const { table, summary, findings, warnings, state } = await fit(spec, { 'sales.csv': smallMarket() });
    assert.deepEqual(warnings, []);
    assert.ok((summary.maxRhat as number) <= 1.01);
    assert.ok((summary.minEss as number) >= 400);
    assert.match(
      findings[0],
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
    assertClose(summary.netCannibalization as number, 20, 4);
    const weekly = table('sourcesByPeriod').filter(({ source }) => source === 'net-demand');
    assertClose(
      weekly.reduce((sum, { estimate }) => sum + estimate / 20, 0),
      rest[5],
      0.5,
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

    assert.deepEqual(whatIf.answer(state, { window: 20 }).findings[0], findings[0]);
    const early = whatIf.answer(state, { window: 5 });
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
    const { sources, findings, state } = await run({ launch: 'window = 11..18' }, csv);
    assert.match(findings[0], /over its weeks 11 to 18/);
    assertClose(sources.total.estimate, 200, 5);
    assert.equal(whatIf.answer(state, { window: 18 }).findings[0], findings[0]);
    assert.equal(whatIf.answer(state, { window: 20 }).spec, 'launch {\n  window = 11..20\n}');
  });

  it('does not charge the launch with a product that was fading ever faster', async () => {
    const csv = smallMarket((name, week, units) =>
      name === 'Old' ? Math.round(units * (week > 40 ? 1.25 : 1) * Math.exp((40 ** 2 - week ** 2) / 2000)) : units,
    );
    assertClose((await run({}, csv)).products.Old.estimate, 0, 8);
  });

  it('widens its intervals by what the placebos find, until the earlier drop is named as an event', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week < 28 ? 2 * units : units));
    const { findings, sources, products, summary, state, table } = await run({}, csv);
    assert.match(findings[0], /^New sells/);
    assert.match(findings[2], /times as wide as the model’s own, .* a loss of \d+% for your own products in week 28/);
    assert.equal(summary.placeboPassed, false);
    // The placebo finds up to half of Old's 200 a week.
    assert.ok(products.Old.upper - products.Old.lower > 150);
    const same = [
      table('parameters').find(({ name }) => name === 'effect[Old]').lower,
      -sources['own-brand-same-category'].upper,
    ];
    assertClose(same, [products.Old.lower, products.Old.lower], 1e-6);
    const [own] = recordsOf(whatIf.answer(state, { window: 19 }).tables[0]);
    assertClose(-own.upper, products.Old.lower, { relative: 0.1 });
    const named = await run({ more: 'event "Delisting" { period = 28; products = ["Old"] }' }, csv);
    assertClose(named.products.Old.estimate, -40, 8);
    assert.equal(named.summary.placeboPassed, true);
    assert.ok(named.table('parameters').find(({ name }) => name === 'event[Delisting, Old]').upper < 0);
  });

  it('calls a rise in your own products a gain, and not negative cannibalization', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week > 40 ? Math.round(1.5 * units) : units));
    assert.match((await run({}, csv)).findings[1], /^Your own products gain [34]\d%/);
  });

  it('flags a loss larger than the product was selling', async () => {
    const growing = smallMarket((name, week, units) =>
      name !== 'Old' ? units : week > 41 ? 0 : Math.round((units * Math.exp((week - 40) / 20)) / (week > 40 ? 0.8 : 1)),
    );
    assert.ok((await run({}, growing)).codes.includes('loss-exceeds-sales'));
  });

  it('charges the launch with a product that it replaced, but not with one discontinued', async () => {
    const csv = smallMarket((name, week, units) => (name === 'Old' && week > 40 ? 0 : units));
    assertClose((await run({}, csv)).products.Old.estimate, -200, 10);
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
    assert.match(still.findings.join(), /not known to have settled/);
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
    const { sources, findings } = await run({ launch: 'count = "clear"' });
    assert.deepEqual([sources['rivals-other-category'].lower, sources['rivals-other-category'].upper], [0, 0]);
    assert.ok(findings.some((finding) => finding.includes('too narrow')));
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
