// One period of Bruce's (2008) goodwill and qualities, and its reverse for the gradient. The state is the level, which has the
// noise; any stocks of single themes; and any qualities. A matrix has rows of `stride`, which is the state's size made even.
import { at, clear, get, put } from '../../../../numerics/kernels/vector.as';
import { Input, KNEE } from './inputs';

export let periods = 0;
export let themes = 0;
export let stocks = 0;
export let size = 0;
export let stride = 0;
let dynamic = false;
let pooling = false;
/** For each input, those of its values and of its adjoints. */
let addresses: usize = 0;

export function bind(
  table: usize,
  length: i32,
  count: i32,
  stockCount: i32,
  states: i32,
  forgets: bool,
  pools: bool,
): void {
  addresses = table;
  periods = length;
  themes = count;
  stocks = stockCount;
  size = states;
  stride = size + (size & 1);
  dynamic = forgets;
  pooling = pools;
}

export function value(input: Input, index: i32 = 0): f64 {
  return get(load<usize>(at(addresses, input)), index);
}

export function addTo(array: usize, index: i32, amount: f64): void {
  put(array, index, get(array, index) + amount);
}

export function addAdjoint(input: Input, index: i32, amount: f64): void {
  addTo(load<usize>(at(addresses, input), 4), index, amount);
}

export function rowDot(a: usize, b: usize): f64 {
  let sum = f64x2.splat(0);
  for (const end = at(a, stride); a < end; a += 16, b += 16)
    sum = f64x2.add(sum, f64x2.mul(v128.load(a), v128.load(b)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** The state before the first period. */
export function start(state: usize): void {
  clear(state, stride);
  put(state, 0, value(Input.startLevel));
  for (let i = 0; i < themes; i++) addTo(state, stocks > 1 ? 1 + i : 0, value(Input.startStock, i));
  for (let i = stocks; i < size; i++) put(state, i, value(Input.startQuality, i - stocks));
}

export function startReverse(byState: usize): void {
  addAdjoint(Input.startLevel, 0, get(byState, 0));
  for (let i = 0; i < themes; i++) addAdjoint(Input.startStock, i, get(byState, stocks > 1 ? 1 + i : 0));
  for (let i = stocks; i < size; i++) addAdjoint(Input.startQuality, i - stocks, get(byState, i));
}

/** Equation (2). Notes the rate, its slope in goodwill, and what the reverse pass needs. */
function forget(period: i32, goodwill: f64, notes: usize): void {
  if (!dynamic) {
    put(notes, 0, 1 - value(Input.persistence));
    put(notes, 1, 0);
    return;
  }
  const root = Math.sqrt(goodwill * goodwill + KNEE * KNEE);
  const z = Math.log((goodwill + root) / KNEE) - value(Input.centre);
  const index = value(Input.forgetting, period) + z * (value(Input.linear) + z * value(Input.quadratic));
  const logistic = 1 / (1 + Math.exp(-max(index, -300)));
  const logLogistic = Math.log(logistic);
  const rate = Math.exp(value(Input.exponent) * logLogistic);
  const indexSlope = (value(Input.linear) + 2 * z * value(Input.quadratic)) / root;
  put(notes, 0, rate);
  put(notes, 1, rate * value(Input.exponent) * (1 - logistic) * indexSlope);
  put(notes, 2, z);
  put(notes, 3, logistic);
  put(notes, 4, logLogistic);
}

/** Returns the derivative by goodwill, through the rate and its slope. */
function forgetReverse(period: i32, goodwill: f64, notes: usize, byRate: f64, byRateSlope: f64): f64 {
  if (!dynamic) {
    addAdjoint(Input.persistence, 0, -byRate);
    return 0;
  }
  const exponent = value(Input.exponent);
  const z = get(notes, 2);
  const logistic = get(notes, 3);
  const logLogistic = get(notes, 4);
  const square = goodwill * goodwill + KNEE * KNEE;
  const zSlope = 1 / Math.sqrt(square);
  const tilt = value(Input.linear) + 2 * z * value(Input.quadratic);
  const steepness = get(notes, 0) * exponent * (1 - logistic);
  const byIndex = byRate * steepness + byRateSlope * get(notes, 1) * (exponent * (1 - logistic) - logistic);
  const byTilt = byRateSlope * steepness * zSlope;
  const byZ = byIndex * tilt + 2 * byTilt * value(Input.quadratic);
  addAdjoint(Input.forgetting, period, byIndex);
  addAdjoint(Input.linear, 0, byIndex * z + byTilt);
  addAdjoint(Input.quadratic, 0, (byIndex * z + 2 * byTilt) * z);
  addAdjoint(Input.centre, 0, -byZ);
  addAdjoint(
    Input.exponent,
    0,
    byRate * get(notes, 0) * logLogistic + byRateSlope * get(notes, 1) * (logLogistic + 1 / exponent),
  );
  return byZ * zSlope - (byTilt * tilt * goodwill) / square;
}

/** Equations (1) to (5), and their Jacobian. Entries that a model never uses must be zero from the start. */
export function advance(period: i32, state: usize, notes: usize, next: usize, jacobian: usize): void {
  forget(period, get(state, 0), notes);
  const rate = get(notes, 0);
  put(next, 0, (1 - rate) * get(state, 0));
  put(jacobian, 0, 1 - rate - get(notes, 1) * get(state, 0));
  for (let i = 0, cell = period; i < themes; i++, cell += periods) {
    const stock = stocks > 1 ? 1 + i : 0;
    const q = stocks + i;
    const quality = size > stocks ? get(state, q) : 1;
    const added = value(Input.added, cell);
    if (stock > 0) {
      put(next, stock, value(Input.carryover, i) * get(state, stock));
      put(jacobian, stock * stride + stock, value(Input.carryover, i));
    }
    addTo(next, stock, quality * added);
    if (size === stocks) continue;
    put(jacobian, stock * stride + q, added);
    const offAir = 1 - value(Input.onAir, cell);
    const recovery = offAir * (stock > 0 ? 1 - value(Input.carryover, i) : rate);
    const kept = value(Input.unworn, cell) - recovery;
    let pooled: f64 = 0;
    for (let j = 0, other = period; pooling && j < themes; j++, other += periods) {
      if (j === i) continue;
      const effect = value(Input.onAir, other) * value(Input.pooling, i * themes + j);
      put(jacobian, q * stride + stocks + j, effect);
      pooled += effect * get(state, stocks + j);
    }
    put(next, q, kept * quality + recovery + pooled);
    put(jacobian, q * stride + q, kept);
    if (dynamic) put(jacobian, q * stride, offAir * get(notes, 1) * (1 - quality));
  }
}

/** The derivative by the Jacobian's entry (i, k). */
function byEntry(half: usize, covariance: usize, i: i32, k: i32): f64 {
  return covariance ? 2 * rowDot(at(half, i * stride), at(covariance, k * stride)) : 0;
}

/**
 * Sets `byState`. A path has no `covariance`. The filter gives that and `half`, from which the Jacobian's adjoint follows; it has
 * no use for the adjoint of being on air, so it skips the terms that only add to that.
 */
export function advanceReverse(
  period: i32,
  state: usize,
  notes: usize,
  byNext: usize,
  byRate: f64,
  covariance: usize,
  half: usize,
  byState: usize,
): void {
  const rate = get(notes, 0);
  const rateSlope = get(notes, 1);
  const byCorner = byEntry(half, covariance, 0, 0);
  let byRateSlope = -byCorner * get(state, 0);
  byRate -= get(byNext, 0) * get(state, 0) + byCorner;
  clear(byState, stride);
  for (let i = 0, cell = period; i < themes; i++, cell += periods) {
    const stock = stocks > 1 ? 1 + i : 0;
    const q = stocks + i;
    const byStock = get(byNext, stock);
    if (stock > 0) {
      put(byState, stock, byStock * value(Input.carryover, i));
      addAdjoint(Input.carryover, i, byStock * get(state, stock) + byEntry(half, covariance, stock, stock));
    }
    if (size === stocks) {
      addAdjoint(Input.added, cell, byStock);
      continue;
    }
    const quality = get(state, q);
    const byQuality = get(byNext, q);
    const offAir = 1 - value(Input.onAir, cell);
    const forgotten = stock > 0 ? 1 - value(Input.carryover, i) : rate;
    const byKept = byQuality * quality + byEntry(half, covariance, q, q);
    const byRecovery = byQuality - byKept;
    const byEdge = dynamic && offAir !== 0 ? offAir * byEntry(half, covariance, q, 0) : 0;
    addAdjoint(Input.added, cell, byStock * quality + byEntry(half, covariance, stock, q));
    addAdjoint(Input.unworn, cell, byKept);
    if (!covariance) addAdjoint(Input.onAir, cell, -byRecovery * forgotten);
    if (stock > 0) addAdjoint(Input.carryover, i, -offAir * byRecovery);
    else byRate += offAir * byRecovery;
    byRateSlope += byEdge * (1 - quality);
    const kept = value(Input.unworn, cell) - offAir * forgotten;
    addTo(byState, q, byStock * value(Input.added, cell) + byQuality * kept - byEdge * rateSlope);
    for (let j = 0, other = period; pooling && j < themes; j++, other += periods) {
      const onAir = value(Input.onAir, other);
      if (j === i || (covariance && onAir === 0)) continue;
      const effect = value(Input.pooling, i * themes + j);
      const byEffect = byQuality * get(state, stocks + j) + byEntry(half, covariance, q, stocks + j);
      addAdjoint(Input.pooling, i * themes + j, byEffect * onAir);
      if (!covariance) addAdjoint(Input.onAir, other, byEffect * effect);
      addTo(byState, stocks + j, byQuality * effect * onAir);
    }
  }
  const direct = get(byNext, 0) * (1 - rate) - byCorner * rateSlope;
  put(byState, 0, direct + forgetReverse(period, get(state, 0), notes, byRate, byRateSlope));
}
