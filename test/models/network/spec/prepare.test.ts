import assert from 'node:assert/strict';
import { check, fit } from '../../../support/specs';
import { edited, example, quickly } from '../example';
import { fitNetworksOnly } from '../parts';

describe('a network’s data', () => {
  const periodsUsed = (table) => table('stores').map(({ periods, lags }) => periods + lags);
  const fixedLags = quickly(example.spec, 'lags = 1; transform = "differences"');
  async function problemOf(spec, files) {
    const { problems } = await check(spec, files);
    assert.equal(problems.length, 1, JSON.stringify(problems));
    return problems[0];
  }

  it('lose the weeks around a gap in one store or in all', async () => {
    const files = edited(({ store, week }) => week !== '2023-06-05' && !(store === 'Harbour' && week === '2024-06-03'));
    assert.deepEqual(periodsUsed((await fitNetworksOnly(fixedLags, files)).table), [126, 123, 126, 126, 126]);
  });

  it('treat a week of no sales as a gap, and say where it is', async () => {
    const files = edited((row, i) => void (i === 400 && (row.units = 0)));
    const { code, severity, place } = await problemOf(fixedLags, files);
    assert.deepEqual([code, severity, place.line], ['not-positive', 'warning', 402]);
    assert.deepEqual(periodsUsed((await fitNetworksOnly(fixedLags, files)).table), [126, 129, 129, 129, 129]);
  });

  it('may have constant series, late categories and new stores, which are left out by name', async () => {
    const files = edited((row) => {
      if (row.category === 'Milk') row.price = 1.5;
      return (
        row.week >= '2025-04-01' || !(row.store === 'Harbour' || (row.store === 'Central' && row.category === 'Tea'))
      );
    });
    const { warnings, table, summary } = await fit(quickly(example.spec), files);
    const said = (code) => warnings.find((one) => one.code === code).message;
    assert.match(said('constant-series'), /price of "Milk" \(4 of 4 stores\)/);
    assert.match(said('absent-series'), /sales of "Tea" \(1 of 4 stores\)/);
    assert.match(said('store-left-out'), /1 store: "Harbour"/);
    assert.deepEqual(
      table('stores').map(({ series }) => series),
      [20, 23, 23, 23],
    );
    assert.ok(summary.edges >= 6);
  });

  const refusals = [
    ['too-few-periods', 'period', example.spec, ({ week }) => week < '2023-04-01'],
    ['too-few-categories', 'category', example.spec, ({ category }) => category === 'Tea'],
    ['too-few-categories', 'units', example.spec, (row) => (row.units = 5)],
    ['not-positive', 'units', example.spec, (row) => (row.units -= 1000)],
    ['duplicate-variable', 'price', example.spec.replace('= promoted', '= [promoted, price]'), () => true],
    ['too-many-categories', 'category', example.spec, (row, i) => (row.category += i % 999)],
    ['too-many-stores', 'store', example.spec, (row, i) => (row.store += i % 2500)],
    ['too-large', 'week', example.spec, (row, i) => Object.assign(row, { week: i + 1, store: i % 1000 })],
  ];
  for (const [code, marked, spec, change] of refusals) {
    it(`are refused with ${code} at ${marked}`, async () => {
      const errors = (await check(spec, edited(change))).problems.filter(({ severity }) => severity === 'error');
      assert.deepEqual(
        errors.map((error) => error.code),
        [code],
      );
      assert.match(errors[0].marks, new RegExp(marked));
    });
  }
});
