// Reads some rows' periods as their whole column is read, so that `where` and `by` cannot change what a date means.
import { picked } from '../common/arrays';
import { attempt } from '../common/problem';
import type { Labels } from '../data/labels';
import type { DateOrder, Periods } from '../data/periods';
import type { DataColumn } from '../data/table';
import { findColumn } from './find-column';
import { columnLabels, periodsOf, type Scope } from './scope';
import { ungrouped, type ExprOf } from './tree';
import type { Term } from './value-types';

interface WholeColumn {
  readonly dates?: DateOrder;
  /** Absent if it cannot be read: `where` may be there to leave the bad rows out. */
  readonly periods?: Periods;
  readonly indexOf: ReadonlyMap<string, number>;
}

/** A file that stays loaded keeps its columns, so their dates are read once and not on every keystroke. */
const wholeColumns = new WeakMap<DataColumn, WholeColumn>();

function wholeColumn(scope: Scope, expr: ExprOf<'column'>): WholeColumn {
  const column = findColumn(scope.table, expr);
  const known = wholeColumns.get(column);
  if (known && known.dates === scope.dates) return known;
  const all = { ...scope, rows: new Int32Array(scope.table.rows).map((_, row) => row), warn: () => undefined };
  const labels = columnLabels(all, expr);
  const read = attempt([], () => periodsOf(all, labels, expr.name, expr.span));
  const texts = labels.names.filter((name) => name !== '');
  const periods = read && { ...read, byRow: undefined };
  const whole = { dates: scope.dates, periods, indexOf: new Map(texts.map((text, index) => [text, index])) };
  wholeColumns.set(column, whole);
  return whole;
}

/** `labels` are the term's, on the rows of the scope. */
export function columnPeriods(
  scope: Scope,
  term: Pick<Term, 'expr' | 'label' | 'span'>,
  labels: Labels,
): ReturnType<typeof periodsOf> {
  const expr = ungrouped(term.expr);
  const whole = expr.kind === 'column' ? wholeColumn(scope, expr) : undefined;
  const places = labels.names.map((name) => (name === '' ? NaN : (whole?.indexOf.get(name) ?? -1)));
  if (!whole?.periods || places.includes(-1)) return periodsOf(scope, labels, term.label, term.span);
  const { values, spans } = whole.periods;
  const filled = places.filter((place) => place >= 0);
  const byCode = Float64Array.from(places, (place) => values[place] ?? NaN);
  return {
    ...whole.periods,
    values: filled.map((place) => values[place]),
    spans: spans && filled.map((place) => spans[place]),
    byRow: picked(byCode, labels.codes),
  };
}
