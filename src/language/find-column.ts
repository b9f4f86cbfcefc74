import { Refusal, refuse, type Problem } from '../common/problem';
import { listed, quoted } from '../common/words';
import { columnsNamed, namePattern, type DataColumn, type DataTable } from '../data/table';
import { callsTo } from './functions';
import { misspelt } from './misspelt';
import { replaced, type ExprOf } from './tree';
import { termOf, type Term } from './value-types';
import { writeName } from './write';

export function unknownColumn(
  tables: readonly DataTable[],
  { name, span }: ExprOf<'column'>,
  more: readonly string[] = [],
): Problem {
  const files = listed(tables.map(({ file }) => quoted(file)));
  const complaint = `${files} ${tables.length > 1 ? 'have' : 'has'} no column ${quoted(name)}.`;
  const known = [...tables.flatMap((table) => table.columns.map((column) => column.name)), ...more];
  return misspelt('unknown-column', complaint, { text: name, span }, known, writeName);
}

export function findColumn(table: DataTable, expr: ExprOf<'column'>): DataColumn {
  const found = columnsNamed(table.columns, expr.name);
  if (found.length === 0) throw new Refusal(unknownColumn([table], expr));
  if (found.length === 1) return found[0];
  const message = `${quoted(table.file)} has ${found.length} columns called ${quoted(expr.name)}. Rename all but one in the file.`;
  return refuse('duplicate-column', message, { span: expr.span });
}

export function columnsMatching(table: DataTable, pattern: Pick<ExprOf<'text'>, 'value' | 'span'>): DataColumn[] {
  const matcher = namePattern(pattern.value);
  const found = table.columns.filter((column) => matcher.test(column.name));
  if (found.length > 0) return found;
  const names = listed(
    table.columns.map(({ name }) => quoted(name)),
    { most: 12 },
  );
  const message = `No column of ${quoted(table.file)} matches ${quoted(pattern.value)}, where * stands for any text. It has ${names}.`;
  return refuse('unknown-column', message, { span: pattern.span });
}

/** The terms, with one for each column that a `columns("…")` matches. */
export function expandTerms(table: DataTable, terms: readonly Term[]): Term[] {
  return terms.flatMap((term) => {
    const [call] = callsTo(term.expr, 'columns');
    if (call?.args[0].kind !== 'text') return [term];
    return columnsMatching(table, call.args[0]).map(({ name }) => ({
      ...termOf(replaced(term.expr, call, { kind: 'column', name, span: call.span })),
      pattern: term.name,
    }));
  });
}
