import assert from 'node:assert/strict';
import { losersFinding } from '../../../../src/models/cannibalization/report/findings';
import { UNNAMED } from '../../../../src/report/naming';

describe('the products that lost', () => {
  it('leave out one whose interval is mostly the prior’s', () => {
    const loss = { estimate: -5, lower: -9, upper: -1 };
    const market = {
      products: [{ name: 'Known' }, { name: 'Vague' }],
      periods: ['1', '2'],
      launch: 1,
      year: 52,
      unit: 'week',
    };
    const analysis = { market, window: { intervals: [loss, loss] }, naming: UNNAMED, mostlyPrior: [false, true] };
    assert.match(losersFinding(analysis as any, String), /^Sales fell clearly for Known \(by 5\)\.$/);
  });
});
