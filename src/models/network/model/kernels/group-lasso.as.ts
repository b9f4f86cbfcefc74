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

export function bindState(coefficientsAt: usize, unexplainedAt: usize, scratchAt: usize): void {
  coefficients = coefficientsAt;
  unexplained = unexplainedAt;
  scratch = scratchAt;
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
  return load<i32>(starts + ((<usize>group) << 2));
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
  for (let group = 0; group < groups; group++)
    largest = max(largest, inline.always(update(k, group, startOf(group), startOf(group + 1), threshold)));
  return largest;
}

/** Puts in `scratch` what the other equations' errors say about two columns. The second may lie past the end. */
function weigh(k: i32, column: i32): void {
  const down = at(0, columns);
  const omegas = at(precision, k * equations);
  const end = at(omegas, equations & ~1);
  let from = at(unexplained, column);
  let even = f64x2.splat(0);
  let odd = even;
  for (let omega = omegas; omega < end; omega += 16, from += 2 * down) {
    even = f64x2.add(even, f64x2.mul(v128.load64_splat(omega), v128.load(from)));
    odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(omega, 8), v128.load(from + down)));
  }
  if (equations & 1) even = f64x2.add(even, f64x2.mul(v128.load64_splat(end), v128.load(from)));
  const all = f64x2.div(f64x2.add(even, odd), f64x2.splat(get(omegas, k)));
  v128.store(at(scratch, column), f64x2.sub(all, v128.load(at(unexplained, k * columns + column))));
}

/** As `sweep`, for the groups that are not zero, which are few. */
export function sweepActive(k: i32, threshold: f64): f64 {
  const own = at(coefficients, k * columns);
  let largest: f64 = 0;
  for (let column = 0, group = 0; column < columns; column++) {
    if (get(own, column) === 0) continue;
    while (startOf(group + 1) <= column) group++;
    const first = startOf(group);
    const end = startOf(group + 1);
    for (let c = first; c < end; c += 2) weigh(k, c);
    largest = max(largest, update(k, group, first, end, threshold));
    column = end - 1;
  }
  return largest;
}
