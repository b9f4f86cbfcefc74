// The generalized nested logit, for all occasions of a pair of households. Each step is a pass of its own over all
// "members" (a row in one of its nests) or all "cells" (a nest on one occasion), so that no step waits for the one before.
import { both, exp, increase, integer, lane, log, plus, read, write } from './lanes.as';

let memberships: usize, memberNests: usize, logShares: usize, lambdas: usize, work: usize, nests: i32, shares: i32;

/** `shareCount` is 0 unless some alternative is in several nests. */
export function bindNests(
  list: usize,
  nestOf: usize,
  logShare: usize,
  lambda: usize,
  scratch: usize,
  nestCount: i32,
  shareCount: i32,
): void {
  memberships = list;
  memberNests = nestOf;
  logShares = logShare;
  lambdas = lambda;
  work = scratch;
  nests = nestCount;
  shares = shareCount;
}

/** The slopes that `nestedLogit` gives: in each λ, and then in each log allocation. None for the plain logit. */
export function nestWidth(): i32 {
  return nests + shares;
}

// The list has three numbers for each member: its row and its cell, both counted within the pair, and its membership.
const ROW = 0,
  CELL = 1,
  MEMBERSHIP = 2,
  ENTRY: usize = 12;
// For each member: (v + log a)/λ; its exponential, less the largest; and the choices that came by way of it.
const SCALED = 0,
  WITHIN = 1,
  CAME = 2,
  MEMBER_WORK = 3;
// For each cell: 1/λ; the largest scaled utility and then I = log D; D and then 1/D; log P(nest); P(nest); its choices.
const INVERSE = 0,
  INCLUSIVE = 1,
  SUM = 2,
  LOG_CHANCE = 3,
  CHANCE = 4,
  CHOSEN = 5,
  CELL_WORK = 6;

function cellOf(cells: usize, entry: usize): usize {
  return lane(cells, CELL_WORK * integer(entry, CELL));
}

function chancesWithin(utilities: usize, first: usize, end: usize, members: usize, cells: usize, occasions: i32): void {
  const count = nests,
    allocations = logShares;
  for (let n = 0; n < count; n++) {
    const inverse = f64x2.div(f64x2.splat(1), both(lambdas, n));
    const lowest = f64x2.mul(f64x2.splat(-1e10), inverse),
      least = f64x2.splat(1e-300);
    for (let t = 0; t < occasions; t++) {
      const cell = lane(cells, CELL_WORK * (t * count + n));
      write(cell, INVERSE, inverse);
      write(cell, INCLUSIVE, lowest);
      write(cell, SUM, least);
      write(cell, CHOSEN, f64x2.splat(0));
    }
  }
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    const utility = f64x2.add(read(utilities, integer(entry, ROW)), both(allocations, integer(entry, MEMBERSHIP)));
    const scaled = f64x2.mul(utility, read(cell, INVERSE));
    write(member, SCALED, scaled);
    write(cell, INCLUSIVE, f64x2.pmax(read(cell, INCLUSIVE), scaled));
  }
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    const weight = inline.always(exp(f64x2.sub(read(member, SCALED), read(cell, INCLUSIVE))));
    write(member, WITHIN, weight);
    increase(cell, SUM, weight);
  }
  const one = f64x2.splat(1);
  for (let cell = cells, last = lane(cells, CELL_WORK * count * occasions); cell < last; cell = lane(cell, CELL_WORK)) {
    const sum = read(cell, SUM);
    // A nest of one, such as the outside option's, needs no logarithm.
    if (i64x2.all_true(f64x2.eq(sum, one))) continue;
    increase(cell, INCLUSIVE, inline.always(log(sum)));
    write(cell, SUM, f64x2.div(one, sum));
  }
}

function chancesOfNests(cells: usize, occasions: i32): void {
  const count = nests,
    powers = lambdas;
  const last = lane(cells, CELL_WORK * count * occasions);
  for (let own = cells; own < last; own = lane(own, CELL_WORK * count)) {
    let top = f64x2.mul(both(powers, 0), read(own, INCLUSIVE));
    for (let n = 1; n < count; n++)
      top = f64x2.pmax(top, f64x2.mul(both(powers, n), read(own, CELL_WORK * n + INCLUSIVE)));
    for (let n = 0; n < count; n++)
      write(
        own,
        CELL_WORK * n + LOG_CHANCE,
        f64x2.sub(f64x2.mul(both(powers, n), read(own, CELL_WORK * n + INCLUSIVE)), top),
      );
  }
  for (let cell = cells; cell < last; cell = lane(cell, CELL_WORK))
    write(cell, CHANCE, inline.always(exp(read(cell, LOG_CHANCE))));
  for (let own = cells; own < last; own = lane(own, CELL_WORK * count)) {
    let sum = read(own, CHANCE);
    for (let n = 1; n < count; n++) sum = f64x2.add(sum, read(own, CELL_WORK * n + CHANCE));
    const inverse = f64x2.div(f64x2.splat(1), sum),
      excess = f64x2.neg(inline.always(log(sum)));
    for (let n = 0; n < count; n++) {
      write(own, CELL_WORK * n + CHANCE, f64x2.mul(read(own, CELL_WORK * n + CHANCE), inverse));
      increase(own, CELL_WORK * n + LOG_CHANCE, excess);
    }
  }
}

/** Shares each row's choices among its nests, and gives the log likelihood. `totals` has room for each row. */
function attribute(
  counts: usize,
  totals: usize,
  rows: i32,
  first: usize,
  end: usize,
  members: usize,
  cells: usize,
): v128 {
  let value = f64x2.splat(0);
  if (shares === 0) {
    // In logs, so that a hopeless choice does not underflow.
    for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
      const cell = cellOf(cells, entry),
        count = read(counts, integer(entry, ROW));
      value = plus(
        value,
        count,
        f64x2.add(f64x2.sub(read(member, SCALED), read(cell, INCLUSIVE)), read(cell, LOG_CHANCE)),
      );
      write(member, CAME, count);
      increase(cell, CHOSEN, count);
    }
    return value;
  }
  const least = f64x2.splat(1e-300);
  for (let row = 0; row < rows; row++) write(totals, row, least);
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    write(member, CAME, f64x2.mul(f64x2.mul(read(member, WITHIN), read(cell, SUM)), read(cell, CHANCE)));
    increase(totals, integer(entry, ROW), read(member, CAME));
  }
  for (let row = 0; row < rows; row++) value = plus(value, read(counts, row), inline.always(log(read(totals, row))));
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const row = integer(entry, ROW);
    write(member, CAME, f64x2.mul(read(counts, row), f64x2.div(read(member, CAME), read(totals, row))));
    increase(cellOf(cells, entry), CHOSEN, read(member, CAME));
  }
  return value;
}

/**
 * Gives the log likelihood, and replaces each utility by the slope in it. The gradient is that of
 * Σ came·log(P(nest)·P(row | nest)), with `came` held fixed. The pair's members are those from `from` to `to` − 1.
 */
export function nestedLogit(
  utilities: usize,
  counts: usize,
  rows: i32,
  occasions: i32,
  from: i32,
  to: i32,
  scores: usize,
): v128 {
  const count = nests,
    powers = lambdas,
    nestOf = memberNests,
    crossed = shares > 0;
  const first = memberships + ENTRY * <usize>from,
    end = memberships + ENTRY * <usize>to;
  const members = work,
    cells = lane(work, MEMBER_WORK * (to - from));
  chancesWithin(utilities, first, end, members, cells, occasions);
  chancesOfNests(cells, occasions);
  const value = attribute(counts, utilities, rows, first, end, members, cells);
  for (let n = 0; n < nestWidth(); n++) write(scores, n, f64x2.splat(0));
  for (let t = 0, own = cells; t < occasions; t++, own = lane(own, CELL_WORK * count)) {
    let choices = read(own, CHOSEN);
    for (let n = 1; n < count; n++) choices = f64x2.add(choices, read(own, CELL_WORK * n + CHOSEN));
    for (let n = 0, cell = own; n < count; n++, cell = lane(cell, CELL_WORK)) {
      const surprise = f64x2.sub(read(cell, CHOSEN), f64x2.mul(choices, read(cell, CHANCE)));
      increase(scores, n, f64x2.mul(surprise, read(cell, INCLUSIVE)));
      // From here on, the slope in I, over D.
      write(
        cell,
        CHOSEN,
        f64x2.mul(f64x2.sub(f64x2.mul(surprise, both(powers, n)), read(cell, CHOSEN)), read(cell, SUM)),
      );
    }
  }
  for (let row = 0; row < rows; row++) write(utilities, row, f64x2.splat(0));
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry),
      membership = integer(entry, MEMBERSHIP),
      nest = integer(nestOf, membership);
    const slope = f64x2.mul(plus(read(member, CAME), read(cell, CHOSEN), read(member, WITHIN)), read(cell, INVERSE));
    increase(utilities, integer(entry, ROW), slope);
    write(scores, nest, f64x2.sub(read(scores, nest), f64x2.mul(slope, read(member, SCALED))));
    if (crossed) increase(scores, count + membership, slope);
  }
  return value;
}
