// The Kalman log likelihood of goodwill, extended where forgetting is dynamic, with its gradient by a reverse pass.
import { plus } from '../../../../numerics/kernels/lanes.as';
import { at, clear, get, put } from '../../../../numerics/kernels/vector.as';
import { Input, NOTES } from './inputs';
import {
  addAdjoint,
  addTo,
  advance,
  advanceReverse,
  periods,
  rowDot,
  size,
  start,
  startReverse,
  stocks,
  stride,
  value,
} from './step.as';

export { bind } from './step.as';

/** Room for the non-zero entries of two rows of a Jacobian of up to 100 states. */
const ENTRIES = memory.data(2400, 16);

function storeTransposed(to: usize, row: usize, upper: v128, lower: v128): void {
  v128.store(to, f64x2.shuffle(upper, lower, 0, 2));
  v128.store(to + row, f64x2.shuffle(upper, lower, 1, 3));
}

/**
 * out = (J·matrix)′, where J's entry (i, k) is at i·down + k·across. It takes two rows and two columns at a time, and
 * skips the zeros that most of J is. Padding rows and columns hold zeros.
 */
function applySparse(jacobian: usize, down: i32, across: i32, matrix: usize, out: usize): void {
  const row = (<usize>stride) << 3;
  const below = (<usize>down) << 3;
  const beside = (<usize>across) << 3;
  for (let i: usize = 0; i < row; i += 16, jacobian += 2 * below) {
    let last = ENTRIES;
    for (let entry = jacobian, k: usize = 0, end = row * size; k < end; k += row, entry += beside) {
      store<u64>(last, load<u64>(entry));
      store<u64>(last, load<u64>(entry + below), 8);
      store<usize>(last, matrix + k, 16);
      last += (load<u64>(entry) | load<u64>(entry + below)) !== 0 ? 24 : 0;
    }
    for (let j: usize = 0, to = out + i; j < row; j += 16, to += 2 * row) {
      let upper = f64x2.splat(0);
      let lower = upper;
      for (let entry = ENTRIES; entry < last; entry += 24) {
        const pair = v128.load(load<usize>(entry, 16) + j);
        upper = f64x2.add(upper, f64x2.mul(v128.load64_splat(entry), pair));
        lower = f64x2.add(lower, f64x2.mul(v128.load64_splat(entry, 8), pair));
      }
      storeTransposed(to, row, upper, lower);
    }
  }
}

/** The same for a stride of 4 or 6, where two rows of sums fit in registers. Looking for zeros would cost more than it saves. */
function applySmall(columns: i32, jacobian: usize, down: i32, across: i32, matrix: usize, out: usize): void {
  const row = at(0, columns);
  const below = at(0, down);
  const beside = at(0, across);
  const end = matrix + row * size;
  for (let to = out; to < out + row; to += 16, jacobian += 2 * below) {
    let a = f64x2.splat(0),
      b = a,
      c = a,
      d = a,
      e = a,
      f = a;
    for (let entry = jacobian, from = matrix; from < end; from += row, entry += beside) {
      const upper = v128.load64_splat(entry);
      const lower = v128.load64_splat(entry + below);
      a = plus(a, upper, v128.load(from));
      b = plus(b, lower, v128.load(from));
      c = plus(c, upper, v128.load(from, 16));
      d = plus(d, lower, v128.load(from, 16));
      if (columns === 4) continue;
      e = plus(e, upper, v128.load(from, 32));
      f = plus(f, lower, v128.load(from, 32));
    }
    storeTransposed(to, row, a, b);
    storeTransposed(to + 2 * row, row, c, d);
    if (columns === 6) storeTransposed(to + 4 * row, row, e, f);
  }
}

function applyTo(jacobian: usize, down: i32, across: i32, matrix: usize, out: usize): void {
  if (stride === 4) inline.always(applySmall(4, jacobian, down, across, matrix, out));
  else if (stride === 6) inline.always(applySmall(6, jacobian, down, across, matrix, out));
  else applySparse(jacobian, down, across, matrix, out);
}

/** out = J·matrix·J′ for a symmetric matrix, which leaves matrix·J′ in `half`. */
function sandwich(jacobian: usize, down: i32, across: i32, matrix: usize, half: usize, out: usize): void {
  applyTo(jacobian, down, across, matrix, half);
  applyTo(jacobian, down, across, half, out);
}

/** out = matrix + ½·(link·s′ + s·link′), where s marks the stocks. */
function addLink(out: usize, matrix: usize, link: usize): void {
  const row = at(0, stride);
  const count = stocks;
  for (let j = 0; j < stride; j += 2) {
    const marks = f64x2.replace_lane(f64x2.splat(j < count ? 0.5 : 0), 1, j + 1 < count ? 0.5 : 0);
    const halves = f64x2.mul(v128.load(at(link, j)), f64x2.splat(0.5));
    for (let i = 0, place = at(0, j); i < size; i++, place += row) {
      const entry = v128.load(matrix + place);
      v128.store(
        out + place,
        plus(i < count ? f64x2.add(entry, halves) : entry, marks, v128.load64_splat(at(link, i))),
      );
    }
  }
}

function addRow(target: usize, factor: f64, row: usize): void {
  const factors = f64x2.splat(factor);
  for (const end = at(target, stride); target < end; target += 16, row += 16)
    v128.store(target, plus(v128.load(target), factors, v128.load(row)));
}

function totalOfStocks(state: usize): f64 {
  let total: f64 = 0;
  for (let i = 0; i < stocks; i++) total += get(state, i);
  return total;
}

/** A page: the covariance, Jacobian and state before a period; the state's covariance with sales; and notes. */
function pageLength(): i32 {
  return 2 * stride * (stride + 1) + NOTES;
}

/** The likelihood leaves out its constant. There is a page for each period, and three more. */
export function filter(pages: usize, out: usize): void {
  const square = stride * stride;
  const page = pageLength();
  const half = at(pages, (periods + 1) * page);
  start(at(pages, 2 * square));
  put(pages, 0, value(Input.startVariance));
  let sum: f64 = 0;
  let product: f64 = 1;
  for (let t = 0; t < periods; t++) {
    const covariance = at(pages, t * page);
    const state = at(covariance, 2 * square);
    const link = at(state, stride);
    const notes = at(link, stride);
    const ahead = at(covariance, page);
    const next = at(state, page);
    advance(t, state, notes, next, at(covariance, square));
    sandwich(at(covariance, square), stride, 1, covariance, half, ahead);
    addTo(ahead, 0, value(Input.shockVariance));
    for (let i = stocks; i < size; i++) addTo(ahead, i * stride + i, value(Input.qualityVariance));
    clear(link, stride);
    for (let i = 0; i < stocks; i++) addRow(link, 1, at(ahead, i * stride));
    const precision = value(Input.seen, t) / (totalOfStocks(link) + value(Input.noiseVariance));
    const error = value(Input.observed, t) - totalOfStocks(next);
    put(notes, 5, precision);
    put(notes, 6, error * precision);
    if (precision === 0) continue;
    addRow(next, error * precision, link);
    for (let i = 0; i < size; i++) addRow(at(ahead, i * stride), -get(link, i) * precision, link);
    sum += error * error * precision;
    product *= precision;
    if (product > 1e200 || product < 1e-200) {
      sum -= Math.log(product);
      product = 1;
    }
  }
  put(out, 0, (Math.log(product) - sum) / 2);
}

export function filterReverse(pages: usize, byOut: usize): void {
  const weight = get(byOut, 0);
  const square = stride * stride;
  const page = pageLength();
  const half = at(pages, (periods + 1) * page);
  const byAhead = at(half, page);
  const byCovariance = at(byAhead, square);
  const byState = at(byAhead, 2 * square);
  const byNext = at(byState, stride);
  const byLink = at(half, square);
  clear(byAhead, page);
  for (let t = periods - 1; t >= 0; t--) {
    const covariance = at(pages, t * page);
    const state = at(covariance, 2 * square);
    const link = at(state, stride);
    const notes = at(link, stride);
    const precision = get(notes, 5);
    const surprise = get(notes, 6);
    const along = rowDot(byState, link) * precision;
    const byError = along - weight * surprise;
    let byTotal = -along * surprise - (weight * (precision - surprise * surprise)) / 2;
    for (let i = 0; i < size; i++) {
      const pull = rowDot(at(byCovariance, i * stride), link) * precision;
      byTotal += pull * get(link, i) * precision;
      put(byLink, i, get(byState, i) * surprise - 2 * pull);
      put(byNext, i, get(byState, i) - (i < stocks ? byError : 0));
    }
    addAdjoint(Input.observed, t, byError);
    addAdjoint(Input.noiseVariance, 0, byTotal);
    for (let i = 0; i < stocks; i++) addTo(byLink, i, byTotal);
    addLink(byAhead, byCovariance, byLink);
    addAdjoint(Input.shockVariance, 0, get(byAhead, 0));
    for (let i = stocks; i < size; i++) addAdjoint(Input.qualityVariance, 0, get(byAhead, i * stride + i));
    sandwich(at(covariance, square), 1, stride, byAhead, half, byCovariance);
    advanceReverse(t, state, notes, byNext, 0, covariance, half, byState);
  }
  addAdjoint(Input.startVariance, 0, get(byCovariance, 0));
  startReverse(byState);
}
