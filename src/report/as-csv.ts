import Papa from 'papaparse';
import { cellAt, rowCount, type Cell, type Table } from './table';

/** A label such as -5 is only a number to a spreadsheet, and is left as it is. */
const FORMULA = /^(?![-+]?\d+(?:\.\d+)?$)(?:[\t\r]|\s*[-=+@])/;

const CELLS_AT_ONCE = 100_000;

/** Labels that a spreadsheet would take for a formula get a leading apostrophe. */
function linesOf(rows: readonly (readonly Cell[])[]): string {
  const guarded = rows.map((cells) =>
    cells.map((cell) => (typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : cell)),
  );
  return `${Papa.unparse(guarded, { newline: '\n' })}\n`;
}

export function csvOf(names: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return linesOf([names, ...rows]);
}

/** In pieces, since a table of draws may not fit in one string. */
export function* csvPieces(table: Table): Generator<string> {
  const { columns } = table;
  yield linesOf([columns.map(({ name }) => name)]);
  const step = Math.ceil(CELLS_AT_ONCE / columns.length);
  for (let first = 0; first < rowCount(table); first += step) {
    const length = Math.min(step, rowCount(table) - first);
    yield linesOf(Array.from({ length }, (_, row) => columns.map((column) => cellAt(column, first + row))));
  }
}
