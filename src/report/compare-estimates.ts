// Pairs the estimates of two results, row by row.
import { cellAt, rowCount, type Column, type Table } from './table';

export interface Estimate {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

export interface Pair {
  readonly label: string;
  readonly before?: Estimate;
  readonly after?: Estimate;
  readonly verdict:
    'moved' | 'within its uncertainty' | 'the same' | 'changed, with no interval' | 'only before' | 'only after';
  /** The change, in halves of the wider interval. */
  readonly size: number;
}

export interface PairedTable {
  readonly table: Table;
  readonly pairs: readonly Pair[];
}

const named = (table: Table, name: string): Column | undefined => table.columns.find((column) => column.name === name);

function labelsBy(table: Table, keys: readonly string[]): string[] {
  const columns = keys.flatMap((key) => named(table, key) ?? []);
  const part = (column: Column, row: number): string =>
    `${column.format === 'text' ? '' : `${column.label} `}${cellAt(column, row) ?? ''}`;
  return Array.from({ length: rowCount(table) }, (_, row) => columns.map((column) => part(column, row)).join(' · '));
}

/** The columns that say what a row is about: the text before its estimate and, if that is not enough, the counts. */
function keysOf(tables: readonly Table[]): string[] | undefined {
  const { columns } = tables[0];
  const leading = columns.slice(
    0,
    columns.findIndex(({ name }) => name === 'estimate'),
  );
  const [texts, counts] = ['text', 'integer'].map((format) =>
    leading.filter((column) => column.format === format).map(({ name }) => name),
  );
  for (let more = 0; more <= counts.length; more++) {
    const keys = [...texts, ...counts.slice(0, more)];
    if (tables.every((table) => new Set(labelsBy(table, keys)).size === rowCount(table))) return keys;
  }
  return undefined;
}

function estimatesIn(table: Table, keys: readonly string[]): Map<string, Estimate> {
  const columns = ['estimate', 'lower', 'upper'].map((name) => named(table, name));
  const estimates = labelsBy(table, keys).map((label, row): [string, Estimate] => {
    const [value, lower, upper] = columns.map((column) => Number((column && cellAt(column, row)) ?? NaN));
    return [label, { value, lower, upper }];
  });
  return new Map(estimates.filter(([, { value }]) => !Number.isNaN(value)));
}

/** An estimate has moved when each result's value lies outside the other's interval. */
export function judge(before: Estimate | undefined, after: Estimate | undefined): Pick<Pair, 'verdict' | 'size'> {
  if (!before || !after) return { verdict: before ? 'only before' : 'only after', size: 0 };
  const change = Math.abs(after.value - before.value);
  if (change <= 1e-9 * Math.abs(before.value)) return { verdict: 'the same', size: 0 };
  const width = Math.max(before.upper - before.lower, after.upper - after.lower);
  if (Number.isNaN(width)) return { verdict: 'changed, with no interval', size: 0 };
  const outside = ({ value }: Estimate, { lower, upper }: Estimate): boolean => value < lower || value > upper;
  return {
    verdict: outside(before, after) && outside(after, before) ? 'moved' : 'within its uncertainty',
    size: width > 0 ? (2 * change) / width : 0,
  };
}

/** Every table of estimates that both results have, bulky ones aside. */
export function pairEstimates(before: readonly Table[], after: readonly Table[]): PairedTable[] {
  return after.flatMap((table) => {
    const old = before.find(({ name }) => name === table.name);
    const keys = old && !table.bulky && named(table, 'estimate') && keysOf([table, old]);
    if (!old || !keys) return [];
    const [was, is] = [estimatesIn(old, keys), estimatesIn(table, keys)];
    const pairs = [...new Set([...is.keys(), ...was.keys()])].map((label) => {
      const sides = { before: was.get(label), after: is.get(label) };
      return { label, ...sides, ...judge(sides.before, sides.after) };
    });
    return pairs.length > 0 ? [{ table, pairs }] : [];
  });
}
