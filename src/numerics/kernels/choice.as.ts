// The log likelihood of the logit and the generalized nested logit, and its gradient, for two households at once.
// A pair's rows come in tiles of four: [tile][column][row in tile]. A row that one household lacks has a huge handicap.
import { both, exp, increase, integer, lane, log, plus, read, total, write } from './lanes.as';

let design: usize, handicaps: usize, counts: usize, alternatives: usize, sizes: usize, intercepts: usize;
let rowStarts: usize, occasionStarts: usize, utilities: usize;
let columns: i32, width: i32;

export function bindRows(
  x: usize,
  handicap: usize,
  count: usize,
  alternative: usize,
  size: usize,
  intercept: usize,
  firstRows: usize,
  firstOccasions: usize,
  scratch: usize,
  columnCount: i32,
  householdWidth: i32,
): void {
  design = x;
  handicaps = handicap;
  counts = count;
  alternatives = alternative;
  sizes = size;
  intercepts = intercept;
  rowStarts = firstRows;
  occasionStarts = firstOccasions;
  utilities = scratch;
  columns = columnCount;
  width = householdWidth;
}

let memberStarts: usize, memberNests: usize, logShares: usize, lambdas: usize, nestWork: usize, memberWork: usize;
let nestScores: usize, nests: i32, shareCount: i32;

/** `shares` is 0 unless some alternative is in several nests. Without this call, the model is the logit. */
export function bindNests(
  starts: usize,
  nestOf: usize,
  logShare: usize,
  lambda: usize,
  scratch: usize,
  scores: usize,
  nestCount: i32,
  shares: i32,
): void {
  memberStarts = starts;
  memberNests = nestOf;
  logShares = logShare;
  lambdas = lambda;
  nestScores = scores;
  nestWork = scratch;
  memberWork = lane(scratch, NEST_WORK * nestCount);
  nests = nestCount;
  shareCount = shares;
}

function fillUtilities(first: i32, rows: i32, tastes: usize): void {
  const count = columns;
  const out = utilities;
  let x = lane(design, first * count);
  for (let row = 0; row < rows; row += 4) {
    const handicap = lane(handicaps, first + row);
    let a = v128.load(handicap),
      b = v128.load(handicap, 16),
      c = v128.load(handicap, 32),
      d = v128.load(handicap, 48);
    for (let k = 0; k < count; k++, x += 64) {
      const taste = read(tastes, k);
      a = plus(a, taste, v128.load(x));
      b = plus(b, taste, v128.load(x, 16));
      c = plus(c, taste, v128.load(x, 32));
      d = plus(d, taste, v128.load(x, 48));
    }
    const to = lane(out, row);
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
  if (!intercepts) return;
  const slots = intercepts + ((<usize>first) << 2);
  for (let row = 0; row < rows; row++) {
    const slot = integer(slots, row);
    if (slot >= 0) increase(out, row, read(tastes, slot));
  }
}

/** By now each utility has been replaced by the slope of the log likelihood in it. */
function fillScores(first: i32, rows: i32, scores: usize): void {
  const count = columns;
  const slopes = utilities;
  let x = lane(design, first * count);
  for (let k = 0; k < width; k++) write(scores, k, f64x2.splat(0));
  for (let row = 0; row < rows; row += 4) {
    const from = lane(slopes, row);
    const a = v128.load(from),
      b = v128.load(from, 16),
      c = v128.load(from, 32),
      d = v128.load(from, 48);
    for (let k = 0; k < count; k++, x += 64) {
      const upper = plus(f64x2.mul(a, v128.load(x)), b, v128.load(x, 16));
      increase(scores, k, f64x2.add(upper, plus(f64x2.mul(c, v128.load(x, 32)), d, v128.load(x, 48))));
    }
  }
  if (!intercepts) return;
  const slots = intercepts + ((<usize>first) << 2);
  for (let row = 0; row < rows; row++) {
    const slot = integer(slots, row);
    if (slot >= 0) increase(scores, slot, read(slopes, row));
  }
}

/** All of a pair's occasions. The exponentials have a pass of their own, in which none waits for another. */
function logit(first: i32, rows: i32, from: i32, to: i32): v128 {
  const one = f64x2.splat(1);
  const own = lane(counts, first),
    sets = sizes,
    work = utilities;
  let value = f64x2.splat(0);
  for (let t = from, row = 0; t < to; t++) {
    const end = row + integer(sets, t);
    let top = read(work, row);
    for (let j = row + 1; j < end; j++) top = f64x2.pmax(top, read(work, j));
    let chosen = f64x2.splat(0);
    for (; row < end; row++) {
      const gap = f64x2.sub(read(work, row), top);
      chosen = plus(chosen, read(own, row), gap);
      write(work, row, gap);
    }
    value = f64x2.add(value, chosen);
  }
  for (let row = 0; row < rows; row += 2) {
    const a = inline.always(exp(read(work, row))),
      b = inline.always(exp(read(work, row + 1)));
    write(work, row, a);
    write(work, row + 1, b);
  }
  let product = one;
  let row = 0;
  for (let t = from; t < to; t++) {
    const end = row + integer(sets, t);
    let sum = f64x2.splat(0),
      choices = sum;
    for (let j = row; j < end; j++) {
      sum = f64x2.add(sum, read(work, j));
      choices = f64x2.add(choices, read(own, j));
    }
    const expected = f64x2.div(choices, sum);
    for (; row < end; row++) write(work, row, f64x2.sub(read(own, row), f64x2.mul(expected, read(work, row))));
    // Single choices share one logarithm among 32 occasions.
    if (i64x2.all_true(f64x2.eq(f64x2.mul(choices, choices), choices)))
      product = f64x2.mul(product, plus(one, choices, f64x2.sub(sum, one)));
    else value = f64x2.sub(value, f64x2.mul(choices, log(sum)));
    if ((t & 31) === 31 || t === to - 1) {
      value = f64x2.sub(value, log(product));
      product = one;
    }
  }
  for (; row < rows; row++) write(work, row, f64x2.splat(0));
  return value;
}

// What is held for each nest: 1/λ, the largest scaled utility and then I = log D, D and then 1/D, P(nest), choices in it.
const INVERSE = 0,
  INCLUSIVE = 1,
  SUM = 2,
  CHANCE = 3,
  CHOSEN = 4,
  NEST_WORK = 5;
// And for each membership: (v + log a)/λ, P(alternative | nest), and the choices that came by way of it.
const SCALED = 0,
  WITHIN = 1,
  CAME = 2,
  MEMBER_WORK = 3;

function nestOf(member: i32): usize {
  return lane(nestWork, NEST_WORK * integer(memberNests, member));
}

/** Fills in both levels' probabilities, and gives log Σ Dₙ^λₙ. */
function nestChances(v: usize, row: i32, size: i32): v128 {
  for (let n = 0; n < nests; n++) {
    const nest = lane(nestWork, NEST_WORK * n);
    write(nest, INCLUSIVE, f64x2.mul(f64x2.splat(-1e10), read(nest, INVERSE)));
    write(nest, SUM, f64x2.splat(1e-300));
    write(nest, CHOSEN, f64x2.splat(0));
  }
  for (let j = 0, work = memberWork; j < size; j++) {
    const one = integer(alternatives, row + j);
    for (
      let m = integer(memberStarts, one), end = integer(memberStarts, one + 1);
      m < end;
      m++, work = lane(work, MEMBER_WORK)
    ) {
      const nest = nestOf(m);
      const scaled = f64x2.mul(f64x2.add(read(v, j), both(logShares, m)), read(nest, INVERSE));
      write(work, SCALED, scaled);
      write(nest, INCLUSIVE, f64x2.pmax(read(nest, INCLUSIVE), scaled));
    }
  }
  for (let j = 0, work = memberWork; j < size; j++) {
    const one = integer(alternatives, row + j);
    for (
      let m = integer(memberStarts, one), end = integer(memberStarts, one + 1);
      m < end;
      m++, work = lane(work, MEMBER_WORK)
    ) {
      const nest = nestOf(m);
      const weight = inline.always(exp(f64x2.sub(read(work, SCALED), read(nest, INCLUSIVE))));
      write(work, WITHIN, weight);
      increase(nest, SUM, weight);
    }
  }
  let top = f64x2.splat(-Infinity);
  for (let n = 0; n < nests; n++) {
    const nest = lane(nestWork, NEST_WORK * n);
    increase(nest, INCLUSIVE, inline.always(log(read(nest, SUM))));
    write(nest, SUM, f64x2.div(f64x2.splat(1), read(nest, SUM)));
    top = f64x2.pmax(top, f64x2.mul(both(lambdas, n), read(nest, INCLUSIVE)));
  }
  let sum = f64x2.splat(0);
  for (let n = 0; n < nests; n++) {
    const nest = lane(nestWork, NEST_WORK * n);
    const weight = inline.always(exp(f64x2.sub(f64x2.mul(both(lambdas, n), read(nest, INCLUSIVE)), top)));
    write(nest, CHANCE, weight);
    sum = f64x2.add(sum, weight);
  }
  const inverse = f64x2.div(f64x2.splat(1), sum);
  for (let n = 0; n < nests; n++) {
    const nest = lane(nestWork, NEST_WORK * n);
    write(nest, CHANCE, f64x2.mul(read(nest, CHANCE), inverse));
  }
  return f64x2.add(top, log(sum));
}

/** The gradient is that of Σ came·log(P(nest)·P(alternative | nest)), with `came` held fixed. */
function nested(v: usize, row: i32, size: i32, scores: usize): v128 {
  const overall = nestChances(v, row, size);
  let value = f64x2.splat(0),
    choices = value;
  for (let j = 0, work = memberWork; j < size; j++) {
    const one = integer(alternatives, row + j);
    const first = integer(memberStarts, one),
      end = integer(memberStarts, one + 1);
    const count = read(counts, row + j);
    choices = f64x2.add(choices, count);
    const start = work;
    let chance = f64x2.splat(0);
    for (let m = first; m < end; m++, work = lane(work, MEMBER_WORK)) {
      const within = f64x2.mul(read(work, WITHIN), read(nestOf(m), SUM));
      write(work, WITHIN, within);
      write(work, CAME, f64x2.mul(within, read(nestOf(m), CHANCE)));
      chance = f64x2.add(chance, read(work, CAME));
    }
    if (end - first === 1) {
      // In logs, so that a hopeless choice does not underflow.
      const inclusive = read(nestOf(first), INCLUSIVE);
      const upper = f64x2.sub(f64x2.mul(both(lambdas, integer(memberNests, first)), inclusive), overall);
      value = plus(value, count, f64x2.add(f64x2.sub(read(start, SCALED), inclusive), upper));
      write(start, CAME, count);
      increase(nestOf(first), CHOSEN, count);
      continue;
    }
    value = plus(value, count, log(chance));
    const factor = f64x2.div(count, chance);
    for (let m = first, at = start; m < end; m++, at = lane(at, MEMBER_WORK)) {
      write(at, CAME, f64x2.mul(read(at, CAME), factor));
      increase(nestOf(m), CHOSEN, read(at, CAME));
    }
  }
  for (let n = 0; n < nests; n++) {
    const nest = lane(nestWork, NEST_WORK * n);
    const surprise = f64x2.sub(read(nest, CHOSEN), f64x2.mul(choices, read(nest, CHANCE)));
    increase(scores, n, f64x2.mul(surprise, read(nest, INCLUSIVE)));
    // From here on, the slope in I.
    write(nest, CHOSEN, f64x2.sub(f64x2.mul(surprise, both(lambdas, n)), read(nest, CHOSEN)));
  }
  for (let j = 0, work = memberWork; j < size; j++) {
    const one = integer(alternatives, row + j);
    let slope = f64x2.splat(0);
    for (
      let m = integer(memberStarts, one), end = integer(memberStarts, one + 1);
      m < end;
      m++, work = lane(work, MEMBER_WORK)
    ) {
      const nest = nestOf(m);
      const part = f64x2.mul(plus(read(work, CAME), read(nest, CHOSEN), read(work, WITHIN)), read(nest, INVERSE));
      slope = f64x2.add(slope, part);
      increase(scores, integer(memberNests, m), f64x2.neg(f64x2.mul(part, read(work, SCALED))));
      if (shareCount > 0) increase(scores, nests + m, part);
    }
    write(v, j, slope);
  }
  return value;
}

function nestedLogit(first: i32, rows: i32, from: i32, to: i32, scores: usize): v128 {
  let value = f64x2.splat(0);
  for (let n = 0; n < nests + shareCount; n++) write(scores, n, value);
  let row = 0;
  for (let t = from; t < to; row += integer(sizes, t++))
    value = f64x2.add(value, nested(lane(utilities, row), first + row, integer(sizes, t), scores));
  for (; row < rows; row++) write(utilities, row, f64x2.splat(0));
  return value;
}

/** `tastes` and `scores` have `width` vectors for each pair. The slopes in each λ and log a go to the nests' scores. */
export function evaluate(pairs: i32, tastes: usize, scores: usize): f64 {
  for (let n = 0; n < nests; n++) write(nestWork, NEST_WORK * n + INVERSE, f64x2.div(f64x2.splat(1), both(lambdas, n)));
  let sum = f64x2.splat(0);
  for (let pair = 0; pair < pairs; pair++) {
    const first = integer(rowStarts, pair);
    const rows = integer(rowStarts, pair + 1) - first;
    fillUtilities(first, rows, lane(tastes, pair * width));
    const from = integer(occasionStarts, pair),
      to = integer(occasionStarts, pair + 1);
    const own = lane(nestScores, pair * (nests + shareCount));
    const value = nests > 0 ? nestedLogit(first, rows, from, to, own) : logit(first, rows, from, to);
    fillScores(first, rows, lane(scores, pair * width));
    sum = f64x2.add(sum, value);
  }
  return total(sum);
}
