import assert from 'node:assert/strict';
import { diagnose } from '../../src/inference/mcmc/diagnostics';
import { drawStates, kalmanFilter, smoothedCovariances, smoothedMeans } from '../../src/inference/filters/kalman';
import { compareLoo, psisLoo } from '../../src/inference/mcmc/psis-loo';
import { Random } from '../../src/numerics/random';
import { covariance, mean } from '../../src/numerics/statistics';
import { describeWithShared, readReference } from '../support/shared';

const flat = (rows: any[]) => Float64Array.from(rows.flat(2), (value) => value ?? NaN);

function near(found: ArrayLike<number>, wanted: ArrayLike<number>, tolerance = 1e-8) {
  assert.equal(found.length, wanted.length);
  for (let i = 0; i < found.length; i++)
    assert.ok(Math.abs(found[i] - wanted[i]) <= tolerance, `${i}: ${found[i]} is not ${wanted[i]}`);
}

function kalmanCase() {
  const { inputs, expected } = readReference('kalman');
  const model = {
    series: 3,
    intercept: flat(inputs.d),
    design: (t: number) => flat(inputs.Z[t]),
    noise: flat(inputs.H),
    drift: flat(inputs.c),
    transition: flat(inputs.T),
    stateNoise: flat(inputs.Q),
    start: { mean: flat(inputs.a1), covariance: flat(inputs.P1) },
  };
  return { model, observed: flat(inputs.y), expected };
}

describeWithShared('inference against other software', () => {
  it("gives ArviZ's R-hat, ESS and MCSE", () => {
    for (const { draws, expected: e } of readReference('mcmc-diagnostics').cases) {
      const { estimate, sd, rhat, essBulk, essTail, mcse } = diagnose(flat(draws), 4);
      near([estimate, sd, rhat, essBulk, essTail, mcse], [e.mean, e.sd, e.rhat, e.ess_bulk, e.ess_tail, e.mcse_mean]);
    }
  });

  it("gives ArviZ's PSIS-LOO", () => {
    const { inputs, expected } = readReference('psis-loo');
    for (const e of expected) {
      const loo = psisLoo(20, (point) => inputs.log_likelihood.map((draw: number[]) => draw[point]), e.r_eff);
      near([loo.elpd, loo.se, loo.effectiveParameters], [e.elpd_loo, e.se, e.p_loo]);
      near(loo.paretoK, e.pareto_k);
      near(loo.pointwise, e.elpd_loo_pointwise);
      assert.equal(loo.unreliable, e.pareto_k.filter((k: number) => k > e.good_k_threshold).length);
      const { elpd, se } = compareLoo(loo, { pointwise: new Float64Array(20) });
      near([elpd, se], [e.elpd_loo, e.se]);
    }
  });

  it("gives statsmodels' filter and smoother, with missing values", () => {
    const { model, observed, expected } = kalmanCase();
    const periods = kalmanFilter(model, observed);
    const [means, covariances] = [smoothedMeans(model, periods), smoothedCovariances(model, periods)];
    periods.forEach(({ logLikelihood, filtered }, t) => {
      near([logLikelihood], [expected.log_likelihood_by_period[t]]);
      near(filtered.mean, expected.filtered_mean[t]);
      near(filtered.covariance, flat(expected.filtered_cov[t]));
      near(means[t], expected.smoothed_mean[t]);
      near(covariances[t], flat(expected.smoothed_cov[t]));
    });
  });

  it('draws states with the smoothed means and covariances', () => {
    const { model, observed, expected } = kalmanCase();
    const random = new Random(1);
    const count = 1000;
    const paths = Array.from({ length: count }, () => drawStates(model, observed, random));
    for (let t = 0; t < 24; t++) {
      const states = [0, 1, 2, 3].map((i) => paths.map((path) => path[t][i]));
      const wanted = expected.smoothed_cov[t];
      states.forEach((state, i) => {
        near([mean(state)], [expected.smoothed_mean[t][i]], 4.5 * Math.sqrt(wanted[i][i] / count));
        for (let j = 0; j <= i; j++) {
          const error = Math.sqrt((wanted[i][i] * wanted[j][j] + wanted[i][j] ** 2) / count);
          near([covariance(state, states[j])], [wanted[i][j]], 4.5 * error);
        }
      });
    }
  });
});
