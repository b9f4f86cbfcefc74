// The log likelihood of the logit and the generalized nested logit, and its gradient, for two households at once.
// A pair's rows come in tiles of four: [tile][column][row in tile]. A row that one household lacks has a huge handicap.
import { exp, increase, integer, lane, log, plus, read, total, write } from './lanes.as';
import { nestedLogit, nestWidth } from './nested-logit.as';

export { bindNests } from './nested-logit.as';

let design: usize, handicaps: usize, counts: usize, sizes: usize, intercepts: usize;
let rowStarts: usize, occasionStarts: usize, utilities: usize;
let columns: i32, width: i32;

export function bindRows(
  x: usize,
  handicap: usize,
  count: usize,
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
  sizes = size;
  intercepts = intercept;
  rowStarts = firstRows;
  occasionStarts = firstOccasions;
  utilities = scratch;
  columns = columnCount;
  width = householdWidth;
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

/**
 * `tastes` and `scores` have `width` vectors for each pair. After `bindNests` the model is nested: `memberStarts` then has
 * each pair's first member, and `nestScores` gets each pair's slopes in the λs and log allocations.
 */
export function evaluate(pairs: i32, tastes: usize, scores: usize, memberStarts: usize, nestScores: usize): f64 {
  let sum = f64x2.splat(0);
  for (let pair = 0; pair < pairs; pair++) {
    const first = integer(rowStarts, pair),
      rows = integer(rowStarts, pair + 1) - first;
    const from = integer(occasionStarts, pair),
      to = integer(occasionStarts, pair + 1);
    fillUtilities(first, rows, lane(tastes, pair * width));
    if (nestWidth() === 0) sum = f64x2.add(sum, logit(first, rows, from, to));
    else {
      const start = integer(memberStarts, pair),
        end = integer(memberStarts, pair + 1);
      sum = f64x2.add(
        sum,
        nestedLogit(utilities, lane(counts, first), rows, to - from, start, end, lane(nestScores, pair * nestWidth())),
      );
    }
    fillScores(first, rows, lane(scores, pair * width));
  }
  return total(sum);
}
