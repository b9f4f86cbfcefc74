const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
const RUNS = /\d+|\D+/g;

const byCode = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const startsWithDigit = (run: string): boolean => run[0] >= '0' && run[0] <= '9';

/** "Store 2" before "store 10". Unlike a locale's order, it is the same on every machine. */
export function naturalOrder(a: string, b: string): number {
  return compareKeys(keyOf(a), keyOf(b));
}

/** As `toSorted(naturalOrder)`, but quick enough for a million identifiers. */
export function inNaturalOrder(names: Iterable<string>): string[] {
  return Array.from(names, keyOf)
    .sort(compareKeys)
    .map((key) => key.text);
}

interface SortKey {
  readonly text: string;
  readonly number?: number;
  readonly padded: string;
}

function keyOf(text: string): SortKey {
  if (PLAIN_NUMBER.test(text)) return { text, number: Number(text), padded: '' };
  return {
    text,
    padded: text.toLowerCase().replace(RUNS, (run) => (startsWithDigit(run) ? run.padStart(20, '0') : run)),
  };
}

function compareKeys(a: SortKey, b: SortKey): number {
  if (a.number !== undefined && b.number !== undefined) return a.number - b.number || byCode(a.text, b.text);
  if (a.number !== undefined || b.number !== undefined) return a.number === undefined ? 1 : -1;
  return byCode(a.padded, b.padded) || byCode(a.text, b.text);
}
