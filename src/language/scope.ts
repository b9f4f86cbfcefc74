// The rows that an expression is worked out on, and their columns as numbers, labels or periods.
import { picked, pickedCodes } from '../common/arrays';
import { blaming, warning, type DataPlace, type Problem, type Span } from '../common/problem';
import { listed, quoted } from '../common/words';
import { isDateText } from '../data/date-text';
import type { Labels } from '../data/labels';
import { readPeriods, type DateOrder, type Periods } from '../data/periods';
import { labelsOfColumn } from '../data/screening/spellings';
import { columnsNamed, type DataTable } from '../data/table';
import { findColumn } from './find-column';
import { ungrouped, type Expr, type ExprOf } from './tree';
import { writeName } from './write';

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
  if (expr.kind === 'call' && ['factor', 'exact'].includes(expr.name.text)) return true;
  if (expr.kind === 'call' && expr.name.text === 'fill') return ungrouped(expr.args[1]).kind === 'text';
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

/** Spellings that differ only in case or spaces are one label. */
export function columnLabels(scope: Scope, expr: ExprOf<'column'>): Labels {
  const { table, rows } = scope;
  const column = findColumn(table, expr);
  const whole = labelsOfColumn(column, table.rows);
  const codes = pickedCodes(whole.codes, rows);
  const used = rows.length < table.rows ? Int32Array.from(new Set(codes)).sort() : undefined;
  const merged = [...whole.variants].filter(
    ([code]) => (used?.includes(code) ?? true) && !isDateText(whole.names[code]),
  );
  if (merged.length > 0) {
    const pairs = merged.map(
      ([code, others]) => `${listed(others.map(quoted), { most: 3 })} as ${quoted(whole.names[code])}`,
    );
    const exact = `exact(${writeName(expr.name)})`;
    const message = `${quoted(column.name)} has labels that differ only in case, spaces or a suffix such as Ltd, and so reads ${listed(pairs, { most: 3 })}.`;
    const fixes = [{ title: `Keep them apart: change to ${exact}`, change: { span: expr.span, text: exact } }];
    scope.warn(warning('similar-labels', message, { span: expr.span, fixes }));
  }
  if (!used) return { names: whole.names, codes };
  const places = new Map(Array.from(used, (code, place) => [code, place]));
  return { names: Array.from(used, (code) => whole.names[code]), codes: codes.map((code) => places.get(code) ?? 0) };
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
