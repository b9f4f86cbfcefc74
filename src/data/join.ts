// Adds a second table's columns to the rows that they match.
import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { columnsNamed, type DataColumn, type DataTable } from './table';

/** A row's key, as text to quote. */
export type KeyAt = (row: number) => string;

/** Each row's partner in `other`, or −1. */
export function matchRows(table: DataTable, keyAt: KeyAt, other: DataTable, otherKeyAt: KeyAt): Int32Array {
  const partners = new Map<string, number>();
  for (let row = 0; row < other.rows; row++) {
    const key = otherKeyAt(row);
    const earlier = partners.get(key);
    if (earlier === undefined) partners.set(key, row);
    else if (other.columns.some((column) => column.text(row) !== column.text(earlier))) {
      const message = `${key} is also on line ${other.placeOf(earlier).line} of ${quoted(other.file)}, with other values. Keep one of the rows, or join on more columns.`;
      refuse('duplicate-row', message, { place: other.placeOf(row) });
    }
  }
  return new Int32Array(table.rows).map((_, row) => partners.get(keyAt(row)) ?? -1);
}

/** A name that the table has already keeps its own column. */
export function join(table: DataTable, other: DataTable, partners: Int32Array): DataTable {
  const added = other.columns.filter(({ name }) => columnsNamed(table.columns, name).length === 0);
  const joined = added.map((column): DataColumn => ({
    name: column.name,
    text: (row) => (partners[row] < 0 ? '' : column.text(partners[row])),
    number: (row) => (partners[row] < 0 ? NaN : column.number(partners[row])),
    isNumeric: () => column.isNumeric(),
    placeOf: (row) => (partners[row] < 0 ? table.placeOf(row) : column.placeOf(partners[row])),
  }));
  return { ...table, columns: [...table.columns, ...joined] };
}
