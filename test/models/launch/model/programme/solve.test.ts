import assert from 'node:assert/strict';
import { choose, threshold } from '../../../../../src/models/launch/decide/choice';
import { UNSATURATED } from '../../../../../src/models/launch/model/inputs';
import { averaging, profitAt, tabulated } from '../../../../../src/models/launch/model/market';
import { normalStep } from '../../../../../src/models/launch/model/programme/axis';
import { discountedTransition } from '../../../../../src/models/launch/model/programme/goodwill-grid';
import { resolutionOf, solve } from '../../../../../src/models/launch/model/programme/solve';
import { StationaryProblem } from '../../../../../src/models/launch/model/programme/stationary';
import { CEREAL } from '../../../../../src/models/launch/model/simulate';
import { multiplyTransposed } from '../../../../../src/numerics/matrix';
import { Random } from '../../../../../src/numerics/random';
import { sum } from '../../../../../src/numerics/statistics';
import { assertClose } from '../../../../support/close';
import { describeWithShared, readReference } from '../../../../support/shared';

function solved(changes, belief) {
  const inputs = { ...CEREAL, ...changes };
  const programme = solve(inputs, { low: belief, high: belief, exact: belief }, resolutionOf(inputs, 1));
  const start = [{ mean: belief, goodwill: 0 }];
  return { inputs, programme, ...choose(programme, start), threshold: threshold(programme, start) };
}

describeWithShared('the launch programme against other solvers', () => {
  it('has their values, thresholds and first advertising', () => {
    for (const one of readReference('launch-programme').cases) {
      const found = solved({ sd: one.belief.sd }, one.belief.mean);
      assertClose(found.value, one.value, 0.02 * one.value);
      assertClose(found.threshold, one.threshold, 0.03);
      if (one.firstAdvertising) assertClose(found.advertising, one.firstAdvertising, 0.1 * one.firstAdvertising);
    }
  });
});

describe('the launch programme', () => {
  it('gives the two-point example of the paper its value and threshold', () => {
    const discount = 0.9;
    const { floats, run } = new StationaryProblem(CEREAL, { step: 1 }).open(1);
    const step = (actionValue) => {
      floats.actionValue.fill(actionValue, 0, floats.added.length);
      run.decide(1);
      return floats.value[0];
    };
    let [good, bad] = [0, 0];
    for (let i = 0; i < 400; i++) [good, bad] = [step(1 + discount * good), step(-1 + discount * bad)];
    const valueAt = (q) => step(2 * q - 1 + discount * (q * good + (1 - q) * bad));
    const least = (1 - discount) / (2 - discount);
    assertClose(valueAt(0.3), 2 * 0.3 - 1 + (discount * 0.3) / (1 - discount), 1e-9);
    assert.equal(valueAt(least - 1e-6), 0);
    assert.ok(valueAt(least + 1e-6) > 0);
  });

  it('equals the closed form when one period reveals the quality and advertising does nothing', () => {
    const changes = { elasticity: 0, noise: 0, localNoise: 0, novelty: [], sd: 0.7 };
    const { inputs, value, advertising } = solved(changes, -8.3);
    const flow = (quality) => profitAt(inputs, quality) - inputs.fixed;
    const scores = Array.from({ length: 14001 }, (_, i) => i / 1000 - 7);
    const later =
      sum(scores.map((z) => Math.max(0, flow(-8.3 + 0.7 * z)) * Math.exp((-z * z) / 2))) /
      (1000 * Math.sqrt(2 * Math.PI));
    const expected = averaging(flow, 0.49)(-8.3) + (inputs.discount * later) / (1 - inputs.discount);
    assertClose(value, expected, 0.005 * expected);
    assert.equal(advertising, 0);
  });

  it('advertises as a one-period firm would when goodwill does not last', () => {
    const changes = {
      elasticity: 0.5,
      carryover: 0,
      saturation: UNSATURATED,
      noise: 0,
      localNoise: 0,
      novelty: [],
      sd: 0,
    };
    const { inputs, value, advertising } = solved(changes, -5);
    const spends = Array.from({ length: 30000 }, (_, i) => i / 100);
    const profits = spends.map(
      (spend) => profitAt(inputs, -5 + 0.5 * Math.log1p(0.795 * spend)) - spend - inputs.fixed,
    );
    const best = Math.max(...profits);
    assertClose(advertising, spends[profits.indexOf(best)], 0.01 * advertising);
    assertClose(value, best / (1 - inputs.discount), 0.001 * value);
  });

  it('is worth more with more doubt, and the same in other money', () => {
    const [low, high] = [0.3, 0.6].map((sd) => solved({ sd }, -12.8));
    assert.ok(high.value > low.value);
    assert.ok(high.threshold < low.threshold);
    const cents = solved({ sd: 0.3, margin: 100, fixed: 139.3, effectiveness: 0.00795 }, -12.8);
    assertClose(cents.value / 100, low.value, 1e-4);
    assertClose(cents.threshold, low.threshold, 1e-4);
  });

  it('keeps the variance of a step in belief, however short', () => {
    for (const sd of [0, 0.01, 0.5, 0.7, 0.8, 3]) {
      const weights = normalStep(sd);
      assertClose(sum(weights), 1, 1e-12);
      assertClose(sum(weights.map((weight, i) => weight * (i - (weights.length >> 1)) ** 2)), sd * sd, 0.002 * sd * sd);
    }
  });

  it('takes expectations in the kernel as plain code does, where V is zero, topped up or neither', () => {
    const problem = new StationaryProblem(CEREAL, { step: 1 });
    const [rows, width, random] = [9, problem.grid.count, new Random(1)];
    const { floats, run } = problem.open(rows);
    const value = new Float64Array(rows * width).map((_, cell) => {
      const [row, j] = [Math.floor(cell / width), cell % width];
      return row < 3 || (row === 3 && j < 4) ? 0 : floats.costs[j] + (j < row ? row : random.uniform());
    });
    for (const weights of [[1], [0.1, 0.2, 0.3, 0.15, 0.25]]) {
      const reach = weights.length >> 1;
      floats.value.set(value);
      floats.weights.set(weights);
      floats.actionValue.fill(0);
      run.addFuture(rows, reach);
      const blurred = value.map((_, cell) => {
        const at = (k) =>
          Math.min(Math.max(Math.floor(cell / width) + k - reach, 0), rows - 1) * width + (cell % width);
        return sum(weights.map((weight, k) => weight * value[at(k)]));
      });
      multiplyTransposed(blurred, discountedTransition(CEREAL, problem.grid), rows, width, width).forEach((cell, i) =>
        assertClose(floats.actionValue[i], cell, 1e-10),
      );
    }
  });

  it('settles where value iteration does, and finds the quality that is worth a given amount', () => {
    const inputs = { ...CEREAL, discount: 0.8 };
    const problem = new StationaryProblem(inputs, { step: 0.5 });
    const quality = problem.qualityWorth(3);
    const profit = averaging((shock) => profitAt(inputs, shock), inputs.noise ** 2 + inputs.localNoise ** 2);
    const { floats, run } = problem.open(1);
    floats.value.fill(0);
    floats.weights[0] = 1;
    for (let step = 0; step < 150; step++) {
      floats.actionValue.set(problem.lifts.map((lift) => profit(quality + lift) - inputs.fixed));
      run.addFuture(1, 0);
      run.decide(1);
    }
    assertClose(floats.value[0], 3, 1e-4);
  });

  it('tabulates a normal expectation on any grid', () => {
    for (const step of [0.03, 0.9])
      tabulated(Math.exp, 0.64, { from: -1, step, count: 4 }).values.forEach((value, i) =>
        assertClose(value, Math.exp(-1 + i * step + 0.32), { relative: 1e-6 }),
      );
  });
});
