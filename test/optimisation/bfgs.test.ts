import assert from 'node:assert/strict';
import { hessianFromGradient, minimise } from '../../src/optimisation/bfgs';
import { assertClose } from '../support/close';
import { numericGradient, withNumericGradient } from '../support/differences';

function rosenbrock(x: Float64Array, gradient: Float64Array = new Float64Array(x.length)) {
  let value = 0;
  for (let i = 0; i + 1 < x.length; i++) {
    const gap = x[i + 1] - x[i] ** 2;
    value += 100 * gap ** 2 + (1 - x[i]) ** 2;
    gradient[i] += -400 * gap * x[i] - 2 * (1 - x[i]);
    gradient[i + 1] += 200 * gap;
  }
  return value;
}

describe('minimise', () => {
  it('follows a curved valley, with a gradient or without', () => {
    const found = minimise(rosenbrock, [-1.2, 1]);
    assert.equal(found.status, 'converged');
    assert.ok(found.evaluations < 70, String(found.evaluations));
    assertClose(found.point, [1, 1], 1e-7);
    const blind = minimise(withNumericGradient(rosenbrock), new Float64Array(10));
    assert.equal(blind.status, 'converged');
    assertClose(blind.point, Array<number>(10).fill(1), 1e-5);
  });

  it('copes with scales a million apart', () => {
    const found = minimise(
      withNumericGradient(([a, b]) => 1e6 * (a - 2) ** 2 + (b - 300) ** 2 + 5),
      [0, 0],
    );
    assertClose(found.point, [2, 300], 1e-5);
  });

  it('steps back from where the function is undefined', () => {
    const found = minimise(
      withNumericGradient(([x]) => 100 * x - Math.log(x)),
      [5],
    );
    assert.equal(found.status, 'converged');
    assertClose(found.point, [0.01], 1e-7);
  });

  it('keeps to the longest step', () => {
    const found = minimise(
      withNumericGradient(([x]) => (x - 50) ** 2),
      [0],
      { maxStep: 2, maxIterations: 3 },
    );
    assert.equal(found.status, 'out-of-iterations');
    assertClose(found.point, [6], 1e-9);
  });

  it('says when it has not converged', () => {
    assert.equal(minimise(() => NaN, [1]).status, 'undefined-start');
    const wrongGradient = ([x]: Float64Array, gradient: Float64Array) => ((gradient[0] = -2 * x), x * x);
    assert.equal(minimise(wrongGradient, [1]).status, 'stalled');
    const endless = ([x]: Float64Array, gradient: Float64Array) => ((gradient[0] = 1), x);
    assert.notEqual(minimise(endless, [1]).status, 'converged');
  });
});

describe('finite differences', () => {
  it('match the exact derivatives', () => {
    const point = Float64Array.of(-1.2, 1);
    assertClose(numericGradient(rosenbrock, point), [-215.6, -88], 1e-6);
    assertClose(hessianFromGradient(rosenbrock, point), [1330, 480, 480, 200], 1e-5);
  });
});
