// The kernel works on a group of households at once, each in a seat. This groups them, and lines up their rows.
import type { Model } from '../model';
import { householdCount, occasionCount, range, startsOf } from '../occasions';

/** The seats in a vector: two in double precision, four in single. */
export type Seats = 2 | 4;

export interface Seating {
  readonly seats: Seats;
  /** Empty seats bring the number of all seats to a multiple of four. */
  readonly groups: number;
  /** Each household's seat, counted through all groups. It is the same in either precision. */
  readonly seatOf: Int32Array;
  /** Each group's first shared occasion and first shared row. Its rows are padded to a multiple of four. */
  readonly occasionStarts: Int32Array;
  readonly rowStarts: Int32Array;
  /** The rows of each shared occasion: the alternatives that any of the group is offered. */
  readonly sizes: Int32Array;
  /** Where each row of the data goes: its shared row times the seats, plus its seat in the group. */
  readonly places: Int32Array;
}

/** Household h has `lengths[h]` occasions, which start at `firsts[h]` and lie `step` apart. */
function householdsOf({ occasions, batches }: Model): { firsts: Int32Array; lengths: Int32Array; step: number } {
  const { householdStarts } = occasions;
  const count = batches ?? householdCount(occasions);
  const [firsts, lengths] = [new Int32Array(count), new Int32Array(count)];
  for (let h = 0; h < count; h++) {
    firsts[h] = batches ? h : householdStarts[h];
    lengths[h] = batches ? Math.ceil((occasionCount(occasions) - h) / batches) : householdStarts[h + 1] - firsts[h];
  }
  return { firsts, lengths, step: batches ?? 1 };
}

const NONE = 2 ** 30 - 1;

/**
 * Gives shared rows, from `row` on, to the seats' rows from `next` to `ends`, and returns the first that is left free.
 * Without `names`, different alternatives can share a row.
 */
function lineUp(next: Int32Array, ends: Int32Array, row: number, places: Int32Array, names?: Int32Array): number {
  const seats = next.length;
  for (; ; row++) {
    let least = NONE;
    for (let seat = 0; seat < seats; seat++)
      if (next[seat] < ends[seat]) least = Math.min(least, names ? names[next[seat]] : 0);
    if (least === NONE) return row;
    for (let seat = 0; seat < seats; seat++)
      if (next[seat] < ends[seat] && (!names || names[next[seat]] === least)) places[next[seat]++] = seats * row + seat;
  }
}

export function seatingOf(model: Model, seats: Seats): Seating {
  const { starts, alternatives } = model.occasions;
  const { firsts, lengths, step } = householdsOf(model);
  // Neighbours of like length waste the least.
  const order = range(0, lengths.length).sort((a, b) => lengths[b] - lengths[a]);
  const seatOf = new Int32Array(order.length);
  order.forEach((household, seat) => (seatOf[household] = seat));
  const groups = (4 * Math.ceil(order.length / 4)) / seats;
  const occasionStarts = startsOf(
    range(0, groups).map((group) => (seats * group < order.length ? lengths[order[seats * group]] : 0)),
  );
  const rowStarts = new Int32Array(groups + 1);
  const sizes = new Int32Array(occasionStarts[groups]);
  const places = new Int32Array(alternatives.length);
  const named = model.nesting.length > 0 || model.utility.intercepts.some((place) => place >= 0);
  const [next, ends] = [new Int32Array(seats), new Int32Array(seats)];
  for (let group = 0, row = 0; group < groups; group++) {
    const taken = Math.min(seats, order.length - seats * group);
    for (let t = 0, shared = occasionStarts[group]; shared < occasionStarts[group + 1]; t++, shared++) {
      for (let seat = 0; seat < taken; seat++) {
        const household = order[seats * group + seat];
        if (t >= lengths[household]) break;
        next[seat] = starts[firsts[household] + t * step];
        ends[seat] = starts[firsts[household] + t * step + 1];
      }
      sizes[shared] = lineUp(next, ends, row, places, named ? alternatives : undefined) - row;
      row += sizes[shared];
    }
    rowStarts[group + 1] = row = (row + 3) & ~3;
  }
  return { seats, groups, seatOf, occasionStarts, rowStarts, sizes, places };
}
