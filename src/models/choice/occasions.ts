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

export function gather(values: ArrayLike<number>, rows: ArrayLike<number>): Float64Array {
  const out = new Float64Array(rows.length);
  for (let i = 0; i < out.length; i++) out[i] = values[rows[i]];
  return out;
}

/** Only these occasions, which are listed for each new household. */
export function someOccasions(all: Occasions, households: readonly (readonly number[])[]): Occasions {
  const kept = households.flat();
  const starts = startsOf(kept.map((t) => all.starts[t + 1] - all.starts[t]));
  const rows = new Int32Array(starts[kept.length]);
  kept.forEach((t, i) => {
    for (let row = starts[i]; row < starts[i + 1]; row++) rows[row] = all.starts[t] + row - starts[i];
  });
  return {
    householdStarts: startsOf(households.map(({ length }) => length)),
    starts,
    alternatives: rows.map((row) => all.alternatives[row]),
    counts: gather(all.counts, rows),
    values: all.values.map((values) => gather(values, rows)),
  };
}
