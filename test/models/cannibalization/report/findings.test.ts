import assert from 'node:assert/strict';
import { losersFinding } from '../../../../src/models/cannibalization/report/findings';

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
    const late = { parts: { total: [1], 'net-demand': [1] } };
    const analysis = { market, window: { intervals: [loss, loss] }, late, mostlyPrior: [false, true] };
    assert.match(
      losersFinding(analysis as any, String),
      /^Sales fell clearly below their baseline for Known \(by 5\)\. /,
    );
  });
});
