import assert from 'node:assert/strict';
import { SHUT } from '../../../src/models/experiment/model/problem';
import { assertClose } from '../../support/close';
import { check } from '../../support/specs';
import { csvOf, firstOf, salesOf, SETTINGS, specOf, testOf } from './worlds';

const [START, END] = [56, 70];
const SALES = salesOf({ ...SETTINGS.factors, regions: 6 }, 1, END);
const TEST = testOf(firstOf(2), START, END);
const ADDED = 2 * 14 * 50;

type Figure<Value> = (region: number, t: number) => Value;
const added: Figure<number> = (region, t) => (region < 2 && t >= START ? 50 : 0);
const scaled = (by: Figure<number>) => SALES.map((row, region) => row.map((value, t) => value * by(region, t)));

async function read(spend: Figure<number | ''>, sales = SALES, column = 'spend') {
  const csv = csvOf(sales, false, { spend });
  const { ready, codes } = await check(specOf(TEST, `spend = ${column}`), { 'sales.csv': csv });
  return { cell: (ready?.prepared as any)?.cells[0], codes };
}

describe('experiment: reading spend', () => {
  const known: Record<string, [Figure<number | ''>, number]> = {
    'blanks around a new campaign': [(region, t) => added(region, t) || '', ADDED],
    'a region that starts late': [(region, t) => (region === 0 && t < 60 ? '' : added(region, t) || ''), ADDED - 200],
    'blanks for going dark': [(region, t) => (added(region, t) ? '' : 50), -ADDED],
    'blank weekends': [(region, t) => (t % 7 > 4 ? '' : 100 + added(region, t)), (ADDED * 5) / 7],
    'an earlier campaign': [(region, t) => (region < 2 && t >= 21 && t < 42 ? 120 : added(region, t)), ADDED],
    'an earlier pause': [(region, t) => (region < 2 && t >= 28 && t < 42 ? 0 : 100 + added(region, t)), ADDED],
  };
  for (const [name, [spend, change]] of Object.entries(known)) {
    it(`finds the change despite ${name}`, async () => {
      const { cell } = await read(spend);
      assertClose(cell.spend, change, 1e-6);
      assert.equal(cell.spendDoubt, undefined);
    });
  }

  const unknown: Record<string, Figure<number | ''>> = {
    'the last days are blank': (region, t) => (t >= 66 ? '' : 100 + added(region, t)),
    'a new campaign’s last days are blank': (region, t) => (t >= 66 ? '' : added(region, t)),
    'the untested regions’ last days are blank': (region, t) => (region > 1 && t >= 66 ? '' : 100 + added(region, t)),
    'the tested regions’ figures start late': (region, t) => (region < 2 && t < 42 ? '' : 100 + added(region, t)),
  };
  for (const [name, spend] of Object.entries(unknown)) {
    it(`gives no change where ${name}`, async () => {
      const { cell, codes } = await read(spend);
      assert.equal(cell.spend, undefined);
      assert.deepEqual(codes, ['spend-unknown']);
    });
  }

  it('takes blanks as none when told to', async () => {
    const { cell } = await read(unknown['the last days are blank'], SALES, 'fill(spend, 0)');
    assertClose(cell.spend, ADDED - 400, 1e-6);
  });

  it('doubts a test whose spend began two weeks early', async () => {
    const { cell } = await read((region, t) => added(region, t + 14));
    assert.match(cell.spendDoubt, /longer than the spec’s periods/);
  });

  it('counts the spend of missing rows, as it does their sales', async () => {
    const sales = scaled((region, t) => (region === 0 && t >= 60 && t < 65 ? NaN : 1));
    assertClose((await read(added, sales)).cell.spend, ADDED, 1e-6);
  });

  it('refuses a ledger’s negative costs', async () => {
    assert.deepEqual((await read((region, t) => -added(region, t))).codes, ['negative-value']);
  });
});

describe('experiment: reading sales', () => {
  for (const [who, regions] of Object.entries({ 'any region': 6, 'one region': 1 })) {
    it(`counts no sales or spend on a weekday that has no rows for ${who}`, async () => {
      const sales = scaled((region, t) => (region < regions && t % 7 === 3 ? NaN : 1));
      const { cell, codes } = await read(added, sales);
      assert.equal(cell.panel.tested[0].status[START + 3], SHUT);
      assertClose(cell.spend, ADDED - 100 * Math.min(2, regions), 1e-6);
      assert.deepEqual(
        codes.filter((code) => code !== 'missing-periods'),
        ['shut-weekday', ...(regions === 1 ? ['closed-periods'] : [])],
      );
    });
  }

  for (const [name, last, periods] of [
    ['keeps a last week that falls back from a peak', 1, 4],
    ['leaves out a last week that is partial', 0.3, 3],
  ] as const) {
    it(name, async () => {
      const season = (t: number) => (t === 39 ? last : t > 34 ? 2 : 1);
      const sales = SALES.map((row) => firstOf(40).map((t) => row[7 * (t % 10)] * season(t)));
      const spec = specOf(testOf(firstOf(2), 36, 40, { weekly: true }));
      const { ready } = await check(spec, { 'sales.csv': csvOf(sales, true) });
      assert.equal((ready?.prepared as any).cells[0].periods, periods);
    });
  }

  for (const [name, fallen, to, counted] of [
    ['keeps a last week in which only the tested regions fell', 3, 40, 1],
    ['keeps such a week of the cool-down', 3, 39, 2],
    ['leaves it out where the others fell too', 6, 39, 1],
  ] as const) {
    it(name, async () => {
      const sales = SALES.map((row, region) =>
        firstOf(40).map((t) => (row[0] + (t % 3)) * (t === 39 && region < fallen ? 0.45 : 1)),
      );
      const spec = specOf(testOf(firstOf(3), to - 1, to, { weekly: true, more: `cooldown = ${40 - to}` }));
      const { ready, codes } = await check(spec, { 'sales.csv': csvOf(sales, true) });
      const [cell] = (ready?.prepared as any).cells ?? [];
      assert.deepEqual([cell?.periods + cell?.cooldown, codes.includes('partial-period')], [counted, fallen === 6]);
    });
  }
});
