// Block coordinate descent for a system of regressions on the same regressors. group-lasso.ts names the arrays.
import { addScaled, at, dot, get, put } from '../../../../numerics/kernels/vector.as';

let equations = 0;
let columns = 0;
let groups = 0;
let ridge: f64 = 0;
let starts: usize = 0;
let gram: usize = 0;
let cross: usize = 0;
let curvature: usize = 0;
let weights: usize = 0;
let precision: usize = 0;
let coefficients: usize = 0;
let unexplained: usize = 0;
let scratch: usize = 0;
let ties: usize = 0;
let pulls: usize = 0;

export function bindShape(
  equationCount: i32,
  columnCount: i32,
  groupCount: i32,
  startsAt: usize,
  ridgeShare: f64,
): void {
  ridge = ridgeShare;
  equations = equationCount;
  columns = columnCount;
  groups = groupCount;
  starts = startsAt;
}

export function bindProblem(gramAt: usize, crossAt: usize, curvatureAt: usize, weightsAt: usize, omegaAt: usize): void {
  gram = gramAt;
  cross = crossAt;
  curvature = curvatureAt;
  weights = weightsAt;
  precision = omegaAt;
}

export function bindState(
  coefficientsAt: usize,
  unexplainedAt: usize,
  scratchAt: usize,
  tiesAt: usize,
  pullsAt: usize,
): void {
  coefficients = coefficientsAt;
  unexplained = unexplainedAt;
  scratch = scratchAt;
  ties = tiesAt;
  pulls = pullsAt;
}

/** Brings `unexplained` into line with coefficients that were set from outside. */
export function refresh(): void {
  memory.copy(unexplained, cross, (<usize>(equations * columns)) << 3);
  for (let k = 0; k < equations; k++) {
    for (let c = 0; c < columns; c++) {
      const value = get(coefficients, k * columns + c);
      if (value !== 0) addScaled(at(unexplained, k * columns), -value, at(gram, c * columns), columns);
    }
  }
}

/** How much of a response's mean square its coefficients explain. */
export function explained(k: i32): f64 {
  const own = at(coefficients, k * columns);
  return dot(own, at(cross, k * columns), columns) + dot(own, at(unexplained, k * columns), columns);
}

/** Moves a group to its best, given what the other equations' errors say in `scratch`. Returns the largest change. */
function update(k: i32, group: i32, first: i32, end: i32, threshold: f64): f64 {
  const own = at(coefficients, k * columns);
  const slope = at(unexplained, k * columns);
  const target = at(scratch, columns);
  const lipschitz = get(curvature, group);
  let square: f64 = 0;
  for (let c = first; c < end; c++) {
    const value = lipschitz * get(own, c) + get(slope, c) + get(scratch, c);
    put(target, c, value);
    square += value * value;
  }
  const limit = threshold * get(weights, k * groups + group);
  const kept = square > limit * limit ? (1 - limit / sqrt(square)) / (lipschitz + ridge * limit) : 0;
  let largest: f64 = 0;
  for (let c = first; c < end; c++) {
    const value = kept === 0 ? 0 : kept * get(target, c);
    const change = value - get(own, c);
    if (change === 0) continue;
    put(own, c, value);
    addScaled(slope, -change, at(gram, c * columns), columns);
    largest = max(largest, abs(change));
  }
  return largest;
}

function startOf(group: i32): i32 {
  return entry(starts, group);
}

/** Updates each group of one equation once, and returns the largest change in a coefficient. */
export function sweep(k: i32, threshold: f64): f64 {
  // What the other equations' errors say about this one's stays fixed during its sweep.
  memory.fill(scratch, 0, (<usize>columns) << 3);
  for (let other = 0; other < equations; other++) {
    const omega = get(precision, k * equations + other);
    if (omega === 0 || other === k) continue;
    addScaled(scratch, omega / get(precision, k * equations + k), at(unexplained, other * columns), columns);
  }
  let largest: f64 = 0;
  const own = at(coefficients, k * columns);
  const slope = at(unexplained, k * columns);
  const penalties = at(weights, k * groups);
  for (let group = 0, first = 0, end = 0; group < groups; group++, first = end) {
    end = startOf(group + 1);
    // Most groups are at zero, and stay there.
    let square: f64 = 0;
    let bits: i64 = 0;
    for (let c = first; c < end; c++) {
      const value = get(slope, c) + get(scratch, c);
      square += value * value;
      bits |= load<i64>(at(own, c));
    }
    const limit = threshold * get(penalties, group);
    if (bits !== 0 || square > limit * limit) largest = max(largest, update(k, group, first, end, threshold));
  }
  return largest;
}

function entry(list: usize, index: i32): i32 {
  return load<i32>(list + ((<usize>index) << 2));
}

function enter(list: usize, index: i32, value: i32): void {
  store<i32>(list + ((<usize>index) << 2), value);
}

function isZero(k: i32, group: i32): bool {
  for (let c = startOf(group); c < startOf(group + 1); c++) if (get(coefficients, k * columns + c) !== 0) return false;
  return true;
}

/** For each equation, the others that its errors are tied to and their weights, after the count of those. */
export function tie(): void {
  for (let k = 0; k < equations; k++) {
    const list = tiesOf(k);
    let count = 0;
    for (let other = 0; other < equations; other++) {
      const omega = get(precision, k * equations + other);
      if (omega === 0 || other === k) continue;
      put(pulls, k * equations + count, omega / get(precision, k * equations + k));
      enter(list, ++count, <i32>at(unexplained, other * columns));
    }
    enter(list, 0, count);
  }
}

function tiesOf(k: i32): usize {
  return ties + ((<usize>(k * equations)) << 2);
}

/** What the other equations' errors say of one regressor's slope, after `tie`. */
export function pullOn(k: i32, column: i32): f64 {
  const list = tiesOf(k);
  let total: f64 = 0;
  for (let i = 0, count = entry(list, 0); i < count; i++)
    total += get(pulls, k * equations + i) * get(<usize>entry(list, i + 1), column);
  return total;
}

/** Lists each equation that has groups not at zero, followed by those groups and −1. The last is followed by another −1. */
function listActive(list: usize): void {
  let length = 0;
  for (let k = 0; k < equations; k++) {
    const own = at(coefficients, k * columns);
    const first = length++;
    for (let c = 0, group = 0; c < columns; c++) {
      if (load<i64>(at(own, c)) << 1 === 0) continue;
      while (startOf(group + 1) <= c) group++;
      enter(list, length++, group);
      c = startOf(group + 1) - 1;
    }
    enter(list, first, k);
    if (length === first + 1) length = first;
    else enter(list, length++, -1);
  }
  enter(list, length, -1);
}

/** After `tie`, sweeps the groups that are not zero, which are few, until none moves by `tolerance`. `list` is room for them. */
export function settle(thresholds: usize, list: usize, tolerance: f64, mostSweeps: i32): void {
  listActive(list);
  for (let count = 0; count < mostSweeps; count++) {
    let largest: f64 = 0;
    for (let place = 0; entry(list, place) >= 0; place++) {
      const k = entry(list, place);
      while (entry(list, ++place) >= 0) {
        const group = entry(list, place);
        const first = startOf(group);
        const end = startOf(group + 1);
        for (let c = first; c < end; c++) put(scratch, c, inline.always(pullOn(k, c)));
        largest = max(largest, update(k, group, first, end, get(thresholds, k)));
      }
    }
    if (largest < tolerance) return;
  }
}

/** Sweeps each equation that has a group at zero which may leave it, and returns the largest change. */
export function admit(thresholds: usize): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < equations; k++) {
    let group = 0;
    while (group < groups && !(get(weights, k * groups + group) < Infinity && isZero(k, group))) group++;
    if (group < groups) largest = max(largest, sweep(k, get(thresholds, k)));
  }
  return largest;
}
