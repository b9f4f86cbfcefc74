// Turns standard normal z into each unit's random effects e, and carries a gradient back, for two units at once.
// A unit's log likelihood in its parameters x is taken to be near h′x − ½x′Hx. With x = m + e, prior precision Λ and
// C·C′ = H + Λ, it puts e = C′⁻¹(w + z), where w = C⁻¹(h − H·m). The map is one to one, whatever h and H are.
import { both, increase, inner, integer, lane, log, plus, read, total, write } from './lanes.as';

let slopes: usize, curvatures: usize, factors: usize, solved: usize, varying: usize, precision: usize, work: usize;
let size: i32, width: i32;

/** A unit has `unitWidth` parameters, of which the `count` listed in `indices` vary. H has a row for each of those. */
export function bind(
  h: usize,
  hessians: usize,
  squares: usize,
  kept: usize,
  indices: usize,
  lambda: usize,
  scratch: usize,
  count: i32,
  unitWidth: i32,
): void {
  slopes = h;
  curvatures = hessians;
  factors = squares;
  solved = kept;
  varying = indices;
  precision = lambda;
  work = scratch;
  size = count;
  width = unitWidth;
}

/** Row i of the square gets C's row i below the diagonal, and from there on C⁻¹'s column i. Gives log|C⁻¹|. */
function factorise(square: usize, hessian: usize): v128 {
  const count = size;
  let product = f64x2.splat(1);
  for (let j = 0; j < count; j++) {
    const pivot = lane(square, j * count);
    const column = integer(varying, j);
    const rest = f64x2.sub(
      f64x2.add(read(hessian, j * width + column), both(precision, j * count + j)),
      inner(pivot, pivot, 0, j),
    );
    const inverse = f64x2.div(f64x2.splat(1), f64x2.sqrt(rest));
    write(pivot, j, inverse);
    product = f64x2.mul(product, inverse);
    for (let i = j + 1; i < count; i++) {
      const row = lane(square, i * count);
      const entry = f64x2.add(read(hessian, i * width + column), both(precision, i * count + j));
      write(row, j, f64x2.mul(f64x2.sub(entry, inner(row, pivot, 0, j)), inverse));
    }
  }
  for (let i = 1; i < count; i++) {
    const row = lane(square, i * count);
    const inverse = f64x2.neg(read(row, i));
    for (let j = 0; j < i; j++) {
      const column = lane(square, j * count);
      write(column, i, f64x2.mul(inner(row, column, j, i), inverse));
    }
  }
  return log(product);
}

let weight: f64, forms: f64;

/** The last Σ ω·e′Λe. */
export function priorForm(): f64 {
  return forms;
}

/**
 * Adds e to the means in `x`. Gives Σ (log|C⁻¹| − ½ω·e′Λe), which is NaN where a factor fails. A prior weight ω other
 * than 1 lets the map use a multiple of the true precision.
 */
export function forward(pairs: i32, z: usize, x: usize, priorWeight: f64): f64 {
  const count = size;
  let sum = f64x2.splat(0),
    form = sum;
  weight = priorWeight;
  for (let pair = 0; pair < pairs; pair++) {
    const square = lane(factors, pair * count * count),
      hessian = lane(curvatures, pair * count * width);
    const own = lane(x, pair * width);
    const w = lane(solved, pair * 3 * count),
      y = lane(w, count),
      pull = lane(y, count),
      e = work;
    sum = f64x2.add(sum, factorise(square, hessian));
    for (let i = 0; i < count; i++) {
      const row = lane(square, i * count);
      const b = f64x2.sub(read(slopes, pair * count + i), inner(lane(hessian, i * width), own, 0, width));
      write(w, i, f64x2.mul(f64x2.sub(b, inner(row, w, 0, i)), read(row, i)));
      write(y, i, f64x2.add(read(w, i), read(z, pair * count + i)));
    }
    for (let i = 0; i < count; i++) {
      write(e, i, inner(lane(square, i * count), y, i, count));
      increase(own, integer(varying, i), read(e, i));
    }
    for (let i = 0; i < count; i++) {
      let part = f64x2.splat(0);
      for (let j = 0; j < count; j++) part = plus(part, both(precision, i * count + j), read(e, j));
      part = f64x2.mul(part, f64x2.splat(priorWeight));
      write(pull, i, part);
      form = plus(form, part, read(e, i));
    }
  }
  forms = total(form);
  return total(sum) - forms / 2;
}

/**
 * After `forward`, with the log likelihood's slopes in x in `scores`. Those become the slopes of the whole in m, and
 * `zScores` gets its slopes in z. The lower triangle of `spread` gets −2 times its slope in Λ, which is Σ C′⁻¹·M·C⁻¹, where
 * for i ≥ j, M[i,j] = y[i]·(ω·y[j] + a[j]) + a[i]·w[j] + (1 if i = j), with y = w + z and a the slope in z.
 */
export function backward(pairs: i32, scores: usize, zScores: usize, spread: usize): void {
  const count = size;
  const lifted = work,
    column = lane(work, count);
  for (let i = 0; i < count * count; i++) write(spread, i, f64x2.splat(0));
  for (let pair = 0; pair < pairs; pair++) {
    const square = lane(factors, pair * count * count),
      hessian = lane(curvatures, pair * count * width);
    const own = lane(scores, pair * width),
      a = lane(zScores, pair * count);
    const w = lane(solved, pair * 3 * count),
      y = lane(w, count),
      pull = lane(y, count);
    for (let i = 0; i < count; i++) {
      const row = lane(square, i * count);
      const slope = f64x2.sub(read(own, integer(varying, i)), read(pull, i));
      write(a, i, f64x2.mul(f64x2.sub(slope, inner(row, a, 0, i)), read(row, i)));
      write(lifted, i, plus(read(a, i), read(y, i), f64x2.splat(weight)));
    }
    for (let j = 0; j < count; j++) {
      const inverse = lane(square, j * count);
      // Column j of M·C⁻¹, by running sums from either end.
      let first = f64x2.splat(0),
        second = first;
      for (let i = count - 1; i >= j; i--) {
        write(column, i, plus(plus(read(inverse, i), read(lifted, i), first), read(w, i), second));
        first = plus(first, read(y, i), read(inverse, i));
        second = plus(second, read(a, i), read(inverse, i));
      }
      const back = f64x2.neg(second),
        row = lane(hessian, j * width);
      for (let k = 0; k < width; k++) write(own, k, plus(read(own, k), back, read(row, k)));
      first = second = f64x2.splat(0);
      for (let i = j; i < count; i++) {
        first = plus(first, read(lifted, i), read(inverse, i));
        second = plus(second, read(w, i), read(inverse, i));
        write(column, i, plus(plus(read(column, i), read(y, i), first), read(a, i), second));
      }
      for (let i = j; i < count; i++) increase(spread, i * count + j, inner(lane(square, i * count), column, i, count));
    }
  }
}
