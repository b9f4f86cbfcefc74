// Arithmetic on a vector of separate problems, in either precision: two lanes of f64, or four of f32.
import { exp, log, read, write } from '../../../../numerics/kernels/lanes.as';

export function isDouble<T>(): bool {
  return sizeof<T>() === 8;
}

export function all<T>(value: f64): v128 {
  return v128.splat<T>(<T>value);
}

/** One number of a plain array, in every lane. */
export function each<T>(array: usize, index: i32): v128 {
  return v128.load_splat<T>(array + sizeof<T>() * <usize>index);
}

/** sum + a·b */
export function plus<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

export function increase<T>(array: usize, index: i32, value: v128): void {
  write(array, index, v128.add<T>(read(array, index), value));
}

/** Σ x[i]·y[i], for i from `from` to `to` − 1. */
export function inner<T>(x: usize, y: usize, from: i32, to: i32): v128 {
  let sum = all<T>(0);
  for (let at = (<usize>from) << 4, end = (<usize>to) << 4; at < end; at += 16)
    sum = plus<T>(sum, v128.load(x + at), v128.load(y + at));
  return sum;
}

export function clear(array: usize, length: i32): void {
  for (let i = 0; i < length; i++) write(array, i, f64x2.splat(0));
}

const EXP = memory.data<f32>([-35, 1.44269504, 12583039, -0.69314718, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120]);

/** As `exp`, to within 5e-6. It is 0 below −35, so that a product of two results is still a normal number. */
function singleExp(x: v128): v128 {
  const shifted = plus<f32>(each<f32>(EXP, 2), x, each<f32>(EXP, 1));
  const r = plus<f32>(x, f32x4.sub(shifted, each<f32>(EXP, 2)), each<f32>(EXP, 3));
  const r2 = f32x4.mul(r, r);
  const high = plus<f32>(each<f32>(EXP, 7), r, each<f32>(EXP, 8));
  const middle = plus<f32>(plus<f32>(each<f32>(EXP, 5), r, each<f32>(EXP, 6)), r2, high);
  const series = plus<f32>(f32x4.add(each<f32>(EXP, 4), r), r2, middle);
  return v128.and(f32x4.mul(series, i32x4.shl(shifted, 23)), f32x4.gt(x, each<f32>(EXP, 0)));
}

// The bits of 1 less those of √½, a mask for the mantissa, √½, and the exponent's bias.
const LOG_BITS = memory.data<i32>([0x004afb0d, 0x007fffff, 0x3f3504f3, 127]);
const LOG = memory.data<f32>([0.69314718, 1, 2, 2.0 / 3, 2.0 / 5]);

/** As `log`, to within 2e-6. */
function singleLog(x: v128): v128 {
  const bits = i32x4.add(x, each<i32>(LOG_BITS, 0));
  const m = i32x4.add(v128.and(bits, each<i32>(LOG_BITS, 1)), each<i32>(LOG_BITS, 2));
  const n = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shr_u(bits, 23), each<i32>(LOG_BITS, 3)));
  const s = f32x4.div(f32x4.sub(m, each<f32>(LOG, 1)), f32x4.add(m, each<f32>(LOG, 1)));
  const s2 = f32x4.mul(s, s);
  const series = plus<f32>(each<f32>(LOG, 2), s2, plus<f32>(each<f32>(LOG, 3), s2, each<f32>(LOG, 4)));
  return plus<f32>(f32x4.mul(n, each<f32>(LOG, 0)), s, series);
}

export function expOf<T>(x: v128): v128 {
  return sizeof<T>() === 8 ? inline.always(exp(x)) : inline.always(singleExp(x));
}

export function logOf<T>(x: v128): v128 {
  return sizeof<T>() === 8 ? inline.always(log(x)) : inline.always(singleLog(x));
}
