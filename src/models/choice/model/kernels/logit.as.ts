// The log likelihood of a group of households, one in each lane, and its slopes in their coefficients.
// A group's rows come in tiles of four: [tile][column][row in tile]. A row that a household lacks is masked by a huge negative utility.
import { integer, lane, read, write } from '../../../../numerics/kernels/lanes.as';
import { columns, counts, design, masks, intercepts, sizes, utilities, width } from './arrays.as';
import { memberStarts, occasionStarts, rowStarts } from './arrays.as';
import { nestedLogit, nestWidth } from './nested-logit.as';
import { all, clear, expOf, increase, isDouble, logOf, plus } from './simd.as';

function fillUtilities<T>(first: i32, rows: i32, tastes: usize): void {
  const count = columns;
  const out = utilities;
  let x = lane(design, first * count);
  for (let row = 0; row < rows; row += 4) {
    const mask = lane(masks, first + row);
    let a = v128.load(mask),
      b = v128.load(mask, 16),
      c = v128.load(mask, 32),
      d = v128.load(mask, 48);
    for (let k = 0; k < count; k++, x += 64) {
      const taste = read(tastes, k);
      a = plus<T>(a, taste, v128.load(x));
      b = plus<T>(b, taste, v128.load(x, 16));
      c = plus<T>(c, taste, v128.load(x, 32));
      d = plus<T>(d, taste, v128.load(x, 48));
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
    if (slot >= 0) increase<T>(out, row, read(tastes, slot));
  }
}

/** By now each utility has been replaced by the slope of the log likelihood in it. */
function fillScores<T>(first: i32, rows: i32, scores: usize): void {
  const count = columns;
  const slopes = utilities;
  let x = lane(design, first * count);
  clear(scores, width);
  for (let row = 0; row < rows; row += 4) {
    const from = lane(slopes, row);
    const a = v128.load(from),
      b = v128.load(from, 16),
      c = v128.load(from, 32),
      d = v128.load(from, 48);
    for (let k = 0; k < count; k++, x += 64) {
      const upper = plus<T>(v128.mul<T>(a, v128.load(x)), b, v128.load(x, 16));
      increase<T>(scores, k, v128.add<T>(upper, plus<T>(v128.mul<T>(c, v128.load(x, 32)), d, v128.load(x, 48))));
    }
  }
  if (!intercepts) return;
  const slots = intercepts + ((<usize>first) << 2);
  for (let row = 0; row < rows; row++) {
    const slot = integer(slots, row);
    if (slot >= 0) increase<T>(scores, slot, read(slopes, row));
  }
}

/** The exponentials have a pass of their own, in which none waits for another. */
function logit<T>(first: i32, rows: i32, from: i32, to: i32): v128 {
  const one = all<T>(1);
  const own = lane(counts, first),
    sets = sizes,
    work = utilities;
  let value = all<T>(0);
  for (let t = from, row = 0; t < to; t++) {
    const end = row + integer(sets, t);
    let top = read(work, row);
    for (let j = row + 1; j < end; j++) top = v128.pmax<T>(top, read(work, j));
    let chosen = all<T>(0);
    for (; row < end; row++) {
      const gap = v128.sub<T>(read(work, row), top);
      if (isDouble<T>()) chosen = plus<T>(chosen, read(own, row), gap);
      write(work, row, gap);
    }
    value = v128.add<T>(value, chosen);
  }
  for (let row = 0; row < rows; row += 2) {
    const a = inline.always(expOf<T>(read(work, row))),
      b = inline.always(expOf<T>(read(work, row + 1)));
    write(work, row, a);
    write(work, row + 1, b);
  }
  let product = one;
  let row = 0;
  for (let t = from; t < to; t++) {
    const end = row + integer(sets, t);
    let sum = all<T>(0),
      choices = sum;
    for (let j = row; j < end; j++) {
      sum = v128.add<T>(sum, read(work, j));
      choices = v128.add<T>(choices, read(own, j));
    }
    const expected = v128.div<T>(choices, sum);
    for (; row < end; row++) write(work, row, v128.sub<T>(read(own, row), v128.mul<T>(expected, read(work, row))));
    if (!isDouble<T>()) continue;
    // Single choices share one logarithm among 32 occasions.
    if (i32x4.all_true(v128.eq<T>(v128.mul<T>(choices, choices), choices)))
      product = v128.mul<T>(product, plus<T>(one, choices, v128.sub<T>(sum, one)));
    else value = v128.sub<T>(value, v128.mul<T>(choices, logOf<T>(sum)));
    if ((t & 31) === 31 || t === to - 1) {
      value = v128.sub<T>(value, logOf<T>(product));
      product = one;
    }
  }
  for (; row < rows; row++) write(work, row, all<T>(0));
  return value;
}

/**
 * Only f64 gives the value. Unless `scores` is 0, it gets the slopes in the tastes, and in a nested model `nestScores` gets
 * those in the λs and log allocations.
 */
export function logLikelihood<T>(group: i32, tastes: usize, scores: usize, nestScores: usize): v128 {
  const first = integer(rowStarts, group),
    rows = integer(rowStarts, group + 1) - first;
  const from = integer(occasionStarts, group),
    to = integer(occasionStarts, group + 1);
  fillUtilities<T>(first, rows, tastes);
  const value =
    nestWidth() === 0
      ? logit<T>(first, rows, from, to)
      : nestedLogit<T>(
          utilities,
          lane(counts, first),
          rows,
          to - from,
          integer(memberStarts, group),
          integer(memberStarts, group + 1),
          scores ? nestScores : 0,
        );
  if (scores) fillScores<T>(first, rows, scores);
  return value;
}
