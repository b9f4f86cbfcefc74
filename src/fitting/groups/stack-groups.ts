// The groups' tables, one under another, with the columns of `by` in front.
import type { Warning } from '../../report/report';
import { cellAt, rowCount, type Cell, type Column, type Table } from '../../report/table';
import { gathered, someGroups } from './group-words';
import type { Group } from './split-groups';

/** Past these, a table is too large to print as JSON, and then too large to save. */
const [MOST_PRINTED_CELLS, MOST_CELLS] = [3e6, 2e7];

export interface Piece {
  readonly group: Group;
  readonly table: Table;
}

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

function stackedColumn(pieces: readonly Piece[], same: readonly Column[], rows: number): Column {
  const { name, label } = same[0];
  const formats = new Set(same.map(({ format }) => format));
  const format = formats.size === 1 ? same[0].format : formats.has('text') ? 'text' : 'number';
  const numeric = same.every(({ values }) => values instanceof Float64Array);
  const values: Cell[] | Float64Array = numeric ? new Float64Array(rows).fill(NaN) : new Array<Cell>(rows).fill(null);
  let at = 0;
  for (const { table } of pieces) {
    const column = table.columns.find((one) => one.name === name);
    if (column && values instanceof Float64Array) values.set(column.values as Float64Array, at);
    else if (column) for (let row = 0; row < column.values.length; row++) values[at + row] = cellAt(column, row);
    at += rowCount(table);
  }
  return { name, label, format, values };
}

/** A column that a group lacks is null there. Where the table has a `store` of its own, that of `by` is `by[store]`. */
export function stack(by: readonly string[], pieces: readonly Piece[]): Table {
  const rows = sum(pieces.map(({ table }) => rowCount(table)));
  const own = gathered(
    pieces.flatMap(({ table }) => table.columns),
    ({ name }) => name,
  ).map((same) => stackedColumn(pieces, same, rows));
  const front = by.map((label, place): Column => {
    const name = own.some((column) => column.name === label) ? `by[${label}]` : label;
    const values = pieces.flatMap(({ group, table }) => new Array<Cell>(rowCount(table)).fill(group.values[place]));
    return { name, label, format: 'text', values };
  });
  const { name, title, caption } = pieces[0].table;
  // A caption may quote one group's numbers.
  const common = pieces.every(({ table }) => table.caption === caption) ? caption : undefined;
  return { name, title, caption: common, columns: [...front, ...own] };
}

/** Every table but the bulky ones, such as draws, which stay in each group's own result. */
export function stackAll(by: readonly string[], pieces: readonly Piece[]): { tables: Table[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const tables = gathered(pieces, ({ table }) => table.name).flatMap((same) => {
    const { name } = same[0].table;
    const warn = (message: string): number => warnings.push({ code: 'large-table', message });
    const small = same.filter(({ table }) => !table.bulky);
    if (small.length === 0) return [];
    const cells = sum(small.map(({ table }) => rowCount(table) * (by.length + table.columns.length)));
    if (cells > MOST_CELLS) {
      warn(`The table "${name}" is too large to hold for all groups together. Open a group to see its own.`);
      return [];
    }
    if (small.length < same.length) {
      const large = someGroups(same.flatMap(({ group, table }) => (table.bulky ? [group.name] : [])));
      warn(`The table "${name}" leaves out ${large}, where it is very large. Open a group to see its own.`);
    }
    if (cells <= MOST_PRINTED_CELLS) return [stack(by, small)];
    warn(`The table "${name}" is too large for the panel and the JSON output. "demandlab table" prints it.`);
    return [{ ...stack(by, small), bulky: true }];
  });
  return { tables, warnings };
}
