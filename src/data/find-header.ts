import { isDateText } from './date-text';
import { isNumberText } from './number-text';
import type { RawCell } from './packed-cells';

export interface RawRow {
  readonly cells: readonly RawCell[];
  readonly line: number;
}

export const filledIn = (cells: readonly RawCell[]): RawCell[] => cells.filter((cell) => cell !== '');

export function isValue(cell: RawCell): boolean {
  return typeof cell === 'number' || isNumberText(cell) || isDateText(cell);
}

/** The commonest of some counts, and how often it occurs. A tie goes to the larger. */
export function commonest(counts: Iterable<number>): { value: number; times: number } {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  const [value, times] = [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, times };
}

/** Which of a file's first non-empty rows names its columns. Titles and notes above it fill fewer cells than data do. */
export function findHeader(rows: readonly RawRow[]): number {
  const counts = rows.map((row) => filledIn(row.cells).length);
  const usual = commonest(counts.some((count) => count > 1) ? counts.filter((count) => count > 1) : counts).value;
  // A table saved with its index leaves the first name empty.
  const wide = (index: number): boolean =>
    counts[index] >= usual || (counts[index] === usual - 1 && usual > 2 && rows[index].cells[0] === '');
  const allWords = (index: number): boolean => index < rows.length && wide(index) && !rows[index].cells.some(isValue);
  const first = counts.findIndex(
    (count, index) => wide(index) || (count > 2 && count >= 0.75 * usual && !rows[index].cells.some(isValue)),
  );

  // Above a narrow table, "Exported: | today" is as wide as the header. A colon, a value or a gap gives it away.
  const isNote = (index: number): boolean =>
    !allWords(index) || String(rows[index].cells[0]).endsWith(':') || rows[index + 1].line > rows[index].line + 1;
  for (let index = first; index + 1 < rows.length && index < first + 8 && isNote(index); index++) {
    if (
      allWords(index + 1) &&
      rows[index + 2]?.cells.some(isValue) &&
      rows.slice(index + 2).every((_, later) => !allWords(index + 2 + later))
    ) {
      return index + 1;
    }
  }
  return first;
}
