// Names from a header of more than one row: groups above the names, or units below them.
import { filledIn, isValue, type RawRow } from './find-header';
import { isBlank } from './number-text';
import type { RawCell } from './packed-cells';

const UNIT =
  /^(?:[([].*[)\]]|.{0,4}[\p{Sc}%#°].{0,6}|in .*|'?000s?|[kmg]|units?|kg|litres?|liters?|count|index|date|text|number|USD|EUR|GBP|GRPs?|[dmy]{2,4}\W[dmy]{2,3}\W[dmy]{2,4})$/iu;
const MOST_ROWS = 3;

export interface Header {
  readonly names: string[];
  /** The first of the rows that is data. */
  readonly next: number;
  /** Rows below the names that are neither names nor data. */
  readonly skipped: readonly RawRow[];
}

const textsOf = ({ cells }: RawRow): string[] => cells.map((cell) => String(cell).replace(/\s+/g, ' '));
const isWord = (cell: RawCell | undefined): boolean => typeof cell === 'string' && !isBlank(cell) && !isValue(cell);
/** "£000" and "(000)" would pass for numbers. */
const isUnit = (cell: RawCell): boolean =>
  typeof cell === 'string' && !/[1-9]|^\D*0\D*$|[.,]0/.test(cell) && UNIT.test(cell);

/** A row with words where the data have numbers, and with no value or label of theirs. */
function isHeading(rows: readonly RawRow[], index: number): boolean {
  const cells = rows[index]?.cells ?? [];
  const below = rows.slice(index + 1, index + 21);
  if (cells.some((cell) => isValue(cell) && !isUnit(cell))) return false;
  const columnAt = (column: number): RawCell[] => below.map((row) => row.cells[column] ?? '');
  const overValues = cells.filter(
    (cell, column) => (isWord(cell) || isUnit(cell)) && 2 * columnAt(column).filter(isValue).length >= below.length,
  );
  const data = below.filter((row) => row.cells.some(isValue));
  const recurs = cells.some((cell, column) => isWord(cell) && data.some((row) => row.cells[column] === cell));
  return data.length > 0 && !recurs && (overValues.length > 1 || overValues.some(isUnit));
}

const repeatsIn = (names: readonly string[]): Set<string> => {
  const seen = new Set<string>();
  return new Set(names.filter((name) => name !== '' && (seen.has(name) || !seen.add(name))));
};

/** A name stands alone if it can. One that repeats takes its group's, as "TV Spend", and an empty one is its group's. */
function underGroups(groups: readonly string[], names: readonly string[]): string[] {
  const repeats = repeatsIn(names);
  let group = '';
  return Array.from({ length: Math.max(groups.length, names.length) }, (_, column) => {
    const [above = '', name = ''] = [groups[column], names[column]];
    group = above || group;
    if (name === '' || name === above) return above;
    return repeats.has(name) ? `${group} ${name}`.trim() : name;
  });
}

/** Whether a row cannot name the columns alone, and the row below it can help. */
function areGroups(upper: readonly string[], lower: readonly string[]): boolean {
  const spanned = upper.some((name, column) => name === '' && lower[column] && column > 0);
  return repeatsIn(upper).size > 0 || spanned;
}

/** `index` is the row that was found to be the header, or that the spec has `given`. */
export function headerAt(rows: readonly RawRow[], index: number, given: boolean): Header {
  let names = textsOf(rows[index]);
  const above = rows[index - 1] as RawRow | undefined;
  if (above && above.line === rows[index].line - 1 && filledIn(above.cells).length > 1) {
    const isNote = String(filledIn(above.cells)[0]).endsWith(':');
    // The first column may be an index, which has no name.
    const unnamed = names.some((name, column) => name === '' && isWord(above.cells[column]));
    if (!isNote && (repeatsIn(names).size > 0 || unnamed)) names = underGroups(textsOf(above), names);
  }
  const skipped: RawRow[] = [];
  let next = index + 1;
  for (; next < index + MOST_ROWS && isHeading(rows, next); next++) {
    const lower = textsOf(rows[next]);
    if (areGroups(names, lower) && !(given && repeatsIn(names).size === 0)) names = underGroups(names, lower);
    else skipped.push(rows[next]);
  }
  return { names, next, skipped };
}
