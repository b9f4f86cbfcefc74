// Runs a tape's instructions, so that a whole pass is one call. Lengths count elements, and strides bytes. In the innermost loop
// a stride is 8, or 0 for an operand that is broadcast; only a scan may have others.
// Only `run` is called from outside. A hot loop is exported so that it stays a function of its own, compiled for its one
// operation: the compiler would otherwise fold such loops into one, and test the opcode at every element.
import { both, exp, logOfPower, mantissa, plus, reduced, total, twiceAtanh } from '../numerics/kernels/lanes.as';
import { at, dot, dotRows, get, put } from '../numerics/kernels/vector.as';
import { INSTRUCTION_LENGTH, Opcode } from './opcodes';

// V8 builds a vector constant anew at each use, which costs more than loading it.
const ONE = memory.data<f64>([1]);
const SCRATCH = memory.data(128, 16);
/** A fading number is set to zero below this, since arithmetic on denormal numbers is very slow. */
const NEGLIGIBLE = 1e-150;

function combine(opcode: i32, old: usize, a: v128, b: v128): v128 {
  if (opcode === Opcode.Copy) return a;
  if (opcode === Opcode.Add) return f64x2.add(a, b);
  if (opcode === Opcode.Subtract) return f64x2.sub(a, b);
  if (opcode === Opcode.Multiply) return f64x2.mul(a, b);
  return plus(v128.load(old), a, b);
}

/** An operand that is broadcast is read from a few copies of itself, and never moves on. */
function binary(opcode: i32, length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  for (const end = at(out, length & ~7); out < end; out += 64, a += aStep << 3, b += bStep << 3) {
    const first = inline.always(combine(opcode, out, v128.load(a), v128.load(b)));
    const second = inline.always(combine(opcode, out + 16, v128.load(a, 16), v128.load(b, 16)));
    const third = inline.always(combine(opcode, out + 32, v128.load(a, 32), v128.load(b, 32)));
    const fourth = inline.always(combine(opcode, out + 48, v128.load(a, 48), v128.load(b, 48)));
    v128.store(out, first);
    v128.store(out, second, 16);
    v128.store(out, third, 32);
    v128.store(out, fourth, 48);
  }
  for (const end = at(out, length & 7); out < end; out += 8, a += aStep, b += bStep)
    v128.store64_lane(out, inline.always(combine(opcode, out, v128.load64_zero(a), v128.load64_zero(b))), 0);
}

function copiesOf(x: usize, copies: usize): usize {
  const value = v128.load64_splat(x);
  for (let i: usize = 0; i < 64; i += 16) v128.store(copies + i, value);
  return copies;
}

export function copy(length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  inline.always(binary(Opcode.Copy, length, out, a, aStep, b, bStep));
}

export function add(length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  inline.always(binary(Opcode.Add, length, out, a, aStep, b, bStep));
}

export function subtract(length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  inline.always(binary(Opcode.Subtract, length, out, a, aStep, b, bStep));
}

export function multiply(length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  inline.always(binary(Opcode.Multiply, length, out, a, aStep, b, bStep));
}

export function addProduct(length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  inline.always(binary(Opcode.AddProduct, length, out, a, aStep, b, bStep));
}

function runBinary(opcode: i32, length: i32, out: usize, a: usize, aStep: i32, b: usize, bStep: i32): void {
  if (aStep === 0) a = copiesOf(a, SCRATCH);
  if (bStep === 0) b = copiesOf(b, SCRATCH + 64);
  if (opcode === Opcode.Multiply) multiply(length, out, a, aStep, b, bStep);
  else if (opcode === Opcode.AddProduct) addProduct(length, out, a, aStep, b, bStep);
  else if (opcode === Opcode.Copy) copy(length, out, a, aStep, b, bStep);
  else if (opcode === Opcode.Add) add(length, out, a, aStep, b, bStep);
  else subtract(length, out, a, aStep, b, bStep);
}

export function sumOf(x: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    low = f64x2.add(low, v128.load(at(x, i)));
    high = f64x2.add(high, v128.load(at(x, i), 16));
  }
  let sum = total(f64x2.add(low, high));
  for (; i < length; i++) sum += get(x, i);
  return sum;
}

/** A matrix times a vector, added to `out`. */
function addDots(rows: i32, length: i32, out: usize, outStride: i32, matrix: usize, stride: i32, vector: usize): void {
  for (let row = 0; row < rows; row += 4) {
    const count = min(4, rows - row);
    dotRows(matrix + row * stride, count, stride >> 3, length, vector, SCRATCH);
    for (let k = 0; k < count; k++, out += outStride) put(out, 0, get(out, 0) + get(SCRATCH, k));
  }
}

/** A matrix's rows, each times its weight, added to `out`. The sums stay in registers. */
export function addRows(
  rows: i32,
  length: i32,
  out: usize,
  matrix: usize,
  stride: i32,
  weights: usize,
  step: i32,
): void {
  let column = 0;
  for (; column + 8 <= length; column += 8) {
    const to = at(out, column);
    let a = v128.load(to);
    let b = v128.load(to, 16);
    let c = v128.load(to, 32);
    let d = v128.load(to, 48);
    for (let row = 0, own = weights, from = at(matrix, column); row < rows; row++, own += step, from += stride) {
      const weight = v128.load64_splat(own);
      a = plus(a, weight, v128.load(from));
      b = plus(b, weight, v128.load(from, 16));
      c = plus(c, weight, v128.load(from, 32));
      d = plus(d, weight, v128.load(from, 48));
    }
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
  for (; column < length; column++) {
    let sum = get(out, column);
    for (let row = 0; row < rows; row++) sum += get(weights + row * step, 0) * get(matrix + row * stride, column);
    put(out, column, sum);
  }
}

export function scan(
  length: i32,
  out: usize,
  outStep: i32,
  a: usize,
  aStep: i32,
  b: usize,
  bStep: i32,
  last: f64,
): void {
  if (aStep === 0) {
    // Four periods at a time, so that only one product in four waits for the one before.
    const a1 = get(a, 0);
    const a2 = a1 * a1;
    const a3 = a2 * a1;
    const a4 = a2 * a2;
    for (; length >= 4; length -= 4, out += 4 * outStep, b += 4 * bStep) {
      const first = get(b, 0);
      const second = a1 * first + get(b + bStep, 0);
      const third = a1 * second + get(b + 2 * bStep, 0);
      const fourth = a1 * third + get(b + 3 * bStep, 0);
      put(out, 0, a1 * last + first);
      put(out + outStep, 0, a2 * last + second);
      put(out + 2 * outStep, 0, a3 * last + third);
      last = a4 * last + fourth;
      put(out + 3 * outStep, 0, last);
      if (abs(last) < NEGLIGIBLE) last = 0;
    }
  }
  for (; length > 0; length--, out += outStep, a += aStep, b += bStep) {
    last = get(a, 0) * last + get(b, 0);
    put(out, 0, last);
  }
}

/** An entry is its row and its column, in bytes, and then its weight. */
export function addSparse(count: i32, out: usize, x: usize, entry: usize, transposed: bool): void {
  const row: usize = transposed ? 4 : 0;
  for (const end = entry + 16 * count; entry < end; entry += 16) {
    const to = out + load<usize>(entry + row);
    put(to, 0, get(to, 0) + get(entry, 1) * get(x + load<usize>(entry + 4 - row), 0));
  }
}

function isLogarithm(opcode: i32): bool {
  return opcode === Opcode.Log || opcode === Opcode.Log1p;
}

/** What the vector forms of exp and log are given. */
function argumentOf(opcode: i32, x: v128): v128 {
  return opcode === Opcode.Log1p ? f64x2.add(both(ONE, 0), x) : x;
}

/** A logarithm takes two passes, each of which then has less to wait for. This is the first. */
function unaryOf(opcode: i32, x: v128): v128 {
  const one = both(ONE, 0);
  if (opcode === Opcode.Exp) return inline.always(exp(x));
  if (opcode === Opcode.Logistic) return f64x2.div(one, f64x2.add(one, inline.always(exp(f64x2.neg(x)))));
  if (opcode === Opcode.Sqrt) return f64x2.sqrt(x);
  if (opcode === Opcode.Reciprocal) return f64x2.div(one, x);
  if (opcode === Opcode.IsPositive) return v128.and(one, f64x2.gt(x, f64x2.splat(0)));
  if (opcode === Opcode.Log) return inline.always(reduced(x));
  // Near zero, x has digits that 1 + x has lost.
  const whole = f64x2.add(one, x);
  const m = inline.always(mantissa(whole));
  return f64x2.div(v128.bitselect(x, f64x2.sub(m, one), f64x2.eq(m, whole)), f64x2.add(m, one));
}

function logarithmOf(opcode: i32, x: v128, firstPass: v128): v128 {
  const power = inline.always(logOfPower(inline.always(argumentOf(opcode, x))));
  return f64x2.add(power, inline.always(twiceAtanh(firstPass)));
}

/** Whether the vector forms hold for all numbers between two. NaN is outside. */
function isInRange(opcode: i32, least: f64, most: f64): bool {
  if (!isLogarithm(opcode)) return least >= -340 && most <= 340;
  return (opcode === Opcode.Log ? least : 1 + least) >= 1e-300 && most <= 1e300;
}

function redoOutOfRange(opcode: i32, length: i32, out: usize, xs: usize): void {
  for (let i = 0; i < length; i++) {
    const x = get(xs, i);
    if (isInRange(opcode, x, x)) continue;
    if (isLogarithm(opcode)) put(out, i, Math.log(opcode === Opcode.Log ? x : 1 + x));
    else put(out, i, opcode === Opcode.Exp ? Math.exp(x) : 1 / (1 + Math.exp(-x)));
  }
}

function unary(opcode: i32, length: i32, out: usize, xs: usize): void {
  const end = at(0, length & ~1);
  const last = v128.load64_splat(at(xs, length - 1));
  let least = last;
  let most = last;
  // The least and the most pass over NaN, but a sum does not.
  let sum = last;
  for (let i: usize = 0; i < end; i += 16) {
    const x = v128.load(xs + i);
    v128.store(out + i, inline.always(unaryOf(opcode, x)));
    least = f64x2.pmin(least, x);
    most = f64x2.pmax(most, x);
    sum = f64x2.add(sum, x);
  }
  for (let i: usize = 0; isLogarithm(opcode) && i < end; i += 16)
    v128.store(out + i, inline.always(logarithmOf(opcode, v128.load(xs + i), v128.load(out + i))));
  if (length & 1) {
    const first = inline.always(unaryOf(opcode, last));
    v128.store64_lane(out + end, isLogarithm(opcode) ? inline.always(logarithmOf(opcode, last, first)) : first, 0);
  }
  if (opcode > Opcode.Logistic) return;
  const low = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  const high = max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
  if (isNaN(total(sum)) || !isInRange(opcode, low, high)) redoOutOfRange(opcode, length, out, xs);
}

/** The adjoint of x, from that of y = f(x). */
function reverseOf(opcode: i32, adjoint: v128, x: v128, y: v128): v128 {
  const one = both(ONE, 0);
  if (opcode === Opcode.ExpReverse) return f64x2.mul(adjoint, y);
  if (opcode === Opcode.LogReverse) return f64x2.div(adjoint, x);
  if (opcode === Opcode.Log1pReverse) return f64x2.div(adjoint, f64x2.add(one, x));
  if (opcode === Opcode.LogisticReverse) return f64x2.mul(adjoint, f64x2.mul(y, f64x2.sub(one, y)));
  if (opcode === Opcode.SqrtReverse) return f64x2.div(adjoint, f64x2.add(y, y));
  return f64x2.neg(f64x2.mul(f64x2.mul(adjoint, y), y));
}

function reverse(opcode: i32, length: i32, out: usize, adjoint: usize, x: usize, y: usize): void {
  const end = at(0, length & ~1);
  for (let i: usize = 0; i < end; i += 16) {
    const more = inline.always(reverseOf(opcode, v128.load(adjoint + i), v128.load(x + i), v128.load(y + i)));
    v128.store(out + i, f64x2.add(v128.load(out + i), more));
  }
  if (!(length & 1)) return;
  const more = inline.always(
    reverseOf(opcode, v128.load64_splat(adjoint + end), v128.load64_splat(x + end), v128.load64_splat(y + end)),
  );
  put(out + end, 0, get(out + end, 0) + f64x2.extract_lane(more, 0));
}

export function exps(length: i32, out: usize, x: usize): void {
  inline.always(unary(Opcode.Exp, length, out, x));
}

export function logs(length: i32, out: usize, x: usize): void {
  inline.always(unary(Opcode.Log, length, out, x));
}

export function log1ps(length: i32, out: usize, x: usize): void {
  inline.always(unary(Opcode.Log1p, length, out, x));
}

export function log1psReverse(length: i32, out: usize, adjoint: usize, x: usize): void {
  inline.always(reverse(Opcode.Log1pReverse, length, out, adjoint, x, x));
}

/** Of a whole array. */
function runUnary(opcode: i32, length: i32, out: usize, a: usize, b: usize, c: usize): void {
  if (opcode === Opcode.Exp) exps(length, out, a);
  else if (opcode === Opcode.Log) logs(length, out, a);
  else if (opcode === Opcode.Log1p) log1ps(length, out, a);
  else if (opcode < Opcode.ExpReverse) unary(opcode, length, out, a);
  else if (opcode === Opcode.Log1pReverse) log1psReverse(length, out, a, b);
  else reverse(opcode, length, out, a, b, c);
}

function lengthOf(instruction: usize, loop: i32): i32 {
  return load<i32>(instruction + 4 + 4 * loop);
}

function strideOf(instruction: usize, operand: i32, loop: i32): i32 {
  return load<i32>(instruction + 20 + 16 * operand + 4 * loop);
}

function addressOf(instruction: usize, operand: i32, outer: i32 = 0, middle: i32 = 0): usize {
  const first = load<usize>(instruction + 16 + 16 * operand);
  return first + outer * strideOf(instruction, operand, 0) + middle * strideOf(instruction, operand, 1);
}

/** The two inner loops at once, if they are a matrix's product with a vector. */
function runMatrix(instruction: usize, outer: i32): bool {
  const rows = lengthOf(instruction, 1);
  const length = lengthOf(instruction, 2);
  const out = addressOf(instruction, 0, outer);
  const outStride = strideOf(instruction, 0, 1);
  for (let own = 1, other = 2; rows > 1 && own <= 2; own++, other--) {
    if (strideOf(instruction, own, 2) === 0) continue;
    const matrix = addressOf(instruction, own, outer);
    const stride = strideOf(instruction, own, 1);
    const vector = addressOf(instruction, other, outer);
    const down = strideOf(instruction, other, 1);
    const across = strideOf(instruction, other, 2);
    if (strideOf(instruction, 0, 2) === 0) {
      if (down !== 0 || across === 0) continue;
      addDots(rows, length, out, outStride, matrix, stride, vector);
    } else {
      if (outStride !== 0 || across !== 0) continue;
      addRows(rows, length, out, matrix, stride, vector, down);
    }
    return true;
  }
  return false;
}

export function runLoops(opcode: i32, instruction: usize): void {
  const length = lengthOf(instruction, 2);
  const outStep = strideOf(instruction, 0, 2);
  const aStep = strideOf(instruction, 1, 2);
  const bStep = strideOf(instruction, 2, 2);
  for (let outer = 0; outer < lengthOf(instruction, 0); outer++) {
    if (opcode === Opcode.AddProduct && runMatrix(instruction, outer)) continue;
    for (let middle = 0; middle < lengthOf(instruction, 1); middle++) {
      const out = inline.always(addressOf(instruction, 0, outer, middle));
      const a = inline.always(addressOf(instruction, 1, outer, middle));
      const b = inline.always(addressOf(instruction, 2, outer, middle));
      if (opcode === Opcode.Scan) {
        scan(length, out, outStep, a, aStep, b, bStep, get(addressOf(instruction, 3, outer, middle), 0));
      } else if (opcode === Opcode.AddProduct && outStep === 0) {
        let sum: f64;
        if (aStep && bStep) sum = dot(a, b, length);
        else sum = (aStep ? sumOf(a, length) : get(a, 0)) * (bStep ? sumOf(b, length) : get(b, 0));
        put(out, 0, get(out, 0) + (aStep || bStep ? sum : sum * length));
      } else runBinary(opcode, length, out, a, aStep, b, bStep);
    }
  }
}

/** Most of a model's instructions are on a few parameters, where setting up nested loops would take longer than the work. */
function runShort(opcode: i32, instruction: usize): void {
  let out = load<usize>(instruction, 16);
  let a = load<usize>(instruction, 32);
  let b = load<usize>(instruction, 48);
  for (let left = lengthOf(instruction, 2); left > 0; left--) {
    const x = get(a, 0);
    const y = get(b, 0);
    if (opcode === Opcode.AddProduct) put(out, 0, get(out, 0) + x * y);
    else if (opcode === Opcode.Multiply) put(out, 0, x * y);
    else put(out, 0, opcode === Opcode.Copy ? x : opcode === Opcode.Add ? x + y : x - y);
    out += strideOf(instruction, 0, 2);
    a += strideOf(instruction, 1, 2);
    b += strideOf(instruction, 2, 2);
  }
}

export function run(instruction: usize, count: i32): void {
  for (; count > 0; count--, instruction += 4 * INSTRUCTION_LENGTH) {
    const opcode = load<i32>(instruction);
    const length = lengthOf(instruction, 2);
    if (opcode < Opcode.Scan && length <= 12 && lengthOf(instruction, 1) === 1)
      inline.always(runShort(opcode, instruction));
    else if (opcode <= Opcode.Scan) runLoops(opcode, instruction);
    else {
      const out = load<usize>(instruction, 16);
      const a = load<usize>(instruction, 32);
      const b = load<usize>(instruction, 48);
      if (opcode < Opcode.Exp) addSparse(length, out, a, b, opcode === Opcode.AddSparseTransposed);
      else runUnary(opcode, length, out, a, b, load<usize>(instruction, 64));
    }
  }
}
