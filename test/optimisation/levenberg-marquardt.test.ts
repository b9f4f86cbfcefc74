import assert from 'node:assert/strict';
import { minimiseSquares } from '../../src/optimisation/levenberg-marquardt';
import { assertClose } from '../support/close';

function run(of, start, lower = start.map(() => -Infinity), iterations = 200) {
  const evaluate = (point) => {
    const found = of(...point);
    return found && { point, residuals: Float64Array.from(found[0]), jacobian: Float64Array.from(found[1]) };
  };
  return minimiseSquares(evaluate, evaluate(Float64Array.from(start)), { lower: Float64Array.from(lower), iterations });
}
const valley = (x, y) => [
  [10 * (y - x * x), 1 - x],
  [-20 * x, -1, 10, 0],
];

describe('nonlinear least squares', () => {
  it('follows Rosenbrock’s valley, around a region where it cannot evaluate', () => {
    const { best, converged } = run((x, y) => (y < -0.5 ? undefined : valley(x, y)), [-1.2, 1]);
    assert.ok(converged);
    assert.ok(Math.hypot(best.point[0] - 1, best.point[1] - 1) < 1e-8);
  });

  it('stops on a bound', () => {
    const { best, converged } = run(valley, [3, 1], [1.5, -Infinity]);
    assert.ok(converged);
    assert.equal(best.point[0], 1.5);
    assertClose(best.point[1], 2.25, 1e-6);
  });

  it('is quick with residuals so large that Gauss-Newton diverges', () => {
    const { best, converged, iterations } = run(
      (x) => [
        [x + 1, -4 * x * x + x - 1],
        [1, 1 - 8 * x],
      ],
      [1],
    );
    assert.ok(converged);
    assertClose(best.point[0], 0, 1e-6);
    assert.ok(iterations < 15);
  });

  it('says when it ran out of steps, or could not move', () => {
    assert.equal(run(valley, [-1.2, 1], undefined, 2).converged, false);
    const stuck = run((x, y) => (x === -1.2 ? valley(x, y) : undefined), [-1.2, 1]);
    assert.deepEqual([stuck.converged, stuck.iterations], [false, 0]);
  });
});
