import assert from 'node:assert/strict';
import { minimiseBetween } from '../../src/optimisation/brent';
import { assertClose } from '../support/close';

describe('minimiseBetween', () => {
  it('finds a smooth minimum in few evaluations', () => {
    let count = 0;
    const found = minimiseBetween((x) => (count++, x - Math.log(x)), 0, 7, { tolerance: 1e-6 });
    assertClose(found.point, 1, 2e-6, `${found.point} after ${count}`);
    assert.ok(count < 25, `${found.point} after ${count}`);
  });

  it('finds a bound, a kink, and the deepest of several dips', () => {
    assert.equal(minimiseBetween((x) => -x, 0, 3).point, 3);
    assertClose(minimiseBetween((x) => Math.abs(x - 0.3), 0, 1).point, 0.3, 1e-7);
    assertClose(minimiseBetween((x) => Math.cos(x) - x / 100, 0, 17, { grid: 60 }).point, 15.718, 1e-3);
  });
});
