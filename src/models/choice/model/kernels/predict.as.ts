// Choice probabilities in the data's units, summed to sales and to their slopes in each instrument. The two lanes are two
// draws. probabilities.ts is the plain version, and predictor.ts sets each address and size by its name.
import { both, exp, integer, lane, log, read, write } from '../../../../numerics/kernels/lanes.as';

// The market. `design` is [row][column], and `prices` is 0 where there are none.
export let design: usize, weights: usize, prices: usize, counts: usize, columns: i32;
export let householdStarts: usize, starts: usize, alternatives: usize, intercepts: usize, groups: usize;
export let memberStarts: usize, memberNests: usize, nests: i32, alternativeCount: i32;

// The draws. Households' tastes lie `stride` apart.
export let tastes: usize, lambdas: usize, inverses: usize, logShares: usize, stride: i32;

// Each row's shifts of its own utility, and then of its nest's: a step, its coefficient and its place in `responses`.
export let shiftStarts: usize, steps: usize, coefficients: usize, targets: usize;

// Results: sales and then revenue; their slopes; and the probability of each row that was chosen.
export let sales: usize, responses: usize, chosen: usize;

// An occasion's work. A member is a row in one of its nests, and has its row, its nest and P(row | nest).
export let rowOf: usize, nestOf: usize, within: usize, tops: usize, sums: usize, nestProbabilities: usize;
export let probabilities: usize, slopes: usize;

function add(array: usize, index: i32, value: v128): void {
  write(array, index, f64x2.add(read(array, index), value));
}

function utilityOf(row: i32, own: usize): v128 {
  const count = columns,
    x = design + ((<usize>(row * count)) << 3),
    slot = integer(intercepts, integer(alternatives, row));
  let utility = slot < 0 ? f64x2.splat(0) : read(own, slot);
  for (let k = 0; k < count; k++) utility = f64x2.add(utility, f64x2.mul(read(own, k), both(x, k)));
  return utility;
}

function logit(first: i32, size: i32, own: usize): void {
  const out = probabilities;
  let top = f64x2.splat(-Infinity),
    sum = f64x2.splat(0);
  for (let j = 0; j < size; j++) {
    write(out, j, inline.always(utilityOf(first + j, own)));
    top = f64x2.pmax(top, read(out, j));
  }
  for (let j = 0; j < size; j++) {
    write(out, j, inline.always(exp(f64x2.sub(read(out, j), top))));
    sum = f64x2.add(sum, read(out, j));
  }
  const inverse = f64x2.div(f64x2.splat(1), sum);
  for (let j = 0; j < size; j++) write(out, j, f64x2.mul(read(out, j), inverse));
}

function betweenNests(): void {
  const count = nests,
    out = nestProbabilities;
  let top = f64x2.splat(-Infinity),
    sum = f64x2.splat(0);
  for (let n = 0; n < count; n++) {
    write(out, n, f64x2.mul(read(lambdas, n), f64x2.add(read(tops, n), inline.always(log(read(sums, n))))));
    write(sums, n, f64x2.div(f64x2.splat(1), read(sums, n)));
    top = f64x2.pmax(top, read(out, n));
  }
  for (let n = 0; n < count; n++) {
    write(out, n, inline.always(exp(f64x2.sub(read(out, n), top))));
    sum = f64x2.add(sum, read(out, n));
  }
  const inverse = f64x2.div(f64x2.splat(1), sum);
  for (let n = 0; n < count; n++) write(out, n, f64x2.mul(read(out, n), inverse));
}

/** Gives the number of members. */
function nestedLogit(first: i32, size: i32, own: usize): i32 {
  for (let n = 0; n < nests; n++) {
    write(tops, n, f64x2.splat(-1e100));
    write(sums, n, f64x2.splat(1e-300));
  }
  let members = 0;
  for (let j = 0; j < size; j++) {
    const one = integer(alternatives, first + j),
      utility = inline.always(utilityOf(first + j, own));
    for (let m = integer(memberStarts, one), end = integer(memberStarts, one + 1); m < end; m++, members++) {
      const nest = integer(memberNests, m),
        scaled = f64x2.mul(f64x2.add(utility, read(logShares, m)), read(inverses, nest));
      store<i32>(rowOf + ((<usize>members) << 2), j);
      store<i32>(nestOf + ((<usize>members) << 2), nest);
      write(within, members, scaled);
      write(tops, nest, f64x2.pmax(read(tops, nest), scaled));
    }
    write(probabilities, j, f64x2.splat(0));
  }
  for (let m = 0; m < members; m++) {
    write(within, m, inline.always(exp(f64x2.sub(read(within, m), read(tops, integer(nestOf, m))))));
    add(sums, integer(nestOf, m), read(within, m));
  }
  betweenNests();
  for (let m = 0; m < members; m++) {
    const nest = integer(nestOf, m);
    write(within, m, f64x2.mul(read(within, m), read(sums, nest)));
    add(probabilities, integer(rowOf, m), f64x2.mul(read(within, m), read(nestProbabilities, nest)));
  }
  return members;
}

function moves(first: i32, j: i32, mover: i32, group: i32): bool {
  return group < 0 ? j === mover : integer(groups, integer(alternatives, first + j)) === group;
}

/** Sets each row's slope in the utility of the mover or, where a group is given, in those of all in the group. */
function differentiate(first: i32, size: i32, members: i32, mover: i32, group: i32): void {
  const out = slopes,
    moved = tops;
  let total = f64x2.splat(0);
  for (let j = 0; j < size; j++) if (moves(first, j, mover, group)) total = f64x2.add(total, read(probabilities, j));
  for (let j = 0; j < size; j++) {
    const own = f64x2.splat(moves(first, j, mover, group) ? 1 : 0);
    write(out, j, f64x2.mul(read(probabilities, j), f64x2.sub(own, total)));
  }
  if (members === 0) return;
  // A nest adds (1/λ − 1) times the slope of a logit within it.
  for (let n = 0; n < nests; n++) write(moved, n, f64x2.splat(0));
  for (let m = 0; m < members; m++)
    if (moves(first, integer(rowOf, m), mover, group)) add(moved, integer(nestOf, m), read(within, m));
  for (let m = 0; m < members; m++) {
    const nest = integer(nestOf, m),
      own = f64x2.splat(moves(first, integer(rowOf, m), mover, group) ? 1 : 0);
    const pull = f64x2.mul(read(nestProbabilities, nest), f64x2.sub(read(inverses, nest), f64x2.splat(1)));
    add(out, integer(rowOf, m), f64x2.mul(f64x2.mul(pull, read(within, m)), f64x2.sub(own, read(moved, nest))));
  }
}

function respond(first: i32, size: i32, members: i32, own: usize, weight: v128): void {
  const offered = alternatives + ((<usize>first) << 2),
    found = slopes;
  for (let spilt = 0; spilt < 2; spilt++) {
    for (let j = 0, summed = -1; j < size; j++) {
      const from = integer(shiftStarts, 2 * (first + j) + spilt),
        to = integer(shiftStarts, 2 * (first + j) + spilt + 1);
      if (from === to) continue;
      const group = spilt ? integer(groups, integer(offered, j)) : -1;
      if (group < 0 || group !== summed) differentiate(first, size, members, j, group);
      summed = group;
      for (let shift = from; shift < to; shift++) {
        const amount = f64x2.mul(f64x2.mul(weight, both(steps, shift)), read(own, integer(coefficients, shift))),
          target = lane(responses, integer(targets, shift));
        for (let l = 0; l < size; l++) add(target, integer(offered, l), f64x2.mul(amount, read(found, l)));
      }
    }
  }
}

/** Adds to `sales` and `responses`. `shiftStarts` is 0 where no response is wanted. */
export function predict(households: i32, nested: bool): void {
  let points = 0;
  for (let h = 0, t = 0; h < households; h++) {
    const own = lane(tastes, h * stride);
    for (const end = integer(householdStarts, h + 1); t < end; t++) {
      const first = integer(starts, t),
        size = integer(starts, t + 1) - first,
        weight = both(weights, t);
      let members = 0;
      if (nested) members = nestedLogit(first, size, own);
      else logit(first, size, own);
      for (let j = 0; j < size; j++) {
        const one = integer(alternatives, first + j),
          sold = f64x2.mul(weight, read(probabilities, j));
        add(sales, one, sold);
        if (prices) add(sales, alternativeCount + one, f64x2.mul(sold, both(prices, first + j)));
        if (load<f64>(counts + ((<usize>(first + j)) << 3)) > 0) write(chosen, points++, read(probabilities, j));
      }
      if (shiftStarts) respond(first, size, members, own, weight);
    }
  }
}
