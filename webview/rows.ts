import { formatCompact } from '../src/report/format';
import { supported } from '../src/report/headline';
import { cellText, labelOf, type Naming } from '../src/report/naming';
import { type Cell, type Column, type Table, COLUMN_FORMATS, cellAt, rowCount } from '../src/report/table';
import type { View } from './view';

/** The columns of a figure that hold an interval. */
export interface IntervalColumns {
  readonly lower?: string;
  readonly upper?: string;
}

/** Some rows of a table, by their numbers: choosing rows copies no cells. */
export class Rows {
  private constructor(
    readonly table: Table,
    readonly indices: readonly number[],
    readonly naming: Naming,
  ) {}

  /** Its headings have the reader's labels. Its cells keep their names, by which rows are chosen and saved. */
  static of({ tables, naming }: View, name: string): Rows {
    const table = tables.find((candidate) => candidate.name === name);
    if (!table) throw new Error(`the result has no table "${name}"`);
    const columns = table.columns.map((column) => ({ ...column, label: labelOf(naming, column.label) }));
    return new Rows({ ...table, columns }, [...Array(rowCount(table)).keys()], naming);
  }

  column(name: string): Column {
    const column = this.table.columns.find((candidate) => candidate.name === name);
    if (!column) throw new Error(`the table "${this.table.name}" has no column "${name}"`);
    return column;
  }

  cell(name: string, row: number): Cell {
    return cellAt(this.column(name), row);
  }

  /** Null where the cell holds no number, or the figure names no such column. */
  number(name: string | undefined, row: number): number | null {
    const cell = name === undefined ? null : this.cell(name, row);
    return typeof cell === 'number' ? cell : null;
  }

  format(name: string, cell: Cell): string {
    return cellText(this.naming, cell, this.column(name).format);
  }

  text(name: string, row: number): string {
    return this.format(name, this.cell(name, row));
  }

  /** "62 (48 to 77)", or "62" if `brief`. Large numbers keep only the digits that the interval supports, or if `compact` three. */
  estimate(
    name: string,
    { lower, upper }: IntervalColumns,
    row: number,
    { brief = false, compact = false } = {},
  ): string {
    const [value, from, to] = [name, lower, upper].map((column) => this.number(column, row));
    const width = from === null || to === null ? 0 : Math.abs(to - from);
    const [middle, ...ends] = [value, from, to].map((one) =>
      compact && one !== null && Math.abs(one) >= 1e4 && this.column(name).format !== 'percent'
        ? formatCompact(one, 0)
        : this.format(name, one && supported(one, width)),
    );
    if (from === to && (from === null || from === value)) return value === null ? this.text(name, row) : middle;
    return brief ? middle : `${middle} (${ends.join(' to ')})`;
  }

  /** Where some row has an interval: "90% interval", or else its columns' labels, which alone know what it is. */
  intervalLabel({ lower, upper }: IntervalColumns): string | undefined {
    if (lower === undefined || upper === undefined) return undefined;
    if (this.indices.every((row) => this.number(lower, row) === null)) return undefined;
    const [from, to] = [lower, upper].map((name) => this.column(name).label);
    const level = /lower\W+(\d+%)/i.exec(from)?.[1];
    if (level && to.includes(level)) return `${level} interval`;
    // "Sales, low" and "Sales, high" are one range.
    const stem = /^.*, /.exec(from)?.[0] ?? '';
    return `${from} to ${to.startsWith(stem) ? to.slice(stem.length) : to}`;
  }

  filter(keep: (row: number) => boolean): Rows {
    return this.only(this.indices.filter(keep));
  }

  only(indices: readonly number[]): Rows {
    return new Rows(this.table, indices, this.naming);
  }

  /** The same, with its numbers in the format that the first row names in the column `formats`. */
  formatted(formats: string): Rows {
    const format = COLUMN_FORMATS.find((one) => one === this.cell(formats, this.indices[0]));
    const columns = this.table.columns
      .filter(({ name }) => name !== formats)
      .map((column) => (format && column.format !== 'text' ? { ...column, format } : column));
    return new Rows({ ...this.table, columns }, this.indices, this.naming);
  }

  /** Rising for a `direction` of 1, and falling for −1. Blanks come last. */
  sorted(name: string, direction: number): Rows {
    const keyOf = (row: number): number => direction * (this.number(name, row) ?? direction * Number.MAX_VALUE);
    return this.only(this.indices.toSorted((a, b) => keyOf(a) - keyOf(b)));
  }

  where(wanted: Readonly<Record<string, Cell>>): Rows {
    const tests = Object.entries(wanted).map(([name, value]) => ({ column: this.column(name), value }));
    return this.filter((row) => tests.every(({ column, value }) => cellAt(column, row) === value));
  }

  /** The rows of each value, in order of first appearance. Without a column, all are one group. */
  groups(name: string | undefined): Map<Cell, number[]> {
    if (name === undefined) return new Map([[null, [...this.indices]]]);
    const column = this.column(name);
    const groups = new Map<Cell, number[]>();
    for (const row of this.indices) {
      const cell = cellAt(column, row);
      const group = groups.get(cell);
      if (group) group.push(row);
      else groups.set(cell, [row]);
    }
    return groups;
  }

  distinct(name: string): Cell[] {
    return [...this.groups(name).keys()];
  }
}
