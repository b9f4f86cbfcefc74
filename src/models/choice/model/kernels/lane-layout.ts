// The kernel works on a group of households at once, one in each SIMD lane. This groups them, and lines up their rows.
import type { ChoiceModel } from '../model';
import { householdCount, occasionCount, range, startsOf } from '../occasions';

/** The lanes in a vector: two in double precision, four in single. */
type LaneCount = 2 | 4;

export interface LaneLayout {
  readonly lanes: LaneCount;
  /** Empty lanes bring the number of all lanes to a multiple of four. */
  readonly groups: number;
  /** Each household's lane, counted through all groups. It is the same in either precision. */
  readonly laneOf: Int32Array;
  /** Each group's first shared occasion and first shared row. Its rows are padded to a multiple of four. */
  readonly occasionStarts: Int32Array;
  readonly rowStarts: Int32Array;
  /** The rows of each shared occasion: the alternatives that any of the group is offered. */
  readonly sizes: Int32Array;
  /** Where each row of the data goes: its shared row times the lanes, plus its lane in the group. */
  readonly places: Int32Array;
}

/** Household h has `lengths[h]` occasions, which start at `firsts[h]` and lie `step` apart. */
function householdsOf({ occasions, batches }: ChoiceModel): { firsts: Int32Array; lengths: Int32Array; step: number } {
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
 * Gives shared rows, from `row` on, to the lanes' rows from `next` to `ends`, and returns the first that is left free.
 * Without `names`, different alternatives can share a row.
 */
function lineUp(next: Int32Array, ends: Int32Array, row: number, places: Int32Array, names?: Int32Array): number {
  const lanes = next.length;
  for (; ; row++) {
    let least = NONE;
    for (let lane = 0; lane < lanes; lane++)
      if (next[lane] < ends[lane]) least = Math.min(least, names ? names[next[lane]] : 0);
    if (least === NONE) return row;
    for (let lane = 0; lane < lanes; lane++)
      if (next[lane] < ends[lane] && (!names || names[next[lane]] === least)) places[next[lane]++] = lanes * row + lane;
  }
}

export function laneLayoutOf(model: ChoiceModel, lanes: LaneCount): LaneLayout {
  const { starts, alternatives } = model.occasions;
  const { firsts, lengths, step } = householdsOf(model);
  // Households with similar numbers of occasions share a group, so that the least padding is needed.
  const order = range(0, lengths.length).sort((a, b) => lengths[b] - lengths[a]);
  const laneOf = new Int32Array(order.length);
  order.forEach((household, lane) => (laneOf[household] = lane));
  const groups = (4 * Math.ceil(order.length / 4)) / lanes;
  const occasionStarts = startsOf(
    range(0, groups).map((group) => (lanes * group < order.length ? lengths[order[lanes * group]] : 0)),
  );
  const rowStarts = new Int32Array(groups + 1);
  const sizes = new Int32Array(occasionStarts[groups]);
  const places = new Int32Array(alternatives.length);
  const named = model.nesting.length > 0 || model.utility.intercepts.some((place) => place >= 0);
  const [next, ends] = [new Int32Array(lanes), new Int32Array(lanes)];
  for (let group = 0, row = 0; group < groups; group++) {
    const taken = Math.min(lanes, order.length - lanes * group);
    for (let t = 0, shared = occasionStarts[group]; shared < occasionStarts[group + 1]; t++, shared++) {
      for (let lane = 0; lane < taken; lane++) {
        const household = order[lanes * group + lane];
        if (t >= lengths[household]) break;
        next[lane] = starts[firsts[household] + t * step];
        ends[lane] = starts[firsts[household] + t * step + 1];
      }
      sizes[shared] = lineUp(next, ends, row, places, named ? alternatives : undefined) - row;
      row += sizes[shared];
    }
    rowStarts[group + 1] = row = (row + 3) & ~3;
  }
  return { lanes, groups, laneOf, occasionStarts, rowStarts, sizes, places };
}
