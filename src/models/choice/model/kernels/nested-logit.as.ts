// The generalized nested logit, for all occasions of a group of households. Each step is a pass of its own over all
// "members" (a row in one of its nests) or all "cells" (a nest on one occasion), so that no step waits for the one before.
import { integer, lane, read, write } from '../../../../numerics/kernels/lanes.as';
import { lambdas, logShares, memberNests, memberships, nests, nestWork, shares } from './arrays.as';
import { all, clear, each, expOf, increase, isDouble, logOf, plus } from './simd.as';

/** The slopes that `nestedLogit` gives: in each λ, and then in each log allocation. None for the plain logit. */
export function nestWidth(): i32 {
  return nests + shares;
}

// The list has three numbers for each member: its row and its cell, both counted within the group, and its membership.
const ROW = 0,
  CELL = 1,
  MEMBERSHIP = 2,
  ENTRY: usize = 12;
// For each member: (v + log a)/λ; its exponential, less the largest; and the choices attributed to it.
const SCALED = 0,
  WITHIN = 1,
  ATTRIBUTED = 2,
  MEMBER_WORK = 3;
// For each cell: 1/λ; the largest scaled utility and then I = log D; D and then 1/D; log P(nest); P(nest); its choices.
const INVERSE = 0,
  INCLUSIVE = 1,
  SUM = 2,
  LOG_PROBABILITY = 3,
  PROBABILITY = 4,
  CHOSEN = 5,
  CELL_WORK = 6;

function cellOf(cells: usize, entry: usize): usize {
  return lane(cells, CELL_WORK * integer(entry, CELL));
}

function withinNests<T>(
  utilities: usize,
  first: usize,
  end: usize,
  members: usize,
  cells: usize,
  occasions: i32,
): void {
  const count = nests,
    allocations = logShares;
  for (let n = 0; n < count; n++) {
    const inverse = v128.div<T>(all<T>(1), each<T>(lambdas, n));
    const lowest = v128.mul<T>(all<T>(-1e10), inverse),
      least = all<T>(isDouble<T>() ? 1e-300 : 1e-30);
    for (let t = 0; t < occasions; t++) {
      const cell = lane(cells, CELL_WORK * (t * count + n));
      write(cell, INVERSE, inverse);
      write(cell, INCLUSIVE, lowest);
      write(cell, SUM, least);
      write(cell, CHOSEN, all<T>(0));
    }
  }
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    const utility = v128.add<T>(read(utilities, integer(entry, ROW)), each<T>(allocations, integer(entry, MEMBERSHIP)));
    const scaled = v128.mul<T>(utility, read(cell, INVERSE));
    write(member, SCALED, scaled);
    write(cell, INCLUSIVE, v128.pmax<T>(read(cell, INCLUSIVE), scaled));
  }
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    const weight = inline.always(expOf<T>(v128.sub<T>(read(member, SCALED), read(cell, INCLUSIVE))));
    write(member, WITHIN, weight);
    increase<T>(cell, SUM, weight);
  }
  const one = all<T>(1);
  for (let cell = cells, last = lane(cells, CELL_WORK * count * occasions); cell < last; cell = lane(cell, CELL_WORK)) {
    const sum = read(cell, SUM);
    // A nest of one, such as the outside option's, needs no logarithm.
    if (i32x4.all_true(v128.eq<T>(sum, one))) continue;
    increase<T>(cell, INCLUSIVE, inline.always(logOf<T>(sum)));
    write(cell, SUM, v128.div<T>(one, sum));
  }
}

function betweenNests<T>(cells: usize, occasions: i32): void {
  const count = nests,
    powers = lambdas;
  const last = lane(cells, CELL_WORK * count * occasions);
  for (let own = cells; own < last; own = lane(own, CELL_WORK * count)) {
    let top = v128.mul<T>(each<T>(powers, 0), read(own, INCLUSIVE));
    for (let n = 1; n < count; n++)
      top = v128.pmax<T>(top, v128.mul<T>(each<T>(powers, n), read(own, CELL_WORK * n + INCLUSIVE)));
    for (let n = 0; n < count; n++)
      write(
        own,
        CELL_WORK * n + LOG_PROBABILITY,
        v128.sub<T>(v128.mul<T>(each<T>(powers, n), read(own, CELL_WORK * n + INCLUSIVE)), top),
      );
  }
  for (let cell = cells; cell < last; cell = lane(cell, CELL_WORK))
    write(cell, PROBABILITY, inline.always(expOf<T>(read(cell, LOG_PROBABILITY))));
  for (let own = cells; own < last; own = lane(own, CELL_WORK * count)) {
    let sum = read(own, PROBABILITY);
    for (let n = 1; n < count; n++) sum = v128.add<T>(sum, read(own, CELL_WORK * n + PROBABILITY));
    const inverse = v128.div<T>(all<T>(1), sum);
    for (let n = 0; n < count; n++)
      write(own, CELL_WORK * n + PROBABILITY, v128.mul<T>(read(own, CELL_WORK * n + PROBABILITY), inverse));
    if (!isDouble<T>()) continue;
    const excess = v128.neg<T>(inline.always(logOf<T>(sum)));
    for (let n = 0; n < count; n++) increase<T>(own, CELL_WORK * n + LOG_PROBABILITY, excess);
  }
}

/** Shares each row's choices among its nests, and gives the log likelihood. `totals` has room for each row. */
function attribute<T>(
  counts: usize,
  totals: usize,
  rows: i32,
  first: usize,
  end: usize,
  members: usize,
  cells: usize,
): v128 {
  let value = all<T>(0);
  if (shares === 0) {
    // In logs, so that a very improbable choice does not underflow.
    for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
      const cell = cellOf(cells, entry),
        count = read(counts, integer(entry, ROW));
      if (isDouble<T>())
        value = plus<T>(
          value,
          count,
          v128.add<T>(v128.sub<T>(read(member, SCALED), read(cell, INCLUSIVE)), read(cell, LOG_PROBABILITY)),
        );
      write(member, ATTRIBUTED, count);
      increase<T>(cell, CHOSEN, count);
    }
    return value;
  }
  const least = all<T>(isDouble<T>() ? 1e-300 : 1e-30);
  for (let row = 0; row < rows; row++) write(totals, row, least);
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry);
    write(member, ATTRIBUTED, v128.mul<T>(v128.mul<T>(read(member, WITHIN), read(cell, SUM)), read(cell, PROBABILITY)));
    increase<T>(totals, integer(entry, ROW), read(member, ATTRIBUTED));
  }
  if (isDouble<T>())
    for (let row = 0; row < rows; row++)
      value = plus<T>(value, read(counts, row), inline.always(logOf<T>(read(totals, row))));
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const row = integer(entry, ROW);
    write(member, ATTRIBUTED, v128.mul<T>(read(counts, row), v128.div<T>(read(member, ATTRIBUTED), read(totals, row))));
    increase<T>(cellOf(cells, entry), CHOSEN, read(member, ATTRIBUTED));
  }
  return value;
}

/**
 * Gives the log likelihood, and with `scores` replaces each utility by the slope in it. The gradient is that of
 * Σ n·log(P(nest)·P(row | nest)), with the attributed choices n held fixed. The group's members are those from `from` to `to` − 1.
 */
export function nestedLogit<T>(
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
  const members = nestWork,
    cells = lane(nestWork, MEMBER_WORK * (to - from));
  withinNests<T>(utilities, first, end, members, cells, occasions);
  betweenNests<T>(cells, occasions);
  const value = attribute<T>(counts, utilities, rows, first, end, members, cells);
  if (!scores) return value;
  clear(scores, nestWidth());
  for (let t = 0, own = cells; t < occasions; t++, own = lane(own, CELL_WORK * count)) {
    let choices = read(own, CHOSEN);
    for (let n = 1; n < count; n++) choices = v128.add<T>(choices, read(own, CELL_WORK * n + CHOSEN));
    for (let n = 0, cell = own; n < count; n++, cell = lane(cell, CELL_WORK)) {
      const residual = v128.sub<T>(read(cell, CHOSEN), v128.mul<T>(choices, read(cell, PROBABILITY)));
      increase<T>(scores, n, v128.mul<T>(residual, read(cell, INCLUSIVE)));
      // From here on, the slope in I, over D.
      write(
        cell,
        CHOSEN,
        v128.mul<T>(v128.sub<T>(v128.mul<T>(residual, each<T>(powers, n)), read(cell, CHOSEN)), read(cell, SUM)),
      );
    }
  }
  clear(utilities, rows);
  for (let entry = first, member = members; entry < end; entry += ENTRY, member = lane(member, MEMBER_WORK)) {
    const cell = cellOf(cells, entry),
      membership = integer(entry, MEMBERSHIP),
      nest = integer(nestOf, membership);
    const slope = v128.mul<T>(
      plus<T>(read(member, ATTRIBUTED), read(cell, CHOSEN), read(member, WITHIN)),
      read(cell, INVERSE),
    );
    increase<T>(utilities, integer(entry, ROW), slope);
    write(scores, nest, v128.sub<T>(read(scores, nest), v128.mul<T>(slope, read(member, SCALED))));
    if (crossed) increase<T>(scores, count + membership, slope);
  }
  return value;
}
