import { picked, pickedCodes } from '../../../common/arrays';

/** Choice occasions, household after household. Each has a row for every alternative on offer, in rising order. */
export interface Occasions {
  /** Each household's first occasion, and at last their number. */
  readonly householdStarts: Int32Array;
  /** Each occasion's first row, and at last their number. */
  readonly starts: Int32Array;
  readonly alternatives: Int32Array;
  /** How often the row was chosen, times its occasion's weight. */
  readonly counts: Float64Array;
  /** By attribute and row. The outside option's are 0. */
  readonly values: readonly Float64Array[];
  /** In a scenario, by attribute and row: what is added to a sum over the nest, so that it does not jump. */
  readonly held?: ReadonlyMap<number, Float64Array>;
}

export const householdCount = ({ householdStarts }: Occasions): number => householdStarts.length - 1;
export const occasionCount = ({ starts }: Occasions): number => starts.length - 1;

/** The choices made on an occasion. */
export function weightOf({ starts, counts }: Occasions, occasion: number): number {
  let weight = 0;
  for (let row = starts[occasion]; row < starts[occasion + 1]; row++) weight += counts[row];
  return weight;
}

export function largestSet({ starts }: Occasions): number {
  let largest = 0;
  for (let t = 1; t < starts.length; t++) largest = Math.max(largest, starts[t] - starts[t - 1]);
  return largest;
}

export function choicesByAlternative({ alternatives, counts }: Occasions, size: number): Float64Array {
  const totals = new Float64Array(size);
  for (let row = 0; row < counts.length; row++) totals[alternatives[row]] += counts[row];
  return totals;
}

export function range(from: number, to: number): number[] {
  const all: number[] = [];
  for (let i = from; i < to; i++) all.push(i);
  return all;
}

export const occasionsOf = ({ householdStarts }: Occasions, household: number): number[] =>
  range(householdStarts[household], householdStarts[household + 1]);

export function startsOf(lengths: readonly number[]): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  lengths.forEach((length, i) => (starts[i + 1] = starts[i] + length));
  return starts;
}

/** Only these occasions, which are listed for each new household. */
export function someOccasions(all: Occasions, households: readonly (readonly number[])[]): Occasions {
  const householdStarts = startsOf(households.map(({ length }) => length));
  const kept = new Int32Array(householdStarts[households.length]);
  households.forEach((own, h) => kept.set(own, householdStarts[h]));
  const starts = new Int32Array(kept.length + 1);
  for (let i = 0; i < kept.length; i++) starts[i + 1] = starts[i] + all.starts[kept[i] + 1] - all.starts[kept[i]];
  const rows = new Int32Array(starts[kept.length]);
  for (let i = 0; i < kept.length; i++)
    for (let row = starts[i], from = all.starts[kept[i]]; row < starts[i + 1]; row++, from++) rows[row] = from;
  return {
    householdStarts,
    starts,
    alternatives: pickedCodes(all.alternatives, rows),
    counts: picked(all.counts, rows),
    values: all.values.map((values) => picked(values, rows)),
  };
}
