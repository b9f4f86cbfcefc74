// Vector autoregressions with known coefficients, laid out as a fit's are.
import { estimateVar, penaltyWeights } from '../../../src/models/network/estimate';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';

export const LAGS = 2;

/** `effect(to, from)` gives the first lag's coefficient. The second lag's is half of it. */
export function coefficientsOf(size, effect) {
  return Float64Array.from({ length: size * size * LAGS }, (_, i) => {
    const pair = Math.floor(i / LAGS);
    return effect(Math.floor(pair / size), pair % size) / (1 + (i % LAGS));
  });
}

/** Section 4 of Gelper, Wilms and Croux: blocks of five, each led by its first series. */
export const paperDesign = (size) =>
  coefficientsOf(size, (to, from) => (from === to || from === to - (to % 5) ? 0.4 : 0));

/** `shared` is the correlation of any two series' errors. */
export function drawSeries(coefficients, periods, random, shared = 0) {
  const size = Math.sqrt(coefficients.length / LAGS);
  const series = Array.from({ length: size }, () => new Float64Array(100 + periods));
  for (let period = LAGS; period < 100 + periods; period++) {
    const common = Math.sqrt(shared) * random.normal();
    series.forEach((values, to) => {
      values[period] = Math.sqrt(0.1) * (common + Math.sqrt(1 - shared) * random.normal());
      for (let i = 0; i < size * LAGS; i++) {
        values[period] += coefficients[to * size * LAGS + i] * series[Math.floor(i / LAGS)][period - 1 - (i % LAGS)];
      }
    });
  }
  return series.map((values) => values.slice(100));
}

export function fitSeries(series, { lags = [LAGS], ownLagPenalty = 0.5, prune = true, weights = undefined } = {}) {
  return estimateVar(series, { lags, prune, weights: weights ?? penaltyWeights(series.length, ownLagPenalty) });
}

/** The paper's MAEE, TPR and TNR. */
export function accuracy(truth, runs, periods, options) {
  const estimates = Array.from({ length: runs }, (_, run) => {
    return fitSeries(drawSeries(truth, periods, new Random(1, run)), options).coefficients;
  });
  const over = (score, where) => mean(estimates.map((fitted) => mean(fitted.map(score).filter(where))));
  return {
    error: over(
      (value, i) => Math.abs(value - truth[i]),
      () => true,
    ),
    found: over(
      (value) => Number(value !== 0),
      (_, i) => truth[i] !== 0,
    ),
    rejected: over(
      (value) => Number(value === 0),
      (_, i) => truth[i] === 0,
    ),
  };
}
