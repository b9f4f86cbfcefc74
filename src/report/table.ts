import { LIMITS } from '../common/limits';
import { refuse } from '../common/problem';
import { counted } from '../common/words';

export type Cell = string | number | boolean | null;

export const COLUMN_FORMATS = ['text', 'number', 'integer', 'percent'] as const;

/** `percent` holds fractions: 0.25 is shown as 25%, and exported as 0.25. */
export type ColumnFormat = (typeof COLUMN_FORMATS)[number];

export interface Column {
  /** The name in JSON and CSV, which users' scripts rely on. */
  readonly name: string;
  /** The heading that a reader sees. */
  readonly label: string;
  readonly format: ColumnFormat;
  /** In a `Float64Array`, NaN stands for null. Read through `cellAt`. */
  readonly values: readonly Cell[] | Float64Array;
}

export interface Table {
  readonly name: string;
  readonly title: string;
  readonly caption?: string;
  /** Left out of the JSON output; `demandlab table` still prints it. */
  readonly bulky?: boolean;
  readonly columns: readonly Column[];
}

/** A column's label, with its format unless it is text. */
export type Heading = string | readonly [label: string, format: ColumnFormat];

/** Builds a table from row objects. The order of `headings` is the order of the columns. */
export function tableOf<Name extends string>(
  about: Omit<Table, 'columns'>,
  headings: Record<Name, Heading>,
  rows: readonly Readonly<Record<NoInfer<Name>, Cell>>[],
): Table {
  const columns = (Object.keys(headings) as Name[]).map((name): Column => {
    const heading: Heading = headings[name];
    const [label, format] = typeof heading === 'string' ? [heading, 'text' as const] : heading;
    const cells = rows.map((row) => row[name]);
    const values = format === 'text' ? cells : Float64Array.from(cells, (cell) => (cell === null ? NaN : Number(cell)));
    return { name, label, format, values };
  });
  return { ...about, columns };
}

export function rowCount(table: Table): number {
  return table.columns.length > 0 ? table.columns[0].values.length : 0;
}

/** The same tables, if they can be held as JSON. */
export function showable(tables: readonly Table[]): readonly Table[] {
  if (tables.reduce((sum, table) => sum + rowCount(table) * table.columns.length, 0) <= LIMITS.shownCells)
    return tables;
  const limit = counted(LIMITS.shownCells, 'cell');
  return refuse('too-large', `This result's tables are past the limit of ${limit}. Read each with "demandlab table".`);
}

export function cellAt(column: Column, row: number): Cell {
  const cell = column.values[row];
  return typeof cell === 'number' && !Number.isFinite(cell) ? null : cell;
}

export function recordsOf(table: Table): Record<string, Cell>[] {
  return Array.from({ length: rowCount(table) }, (_, row) =>
    Object.fromEntries(table.columns.map((column) => [column.name, cellAt(column, row)])),
  );
}
