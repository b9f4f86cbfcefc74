// Turns standard normal z into the random effects e of a group of units, one in each lane, and carries a gradient back.
// A unit's log likelihood in its parameters x is taken to be near h′x − ½x′Hx. With x = m + e, prior precision Λ and
// C·C′ = H + Λ, it puts e = C′⁻¹(w + z), where w = C⁻¹(h − H·m). The map is one to one, whatever h and H are.
import { integer, lane, read, write } from '../../../../numerics/kernels/lanes.as';
import { curvatures, effectWork, factors, precision, slopes, varying, varyingCount, width } from './arrays.as';
import { all, each, increase, inner, isDouble, logOf, plus } from './simd.as';

// The vectors in `effectWork`: w; y = w + z; Λe; and two temporaries.
const W = 0,
  Y = 1,
  PRIOR_GRADIENT = 2,
  FIRST = 3,
  SECOND = 4;

/** Row i of the square gets C's row i below the diagonal, and from there on C⁻¹'s column i. Gives |C⁻¹|. */
function factorise<T>(square: usize, hessian: usize): v128 {
  const count = varyingCount,
    stride = width,
    prior = precision;
  let product = all<T>(1);
  for (let j = 0; j < count; j++) {
    const pivot = lane(square, j * count);
    const column = lane(hessian, integer(varying, j));
    const rest = v128.sub<T>(
      v128.add<T>(read(column, j * stride), each<T>(prior, j * count + j)),
      inner<T>(pivot, pivot, 0, j),
    );
    const inverse = v128.div<T>(all<T>(1), v128.sqrt<T>(rest));
    write(pivot, j, inverse);
    product = v128.mul<T>(product, inverse);
    for (let i = j + 1; i < count; i++) {
      const row = lane(square, i * count);
      const entry = v128.add<T>(read(column, i * stride), each<T>(prior, i * count + j));
      write(row, j, v128.mul<T>(v128.sub<T>(entry, inner<T>(row, pivot, 0, j)), inverse));
    }
  }
  for (let i = 1; i < count; i++) {
    const row = lane(square, i * count);
    const inverse = v128.neg<T>(read(row, i));
    for (let j = 0; j < i; j++) {
      const column = lane(square, j * count);
      write(column, i, v128.mul<T>(inner<T>(row, column, j, i), inverse));
    }
  }
  return product;
}

/** Adds e to the means in `x`, and e′Λe to `form`. In f64 it gives log|C⁻¹|. Where the factor fails, the form is NaN. */
export function forward<T>(group: i32, z: usize, x: usize, form: usize): v128 {
  const count = varyingCount,
    stride = width,
    prior = precision,
    square = factors,
    hessian = lane(curvatures, group * count * stride);
  const w = lane(effectWork, W * count),
    y = lane(effectWork, Y * count),
    priorGradient = lane(effectWork, PRIOR_GRADIENT * count),
    e = lane(effectWork, FIRST * count);
  const volume = factorise<T>(square, hessian);
  for (let i = 0; i < count; i++) {
    const row = lane(square, i * count);
    const b = v128.sub<T>(read(slopes, group * count + i), inner<T>(lane(hessian, i * stride), x, 0, stride));
    write(w, i, v128.mul<T>(v128.sub<T>(b, inner<T>(row, w, 0, i)), read(row, i)));
    write(y, i, v128.add<T>(read(w, i), read(z, i)));
  }
  for (let i = 0; i < count; i++) {
    write(e, i, inner<T>(lane(square, i * count), y, i, count));
    increase<T>(x, integer(varying, i), read(e, i));
  }
  for (let i = 0; i < count; i++) {
    let part = all<T>(0);
    for (let j = 0; j < count; j++) part = plus<T>(part, each<T>(prior, i * count + j), read(e, j));
    write(priorGradient, i, part);
  }
  increase<T>(form, 0, inner<T>(priorGradient, e, 0, count));
  return isDouble<T>() ? logOf<T>(volume) : all<T>(0);
}

/**
 * After `forward`, with the log likelihood's slopes in x in `scores`. Those become the slopes in m of that plus
 * log|C⁻¹| − ½e′Λe, and `a` gets the slopes in z. The lower triangle of `spread` gains −2 times the slope in Λ, which is
 * C′⁻¹·M·C⁻¹, where for i ≥ j, M[i,j] = y[i]·(y[j] + a[j]) + a[i]·w[j] + (1 if i = j).
 */
export function backward<T>(group: i32, scores: usize, a: usize, spread: usize): void {
  const count = varyingCount,
    stride = width,
    square = factors,
    hessian = lane(curvatures, group * count * stride);
  const w = lane(effectWork, W * count),
    y = lane(effectWork, Y * count),
    priorGradient = lane(effectWork, PRIOR_GRADIENT * count),
    lifted = lane(effectWork, FIRST * count),
    column = lane(effectWork, SECOND * count);
  for (let i = 0; i < count; i++) {
    const row = lane(square, i * count);
    const slope = v128.sub<T>(read(scores, integer(varying, i)), read(priorGradient, i));
    write(a, i, v128.mul<T>(v128.sub<T>(slope, inner<T>(row, a, 0, i)), read(row, i)));
    write(lifted, i, v128.add<T>(read(a, i), read(y, i)));
  }
  for (let j = 0; j < count; j++) {
    const inverse = lane(square, j * count);
    // Column j of M·C⁻¹, by running sums from either end.
    let first = all<T>(0),
      second = first;
    for (let i = count - 1; i >= j; i--) {
      write(column, i, plus<T>(plus<T>(read(inverse, i), read(lifted, i), first), read(w, i), second));
      first = plus<T>(first, read(y, i), read(inverse, i));
      second = plus<T>(second, read(a, i), read(inverse, i));
    }
    const back = v128.neg<T>(second),
      row = lane(hessian, j * stride);
    for (let k = 0; k < stride; k++) write(scores, k, plus<T>(read(scores, k), back, read(row, k)));
    first = second = all<T>(0);
    for (let i = j; i < count; i++) {
      first = plus<T>(first, read(lifted, i), read(inverse, i));
      second = plus<T>(second, read(w, i), read(inverse, i));
      write(column, i, plus<T>(plus<T>(read(column, i), read(y, i), first), read(a, i), second));
    }
    for (let i = j; i < count; i++)
      increase<T>(spread, i * count + j, inner<T>(lane(square, i * count), column, i, count));
  }
}
