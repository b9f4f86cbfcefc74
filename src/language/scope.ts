// The rows that an expression is worked out on, and their columns as numbers, labels or periods.
import { picked, pickedCodes } from '../common/arrays';
import { blaming, type DataPlace, type Problem, type Span } from '../common/problem';
import { labelsOf, type Labels } from '../data/labels';
import { readPeriods, type DateOrder, type Periods } from '../data/periods';
import { columnsNamed, type DataColumn, type DataTable } from '../data/table';
import { findColumn } from './find-column';
import { ungrouped, type Expr, type ExprOf } from './tree';

export interface Scope {
  readonly table: DataTable;
  /** The table's row behind each value. */
  readonly rows: Int32Array;
  readonly dates?: DateOrder;
  warn(problem: Problem): void;
  /** A first say on each part of an expression, for what needs more than its own row. */
  special?(expr: Expr, scope: Scope): Float64Array | undefined;
  /** Inside an `if`, the rows whose value will be used: the others may have none. */
  applies?(index: number): boolean;
}

export function placeIn({ table, rows }: Scope, index: number): DataPlace {
  return table.placeOf(rows[index]);
}

/** Whether it gives names or dates, and not numbers. */
export function isText(scope: Scope, whole: Expr): boolean {
  const expr = ungrouped(whole);
  if (expr.kind === 'call' && expr.name.text === 'if') return expr.args.slice(1).some((side) => isText(scope, side));
  if (expr.kind !== 'column') return expr.kind === 'text';
  return columnsNamed(scope.table.columns, expr.name).some((column) => !column.isNumeric());
}

export function columnNumbers({ table, rows }: Scope, expr: ExprOf<'column'>): Float64Array {
  const column = findColumn(table, expr);
  const values = new Float64Array(rows.length);
  blaming(expr.span, () => {
    for (let index = 0; index < rows.length; index++) values[index] = column.number(rows[index]);
  });
  return values;
}

/** A file that stays loaded keeps its columns, so their labels are sorted once and not on every keystroke. */
const wholeLabels = new WeakMap<DataColumn, Labels>();

export function columnLabels({ table, rows }: Scope, expr: ExprOf<'column'>): Labels {
  const column = findColumn(table, expr);
  if (rows.length < table.rows) return labelsOf(rows.length, (index) => column.text(rows[index]));
  const whole = wholeLabels.get(column) ?? labelsOf(table.rows, (row) => column.text(row));
  wholeLabels.set(column, whole);
  return { names: whole.names, codes: pickedCodes(whole.codes, rows) };
}

/** Labels as periods, with a value for each row: NaN where it is blank. */
export function periodsOf(
  scope: Scope,
  { names, codes }: Labels,
  name: string,
  span: Span,
): Periods & { byRow: Float64Array } {
  const filled = [...names.keys()].filter((code) => names[code] !== '');
  const texts = filled.map((code) => names[code]);
  const placeOf = (text: number): DataPlace => placeIn(scope, codes.indexOf(filled[text]));
  const periods = blaming(span, () => readPeriods({ name, texts, placeOf }, scope.dates));
  const byCode = new Float64Array(names.length).fill(NaN);
  filled.forEach((code, text) => (byCode[code] = periods.values[text]));
  return { ...periods, byRow: picked(byCode, codes) };
}
