// The Kalman log likelihood of goodwill, extended where forgetting is dynamic, with its gradient by a reverse pass.
import {
  addRow,
  advance,
  advanceBack,
  begin,
  bump,
  credit,
  DRIFT,
  forget,
  NOISE,
  OPENING,
  OPENING_VARIANCE,
  QUALITY_NOISE,
  rowDot,
  ROWS,
  size,
  stocks,
  stride,
  themes,
  totalOf,
  value,
  weighRows,
  width,
} from './goodwill-step.as';
import { plus } from './lanes.as';
import { at, clear, get, put } from './vector.as';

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

/**
 * `sizes` holds the numbers of periods, themes, stocks and states, and whether forgetting is dynamic and themes pool.
 * With `stride` the even number of states, a page of `tape` has 2·stride·(stride + 1) + 8 numbers, and there is one for
 * each period and three more. The likelihood leaves out its constant.
 */
export function filterGoodwill(
  sizes: usize,
  parameters: usize,
  pressure: usize,
  pressureSlope: usize,
  drivers: usize,
  residuals: usize,
  seen: usize,
  tape: usize,
  parameterSlopes: usize,
  residualSlopes: usize,
): f64 {
  const periods = load<i32>(sizes);
  begin(sizes, parameters, parameterSlopes, tape);
  // A page: the covariance, Jacobian and state before a period; the state's covariance with sales; and notes.
  const square = stride * stride;
  const page = 2 * square + 2 * stride + 8;
  const half = at(tape, (periods + 1) * page);
  const byAhead = at(half, page);
  const byCovariance = at(byAhead, square);
  const byState = at(byAhead, 2 * square);
  const byNext = at(byState, stride);
  const byLink = at(half, square);

  put(tape, 0, value(ROWS, OPENING_VARIANCE));
  let sum: f64 = 0;
  let product: f64 = 1;
  for (let t = 0; t < periods; t++) {
    const covariance = at(tape, t * page);
    const state = at(covariance, 2 * square);
    const link = at(state, stride);
    const notes = at(link, stride);
    const ahead = at(covariance, page);
    const next = at(state, page);
    forget(get(state, 0), at(drivers, 2 * t), notes);
    advance(state, at(pressure, t * width), notes, next, at(covariance, square));
    sandwich(at(covariance, square), stride, 1, covariance, half, ahead);
    bump(ahead, 0, value(ROWS, DRIFT));
    for (let i = stocks; i < size; i++) bump(ahead, i * stride + i, value(ROWS, QUALITY_NOISE));
    clear(link, stride);
    for (let i = 0; i < stocks; i++) addRow(link, 1, at(ahead, i * stride));
    const precision = get(seen, t) / (totalOf(link, stocks) + value(ROWS, NOISE));
    const error = get(residuals, t) - totalOf(next, stocks);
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

  clear(byAhead, page);
  for (let t = periods - 1; t >= 0; t--) {
    const covariance = at(tape, t * page);
    const jacobian = at(covariance, square);
    const state = at(covariance, 2 * square);
    const link = at(state, stride);
    const notes = at(link, stride);
    const precision = get(notes, 5);
    const surprise = get(notes, 6);
    const along = rowDot(byState, link) * precision;
    let byTotal = -along * surprise - (precision - surprise * surprise) / 2;
    for (let i = 0; i < size; i++) {
      const pull = rowDot(at(byCovariance, i * stride), link) * precision;
      byTotal += pull * get(link, i) * precision;
      put(byLink, i, get(byState, i) * surprise - 2 * pull);
      put(byNext, i, get(byState, i) - (i < stocks ? along - surprise : 0));
    }
    put(residualSlopes, t, along - surprise);
    credit(ROWS, NOISE, byTotal);
    for (let i = 0; i < stocks; i++) bump(byLink, i, byTotal);
    addLink(byAhead, byCovariance, byLink);
    credit(ROWS, DRIFT, get(byAhead, 0));
    for (let i = stocks; i < size; i++) credit(ROWS, QUALITY_NOISE, get(byAhead, i * stride + i));
    sandwich(jacobian, 1, stride, byAhead, half, byCovariance);
    weighRows(byState, byNext, jacobian);
    const cell = t * width;
    const driver = at(drivers, 2 * t);
    advanceBack(state, covariance, at(pressure, cell), at(pressureSlope, cell), driver, notes, byNext, half, byState);
  }
  credit(ROWS, OPENING_VARIANCE, get(byCovariance, 0));
  for (let i = 0; i < themes; i++) credit(OPENING, i, get(byState, stocks > 1 ? 1 + i : 0));
  return (Math.log(product) - sum) / 2;
}
