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

/** Updates each group of one equation once, and returns the largest change in a coefficient. */
export function sweep(k: i32, threshold: f64): f64 {
  const own = at(coefficients, k * columns);
  const slope = at(unexplained, k * columns);
  const fromOthers = scratch;
  const target = at(scratch, columns);

  // What the other equations' errors say about this one's stays fixed during its sweep.
  memory.fill(fromOthers, 0, (<usize>columns) << 3);
  for (let other = 0; other < equations; other++) {
    const omega = get(precision, k * equations + other);
    if (omega === 0 || other === k) continue;
    addScaled(fromOthers, omega / get(precision, k * equations + k), at(unexplained, other * columns), columns);
  }

  let largest: f64 = 0;
  for (let group = 0; group < groups; group++) {
    const first = load<i32>(starts + ((<usize>group) << 2));
    const end = load<i32>(starts + ((<usize>group) << 2), 4);
    const lipschitz = get(curvature, group);
    let square: f64 = 0;
    for (let c = first; c < end; c++) {
      const value = lipschitz * get(own, c) + get(slope, c) + get(fromOthers, c);
      put(target, c, value);
      square += value * value;
    }
    const limit = threshold * get(weights, k * groups + group);
    const kept = square > limit * limit ? (1 - limit / sqrt(square)) / (lipschitz + ridge * limit) : 0;
    for (let c = first; c < end; c++) {
      const value = kept === 0 ? 0 : kept * get(target, c);
      const change = value - get(own, c);
      if (change === 0) continue;
      put(own, c, value);
      addScaled(slope, -change, at(gram, c * columns), columns);
      largest = max(largest, abs(change));
    }
  }
  return largest;
}
