// The kernel works on a group of households at once, each in a seat. This groups them, and lines up their rows.
import type { Model } from './model';
import { householdCount, range, startsOf } from './occasions';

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

export function seatingOf({ occasions, utility, nesting }: Model, seats: Seats): Seating {
  const { householdStarts, starts, alternatives } = occasions;
  const length = (household: number): number => householdStarts[household + 1] - householdStarts[household];
  // Neighbours of like length waste the least.
  const order = range(0, householdCount(occasions)).sort((a, b) => length(b) - length(a));
  const seatOf = new Int32Array(order.length);
  order.forEach((household, seat) => (seatOf[household] = seat));
  const groups = (4 * Math.ceil(order.length / 4)) / seats;
  const lengths = range(0, groups).map((group) => (seats * group < order.length ? length(order[seats * group]) : 0));
  const occasionStarts = startsOf(lengths);
  const rowStarts = new Int32Array(groups + 1);
  const sizes = new Int32Array(occasionStarts[groups]);
  const places = new Int32Array(alternatives.length);
  // Without intercepts and nests, different alternatives can share a row.
  const named = nesting.length > 0 || utility.intercepts.some((place) => place >= 0);
  const [next, ends] = [new Int32Array(seats), new Int32Array(seats)];
  const keyOf = (seat: number): number => (next[seat] === ends[seat] ? Infinity : named ? alternatives[next[seat]] : 0);
  for (let group = 0, row = 0; group < groups; group++) {
    for (let t = 0; t < lengths[group]; t++) {
      for (let seat = 0; seat < seats; seat++) {
        const household = order.at(seats * group + seat);
        if (household === undefined || t >= length(household)) continue;
        next[seat] = starts[householdStarts[household] + t];
        ends[seat] = starts[householdStarts[household] + t + 1];
      }
      for (; ; row++) {
        let least = Infinity;
        for (let seat = 0; seat < seats; seat++) least = Math.min(least, keyOf(seat));
        if (least === Infinity) break;
        for (let seat = 0; seat < seats; seat++) if (keyOf(seat) === least) places[next[seat]++] = seats * row + seat;
        sizes[occasionStarts[group] + t]++;
      }
    }
    rowStarts[group + 1] = row = 4 * Math.ceil(row / 4);
  }
  return { seats, groups, seatOf, occasionStarts, rowStarts, sizes, places };
}
