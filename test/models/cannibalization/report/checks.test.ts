import assert from 'node:assert/strict';
import { placeboCheck } from '../../../../src/models/cannibalization/report/checks';

describe('the placebo check', () => {
  it('cautions where placebos widen an interval, or their chains did not converge', () => {
    const checkOf = (widening: number, converged: boolean) => {
      const run = {
        period: 0,
        converged,
        'own-brand': { share: { estimate: 0.1 } },
        rivals: { share: { estimate: NaN } },
      };
      const placebo = { length: 5, runs: [run], widening: { 'own-brand': widening, rivals: 1 } };
      return placeboCheck({ market: { periods: ['1'], unit: 'week' }, placebo } as any);
    };
    assert.deepEqual(
      [checkOf(1, true), checkOf(2, true), checkOf(1, false)].map(({ verdict }) => verdict),
      ['good', 'caution', 'caution'],
    );
    assert.match(checkOf(1, false).text, /week 1 did not converge/);
  });
});
