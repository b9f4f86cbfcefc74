// See linear-filter.ts. `addresses` has those of the values and adjoints of each of these, in this order.
import { addRows, scan } from '../../autodiff/arrays.as';
import { adjointsOf, at, dot, dotRows, get, put, valuesOf } from '../../numerics/kernels/vector.as';

const INPUT = 0;
const BEFORE = 1;
const TAPS = 2;
const FEEDBACK = 3;
const RESULT = 4;

/** Copies a series, after `count` periods of what came before it. */
function padded(work: usize, count: i32, before: f64, input: usize, periods: i32): void {
  for (let k = 0; k < count; k++) put(work, k, before);
  memory.copy(at(work, count), input, periods << 3);
}

export function filter(regions: i32, columns: i32, periods: i32, taps: i32, addresses: usize, work: usize): void {
  memory.fill(valuesOf(addresses, RESULT), 0, (regions * columns * periods) << 3);
  for (let series = 0; series < regions * columns; series++) {
    const column = series % columns;
    const before = get(valuesOf(addresses, BEFORE), series);
    const out = at(valuesOf(addresses, RESULT), series * periods);
    padded(work, taps - 1, before, at(valuesOf(addresses, INPUT), series * periods), periods);
    addRows(taps, periods, out, at(work, taps - 1), -8, at(valuesOf(addresses, TAPS), column * taps), 8);
    scan(periods, out, 8, at(valuesOf(addresses, FEEDBACK), column), 0, out, 8, before);
  }
}

export function filterReverse(
  regions: i32,
  columns: i32,
  periods: i32,
  taps: i32,
  addresses: usize,
  work: usize,
  passesBack: bool,
): void {
  // The adjoint of each period's y, with what reaches it through later periods. Zeros follow it.
  const whole = at(work, periods + taps);
  const products = at(whole, periods + taps);
  for (let series = 0; series < regions * columns; series++) {
    const column = series % columns;
    const first = series * periods;
    const before = get(valuesOf(addresses, BEFORE), series);
    const feedback = at(valuesOf(addresses, FEEDBACK), column);
    const weights = at(valuesOf(addresses, TAPS), column * taps);
    const last = at(adjointsOf(addresses, RESULT), first + periods - 1);
    scan(periods, at(whole, periods - 1), -8, feedback, 0, last, -8, 0);

    const byFeedback = adjointsOf(addresses, FEEDBACK);
    const through = dot(at(whole, 1), at(valuesOf(addresses, RESULT), first), periods - 1);
    put(byFeedback, column, get(byFeedback, column) + get(whole, 0) * before + through);

    padded(work, taps - 1, before, at(valuesOf(addresses, INPUT), first), periods);
    dotRows(work, taps, 1, periods, whole, products);
    const byTaps = at(adjointsOf(addresses, TAPS), column * taps);
    let byBefore = get(whole, 0) * get(feedback, 0);
    let early: f64 = 0;
    for (let lag = 0; lag < taps; lag++) {
      put(byTaps, lag, get(byTaps, lag) + get(products, taps - 1 - lag));
      byBefore += get(weights, lag) * early;
      early += get(whole, lag);
    }
    put(adjointsOf(addresses, BEFORE), series, get(adjointsOf(addresses, BEFORE), series) + byBefore);
    if (passesBack) addRows(taps, periods, at(adjointsOf(addresses, INPUT), first), whole, 8, weights, 8);
  }
}
