// The smoother of the general Kalman filter, as a reference for the kernels' own.
import { type ByPeriod, type FilteredPeriod, sandwich, type StateSpace } from '../../src/inference/filters/kalman';
import { addScaled, dot, multiply, transpose } from '../../src/numerics/matrix';

const inPeriod = (value: ByPeriod, period: number) => (typeof value === 'function' ? value(period) : value);

/** Each period's state, given all the data. */
export function smoothedMeans(model: StateSpace, periods: readonly FilteredPeriod[]): Float64Array[] {
  const size = model.start.mean.length;
  const means = new Array<Float64Array>(periods.length);
  let score: Float64Array = new Float64Array(size);
  for (let t = periods.length - 1; t >= 0; t--) {
    const { predicted, updates } = periods[t];
    for (const { loading, gain, innovation, variance } of [...updates].reverse())
      addScaled(score, innovation / variance - dot(gain, score), loading);
    means[t] = multiply(score, predicted.covariance, 1, size, size);
    addScaled(means[t], 1, predicted.mean);
    if (t > 0) score = multiply(score, inPeriod(model.transition, t - 1), 1, size, size);
  }
  return means;
}

export function smoothedCovariances(model: StateSpace, periods: readonly FilteredPeriod[]): Float64Array[] {
  const size = model.start.mean.length;
  const covariances = new Array<Float64Array>(periods.length);
  let information: Float64Array = new Float64Array(size * size);
  for (let t = periods.length - 1; t >= 0; t--) {
    const { predicted, updates } = periods[t];
    for (const { loading, gain, variance } of [...updates].reverse()) {
      const weightedGain = multiply(gain, information, 1, size, size);
      const weight = 1 / variance + dot(gain, weightedGain);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          information[i * size + j] +=
            weight * loading[i] * loading[j] - loading[i] * weightedGain[j] - weightedGain[i] * loading[j];
    }
    covariances[t] = predicted.covariance.slice();
    addScaled(covariances[t], -1, sandwich(predicted.covariance, information, size));
    if (t > 0) information = sandwich(transpose(inPeriod(model.transition, t - 1), size, size), information, size);
  }
  return covariances;
}
