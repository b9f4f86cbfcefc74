import assert from 'node:assert/strict';
import { placeboCheck } from '../../../../src/models/cannibalization/report/checks';

describe('the placebo check', () => {
  it('cautions where a placebo nearly matches the real launch', () => {
    const lost = (estimate: number) => ({
      period: 0,
      'own-brand': { share: { estimate } },
      rivals: { share: { estimate: NaN } },
    });
    const market = { periods: ['1'], unit: 'week' };
    const verdictAt = (found: number) =>
      placeboCheck({ market, placebo: { length: 5, real: lost(0.2), runs: [lost(found)] } } as any).verdict;
    assert.deepEqual([0.1, 0.18, -0.18].map(verdictAt), ['good', 'caution', 'caution']);
  });
});
