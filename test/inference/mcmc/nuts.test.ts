import assert from 'node:assert/strict';
import { bridgeSample } from '../../../src/inference/mcmc/bridge-sampling';
import { diagnose } from '../../../src/inference/mcmc/diagnostics';
import { type LogDensity, Nuts } from '../../../src/inference/mcmc/nuts';
import { untuned, warmUp } from '../../../src/inference/mcmc/nuts-warm-up';
import { Random } from '../../../src/numerics/random';
import { assertClose } from '../../support/close';

function run(density: LogDensity, size: number, count: number) {
  const random = new Random(1);
  let state = untuned(density, new Float64Array(size).fill(0.5));
  for (let done = 0; done < 300; done++)
    state = warmUp(density, state, done, { iterations: 300, dense: size, acceptance: 0.85 }, random);
  const sampler = new Nuts(density, state.metric, random);
  let [steps, divergent] = [0, 0];
  const draws = Array.from({ length: count }, () => {
    const move = sampler.move(state.point, state.stepSize);
    steps += move.steps / count;
    divergent += Number(move.divergent);
    return state.point.slice();
  });
  function assertMean(value: (draw: Float64Array) => number, expected: number) {
    const { estimate, mcse } = diagnose(Float64Array.from(draws, value), 1);
    assertClose(estimate, expected, 4 * mcse, `${estimate} ± ${mcse} against ${expected}`);
  }
  return { draws, steps, divergent, assertMean };
}

/** exp(x) is gamma with shape 2, and y is normal around x. Its integral is Γ(2)·√(2π). */
const skewed: LogDensity = ([x, y], gradient) => {
  gradient.set([2 - Math.exp(x) + (y - x), x - y]);
  return 2 * x - Math.exp(x) - (y - x) ** 2 / 2;
};

describe('NUTS', () => {
  it('learns scales a million apart and a correlation of 0.99, and then takes few steps', () => {
    const { assertMean, steps } = run(
      ([x, y], gradient) => {
        const [a, b] = [x / 1000, y * 1000];
        const [byA, byB] = [(0.99 * b - a) / 0.0199, (0.99 * a - b) / 0.0199];
        gradient.set([byA / 1000, byB * 1000]);
        return (a * byA + b * byB) / 2;
      },
      2,
      4000,
    );
    assertMean(([x]) => x * x, 1e6);
    assertMean(([x, y]) => x * y, 0.99);
    assert.ok(steps < 16, `${steps} steps`);
  });

  it('has the moments of a skewed density', () => {
    const { assertMean } = run(skewed, 2, 30_000);
    assertMean(([x]) => Math.exp(x), 2);
    assertMean(([x]) => Math.exp(2 * x), 6);
    assertMean(([x]) => Number(x < -2), 1 - Math.exp(-Math.exp(-2)) * (1 + Math.exp(-2)));
    assertMean(([x, y]) => (y - x) ** 2, 1);
  });

  it('stays inside the support, and counts the moves that left it', () => {
    const { draws, divergent, assertMean } = run(
      ([x], gradient) => ((gradient[0] = -x), x > 0 ? (-x * x) / 2 : NaN),
      1,
      8000,
    );
    assert.ok(draws.every(([x]) => x > 0));
    assert.ok(divergent > 0);
    assertMean(([x]) => x, Math.sqrt(2 / Math.PI));
  });
});

describe('bridge sampling', () => {
  it('finds a known integral within its stated error', () => {
    const { draws } = run(skewed, 2, 4000);
    const logDensity = (point: Float64Array) => skewed(point, new Float64Array(2));
    const { logMarginal, error } = bridgeSample(draws, draws.map(logDensity), 1, logDensity, new Random(2));
    assert.ok(error < 0.02, `${logMarginal} ± ${error}`);
    assertClose(logMarginal, Math.log(2 * Math.PI) / 2, 4 * error, `${logMarginal} ± ${error}`);
  });
});
