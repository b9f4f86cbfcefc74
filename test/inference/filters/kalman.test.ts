import { kalmanFilter } from '../../../src/inference/filters/kalman';
import { assertClose } from '../../support/close';
import { smoothedCovariances, smoothedMeans } from '../../support/kalman-smoother';
import { describeWithShared, readReference } from '../../support/shared';

const flat = (rows: any[]) => Float64Array.from(rows.flat(2), (value) => value ?? NaN);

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

describeWithShared('the Kalman filter', () => {
  it("gives statsmodels' filter and smoother, with missing values", () => {
    const { model, observed, expected } = kalmanCase();
    const periods = kalmanFilter(model, observed);
    const [means, covariances] = [smoothedMeans(model, periods), smoothedCovariances(model, periods)];
    periods.forEach(({ logLikelihood, filtered }, t) => {
      assertClose(logLikelihood, expected.log_likelihood_by_period[t], 1e-8);
      assertClose(filtered.mean, expected.filtered_mean[t], 1e-8);
      assertClose(filtered.covariance, flat(expected.filtered_cov[t]), 1e-8);
      assertClose(means[t], expected.smoothed_mean[t], 1e-8);
      assertClose(covariances[t], flat(expected.smoothed_cov[t]), 1e-8);
    });
  });
});
