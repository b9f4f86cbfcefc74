// One sweep of the graphical lasso (Friedman, Hastie and Tibshirani 2008). graphical-lasso.ts names the arrays.
import { addScaled, at, get, put } from '../../../../numerics/kernels/vector.as';

const MOST_PASSES = 1000;

/** Regresses each variable on the rest by a lasso, and returns the largest change in the fitted covariance. */
export function sweep(
  size: i32,
  sample: usize,
  fitted: usize,
  slopes: usize,
  implied: usize,
  penalty: f64,
  tolerance: f64,
): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < size; k++) {
    const own = at(slopes, k * size);
    memory.fill(implied, 0, (<usize>size) << 3);
    for (let j = 0; j < size; j++) {
      if (get(own, j) !== 0) addScaled(implied, get(own, j), at(fitted, j * size), size);
    }
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      let moved: f64 = 0;
      for (let j = 0; j < size; j++) {
        if (j === k) continue;
        const variance = get(fitted, j * size + j);
        const target = get(sample, k * size + j) - get(implied, j) + variance * get(own, j);
        const value = abs(target) > penalty ? (target - copysign(penalty, target)) / variance : 0;
        const change = value - get(own, j);
        if (change === 0) continue;
        put(own, j, value);
        addScaled(implied, change, at(fitted, j * size), size);
        moved = max(moved, abs(change));
      }
      if (moved < tolerance) break;
    }
    for (let j = 0; j < size; j++) {
      if (j === k) continue;
      largest = max(largest, abs(get(implied, j) - get(fitted, k * size + j)));
      put(fitted, k * size + j, get(implied, j));
      put(fitted, j * size + k, get(implied, j));
    }
  }
  return largest;
}
