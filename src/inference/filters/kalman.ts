// The Kalman filter, smoother and simulation smoother, taking one observed value at a time (Durbin and Koopman 2012,
// §6.4 and §4.9). Nothing is inverted, so any covariance may be singular.
import { solveLower } from '../../numerics/cholesky';
import { addScaled, dot, identity, multiply, multiplyTransposed, rowOf, transpose } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';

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

interface Update {
  readonly loading: Float64Array;
  readonly gain: Float64Array;
  readonly error: number;
  readonly variance: number;
}

export interface FilteredPeriod {
  /** The state, given the periods before. */
  readonly predicted: Gaussian;
  readonly filtered: Gaussian;
  readonly logLikelihood: number;
  readonly updates: readonly Update[];
}

const at = (value: ByPeriod, period: number): Float64Array => (typeof value === 'function' ? value(period) : value);

/** L·diag(variances)·L′ of the chosen rows and columns, where L has ones on its diagonal. */
function decompose(matrix: Float64Array, size: number, kept: number[]): { lower: Float64Array; variances: number[] } {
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
function sandwich(outer: Float64Array, inner: Float64Array, size: number): Float64Array {
  return multiply(outer, transpose(multiply(outer, inner, size, size, size), size, size), size, size, size);
}

function observe(model: StateSpace, period: number, values: Float64Array, predicted: Gaussian): FilteredPeriod {
  const size = predicted.mean.length;
  const [mean, covariance] = [predicted.mean.slice(), predicted.covariance.slice()];
  const seen = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  const { lower, variances } = decompose(at(model.noise, period), model.series, seen);
  const intercept = model.intercept && at(model.intercept, period);
  const design = at(model.design, period);
  const targets = Float64Array.from(seen, (i) => values[i] - (intercept?.[i] ?? 0));
  solveLower(lower, targets);
  const loadings = seen.map((i) => design.slice(i * size, (i + 1) * size));
  const updates: Update[] = [];
  let logLikelihood = 0;
  loadings.forEach((loading, i) => {
    for (let k = 0; k < i; k++) addScaled(loading, -lower[i * seen.length + k], loadings[k]);
    const spread = multiply(loading, covariance, 1, size, size);
    const variance = dot(loading, spread) + variances[i];
    if (variance <= 0) return;
    const error = targets[i] - dot(loading, mean);
    const gain = spread.map((value) => value / variance);
    addScaled(mean, error, gain);
    for (let j = 0; j < size; j++) for (let k = 0; k < size; k++) covariance[j * size + k] -= gain[j] * spread[k];
    logLikelihood -= (Math.log(2 * Math.PI * variance) + (error * error) / variance) / 2;
    updates.push({ loading, gain, error, variance });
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

/** Each period's state, given all the data. */
export function smoothedMeans(model: StateSpace, periods: readonly FilteredPeriod[]): Float64Array[] {
  const size = model.start.mean.length;
  const means = new Array<Float64Array>(periods.length);
  let score: Float64Array = new Float64Array(size);
  for (let t = periods.length - 1; t >= 0; t--) {
    const { predicted, updates } = periods[t];
    for (const { loading, gain, error, variance } of [...updates].reverse())
      addScaled(score, error / variance - dot(gain, score), loading);
    means[t] = multiply(score, predicted.covariance, 1, size, size);
    addScaled(means[t], 1, predicted.mean);
    if (t > 0) score = multiply(score, at(model.transition, t - 1), 1, size, size);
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
      const pull = multiply(gain, information, 1, size, size);
      const weight = 1 / variance + dot(gain, pull);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          information[i * size + j] += weight * loading[i] * loading[j] - loading[i] * pull[j] - pull[i] * loading[j];
    }
    covariances[t] = predicted.covariance.slice();
    addScaled(covariances[t], -1, sandwich(predicted.covariance, information, size));
    if (t > 0) information = sandwich(transpose(at(model.transition, t - 1), size, size), information, size);
  }
  return covariances;
}

function drawNoise(covariance: Float64Array, size: number, random: Random): Float64Array {
  const { lower, variances } = decompose(covariance, size, [...Array(size).keys()]);
  const shocks = Float64Array.from(variances, (variance) => Math.sqrt(variance) * random.normal());
  return multiplyTransposed(lower, shocks, size, size, 1);
}

/** One draw of every period's state, given the data: a path of pure noise, plus the smoothed data less that noise. */
export function drawStates(model: StateSpace, observed: Float64Array, random: Random): Float64Array[] {
  const { series } = model;
  const size = model.start.mean.length;
  const rest = observed.slice();
  const path: Float64Array[] = [];
  for (let t = 0; t < observed.length / series; t++) {
    const state = drawNoise(t === 0 ? model.start.covariance : at(model.stateNoise, t - 1), size, random);
    if (t > 0) addScaled(state, 1, multiplyTransposed(at(model.transition, t - 1), path[t - 1], size, size, 1));
    path.push(state);
    const values = rowOf(rest, t, series);
    addScaled(values, -1, multiplyTransposed(at(model.design, t), state, series, size, 1));
    addScaled(values, -1, drawNoise(at(model.noise, t), series, random));
  }
  smoothedMeans(model, kalmanFilter(model, rest)).forEach((mean, t) => addScaled(path[t], 1, mean));
  return path;
}
