import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { advertising } from '../../../src/models/advertising';
import { Random } from '../../../src/numerics/random';
import { sum } from '../../../src/numerics/statistics';
import { compareReturns } from '../../../src/report/compare-returns';
import { recordsOf } from '../../../src/report/table';
import { demandlab, root } from '../../support/cli';
import { assertBetween, assertClose } from '../../support/close';
import { fixed } from '../../support/messy';
import { check } from '../../support/specs';
import { dateOf, REGIONAL_DATA, regionalExample, regionalMarket } from './markets';
import { assertRecovers, csv, fitOnly, prepared, QUICK, type Row, specOf } from './support';

const truth = regionalMarket(1, { regions: 8, weeks: 70 });
const files = (rows: readonly Row[] = truth.rows) => ({ 'd.csv': csv(rows) });
const totalOf = (rows: any[], key: string, keep: (row: any) => boolean = () => true) =>
  sum(rows.filter(keep).map((row) => row[key]));

describe('a media model of regions', () => {
  const REST = `plan { periods = 8 }
region "R1" { pinned = true }
region "R2" { budget = 30000..31000 }
scenario "One region" { channels = "social"; regions = "R3"; spendChange = 0.5 }`;
  // One region starts late, and another has a gap.
  const rows = truth.rows.filter(
    ({ region, t }) => !(region === 'R7' && t < dateOf(20)) && !(region === 'R8' && t === dateOf(30)),
  );
  let result: Awaited<ReturnType<typeof fitOnly>>;
  before(
    async () =>
      (result = await fitOnly(specOf(`${REGIONAL_DATA}; population = population`, `${REST}\n${QUICK}`), files(rows))),
  );

  it('tells spend from the national demand that it follows, and counts a national cost once', () => {
    const found = result.table('contributions');
    found.forEach(({ roi, roiLower, roiUpper }, i) =>
      assertRecovers({ estimate: roi, lower: roiLower, upper: roiUpper }, truth.returns[i]),
    );
    assertClose(
      found[2].spend,
      totalOf(rows, 'tv', ({ region }) => region === 'R1'),
      1e-3,
    );
  });

  it('has regions that add up to the nation, and parts that add up to each one’s fit', () => {
    for (const { theme, estimate, spend } of result.table('contributions')) {
      const own = result.table('regions').filter((row) => row.theme === theme);
      assertClose([totalOf(own, 'estimate') / estimate, totalOf(own, 'spend') / spend], [1, 1], 1e-6);
    }
    const fitted = result.table('regionalFit');
    assert.equal(fitted.length, rows.length);
    assertBetween(
      fitted.filter(({ actual, lower, upper }) => actual > lower && actual < upper).length / fitted.length,
      0.85,
      1,
    );
    const inR7 = ({ region }) => region === 'R7';
    assertClose(
      totalOf(result.table('regionalDecomposition'), 'estimate', inR7) / totalOf(fitted, 'estimate', inR7),
      1,
      1e-9,
    );
    assertClose(totalOf(result.table('fit'), 'estimate') / totalOf(rows, 'y'), 1, 0.005);
  });

  it('plans by theme and region, within the bounds on both', () => {
    const [plan, byRegion] = [result.table('plan'), result.table('regionalPlan')];
    assertClose(totalOf(plan, 'best') / totalOf(plan, 'current'), 1, 1e-6);
    for (const { theme, best, change } of plan.slice(0, 2)) {
      assertClose(totalOf(byRegion, 'best', (row) => row.theme === theme) / best, 1, 1e-6);
      assertBetween(change, -0.5001, 0.5001);
    }
    for (const { current, best } of byRegion.filter(({ region }) => region === 'R1')) assertClose(best, current, 1e-3);
    assertBetween(
      totalOf(byRegion, 'best', ({ region }) => region === 'R2'),
      29999.99,
      31000.01,
    );
    assert.ok(Number(result.summary.planSales) > 0);
  });

  it('answers a what-if for one region as a scenario does, and the regions’ answers add up', () => {
    const { controls, answer } = advertising.whatIf!;
    const [picker] = controls(result.state) as any[];
    const rowOf = (region: string) => recordsOf(answer(result.state, { region, spendChange2: 0.5 }).tables[0])[0];
    assert.equal(rowOf('R3').estimate, result.table('scenarios')[0].estimate);
    const [all, ...each] = picker.options.map(rowOf);
    assertClose(
      [totalOf(each, 'estimate') / all.estimate, totalOf(each, 'spendChange') / all.spendChange],
      [1, 1],
      1e-9,
    );
    const national = answer(result.state, { region: 'R3', spendChange3: 1 });
    assert.match(national.findings[0], /tv is for all regions at once/);
    assert.match(answer(result.state, { region: 'R3', spendChange2: 0.5 }).spec, /regions += \["R3"\]/);
  });

  it('says which returns and verdicts a refresh moved', () => {
    const changed = (name: string, values: any) => (column) =>
      column.name === name ? { ...column, values: values(column.values) } : column;
    const later = result.tables.map((table) => ({
      ...table,
      columns: ['roi', 'roiLower', 'roiUpper']
        .reduce((columns, name) => columns.map(changed(name, (values) => values.with(1, values[1] * 3))), table.columns)
        .map(changed('evidence', (values) => values.with(2, 'only the prior'))),
    }));
    assert.match(
      compareReturns(result.tables, later).findings![0],
      /uncertainty for social from [\d.]+ to [\d.]+\. The verdict changed for tv from .* to “only the prior”\.$/,
    );
    assert.deepEqual(compareReturns(result.tables, result.tables), {});
  });
});

describe('a spec with regions', () => {
  const campaignOf = async (data: string, rest = '', own: object = files()) =>
    (await prepared(specOf(data, rest), own as any)).campaign;

  it('reads national advertising the same from every row, from a joined file, or shared out by size', async () => {
    const tv = truth.rows.filter(({ region }) => region === 'R1').map(({ t, tv }) => ({ t, tv }));
    const local = truth.rows.map(({ tv: _, ...row }) => row);
    const joined = await campaignOf(REGIONAL_DATA, 'join "tv.csv" { on = t }', { ...files(local), 'tv.csv': csv(tv) });
    assert.deepEqual(joined.themes, (await campaignOf(REGIONAL_DATA)).themes);
    const people = totalOf(truth.rows, 'population', ({ t }) => t === dateOf(0));
    const shared = await campaignOf(`region = region; population = population; themes = tv * population / ${people}`);
    assertClose(shared.themes[0].spend, joined.themes[2].spend, 0.1);
    assertClose(
      (await campaignOf(REGIONAL_DATA, 'theme "tv" { national = false }')).themes[2].spent / joined.themes[2].spent,
      8,
      1e-6,
    );
  });

  /** TV as the spec reads it, after the quick fix with this in its title. */
  async function tvAfter(title: string, code: string, own: ReturnType<typeof files>, rest = '') {
    const spec = specOf(REGIONAL_DATA, rest);
    const asked = await check(spec, own);
    assert.deepEqual([asked.codes, asked.ready], [[code], undefined]);
    return (await prepared(fixed(spec, asked, title), own)).campaign.themes[2];
  }
  const withTv = (tv: (amount: number, row: Row) => number) =>
    files(truth.rows.map((row) => ({ ...row, tv: tv(Number(row.tv), row) })));

  it('asks what zeros beside a national figure mean, and counts its cost once either way', async () => {
    const whole = (await campaignOf(REGIONAL_DATA)).themes[2];
    const early = withTv((tv, { region, t }) => (region === 'R2' && t < dateOf(30) ? 0 : tv));
    assert.deepEqual(await tvAfter('aired there too', 'national-zeros', early), whole);
    const never = withTv((tv, { region }) => (region === 'R2' ? 0 : tv));
    const most = await tvAfter('did not air there', 'national-zeros', never, 'theme "tv" { halfLife = 1..4 }');
    assertClose([most.spent / whole.spent, sum(most.byRegion!.spend.subarray(122, 244))], [1, 0], 1e-6);
    const few = withTv((tv, { region }) => (region < 'R3' ? tv : 0));
    assert.deepEqual(await tvAfter('aired there too', 'national-zeros', few), whole);
  });

  it('asks where one region has all of a national channel', async () => {
    const booked = withTv((tv, { region }) => (region === 'R2' ? tv : 0));
    assert.deepEqual(
      await tvAfter('everywhere', 'booked-in-one-region', booked),
      (await campaignOf(REGIONAL_DATA)).themes[2],
    );
  });

  it('adds up a national cost that was split evenly, and asks where its digits do not show that', async () => {
    const whole = (await campaignOf(REGIONAL_DATA)).themes[2];
    const assertWhole = ({ spent, byRegion }: typeof whole) => {
      assertClose(spent / whole.spent, 1, 1e-4);
      assertClose(byRegion!.spend, whole.byRegion!.spend, 2);
    };
    const remainder = withTv((tv, { region }) => Math.floor(tv / 8) + (region === 'R1' ? Number(tv % 8 > 0) : 0));
    for (const plain of [withTv((tv) => tv / 8), withTv((tv) => tv && (tv + 0.01) / 8), remainder]) {
      assert.deepEqual((await check(specOf(REGIONAL_DATA), plain)).codes, []);
      assertWhole((await campaignOf(REGIONAL_DATA, '', plain)).themes[2]);
    }
    assertWhole(
      await tvAfter(
        'split evenly',
        'national-or-split',
        withTv((tv) => Math.round(tv / 8)),
      ),
    );
  });

  it('keeps each region’s own exposure beside a national cost', async () => {
    const data = 'region = region; themes = social; spend = tv';
    const [{ byRegion, spent }] = (await campaignOf(data, 'theme "social" { national = true }')).themes;
    assert.notDeepEqual(byRegion!.exposure.subarray(0, 70), byRegion!.exposure.subarray(122, 192));
    assertClose(spent, totalOf(truth.rows, 'tv') / 8, 1e-3);
  });

  it('reads rows of zeros before a region opens as no rows', async () => {
    const shut = ({ region, t }: Row) => region === 'R3' && t < dateOf(20);
    const zeros = truth.rows.map((row) => (shut(row) ? { ...row, y: 0, search: 0, social: 0 } : row));
    const [one, other] = [
      await campaignOf(REGIONAL_DATA, '', files(zeros)),
      await campaignOf(REGIONAL_DATA, '', files(truth.rows.filter((row) => !shut(row)))),
    ];
    assert.deepEqual([one.regions, one.sales], [other.regions, other.sales]);
  });

  it('refuses regions in different currencies', async () => {
    const mixed = truth.rows.map((row) => ({ ...row, Currency: row.region === 'R1' ? 'HUF' : 'EUR' }));
    assert.deepEqual((await check(specOf(REGIONAL_DATA), files(mixed))).codes, ['mixed-units']);
  });

  it('does not credit a useless channel with the steps that its launches follow', async () => {
    const stepped = regionalMarket(1, { regions: 4, weeks: 70 }).rows.map((row, k) => {
      const [week, start] = [k % 70, 15 + 10 * Math.floor(k / 70)];
      return {
        ...row,
        y: Number(row.y) * (week >= start ? 1.15 : 1),
        radio: week >= start ? Math.round((Number(row.population) / 100) * (1.5 + Math.sin(k * k))) : 0,
      };
    });
    const result = await fitOnly(
      specOf('region = region; themes = [search, social, radio]; controls = tv', QUICK),
      files(stepped),
    );
    assert.notEqual(result.table('contributions')[2].evidence, 'clear');
    assertClose(totalOf(result.table('fit'), 'estimate') / totalOf(stepped, 'y'), 1, 0.005);
  });

  it('does not credit a useless channel whose spend follows each region’s own growth', async () => {
    const random = new Random(1);
    const grown = regionalMarket(1, { regions: 4, weeks: 70 }).rows.map((row, k) => {
      const [week, g] = [k % 70, Math.floor(k / 70)];
      const growth = 1 + [0.5, -0.3, 0.4, 0.1][g] / (1 + Math.exp((15 + 13 * g - week) / 5));
      const radio = Math.round((Number(row.population) / 100) * growth * Math.exp(0.12 * random.normal()));
      return { ...row, y: Number(row.y) * growth, radio };
    });
    const result = await fitOnly(
      specOf('region = region; themes = [social, radio]; controls = tv', QUICK),
      files(grown),
    );
    const [, radio] = result.table('contributions');
    assert.notEqual(radio.evidence, 'clear');
    assert.ok(radio.share < 0.1, `${radio.share}`);
    assert.ok(result.warnings.some(({ code }) => code === 'spend-follows-regions'));
    assertClose(totalOf(result.table('fit'), 'estimate') / totalOf(grown, 'y'), 1, 0.005);
  });

  it('has an example that is what the simulator writes, and that New Model reads as regions', () => {
    const folder = join(root, 'examples/advertising');
    assert.equal(readFileSync(join(folder, 'regions.csv'), 'utf8'), regionalExample().text);
    const { stdout } = demandlab(['new', 'advertising', 'regions.csv'], folder);
    assert.match(stdout, /region += region .*population += population .*themes += \[search, social, tv\]/s);
    assert.doesNotMatch(stdout, /aggregate/);
  });

  it('is offered to one that adds regions up or fits each alone', async () => {
    for (const [setting, fix] of [
      ['aggregate = "sum"', 'Add region = region'],
      ['by = region', 'Change to region = region'],
    ]) {
      const { problems } = await check(specOf(`themes = [search, social]; ${setting}`), files());
      assert.deepEqual(
        problems.flatMap(({ fixes = [] }) => fixes.map(({ title }) => title)),
        [fix],
      );
    }
  });

  const REFUSED: [string, RegExp][] = [
    ['dynamics { wearout = true }', /Bruce’s dynamics follow the goodwill of one market/],
    ['estimate { compare = true }', /Remove compare/],
    ['plan {}\nregion "R1" { budget = 1e9 }', /No plan meets the bounds/],
    ['plan {}\nregion "R11" { pinned = true }', /no region "R11"/],
    ['scenario "s" { themes = "tv"; regions = "R1"; spendChange = 1 }', /"tv" is bought for all regions at once/],
    ['experiment "e" { theme = "search"; result = "none.mfit" }', /run that first/],
  ];
  for (const [rest, message] of REFUSED)
    it(`refuses ${rest.replace('\n', ' ')}`, async () => {
      const { problems } = await check(specOf(REGIONAL_DATA, rest), files());
      assert.match(problems.find(({ severity }) => severity === 'error')?.message ?? '', message);
    });
});
