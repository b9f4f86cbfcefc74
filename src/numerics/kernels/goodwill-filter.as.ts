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
  width,
} from './goodwill-step.as';
import { at, clear, get, put } from './vector.as';

/** Room for the non-zero entries of two rows of a Jacobian of up to 100 states. */
const ENTRIES = memory.data(2400, 16);

/**
 * out = (J·matrix)′, where J's entry (i, k) is at i·down + k·across. It takes two rows and two columns at a time, and
 * skips the zeros that most of J is. Padding rows and columns hold zeros.
 */
function applyTo(jacobian: usize, down: i32, across: i32, matrix: usize, out: usize): void {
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
      v128.store(to, f64x2.shuffle(upper, lower, 0, 2));
      v128.store(to + row, f64x2.shuffle(upper, lower, 1, 3));
    }
  }
}

/** out = J·matrix·J′ for a symmetric matrix, which leaves matrix·J′ in `half`. */
function sandwich(jacobian: usize, down: i32, across: i32, matrix: usize, half: usize, out: usize): void {
  applyTo(jacobian, down, across, matrix, half);
  applyTo(jacobian, down, across, half, out);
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
    clear(byAhead, square);
    for (let i = 0; i < stocks; i++) bump(byLink, i, byTotal);
    for (let i = 0; i < size; i++) {
      addRow(at(byAhead, i * stride), 1, at(byCovariance, i * stride));
      if (i < stocks) addRow(at(byAhead, i * stride), 0.5, byLink);
      for (let k = 0; k < stocks; k++) bump(byAhead, i * stride + k, get(byLink, i) / 2);
    }
    credit(ROWS, DRIFT, get(byAhead, 0));
    for (let i = stocks; i < size; i++) credit(ROWS, QUALITY_NOISE, get(byAhead, i * stride + i));
    sandwich(jacobian, 1, stride, byAhead, half, byCovariance);
    clear(byState, stride);
    for (let i = 0; i < size; i++) addRow(byState, get(byNext, i), at(jacobian, i * stride));
    const cell = t * width;
    const driver = at(drivers, 2 * t);
    advanceBack(state, covariance, at(pressure, cell), at(pressureSlope, cell), driver, notes, byNext, half, byState);
  }
  credit(ROWS, OPENING_VARIANCE, get(byCovariance, 0));
  for (let i = 0; i < themes; i++) credit(OPENING, i, get(byState, stocks > 1 ? 1 + i : 0));
  return (Math.log(product) - sum) / 2;
}
