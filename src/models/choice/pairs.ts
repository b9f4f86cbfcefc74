// The kernel works on two households at once. This pairs them, and lines up their rows.
import { householdCount, type Occasions, range, startsOf } from './occasions';

export interface Pairs {
  readonly count: number;
  /** Each household's seat: twice its pair, plus 0 or 1. */
  readonly seats: Int32Array;
  /** Each pair's first shared occasion and first shared row. Its rows are padded to a multiple of four. */
  readonly occasionStarts: Int32Array;
  readonly rowStarts: Int32Array;
  /** The rows of each shared occasion: the alternatives that either household is offered. */
  readonly sizes: Int32Array;
  /** Where each row of the data goes: twice its shared row, plus 0 or 1. */
  readonly places: Int32Array;
}

export function pairUp(occasions: Occasions): Pairs {
  const { householdStarts, starts, alternatives } = occasions;
  const length = (household: number): number => householdStarts[household + 1] - householdStarts[household];
  // Partners of like length waste the least.
  const order = range(0, householdCount(occasions)).sort((a, b) => length(b) - length(a));
  const seats = new Int32Array(order.length);
  order.forEach((household, seat) => (seats[household] = seat));
  const count = Math.ceil(order.length / 2);
  const occasionStarts = startsOf(range(0, count).map((pair) => length(order[2 * pair])));
  const rowStarts = new Int32Array(count + 1);
  const sizes = new Int32Array(occasionStarts[count]);
  const places = new Int32Array(alternatives.length);
  for (let pair = 0, row = 0; pair < count; pair++) {
    const [left, right] = [order[2 * pair], order.at(2 * pair + 1)];
    for (let t = 0; t < length(left); t++) {
      let a = starts[householdStarts[left] + t];
      const aEnd = starts[householdStarts[left] + t + 1];
      const partnered = right !== undefined && t < length(right);
      let b = partnered ? starts[householdStarts[right] + t] : 0;
      const bEnd = partnered ? starts[householdStarts[right] + t + 1] : 0;
      for (; a < aEnd || b < bEnd; row++) {
        const next = Math.min(a < aEnd ? alternatives[a] : Infinity, b < bEnd ? alternatives[b] : Infinity);
        if (a < aEnd && alternatives[a] === next) places[a++] = 2 * row;
        if (b < bEnd && alternatives[b] === next) places[b++] = 2 * row + 1;
        sizes[occasionStarts[pair] + t]++;
      }
    }
    rowStarts[pair + 1] = row = 4 * Math.ceil(row / 4);
  }
  return { count, seats, occasionStarts, rowStarts, sizes, places };
}
