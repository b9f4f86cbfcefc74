import assert from 'node:assert/strict';
import { inverse, Matrix, solve } from 'ml-matrix';
import { LagDesign, usablePeriods } from '../../../../../src/models/network/model/design';
import { ESTIMATORS, penaltyWeights } from '../../../../../src/models/network/model/method';
import { SparseVar } from '../../../../../src/models/network/model/penalised-likelihood';
import { Random } from '../../../../../src/numerics/random';
import { mean } from '../../../../../src/numerics/statistics';
import { assertClose } from '../../../../support/close';
import { accuracy, drawSeries, fitSeries, LAGS, paperDesign } from '../../processes';

describe('the benchmark estimators', () => {
  const series = drawSeries(paperDesign(5), 60, new Random(1)).map((values) =>
    values.map((value) => value - mean(values)),
  );
  const periods = usablePeriods(series, LAGS);
  const n = periods.length;
  const x = new Matrix(periods.map((t) => series.flatMap((values) => [values[t - 1], values[t - 2]])));
  const all = [...Array(10).keys()];
  /** Of series `k` on these columns, with a ridge on each. */
  function regress(columns, k = 1, ridge = (_column) => 0) {
    const [part, y] = [x.subMatrixColumn(columns), Matrix.columnVector(periods.map((t) => series[k][t]))];
    const gram = part
      .transpose()
      .mmul(part)
      .add(Matrix.diag(columns.map(ridge)));
    const estimates = solve(gram, part.transpose().mmul(y));
    const squares = y.sub(part.mmul(estimates)).norm() ** 2;
    const t = inverse(gram)
      .diag()
      .map((spread, i) => estimates.get(i, 0) / Math.sqrt((spread * squares) / (n - columns.length)));
    const coefficients = all.map((column) =>
      columns.includes(column) ? estimates.get(columns.indexOf(column), 0) : 0,
    );
    return { coefficients, t, squares, bic: n * Math.log(squares) + columns.length * Math.log(n) };
  }
  const secondEquation = (estimator) => fitSeries(series, { estimator }).coefficients.slice(10, 20);

  it('match least squares, with and without its weak terms', () => {
    const full = regress(all);
    assertClose(secondEquation('least-squares'), full.coefficients, 1e-6);
    assertClose(
      secondEquation('restricted'),
      regress(all.filter((column) => Math.abs(full.t[column]) > 1)).coefficients,
      1e-6,
    );
  });

  it('match backward elimination by BIC', () => {
    let kept = all;
    for (;;) {
      const [best] = kept
        .map((gone) => kept.filter((column) => column !== gone))
        .sort((a, b) => regress(a).bic - regress(b).bic);
      if (regress(best).bic >= regress(kept).bic) break;
      kept = best;
    }
    assertClose(secondEquation('stepwise'), regress(kept).coefficients, 1e-6);
  });

  it('match the posterior means under both priors', () => {
    const variances = series.map((_, k) => regress([2 * k, 2 * k + 1], k).squares / n);
    const prior = (spreadOf) =>
      regress(all, 1, (column) => variances[column >> 1] * ((1 + (column % 2)) / spreadOf(column >> 1)) ** 2)
        .coefficients;
    // The estimator scales each lag by its own length, which differs a little from its series'.
    assertClose(
      secondEquation('minnesota'),
      prior((from) => (from === 1 ? 0.5 : 0.1)),
      0.01,
    );
    assertClose(
      secondEquation('inverse-wishart'),
      prior(() => 0.2),
      0.01,
    );
  });

  it('err by what the paper reports for least squares', () => {
    assertClose(accuracy(paperDesign(10), 40, 50, { estimator: 'least-squares' }).error, 0.157, 0.01);
  });

  it('all hold an excluded effect at zero', () => {
    const weights = penaltyWeights(5, 0.5).fill(Infinity, 5, 6);
    for (const estimator of ESTIMATORS)
      assert.ok(!fitSeries(series, { estimator, weights }).coefficients.slice(10, 12).some(Boolean));
  });

  it('include an elastic net that meets its optimality conditions, and an AIC that keeps more', () => {
    const model = new SparseVar(new LagDesign(series, LAGS, periods, { grouped: false }), penaltyWeights(5, 1), {
      penalty: 'elastic-net',
      criterion: 'bic',
    });
    model.fitEffects(0.1, 1e-12);
    const coefficients = model.lasso.coefficients.slice(10, 20);
    Array.from(model.design.mixtures, (_, i) => model.lasso.slopes()(1, i)).forEach((slope, i) => {
      if (coefficients[i] === 0) assertClose(slope, 0, 0.05);
      else assertClose(slope, 0.05 * (Math.sign(coefficients[i]) + coefficients[i]), 1e-10);
    });
    assert.ok(coefficients.includes(0));
    assert.ok(coefficients.some(Boolean));
    const [aic, bic] = ['aic', 'bic'].map((criterion) => accuracy(paperDesign(10), 10, 50, { criterion }));
    assert.ok(aic.found > bic.found);
    assert.ok(aic.rejected < bic.rejected);
  });
});
