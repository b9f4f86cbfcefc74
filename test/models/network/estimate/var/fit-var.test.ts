import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';
import { usablePeriods } from '../../../../../src/models/network/model/design';
import { penaltyWeights } from '../../../../../src/models/network/model/method';
import { Random } from '../../../../../src/numerics/random';
import { flat } from '../../../../numerics/matrices';
import { assertClose } from '../../../../support/close';
import { accuracy, coefficientsOf, drawSeries, fitSeries, LAGS, paperDesign } from '../../processes';

const pattern = (coefficients) => Array.from(coefficients, (value) => value !== 0);

describe('the sparse VAR', () => {
  it('beats all three figures of the paper’s Table 1 on the paper’s design', () => {
    const { error, found, rejected } = accuracy(paperDesign(10), 200, 50, {});
    assert.ok(error < 0.041, JSON.stringify({ error, found, rejected }));
    assert.ok(found > 0.86, JSON.stringify({ error, found, rejected }));
    assert.ok(rejected > 0.848, JSON.stringify({ error, found, rejected }));
  });

  it('invents fewer effects than it does without pruning', () => {
    const [pruned, plain] = [true, false].map((prune) => 1 - accuracy(paperDesign(10), 20, 200, { prune }).rejected);
    assert.ok(pruned < 0.02, `${pruned} against ${plain}`);
    assert.ok(pruned < plain / 2, `${pruned} against ${plain}`);
  });

  it('keeps almost nothing in noise, with more regressors than periods', () => {
    assert.ok(
      accuracy(
        coefficientsOf(50, () => 0),
        3,
        50,
        {},
      ).rejected > 0.999,
    );
  });

  it('recovers the lags, the effects and the errors’ covariance from a long history', () => {
    const truth = paperDesign(5);
    const fit = fitSeries(drawSeries(truth, 5000, new Random(1), 0.5), { lags: [1, 2, 3] });
    assert.equal(fit.lags, LAGS);
    assert.ok(fit.converged);
    assert.deepEqual(pattern(fit.coefficients), pattern(truth));
    assertClose(fit.coefficients, truth, 0.05);
    // The graphical lasso lowers each correlation by its penalty. Sampling moves a variance by 0.002.
    const errors = Matrix.eye(5).apply(function (k, j) {
      this.set(k, j, 0.1 * (k === j ? 1 : 0.5 - fit.tuning.penalties.errors));
    });
    assertClose(fit.covariance, flat(errors), 0.007);
  });

  it('gives the same answer in any units', () => {
    const series = drawSeries(paperDesign(5), 80, new Random(2), 0.3);
    const scales = [1e6, 1, 1e-5, 30, 1];
    const rescaled = fitSeries(series.map((values, k) => values.map((value) => scales[k] * (value + 100))));
    const undone = rescaled.coefficients.map((value, i) => (value * scales[(i >> 1) % 5]) / scales[Math.floor(i / 10)]);
    assertClose(undone, fitSeries(series).coefficients, 1e-8);
  });

  it('fits the lags that it chooses just as if they were given', () => {
    const series = drawSeries(paperDesign(5), 80, new Random(3));
    const chosen = fitSeries(series, { lags: [1, 2, 3, 4] });
    assert.deepEqual(chosen, fitSeries(series, { lags: [chosen.lags] }));
  });

  it('always keeps an effect of weight zero, and never one of infinite weight', () => {
    const weights = penaltyWeights(5, 0.5);
    [weights[1 * 5 + 0], weights[2 * 5 + 4]] = [Infinity, 0];
    const { coefficients } = fitSeries(drawSeries(paperDesign(5), 300, new Random(4)), { weights });
    assert.deepEqual([coefficients[5 * LAGS] !== 0, coefficients[14 * LAGS] !== 0], [false, true]);
  });

  it('never lags across a gap', () => {
    const gappy = Float64Array.of(1, 2, 3, NaN, 5, 6, 7, 8);
    assert.deepEqual(usablePeriods([gappy, new Float64Array(8)], 2), [2, 6, 7]);
    // So the order of the stretches between gaps cannot matter.
    const series = drawSeries(paperDesign(5), 90, new Random(5));
    const joined = (order) =>
      series.map((values) => Float64Array.from(order.flatMap((at) => [...values.slice(at, at + 30), NaN])));
    const [forwards, shuffled] = [fitSeries(joined([0, 30, 60])), fitSeries(joined([60, 0, 30]))];
    assert.equal(forwards.rows, 3 * (30 - LAGS));
    assertClose(shuffled.coefficients, forwards.coefficients, 1e-8);
  });

  it('still finds the links beside a duplicate, a series that alternates and a lone spike', () => {
    const series = drawSeries(paperDesign(5), 200, new Random(6));
    const awkward = [series[4].slice(), series[0].map((_, t) => t % 2), series[0].map((_, t) => Number(t === 199))];
    const fit = fitSeries([...series, ...awkward]);
    assert.ok([...fit.coefficients, ...fit.covariance].every(Number.isFinite));
    for (const follower of [1, 2, 3]) assert.ok(fit.coefficients[follower * 8 * LAGS] > 0.2);
  });
});
