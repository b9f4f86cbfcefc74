import assert from 'node:assert/strict';
import { intervalOf } from '../../../../src/inference/mcmc/diagnostics';
import { quickInterval } from '../../../../src/models/cannibalization/estimate/quick-interval';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';

describe('an interval found without sorting', () => {
  it('is the one that sorting gives, with ties and at any length', () => {
    const random = new Random(1);
    for (const length of [1, 2, 3, 20, 21, 41, 500]) {
      for (const steps of [0, 1, 1e9]) {
        const draws = new Float64Array(length).map(() => Math.round(steps * random.normal()) / (steps || 1));
        assertClose(Object.values(quickInterval(draws)), Object.values(intervalOf(draws)), 1e-12);
      }
    }
    assert.deepEqual(quickInterval(Float64Array.of(1, NaN)), intervalOf([1, NaN]));
  });
});
