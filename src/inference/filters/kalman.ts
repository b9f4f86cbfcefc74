// The Kalman filter, taking one observed value at a time (Durbin and Koopman 2012, §6.4). Nothing is inverted, so any
// covariance may be singular.
import { solveLower } from '../../numerics/cholesky';
import { addScaled, dot, identity, multiply, multiplyTransposed, rowOf, transpose } from '../../numerics/matrix';

/** A row-major matrix or a vector: fixed, or given for each period. A function may fill and return one buffer. */
export type ByPeriod = Float64Array | ((period: number) => Float64Array);

/** y[t] = intercept + design·a[t] + N(0, noise);  a[t+1] = drift + transition·a[t] + N(0, stateNoise), all taken at t. */
export interface StateSpace {
  readonly series: number;
  readonly intercept?: ByPeriod;
  readonly design: ByPeriod;
  readonly noise: ByPeriod;
  readonly drift?: ByPeriod;
  readonly transition: ByPeriod;
  readonly stateNoise: ByPeriod;
  /** The state of the first period itself. */
  readonly start: Gaussian;
}

export interface Gaussian {
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
}

interface ScalarUpdate {
  readonly loading: Float64Array;
  readonly gain: Float64Array;
  readonly innovation: number;
  readonly variance: number;
}

export interface FilteredPeriod {
  /** The state, given the periods before. */
  readonly predicted: Gaussian;
  readonly filtered: Gaussian;
  readonly logLikelihood: number;
  readonly updates: readonly ScalarUpdate[];
}

const at = (value: ByPeriod, period: number): Float64Array => (typeof value === 'function' ? value(period) : value);

/** L·diag(variances)·L′ of the chosen rows and columns, where L has ones on its diagonal. */
function ldl(matrix: Float64Array, size: number, kept: number[]): { lower: Float64Array; variances: number[] } {
  const count = kept.length;
  const lower = identity(count);
  const variances: number[] = [];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[kept[i] * size + kept[j]];
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= lower[i * count + k] * lower[j * count + k] * variances[k];
      if (j === i) variances.push(rest > 1e-14 * entry ? rest : 0);
      else if (variances[j] > 0) lower[i * count + j] = rest / variances[j];
    }
  }
  return { lower, variances };
}

/** T·P·T′ for a symmetric P, in the order that skips the zeros of T. */
export function sandwich(outer: Float64Array, inner: Float64Array, size: number): Float64Array {
  return multiply(outer, transpose(multiply(outer, inner, size, size, size), size, size), size, size, size);
}

function observe(model: StateSpace, period: number, values: Float64Array, predicted: Gaussian): FilteredPeriod {
  const size = predicted.mean.length;
  const [mean, covariance] = [predicted.mean.slice(), predicted.covariance.slice()];
  const seen = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  const { lower, variances } = ldl(at(model.noise, period), model.series, seen);
  const intercept = model.intercept && at(model.intercept, period);
  const design = at(model.design, period);
  const targets = Float64Array.from(seen, (i) => values[i] - (intercept?.[i] ?? 0));
  solveLower(lower, targets);
  const loadings = seen.map((i) => design.slice(i * size, (i + 1) * size));
  const updates: ScalarUpdate[] = [];
  let logLikelihood = 0;
  loadings.forEach((loading, i) => {
    for (let k = 0; k < i; k++) addScaled(loading, -lower[i * seen.length + k], loadings[k]);
    const crossCovariance = multiply(loading, covariance, 1, size, size);
    const variance = dot(loading, crossCovariance) + variances[i];
    if (variance <= 0) return;
    const innovation = targets[i] - dot(loading, mean);
    const gain = crossCovariance.map((value) => value / variance);
    addScaled(mean, innovation, gain);
    for (let j = 0; j < size; j++)
      for (let k = 0; k < size; k++) covariance[j * size + k] -= gain[j] * crossCovariance[k];
    logLikelihood -= (Math.log(2 * Math.PI * variance) + (innovation * innovation) / variance) / 2;
    updates.push({ loading, gain, innovation, variance });
  });
  return { predicted, filtered: { mean, covariance }, logLikelihood, updates };
}

/** `observed` is periods × series, with NaN for a missing value. */
export function kalmanFilter(model: StateSpace, observed: Float64Array): FilteredPeriod[] {
  const size = model.start.mean.length;
  const periods: FilteredPeriod[] = [];
  for (let t = 0; t < observed.length / model.series; t++) {
    let predicted = model.start;
    if (t > 0) {
      const { filtered } = periods[t - 1];
      const transition = at(model.transition, t - 1);
      const mean = multiplyTransposed(transition, filtered.mean, size, size, 1);
      predicted = { mean, covariance: sandwich(transition, filtered.covariance, size) };
      if (model.drift) addScaled(mean, 1, at(model.drift, t - 1));
      addScaled(predicted.covariance, 1, at(model.stateNoise, t - 1));
    }
    periods.push(observe(model, t, rowOf(observed, t, model.series), predicted));
  }
  return periods;
}
