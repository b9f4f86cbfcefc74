// Arithmetic on two problems at once: an array here is the address of v128s, each with one f64 of either problem.

export function lane(array: usize, index: i32): usize {
  return array + ((<usize>index) << 4);
}

export function read(array: usize, index: i32): v128 {
  return v128.load(lane(array, index));
}

export function write(array: usize, index: i32, value: v128): void {
  v128.store(lane(array, index), value);
}

/** sum + a·b */
export function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** One f64 of a plain array, in both lanes. */
export function both(array: usize, index: i32): v128 {
  return v128.load64_splat(array + ((<usize>index) << 3));
}

export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function total(value: v128): f64 {
  return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
}

// V8 builds a vector constant anew at each use, which costs more than loading it.
const EXP = memory.data<f64>([
  -340,
  1.4426950408889634,
  6755399441056767.0,
  -0.6931471803691238,
  -1.9082149292705877e-10,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
]);

/** For x ≤ 700, to within 4e-16. It stops falling at −340, so that a product of two results is still a normal number. */
export function exp(value: v128): v128 {
  const x = f64x2.pmax(value, both(EXP, 0));
  // Adding 1.5·2⁵² + 1023 rounds x / ln 2, and leaves it in the low bits as a biased exponent.
  const shifted = plus(both(EXP, 2), x, both(EXP, 1));
  const whole = f64x2.sub(shifted, both(EXP, 2));
  const r = plus(plus(x, whole, both(EXP, 3)), whole, both(EXP, 4));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = plus(r, r2, plus(both(EXP, 6), r, both(EXP, 7)));
  const middle = plus(plus(both(EXP, 8), r, both(EXP, 9)), r2, plus(both(EXP, 10), r, both(EXP, 11)));
  const top = plus(plus(both(EXP, 14), r, both(EXP, 15)), r2, both(EXP, 16));
  const high = plus(plus(both(EXP, 12), r, both(EXP, 13)), r2, top);
  return f64x2.mul(f64x2.add(both(EXP, 5), plus(low, r4, plus(middle, r4, high))), i64x2.shl(shifted, 52));
}

// The bits of 1 less those of √½, and a mask for the mantissa; √½ and 2⁵².
const LOG_BITS = memory.data<i64>([0x00095f619980c433, 0x000fffffffffffff]);
const LOG_ENDS = memory.data<f64>([0.7071067811865476, 4503599627370496.0]);
const LOG = memory.data<f64>([
  4503599627371519.0,
  0.6931471805599453,
  1,
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);

/** For normal positive x = 2ⁿ·m, with m between √½ and √2: n·ln 2 + 2·atanh((m − 1) / (m + 1)). */
export function log(x: v128): v128 {
  return f64x2.add(inline.always(logOfPower(x)), inline.always(twiceAtanh(inline.always(reduced(x)))));
}

// The steps of `log`. Over an array they are quicker in two passes, as each then has less to wait for.

/** n·ln 2 */
export function logOfPower(x: v128): v128 {
  const bits = i64x2.add(x, both(LOG_BITS, 0));
  return f64x2.mul(f64x2.sub(v128.or(i64x2.shr_u(bits, 52), both(LOG_ENDS, 1)), both(LOG, 0)), both(LOG, 1));
}

/** m */
export function mantissa(x: v128): v128 {
  return i64x2.add(v128.and(i64x2.add(x, both(LOG_BITS, 0)), both(LOG_BITS, 1)), both(LOG_ENDS, 0));
}

/** (m − 1) / (m + 1) */
export function reduced(x: v128): v128 {
  const m = inline.always(mantissa(x));
  return f64x2.div(f64x2.sub(m, both(LOG, 2)), f64x2.add(m, both(LOG, 2)));
}

export function twiceAtanh(s: v128): v128 {
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = plus(plus(both(LOG, 3), s2, both(LOG, 4)), s4, plus(both(LOG, 5), s2, both(LOG, 6)));
  const middle = plus(plus(both(LOG, 7), s2, both(LOG, 8)), s4, plus(both(LOG, 9), s2, both(LOG, 10)));
  return f64x2.mul(s, plus(low, s8, plus(middle, s8, plus(both(LOG, 11), s2, both(LOG, 12)))));
}
