// The scalar Kalman filter and its reverse pass. `addresses` has those of each input's values and adjoints, in this order.
import { at, get, put } from '../numerics/kernels/vector.as';

const OBSERVED = 0;
const PERSISTENCE = 1;
const NOISE = 2;
const SHOCK = 3;
const START = 4;

function valuesOf(addresses: usize, input: i32): usize {
  return load<usize>(at(addresses, input));
}

function addAdjoint(addresses: usize, input: i32, index: i32, amount: f64): void {
  const adjoints = load<usize>(at(addresses, input), 4);
  put(adjoints, index, get(adjoints, index) + amount);
}

/** The log likelihood, less its constant. For each period, `notes` keeps what the reverse pass needs. */
export function filter(count: i32, periods: i32, addresses: usize, notes: usize, seen: usize, out: usize): void {
  const observed = valuesOf(addresses, OBSERVED);
  let sum: f64 = 0;
  let product: f64 = 1;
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
      // The variance soon stops changing, and then no period need wait for a division.
      if (!settled || get(seen, t) === 0) {
        const ahead = persistence * persistence * variance + shock;
        precision = get(seen, t) / (ahead + noise);
        gain = ahead * precision;
        next = precision === 0 ? ahead : gain * noise;
        settled = precision !== 0 && abs(next - variance) < 1e-15 * next;
      }
      const error = get(observed, t) - persistence * mean;
      put(notes, 4 * t, mean);
      put(notes, 4 * t + 1, variance);
      put(notes, 4 * t + 2, precision);
      put(notes, 4 * t + 3, error);
      mean = persistence * (1 - gain) * mean + gain * get(observed, t);
      variance = next;
      sum += error * error * precision;
      if (precision !== 0) product *= precision;
      if (product > 1e200 || product < 1e-200) {
        sum -= Math.log(product);
        product = 1;
      }
    }
  }
  put(out, 0, (Math.log(product) - sum) / 2);
}

export function filterReverse(count: i32, periods: i32, addresses: usize, notes: usize, adjoint: usize): void {
  const weight = get(adjoint, 0);
  const byObserved = load<usize>(at(addresses, OBSERVED), 4);
  for (let series = 0; series < count; series++) {
    const persistence = get(valuesOf(addresses, PERSISTENCE), series);
    const shock = get(valuesOf(addresses, SHOCK), series);
    let byMean: f64 = 0;
    let byVariance: f64 = 0;
    let byPersistence: f64 = 0;
    let byNoise: f64 = 0;
    let byShock: f64 = 0;
    for (let first = series * periods, t = first + periods - 1; t >= first; t--) {
      const before = get(notes, 4 * t + 1);
      const precision = get(notes, 4 * t + 2);
      const surprise = get(notes, 4 * t + 3) * precision;
      const gain = (persistence * persistence * before + shock) * precision;
      const kept = 1 - gain;
      const byError = byMean * gain - surprise;
      const direct = (surprise * surprise - precision) / 2;
      const byAhead = byVariance * (kept * kept) + (byMean * surprise * kept + direct);
      put(byObserved, t, get(byObserved, t) + weight * byError);
      byNoise += gain * (byVariance * gain - byMean * surprise) + direct;
      byShock += byAhead;
      byPersistence += (byMean - byError) * get(notes, 4 * t) + 2 * persistence * before * byAhead;
      byMean = byMean * (kept * persistence) + surprise * persistence;
      byVariance = byAhead * (persistence * persistence);
    }
    addAdjoint(addresses, PERSISTENCE, series, weight * byPersistence);
    addAdjoint(addresses, NOISE, series, weight * byNoise);
    addAdjoint(addresses, SHOCK, series, weight * byShock);
    addAdjoint(addresses, START, series, weight * byVariance);
  }
}
