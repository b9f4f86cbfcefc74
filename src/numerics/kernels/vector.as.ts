// Vector steps that kernels share. Arrays are addresses of f64s, and need no alignment.

export function get(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function put(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

/** The address of an element. */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function dot(x: usize, y: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    low = f64x2.add(low, f64x2.mul(v128.load(at(x, i)), v128.load(at(y, i))));
    high = f64x2.add(high, f64x2.mul(v128.load(at(x, i), 16), v128.load(at(y, i), 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; i < length; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** target += factor · x */
export function addScaled(target: usize, factor: f64, x: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const to = at(target, i);
    const from = at(x, i);
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(factors, v128.load(from))));
    v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(factors, v128.load(from, 16))), 16);
  }
  for (; i < length; i++) put(target, i, get(target, i) + factor * get(x, i));
}
