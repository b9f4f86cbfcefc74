// Goodwill without shocks, which a lift test is set against. `sizes` and `tape` are those of goodwill-filter.as.ts.
import {
  advance,
  advanceBack,
  begin,
  credit,
  forget,
  OPENING,
  size,
  stocks,
  stride,
  themes,
  totalOf,
  weighRows,
  width,
} from './goodwill-step.as';
import { at, clear, get, put } from './vector.as';

/** `sign` times a weighted sum of goodwill before `until`, on the path with no shocks. Adds its derivatives to the slopes. */
export function weighGoodwill(
  sizes: usize,
  parameters: usize,
  pressure: usize,
  pressureSlope: usize,
  drivers: usize,
  weights: usize,
  sign: f64,
  until: i32,
  tape: usize,
  parameterSlopes: usize,
): f64 {
  begin(sizes, parameters, parameterSlopes, tape);
  const square = stride * stride;
  const page = 2 * square + 2 * stride + 8;
  // With no shocks there is no covariance.
  const zeros = at(tape, (load<i32>(sizes) + 1) * page);
  const byState = at(zeros, square);
  const byNext = at(byState, stride);
  clear(zeros, page);
  let sum: f64 = 0;
  for (let t = 0; t < until; t++) {
    const state = at(tape, t * page + 2 * square);
    const notes = at(state, 2 * stride);
    forget(get(state, 0), at(drivers, 2 * t), notes);
    advance(state, at(pressure, t * width), notes, at(state, page), at(tape, t * page + square));
    sum += get(weights, t) * totalOf(at(state, page), stocks);
  }
  for (let t = until - 1; t >= 0; t--) {
    const state = at(tape, t * page + 2 * square);
    for (let i = 0; i < size; i++) put(byNext, i, get(byState, i) + (i < stocks ? sign * get(weights, t) : 0));
    weighRows(byState, byNext, at(tape, t * page + square));
    const cell = t * width;
    const driver = at(drivers, 2 * t);
    const notes = at(state, 2 * stride);
    advanceBack(state, zeros, at(pressure, cell), at(pressureSlope, cell), driver, notes, byNext, zeros, byState);
  }
  for (let i = 0; i < themes; i++) credit(OPENING, i, get(byState, stocks > 1 ? 1 + i : 0));
  return sign * sum;
}
