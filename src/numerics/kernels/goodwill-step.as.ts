// One period of Bruce's (2008) goodwill and qualities, and its reverse for the gradient. models/advertising/response.ts
// lays out `values`, and dynamics.ts is the plain version.
import { at, clear, get, put } from './vector.as';

// Rows of `values`, each with a number for every theme.
const CARRY = 3;
const COPY = 4;
const REPETITION = 5;
const INTERACTION = 6;
const AMPLITUDE = 7;
export const OPENING = 8;
export const ROWS = 9;
// The scalars after them, and then the pooling matrix.
const PERSISTENCE = 0;
export const NOISE = 1;
export const DRIFT = 2;
export const OPENING_VARIANCE = 3;
export const QUALITY_NOISE = 4;
const RHO = 5;
const SHAPE = 10;
const CENTRE = 11;
const SPREAD = 12;
const SCALARS = 14;
const KNEE = 0.2;

// The call's sizes and arrays. The state is the noisy stock, any stocks of single themes, and any qualities.
export let themes = 0;
export let width = 0;
export let stocks = 0;
export let size = 0;
export let stride = 0;
let dynamic = false;
let pooling = false;
let values: usize = 0;
let slopes: usize = 0;

export function value(row: i32, i: i32): f64 {
  return get(values, row * width + i);
}

export function bump(array: usize, index: i32, amount: f64): void {
  put(array, index, get(array, index) + amount);
}

export function credit(row: i32, i: i32, amount: f64): void {
  bump(slopes, row * width + i, amount);
}

export function addRow(target: usize, factor: f64, row: usize): void {
  const factors = f64x2.splat(factor);
  for (const end = at(target, stride); target < end; target += 16, row += 16) {
    v128.store(target, f64x2.add(v128.load(target), f64x2.mul(factors, v128.load(row))));
  }
}

/** out = Σ weights[i] · row i */
export function weighRows(out: usize, weights: usize, rows: usize): void {
  const down = at(0, stride);
  const end = at(weights, size);
  for (let j: usize = 0; j < down; j += 16) {
    let sum = f64x2.splat(0);
    for (let weight = weights, from = rows + j; weight < end; weight += 8, from += down)
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(weight), v128.load(from)));
    v128.store(out + j, sum);
  }
}

export function rowDot(a: usize, b: usize): f64 {
  let sum = f64x2.splat(0);
  for (const end = at(a, stride); a < end; a += 16, b += 16)
    sum = f64x2.add(sum, f64x2.mul(v128.load(a), v128.load(b)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Equation (2). Notes the rate, its slope in goodwill, and what the reverse pass needs. */
export function forget(goodwill: f64, drivers: usize, notes: usize): void {
  if (!dynamic) {
    put(notes, 0, 1 - value(ROWS, PERSISTENCE));
    put(notes, 1, 0);
    return;
  }
  const root = Math.sqrt(goodwill * goodwill + KNEE * KNEE);
  const z = (Math.log((goodwill + root) / KNEE) - value(ROWS, CENTRE)) / value(ROWS, SPREAD);
  const outside = value(ROWS, RHO + 3) * get(drivers, 0) + value(ROWS, RHO + 4) * get(drivers, 1);
  const index = value(ROWS, RHO) + z * (value(ROWS, RHO + 1) + z * value(ROWS, RHO + 2)) + outside;
  const logistic = 1 / (1 + Math.exp(-max(index, -300)));
  const logLogistic = Math.log(logistic);
  const rate = Math.exp(value(ROWS, SHAPE) * logLogistic);
  const indexSlope = (value(ROWS, RHO + 1) + 2 * z * value(ROWS, RHO + 2)) / (root * value(ROWS, SPREAD));
  put(notes, 0, rate);
  put(notes, 1, rate * value(ROWS, SHAPE) * (1 - logistic) * indexSlope);
  put(notes, 2, z);
  put(notes, 3, logistic);
  put(notes, 4, logLogistic);
}

/** Credits the parameters of forgetting, and returns the derivative by goodwill through the rate and its slope. */
function forgetBack(goodwill: f64, drivers: usize, notes: usize, byRate: f64, byRateSlope: f64): f64 {
  if (!dynamic) {
    credit(ROWS, PERSISTENCE, -byRate);
    return 0;
  }
  const shape = value(ROWS, SHAPE);
  const z = get(notes, 2);
  const logistic = get(notes, 3);
  const square = goodwill * goodwill + KNEE * KNEE;
  const zSlope = 1 / (Math.sqrt(square) * value(ROWS, SPREAD));
  const tilt = value(ROWS, RHO + 1) + 2 * z * value(ROWS, RHO + 2);
  const steepness = get(notes, 0) * shape * (1 - logistic);
  const byIndex = byRate * steepness + byRateSlope * get(notes, 1) * (shape * (1 - logistic) - logistic);
  const byTilt = byRateSlope * steepness * zSlope;
  const byZ = byIndex * tilt + 2 * byTilt * value(ROWS, RHO + 2);
  credit(ROWS, RHO, byIndex);
  credit(ROWS, RHO + 1, byIndex * z + byTilt);
  credit(ROWS, RHO + 2, (byIndex * z + 2 * byTilt) * z);
  credit(ROWS, RHO + 3, byIndex * get(drivers, 0));
  credit(ROWS, RHO + 4, byIndex * get(drivers, 1));
  credit(
    ROWS,
    SHAPE,
    byRate * get(notes, 0) * get(notes, 4) + byRateSlope * get(notes, 1) * (get(notes, 4) + 1 / shape),
  );
  credit(ROWS, CENTRE, -byZ / value(ROWS, SPREAD));
  return byZ * zSlope - (byTilt * tilt * goodwill) / square;
}

export function totalOf(array: usize, length: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < length; i++) total += get(array, i);
  return total;
}

/** Equations (1) and (3) to (5), and their Jacobian. Entries that a model never uses stay zero from the start. */
export function advance(state: usize, pressure: usize, notes: usize, next: usize, jacobian: usize): void {
  const rate = get(notes, 0);
  const total = totalOf(pressure, themes);
  put(next, 0, (1 - rate) * get(state, 0));
  put(jacobian, 0, 1 - rate - get(notes, 1) * get(state, 0));
  for (let i = 0; i < themes; i++) {
    const g = get(pressure, i);
    const stock = stocks > 1 ? 1 + i : 0;
    const q = stocks + i;
    const quality = size > stocks ? get(state, q) : 1;
    const input = value(AMPLITUDE, i) * g * (1 + value(INTERACTION, i) * (total - g));
    if (stock > 0) {
      put(next, stock, value(CARRY, i) * get(state, stock));
      put(jacobian, stock * stride + stock, value(CARRY, i));
    }
    bump(next, stock, quality * input);
    if (size === stocks) continue;
    put(jacobian, stock * stride + q, input);
    const recovery = g > 0 ? 0 : stock > 0 ? 1 - value(CARRY, i) : rate;
    const kept = 1 - value(COPY, i) - value(REPETITION, i) * g - recovery;
    let pooled: f64 = 0;
    for (let j = 0; pooling && j < themes; j++) {
      const effect = get(pressure, j) > 0 ? value(ROWS, SCALARS + i * themes + j) : 0;
      put(jacobian, q * stride + stocks + j, effect);
      pooled += effect * get(state, stocks + j);
    }
    put(next, q, kept * quality + recovery + pooled);
    put(jacobian, q * stride + q, kept);
    if (dynamic) put(jacobian, q * stride, g > 0 ? 0 : get(notes, 1) * (1 - quality));
  }
}

/** The derivative by the Jacobian's entry (i, k). */
function byEntry(half: usize, covariance: usize, i: i32, k: i32): f64 {
  return 2 * rowDot(at(half, i * stride), at(covariance, k * stride));
}

/** The reverse of `advance`. `byState` comes with the part that flows through the Jacobian. */
export function advanceBack(
  state: usize,
  covariance: usize,
  pressure: usize,
  pressureSlope: usize,
  drivers: usize,
  notes: usize,
  byNext: usize,
  half: usize,
  byState: usize,
): void {
  const total = totalOf(pressure, themes);
  const byCorner = byEntry(half, covariance, 0, 0);
  // The rate moves the mean and the Jacobian. The first way back to goodwill is in `byState` already.
  let throughMean = -get(byNext, 0) * get(state, 0);
  let throughJacobian = -byCorner;
  let byRateSlope = -byCorner * get(state, 0);
  let byTotal: f64 = 0;
  for (let i = 0; i < themes; i++) {
    const g = get(pressure, i);
    const stock = stocks > 1 ? 1 + i : 0;
    const q = stocks + i;
    const quality = size > stocks ? get(state, q) : 1;
    if (stock > 0) credit(CARRY, i, get(byNext, stock) * get(state, stock) + byEntry(half, covariance, stock, stock));
    let byPressure: f64 = 0;
    if (g > 0) {
      const byInput = get(byNext, stock) * quality + (size > stocks ? byEntry(half, covariance, stock, q) : 0);
      const boost = 1 + value(INTERACTION, i) * (total - g);
      const byBoost = byInput * value(AMPLITUDE, i) * g;
      credit(AMPLITUDE, i, byInput * g * boost);
      credit(INTERACTION, i, byBoost * (total - g));
      byTotal += byBoost * value(INTERACTION, i);
      byPressure = byInput * value(AMPLITUDE, i) * boost - byBoost * value(INTERACTION, i);
    }
    if (size > stocks) {
      const byKept = get(byNext, q) * quality + byEntry(half, covariance, q, q);
      credit(COPY, i, -byKept);
      credit(REPETITION, i, -byKept * g);
      byPressure -= byKept * value(REPETITION, i);
      if (g === 0 && stock > 0) credit(CARRY, i, byKept - get(byNext, q));
      if (g === 0 && stock === 0) {
        throughMean += get(byNext, q) * (1 - quality);
        throughJacobian -= byKept - get(byNext, q) * quality;
      }
      if (g === 0 && dynamic) {
        const byEdge = byEntry(half, covariance, q, 0);
        byRateSlope += byEdge * (1 - quality);
        bump(byState, q, -byEdge * get(notes, 1));
      }
      for (let j = 0; pooling && j < themes; j++) {
        if (j === i || get(pressure, j) === 0) continue;
        const byEffect = get(byNext, q) * get(state, stocks + j) + byEntry(half, covariance, q, stocks + j);
        credit(ROWS, SCALARS + i * themes + j, byEffect);
      }
    }
    credit(0, i, byPressure * get(pressureSlope, i));
  }
  for (let i = 0; i < themes; i++) credit(0, i, byTotal * get(pressureSlope, i));
  const byGoodwill = forgetBack(get(state, 0), drivers, notes, throughMean + throughJacobian, byRateSlope);
  bump(byState, 0, byGoodwill - (throughMean + byCorner) * get(notes, 1));
}

/** Takes in a call's sizes and arrays, and puts the opening state on the tape's first page. */
export function begin(sizes: usize, parameters: usize, parameterSlopes: usize, tape: usize): void {
  themes = load<i32>(sizes, 4);
  stocks = load<i32>(sizes, 8);
  size = load<i32>(sizes, 12);
  dynamic = load<i32>(sizes, 16) !== 0;
  pooling = load<i32>(sizes, 20) !== 0;
  width = themes + (themes & 1);
  stride = size + (size & 1);
  values = parameters;
  slopes = parameterSlopes;
  const opening = at(tape, 2 * stride * stride);
  clear(opening, stride);
  for (let i = 0; i < themes; i++) bump(opening, stocks > 1 ? 1 + i : 0, value(OPENING, i));
  for (let i = stocks; i < size; i++) put(opening, i, 1);
}
