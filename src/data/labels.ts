import { pickedCodes } from '../common/arrays';
import { inNaturalOrder } from '../common/natural-order';

/** A text for each row, as its place among the distinct ones. */
export interface Labels {
  /** In natural order, so that the order of a file's rows changes nothing. */
  readonly names: readonly string[];
  readonly codes: Int32Array;
}

export function labelsOf(rows: number, textAt: (row: number) => string): Labels {
  const seen = new Map<string, number>();
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const text = textAt(row);
    let code = seen.get(text);
    if (code === undefined) seen.set(text, (code = seen.size));
    codes[row] = code;
  }
  // An é may be saved as one character or two, and a space as a no-break space.
  const tidy = Array.from(seen.keys(), (text) =>
    /^[ -~]*$/.test(text) ? text : text.normalize('NFC').replaceAll('\u00a0', ' '),
  );
  const names = inNaturalOrder(new Set(tidy));
  const rank = new Map(names.map((name, index) => [name, index]));
  const ranks = Int32Array.from(tidy, (name) => rank.get(name) ?? 0);
  return { names, codes: pickedCodes(ranks, codes) };
}

/** Row numbers in the order of the keys, the first key slowest. Rows that tie keep their order. */
export function sortedRows(rows: number, keys: readonly { codes: Int32Array; count: number }[]): Int32Array {
  let order = new Int32Array(rows);
  for (let row = 0; row < rows; row++) order[row] = row;
  for (const { codes, count } of keys.toReversed()) {
    const next = new Int32Array(count + 1);
    for (let row = 0; row < codes.length; row++) next[codes[row] + 1]++;
    for (let code = 0; code < count; code++) next[code + 1] += next[code];
    const sorted = new Int32Array(rows);
    for (let i = 0; i < rows; i++) sorted[next[codes[order[i]]]++] = order[i];
    order = sorted;
  }
  return order;
}
