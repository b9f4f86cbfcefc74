import assert from 'node:assert/strict';
import { gaussHermite, haltonPoints, productRule, quasiRandomRule } from '../../src/numerics/quadrature';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';

function expectation({ nodes, weights }, f) {
  const size = nodes.length / weights.length;
  return weights.reduce((sum, weight, i) => sum + weight * f(...nodes.subarray(i * size, (i + 1) * size)), 0);
}

describe('integration over normal variables', () => {
  it('gives every moment that a Gauss-Hermite rule should', () => {
    for (const count of [1, 2, 3, 7, 20, 61, 200]) {
      const rule = gaussHermite(count);
      for (let power = 0, moment = 1; power < Math.min(2 * count, 40); moment *= power + 1, power += 2) {
        assertClose(expectation(rule, (x) => x ** power) / moment, 1, 1e-12, `${count} nodes, x^${power}`);
      }
      assertClose(
        expectation(rule, (x) => x),
        0,
        1e-15,
      );
    }
  });

  it('multiplies rules across dimensions', () => {
    const value = expectation(productRule(9, 3), (x, y, z) => Math.exp(0.3 * x - 0.5 * y) * z * z);
    assertClose(value, Math.exp(0.17), 1e-10);
  });

  it('puts one Halton point in each cell', () => {
    const points = haltonPoints(36, 2, new Random(1));
    const cells = Array.from(
      { length: 36 },
      (_, i) => `${Math.floor(4 * points[2 * i])} ${Math.floor(9 * points[2 * i + 1])}`,
    );
    assert.equal(new Set(cells).size, 36);
  });

  it('errs far less with quasi-random points than with random ones', () => {
    const share = (...x) => 1 / (1 + Math.exp(x[0] - x[1] + 0.5 * x[2] + 0.5 * x[3]));
    const errors = Array.from(
      { length: 40 },
      (_, seed) => expectation(quasiRandomRule(500, 4, new Random(seed)), share) - 0.5,
    );
    // Random points would err by 0.28 / √500 = 0.0125.
    assert.ok(Math.hypot(...errors) / Math.sqrt(40) < 0.0025);
  });
});
