import Papa from 'papaparse';
import { cellAt, rowCount, type Cell, type Table } from './table';

/** A label such as -5 is only a number to a spreadsheet, and is left as it is. */
const FORMULA = /^(?![-+]?\d+(?:\.\d+)?$)(?:[\t\r]|\s*[-=+@])/;

/** Labels that a spreadsheet would take for a formula get a leading apostrophe. */
export function csvOf(names: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const guarded = [names, ...rows].map((cells) =>
    cells.map((cell) => (typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : cell)),
  );
  return `${Papa.unparse(guarded, { newline: '\n' })}\n`;
}

export function asCsv(table: Table): string {
  const rows = Array.from({ length: rowCount(table) }, (_, row) => table.columns.map((column) => cellAt(column, row)));
  return csvOf(
    table.columns.map((column) => column.name),
    rows,
  );
}
