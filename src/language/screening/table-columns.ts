// A table's columns as the screening sees them, whether or not the spec names them.
import { extentOf } from '../../common/arrays';
import { attempt } from '../../common/problem';
import { labelsOfColumn } from '../../data/screening/spellings';
import { columnsNamed, type DataColumn, type DataTable } from '../../data/table';
import type { Layout } from '../layout';
import { areCodes } from '../levels';
import { columnsIn } from '../tree';
import type { Term } from '../value-types';

const MOST_LABELS = 20_000;
const MOST_CODES = 3000;
const MOST_UNREADABLE = 1000;

export function columnsOf(table: DataTable, terms: readonly (Term | undefined)[]): DataColumn[] {
  const names = terms.flatMap((term) => (term ? columnsIn(term.expr) : []));
  return [...new Set(names.flatMap(({ name }) => columnsNamed(table.columns, name)))];
}

export function salesColumn(table: DataTable, { sales }: Layout): DataColumn | undefined {
  return columnsOf(table, [sales]).find((column) => column.isNumeric());
}

/** Those that are a key or the period as they stand, with no formula. */
export function keyColumns(table: DataTable, { keys, period }: Layout): DataColumn[] {
  return columnsOf(
    table,
    [...keys, period].filter((term) => term?.expr.kind === 'column'),
  );
}

export function measureColumns(table: DataTable, { sales, levels = [], efforts = [] }: Layout): DataColumn[] {
  return columnsOf(table, [sales, ...levels, ...efforts]);
}

function holdsLabels(column: DataColumn, rows: number): boolean {
  const numeric = column.isNumeric();
  const most = Math.min(numeric ? MOST_CODES : MOST_LABELS, numeric ? rows / 3 : rows - 1);
  const seen = new Set<string>();
  for (let row = 0; row < rows; row++) {
    const text = column.text(row);
    if (seen.has(text)) continue;
    if (seen.add(text).size > most || (numeric && /[.,]/.test(text))) return false;
  }
  return seen.size > 1;
}

const labelling = new WeakMap<DataColumn, boolean>();

/** Those that may name a region, a product or the like: text first, and then whole numbers that recur. */
export function labelColumns({ columns, rows }: DataTable): DataColumn[] {
  const found = columns.filter((column) => {
    if (!labelling.has(column)) labelling.set(column, holdsLabels(column, rows));
    return labelling.get(column);
  });
  return found.sort((a, b) => Number(a.isNumeric()) - Number(b.isNumeric()));
}

const readable = new WeakMap<DataColumn, Float64Array>();

/** NaN where a cell is no number: that is reported when the model reads it. */
export function looseNumbers(column: DataColumn, rows: number): Float64Array {
  let values = readable.get(column);
  if (values) return values;
  readable.set(column, (values = new Float64Array(rows).fill(NaN)));
  let [row, failures] = [0, 0];
  const readOn = (into: Float64Array): void => {
    for (; row < rows; row++) into[row] = column.number(row);
  };
  for (; row < rows && failures < MOST_UNREADABLE; row++, failures++) attempt([], () => readOn(values));
  return values;
}

const summaries = new WeakMap<DataColumn, Summary>();

interface Summary {
  readonly least: number;
  readonly greatest: number;
  readonly codes: boolean;
  readonly flag: boolean;
}

/** Of a term that is one column of numbers, in the whole table. It lets most checks end without a look at the rows. */
export function summaryOf(table: DataTable, term: Term): Summary | undefined {
  const [column] = term.expr.kind === 'column' ? columnsOf(table, [term]) : [];
  if (!column?.isNumeric()) return undefined;
  const values = looseNumbers(column, table.rows);
  if (!summaries.has(column))
    summaries.set(column, {
      ...extentOf(values),
      codes: areCodes(values),
      flag: values.every((value) => !value || value === 1),
    });
  return summaries.get(column);
}

/** A number for each combination of these columns' labels, in each row of the table. */
export function crossedCodes(columns: readonly DataColumn[], rows: number): { codes: Int32Array; count: number } {
  let found: { codes: Int32Array; count: number } = { codes: new Int32Array(rows), count: 1 };
  for (const column of columns) {
    const { names, codes } = labelsOfColumn(column, rows);
    if (found.count === 1) {
      found = { codes, count: names.length };
      continue;
    }
    const seen = new Map<number, number>();
    const crossed = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      const pair = found.codes[row] * names.length + codes[row];
      let code = seen.get(pair);
      if (code === undefined) seen.set(pair, (code = seen.size));
      crossed[row] = code;
    }
    found = { codes: crossed, count: seen.size };
  }
  return found;
}

/** Whether no two rows of a cell have the same code. `rows` are the table's, and `cells` where each cell starts in them. */
function isDistinctWithin(codes: Int32Array, rows: Int32Array, cells: ArrayLike<number>): boolean {
  const lastSeen: number[] = [];
  for (let cell = 0; cell + 1 < cells.length; cell++) {
    for (let i = cells[cell]; i < cells[cell + 1]; i++) {
      if (lastSeen[codes[rows[i]]] === cell) return false;
      lastSeen[codes[rows[i]]] = cell;
    }
  }
  return true;
}

/** The column, such as a region, that tells apart the rows of each cell. */
export function columnWithin(table: DataTable, rows: Int32Array, cells: ArrayLike<number>): DataColumn | undefined {
  return labelColumns(table).find((column) => isDistinctWithin(labelsOfColumn(column, table.rows).codes, rows, cells));
}
