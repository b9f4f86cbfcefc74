import assert from 'node:assert/strict';
import { summariseRatio } from '../../../../src/models/choice/model/draws';
import { assertClose } from '../../../support/close';

describe('choice: summaries of draws', () => {
  it('ends a ratio’s interval where a test would just reject it', () => {
    // Two independent errors, of 1 each. The first moves both numbers.
    const [above, below, stepsPerError] = [
      [6, 6 + 5e-7, 6 + 1e-6],
      [2.5, 2.5 + 1e-6, 2.5],
      [1e6, 1e6],
    ].map((all) => Float64Array.from(all));
    const { estimate, lower, upper } = summariseRatio({ stepsPerError }, above, below);
    for (const end of [lower, upper]) assertClose(Math.abs(6 - 2.5 * end) / Math.hypot(0.5 - end, 1), 1.644854, 1e-5);
    assert.equal(estimate, 2.4);
    assert.ok(upper - estimate > 3 * (estimate - lower));
  });
});
