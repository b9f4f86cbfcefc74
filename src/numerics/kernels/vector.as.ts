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

/** Zeroes whole pairs, so an odd length needs room for one more. */
export function clear(array: usize, length: i32): void {
  for (const end = at(array, length); array < end; array += 16) v128.store(array, f64x2.splat(0));
}

/** The sum of either vector's lanes, side by side. */
export function totals(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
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

/** Sets `out` to each row's product with a vector, four rows at a time. Rows lie `stride` elements apart. */
export function dotRows(matrix: usize, rows: i32, stride: i32, length: i32, vector: usize, out: usize): void {
  const down = at(0, stride);
  const end = at(0, length & ~1);
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    const first = at(matrix, row * stride);
    const second = first + down;
    const third = second + down;
    const fourth = third + down;
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k: usize = 0; k < end; k += 16) {
      const x = v128.load(vector + k);
      a = f64x2.add(a, f64x2.mul(x, v128.load(first + k)));
      b = f64x2.add(b, f64x2.mul(x, v128.load(second + k)));
      c = f64x2.add(c, f64x2.mul(x, v128.load(third + k)));
      d = f64x2.add(d, f64x2.mul(x, v128.load(fourth + k)));
    }
    if (length & 1) {
      a = plusLast(a, vector, first, end);
      b = plusLast(b, vector, second, end);
      c = plusLast(c, vector, third, end);
      d = plusLast(d, vector, fourth, end);
    }
    v128.store(at(out, row), totals(a, b));
    v128.store(at(out, row), totals(c, d), 16);
  }
  for (; row < rows; row++) put(out, row, dot(at(matrix, row * stride), vector, length));
}

/** Adds the product that an odd length leaves over, `end` bytes along. */
export function plusLast(sums: v128, x: usize, y: usize, end: usize): v128 {
  return f64x2.add(sums, f64x2.mul(v128.load64_zero(x + end), v128.load64_zero(y + end)));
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

/**
 * target = factor · (target − Σ weight i · row i), over `count` rows of `width`. The sums stay in registers. Weights lie
 * `step` elements apart, and rows `stride`. It reads, but does not use, up to three numbers past the end of a row.
 */
export function lessRows(
  target: usize,
  factor: f64,
  weights: usize,
  step: i32,
  rows: usize,
  stride: i32,
  count: i32,
  width: i32,
): void {
  const factors = f64x2.splat(factor);
  const nextWeight = at(0, step);
  const nextRow = at(0, stride);
  const end = at(weights, count * step);
  let column = 0;
  for (; column + 4 < width; column += 8) {
    const to = at(target, column);
    let a = v128.load(to);
    let b = v128.load(to, 16);
    let c = v128.load(to, 32);
    let d = v128.load(to, 48);
    for (let own = weights, from = at(rows, column); own < end; own += nextWeight, from += nextRow) {
      const weight = v128.load64_splat(own);
      a = f64x2.sub(a, f64x2.mul(weight, v128.load(from)));
      b = f64x2.sub(b, f64x2.mul(weight, v128.load(from, 16)));
      c = f64x2.sub(c, f64x2.mul(weight, v128.load(from, 32)));
      d = f64x2.sub(d, f64x2.mul(weight, v128.load(from, 48)));
    }
    v128.store(to, f64x2.mul(factors, a));
    v128.store(to, f64x2.mul(factors, b), 16);
    inline.always(storeSome(at(to, 4), f64x2.mul(factors, c), f64x2.mul(factors, d), width - column - 4));
  }
  if (column >= width) return;
  const to = at(target, column);
  let a = v128.load(to);
  let b = v128.load(to, 16);
  for (let own = weights, from = at(rows, column); own < end; own += nextWeight, from += nextRow) {
    const weight = v128.load64_splat(own);
    a = f64x2.sub(a, f64x2.mul(weight, v128.load(from)));
    b = f64x2.sub(b, f64x2.mul(weight, v128.load(from, 16)));
  }
  inline.always(storeSome(to, f64x2.mul(factors, a), f64x2.mul(factors, b), width - column));
}

/** The first `count` of four numbers, and at least one. */
export function storeSome(to: usize, low: v128, high: v128, count: i32): void {
  if (count === 1) return v128.store64_lane(to, low, 0);
  v128.store(to, low);
  if (count === 3) v128.store64_lane(to, high, 0, 16);
  else if (count > 3) v128.store(to, high, 16);
}

/** From a table that has, for each of an operation's tensors, the address of its values and then that of its adjoints. */
export function valuesOf(addresses: usize, tensor: i32): usize {
  return load<usize>(at(addresses, tensor));
}

export function adjointsOf(addresses: usize, tensor: i32): usize {
  return load<usize>(at(addresses, tensor), 4);
}
