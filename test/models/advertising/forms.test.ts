// The default model on truths that it was not built for, and what a spec can fix or add.
import assert from 'node:assert/strict';
import { Random } from '../../../src/numerics/random';
import { mean, sum } from '../../../src/numerics/statistics';
import { assertBetween, assertClose } from '../../support/close';
import { check, fit } from '../../support/specs';
import { DATA } from './campaigns';
import { dateOf, FORMS, market } from './markets';
import { assertRecovers, csv, fitOnly, prepared, QUICK, type Row, specOf } from './support';

const quick = (rows: readonly Row[], data = DATA, rest = '') =>
  fitOnly(specOf(data, `${rest}\n${QUICK}`), { 'd.csv': csv(rows) });
const campaignOf = async (rows: readonly Row[], data: string, rest = '') =>
  (await prepared(specOf(data, rest), { 'd.csv': csv(rows) })).campaign;
const parameter = (result, name: string) => result.table('parameters').find((row) => row.name === name);

/** Flights of one theme, and sales that are some function of them. */
function flights(effect: (spends: number[], t: number) => number, weeks = 156) {
  const random = new Random(1);
  const spends = Array.from({ length: weeks }, () =>
    random.uniform() < 0.5 ? Math.round(5000 * Math.exp(0.5 * random.normal())) : 0,
  );
  return spends.map((a0, t): Row => ({
    t: dateOf(t),
    y: Math.round(1e5 + effect(spends, t) + 1000 * random.normal()),
    a0,
  }));
}

describe('the default media model', () => {
  it('recovers late peaks, S-curves, a season that multiplies and spikes, all at once, and delivers its gain', async () => {
    const truth = market(1, FORMS['all at once']);
    const result = await fit(specOf(DATA, QUICK), { 'd.csv': csv(truth.rows) });
    result.table('contributions').forEach((row, i) => assertRecovers(row, truth.contributions[i]));
    assert.notEqual(result.table('contributions')[3].evidence, 'clear');
    assert.equal(result.table('parameters').filter(({ name }) => name.startsWith('peak[')).length >= 2, true);
    assert.ok(parameter(result, 'degreesOfFreedom').upper < 8);
    const schedule = result.table('allocationSchedule');
    const { allocationGain: estimate, allocationGainLower: lower, allocationGainUpper: upper } = result.summary;
    assertRecovers(
      { estimate, lower, upper },
      truth.gain((_, theme, t) => schedule[4 * t + theme].best),
    );
  });

  it('finds when an effect peaks and where its curve bends, and draws both', async () => {
    const bend = (spend = 0) => (2e4 * spend ** 3) / (spend ** 3 + 5000 ** 3);
    const result = await quick(
      flights((spends, t) =>
        [0.1, 0.25, 0.35, 0.2, 0.1].reduce((all, weight, lag) => all + weight * bend(spends[t - lag]), 0),
      ),
      'themes = a0',
    );
    const lags = result.table('lags').map(({ estimate }) => estimate);
    assert.equal(lags.indexOf(Math.max(...lags)), 2);
    assert.ok(parameter(result, 'saturationFirst[a0]').lower > 0.5);
    const curve = result.table('saturation');
    for (const row of curve.filter(({ seen }) => seen !== null)) assertClose(row.estimate, bend(row.amount), 2000);
    assert.deepEqual([curve[0].seen, curve.at(-1).seen], [null, null]);
  });

  it('samples nothing that the spec fixes', async () => {
    const fixed =
      'dynamics { order = "adstock-first"; proportional = false }\nnoise { heavyTails = false; grows = false }\nchannel "a0" { delay = 0; slope = 1; halfSaturation = 9000 }';
    const result = await quick(
      flights((spends, t) => (3e4 * spends[t]) / (spends[t] + 9000), 60),
      'themes = a0',
      fixed,
    );
    assert.deepEqual(
      result.table('parameters').map(({ name }) => name),
      ['carryover[a0]', 'share[a0]', 'sd[sales]', 'sd[drift]', 'carryover[drift]', 'intercept', 'trend'],
    );
    const top = result.table('saturation').at(-1);
    assertRecovers(top, (3e4 * top.amount) / (top.amount + 9000));
  });

  it('lets effectiveness drift', async () => {
    const result = await quick(
      flights((spends, t) => spends[t] * (3 - t / 78)),
      'themes = a0',
      'theme "a0" { drift = true }',
    );
    const path = result.table('effectiveness').map(({ estimate }) => estimate);
    assertClose(path[20] / path[135], (3 - 20 / 78) / (3 - 135 / 78), 0.3);
  });

  it('finds the best frequency', async () => {
    const often = (t: number) => 1 + ((t * 7) % 11) / 2;
    const rows = flights((spends, t) => (spends[t] * 20 * often(t) ** 2) / (often(t) ** 3 + 27)).map((row, t) => ({
      ...row,
      reach: Number(row.a0) / often(t),
    }));
    const result = await quick(rows, 'themes = a0', 'channel "a0" { reach = reach }');
    assertClose(result.table('frequencies')[0].estimate, 54 ** (1 / 3), 0.4);
    assert.equal(result.tables.find(({ name }) => name === 'frequencies')!.columns[0].label, 'Channel');
  });

  it('holds a control to its sign, and gives each control’s contribution', async () => {
    const rows = flights((spends, t) => 2 * spends[t] + 800 * (t % 3) + (t % 10 === 0 ? 9000 : 0), 60).map(
      (row, t) => ({ ...row, price: t % 3, fair: Number(t % 10 === 0) }),
    );
    for (const dynamics of ['', 'dynamics { stock = "shared" }']) {
      const result = await quick(
        rows,
        'themes = a0; controls = [price, fair]',
        `control "price" { negative = true }\n${dynamics}`,
      );
      const [price, fair] = result.table('controlContributions');
      assertBetween(price.effectUpper, -100, 0);
      assertRecovers(fair, 6 * 9000);
      assertClose(
        price.estimate + fair.estimate,
        result.table('sources').find(({ part }) => part === 'controls').estimate,
        1e-3,
      );
    }
  });

  it('gives a country’s holidays an effect, whichever day of the week dates it', async () => {
    // The weeks from these Mondays hold Easter Monday.
    const easters = ['2021-04-05', '2022-04-18', '2023-04-10'];
    for (const shift of [0, 6]) {
      const rows = flights((_, t) => (easters.includes(dateOf(t)) ? 2e4 : 0)).map((row, t) => ({
        ...row,
        t: dateOf(t + shift / 7),
      }));
      const parameters = (await quick(rows, 'themes = a0', 'baseline { holidays = "Italy" }')).table('parameters');
      assertClose(
        sum(parameters.filter(({ name }) => name.startsWith('holiday[Easter')).map(({ estimate }) => estimate)),
        2e4,
        4000,
      );
    }
    const { problems } = await check(specOf('themes = a0', 'baseline { holidays = "Germny" }'), {
      'd.csv': csv(flights(() => 0)),
    });
    assert.match(problems[0].message, /No holidays are known for "Germny"\. Did you mean "Germany"/);
  });

  it('widens the interval of steady spend that follows demand', async () => {
    const random = new Random(1);
    let unseen = 0;
    const rows = flights(() => 0).map((row, t) => {
      const demand = (unseen = 0.7 * unseen + 0.03 * random.normal()) + 0.1 * Math.sin((2 * Math.PI * t) / 52.18);
      const a0 = Math.round(2000 * (1 + 3 * demand + 0.03 * random.normal()));
      return { t: row.t, y: Number(row.y) + 1e5 * demand + 2 * a0, a0 };
    });
    const result = await quick(rows, 'themes = a0');
    assertBetween(2, result.table('contributions')[0].roiLower, result.table('contributions')[0].roiUpper);
    assert.match(result.findings[0], /^The data say little/);
  });

  it('does not credit steady spend with a stock-out during which it was paused', async () => {
    const rows = flights(() => 0).map((row, t) => {
      const out = t >= 60 && t < 66;
      const a0 = out ? 0 : Math.round(2000 + 600 * Math.sin(t * t));
      return { t: row.t, y: (out ? 0.45 : 1) * Number(row.y) + 3 * a0, a0 };
    });
    const [{ roiLower, roiUpper }] = (await quick(rows, 'themes = a0')).table('contributions');
    assertBetween(3, roiLower, roiUpper);
  });

  it('expects a plausible return where sales are money, and else a plausible share', async () => {
    const rows = flights(() => 0).map((row) => ({ ...row, units: row.y, revenue: row.y }));
    const ratio = sum(rows.map(({ a0 }: Row) => Number(a0))) / sum(rows.map(({ revenue }) => Number(revenue)));
    const shareOf = async (sales: string, more = '') =>
      (await prepared(specOf(`themes = a0; ${more}`).replace('sales = y', `sales = ${sales}`), { 'd.csv': csv(rows) }))
        .campaign.share;
    for (const share of [await shareOf('y'), await shareOf('revenue'), await shareOf('units', 'revenuePerUnit = 1')])
      assertClose([share.from / ratio, share.to / ratio], [0.5, 8], 1e-3);
    for (const share of [await shareOf('units'), await shareOf('revenue * 1000')])
      assert.deepEqual(share, { from: 0.03, to: 0.45 });
  });

  it('validates from several origins', async () => {
    const spec = specOf('themes = a0', 'estimate { chains = 1; draws = 50; sensitivity = false }');
    const result = await fitOnly(spec, { 'd.csv': csv(flights((spends, t) => 2 * spends[t])) });
    assert.deepEqual(
      result.table('validation').map(({ origin }) => origin),
      [117, 130, 143].map(dateOf),
    );
    assertClose(
      Number(result.summary.validationError),
      mean(result.table('validation').map(({ error }) => error)),
      1e-3,
    );
    assert.ok(Number(result.summary.validationError) < Number(result.summary.validationLastYearError) / 2);
  });
});

describe('a media plan', () => {
  const { rows } = market(2, FORMS['carry-over, then concave'], { weeks: 104 });

  it('spends as much as still meets a target, in revenue or for each unit', async () => {
    const units = rows.map((row) => ({ ...row, y: Number(row.y) / 20 }));
    const now = await quick(rows, DATA, 'plan { periods = 6 }');
    const target = 1.08 * Number(now.summary.planRoi);
    const result = await quick(
      units,
      `${DATA}; revenuePerUnit = 20`,
      `plan { periods = 6; targetCost = ${20 / target} }`,
    );
    assertBetween(Number(result.summary.planRoi) / target, 1, 1.02);
    assert.ok(Number(result.summary.planBudget) < Number(now.summary.planBudget));
    const loose = await quick(rows, DATA, 'plan { periods = 6; targetRoi = 0.1 }');
    assert.deepEqual(
      loose.table('plan').map(({ change }) => change > 1e-6),
      [true, true, true, false],
    );
    const [first] = result.table('contributions');
    assertClose([first.units, first.costPerUnit], [first.estimate / 20, 20 / first.roi], 1e-6);
  });

  it('neither moves nor counts someone else’s advertising', async () => {
    const named = rows.map(({ a1, ...row }) => ({ ...row, competitor_tv: a1 }));
    const data = 'themes = [a0, competitor_tv, a2]; controls = x';
    const result = await quick(named, data, 'plan { periods = 6; budget = 400000; cautious = true }');
    assert.match(result.findings[0], /the safest plan/);
    for (const table of ['plan', 'allocation'])
      assert.deepEqual(
        result.table(table).map(({ theme }) => theme),
        ['a0', 'a2'],
      );
    assertClose(Number(result.summary.planBudget), 400000, 1e-3);
    const [a0, , a2] = result.table('contributions');
    assertClose(Number(result.summary.contribution), a0.estimate + a2.estimate, 1e-3);
    const owners = async (rest: string) => (await campaignOf(named, data, rest)).themes.map(({ ours }) => ours);
    assert.deepEqual(await owners('theme "a0" { negative = true }\ntheme "competitor_tv" { ours = true }'), [
      false,
      true,
      true,
    ]);
  });
});
