// The filter of autoregression.ts and its reverse pass. `addresses` has those of each input's values and adjoints, in this order.
import { adjointsOf, get, put, valuesOf } from '../numerics/kernels/vector.as';

const OBSERVED = 0;
const PERSISTENCE = 1;
const NOISE = 2;
const SHOCK = 3;
const START = 4;
/** One over the degrees of freedom, for all the series. */
const TAILS = 5;

const NOTES = 5;

function addAdjoint(addresses: usize, input: i32, index: i32, amount: f64): void {
  put(adjointsOf(addresses, input), index, get(adjointsOf(addresses, input), index) + amount);
}

/** The log likelihood, less its constant. `notes` keeps what the reverse pass needs: one sum, and then each period's. */
export function filter(count: i32, periods: i32, addresses: usize, notes: usize, seen: usize, out: usize): void {
  const observed = valuesOf(addresses, OBSERVED);
  const tails = get(valuesOf(addresses, TAILS), 0);
  // Logarithms are taken of products, a few hundred periods at a time.
  let squares: f64 = 0;
  let logPrecisions: f64 = 0;
  let precisions: f64 = 1;
  let logExcesses: f64 = 0;
  let excesses: f64 = 1;
  for (let series = 0; series < count; series++) {
    const persistence = get(valuesOf(addresses, PERSISTENCE), series);
    const noise = get(valuesOf(addresses, NOISE), series);
    const shock = get(valuesOf(addresses, SHOCK), series);
    let mean: f64 = 0;
    let variance = get(valuesOf(addresses, START), series);
    let precision: f64 = 0;
    let gain: f64 = 0;
    let next: f64 = 0;
    let settled = false;
    for (let t = series * periods, end = t + periods; t < end; t++) {
      // The variance soon stops changing, and then it needs no division.
      if (!settled || get(seen, t) === 0) {
        const ahead = persistence * persistence * variance + shock;
        precision = get(seen, t) / (ahead + noise);
        gain = ahead * precision;
        next = precision === 0 ? ahead : gain * noise;
        settled = precision !== 0 && abs(next - variance) < 1e-15 * next;
      }
      const error = get(observed, t) - persistence * mean;
      const excess = 1 + tails * precision * (error * error);
      // A root and a division side by side take less time than one after the other.
      const weight = Math.sqrt(excess) * (1 / excess);
      put(notes, NOTES * t + 1, mean);
      put(notes, NOTES * t + 2, variance);
      put(notes, NOTES * t + 3, precision);
      put(notes, NOTES * t + 4, error);
      put(notes, NOTES * t + 5, weight);
      mean = persistence * mean + gain * error * weight;
      variance = next;
      squares += error * error * precision;
      excesses *= excess;
      if (precision !== 0) precisions *= precision;
      if (precisions > 1e200 || precisions < 1e-200 || excesses > 1e200) {
        logPrecisions += Math.log(precisions);
        logExcesses += Math.log(excesses);
        precisions = excesses = 1;
      }
    }
  }
  logExcesses += Math.log(excesses);
  put(notes, 0, logExcesses);
  put(out, 0, (logPrecisions + Math.log(precisions) - (tails > 0 ? (1 + 1 / tails) * logExcesses : squares)) / 2);
}

export function filterReverse(count: i32, periods: i32, addresses: usize, notes: usize, adjoint: usize): void {
  const factor = get(adjoint, 0);
  const tails = get(valuesOf(addresses, TAILS), 0);
  const byObserved = adjointsOf(addresses, OBSERVED);
  let byLogTails: f64 = 0;
  for (let series = 0; series < count; series++) {
    const persistence = get(valuesOf(addresses, PERSISTENCE), series);
    const shock = get(valuesOf(addresses, SHOCK), series);
    let byMean: f64 = 0;
    let byVariance: f64 = 0;
    let byPersistence: f64 = 0;
    let byNoise: f64 = 0;
    let byShock: f64 = 0;
    for (let first = series * periods, t = first + periods - 1; t >= first; t--) {
      const before = get(notes, NOTES * t + 2);
      const precision = get(notes, NOTES * t + 3);
      const error = get(notes, NOTES * t + 4);
      const weight = get(notes, NOTES * t + 5);
      const surprise = error * precision;
      const ahead = persistence * persistence * before + shock;
      const gain = ahead * precision;
      // By the squared error over its variance.
      const bySquare = -0.5 * weight * weight * (1 + tails + byMean * (tails * gain * error * weight));
      const byError = byMean * (gain * weight) + bySquare * (2 * surprise);
      const byGain = byMean * (error * weight) - byVariance * ahead;
      const byTotal = -(bySquare * (surprise * surprise) + (byGain * gain + 0.5) * precision);
      const byAhead = byGain * precision + byVariance * (1 - gain) + byTotal;
      put(byObserved, t, get(byObserved, t) + factor * byError);
      byLogTails += bySquare * surprise * error;
      byNoise += byTotal;
      byShock += byAhead;
      byPersistence += (byMean - byError) * get(notes, NOTES * t + 1) + 2 * persistence * before * byAhead;
      byMean = (byMean - byError) * persistence;
      byVariance = byAhead * (persistence * persistence);
    }
    addAdjoint(addresses, PERSISTENCE, series, factor * byPersistence);
    addAdjoint(addresses, NOISE, series, factor * byNoise);
    addAdjoint(addresses, SHOCK, series, factor * byShock);
    addAdjoint(addresses, START, series, factor * byVariance);
  }
  if (tails > 0) addAdjoint(addresses, TAILS, 0, (factor * (byLogTails + get(notes, 0) / (2 * tails))) / tails);
}
