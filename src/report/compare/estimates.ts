// Pairs the estimates of two results, row by row.
import { labelOf, type Naming } from '../naming';
import { cellAt, rowCount, type Column, type Table } from '../table';

export interface Estimate {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

/** In the order in which a reader needs them. */
const CHANGES = [
  'moved',
  'only after',
  'only before',
  'changed, with no interval',
  'within its uncertainty',
  'the same',
] as const;

export interface Pair {
  /** As the tables name it. */
  readonly label: string;
  /** By the reader's names. */
  readonly shown: string;
  readonly before?: Estimate;
  readonly after?: Estimate;
  readonly verdict: (typeof CHANGES)[number];
  /** The change, in halves of the wider interval; with no interval, as a part of the larger value. */
  readonly size: number;
}

/** One column of a table that both results have. */
export interface PairedColumn {
  readonly table: string;
  readonly column: Column;
  readonly title: string;
  readonly pairs: readonly Pair[];
}

/** A longer table with no interval is detail, such as a schedule, and no answer. */
const MOST_PLAIN_ROWS = 50;

export const byChange = (a: Pick<Pair, 'verdict' | 'size'>, b: typeof a): number =>
  CHANGES.indexOf(a.verdict) - CHANGES.indexOf(b.verdict) || b.size - a.size;

const named = (table: Table, name: string): Column | undefined => table.columns.find((column) => column.name === name);

/** It says what was found of a row, and not which row it is. */
export const isVerdict = ({ name, values }: Column): boolean =>
  ['evidence', 'verdict', 'launch'].includes(name) || typeof values[0] === 'boolean';

export function rowNames(table: Table, keys: readonly string[], naming?: Naming): string[] {
  const columns = keys.flatMap((key) => named(table, key) ?? []);
  function part(column: Column, row: number): string {
    const text = String(cellAt(column, row) ?? '');
    if (column.format !== 'text') return `${column.label} ${text}`;
    return naming ? labelOf(naming, text) : text;
  }
  return Array.from({ length: rowCount(table) }, (_, row) => columns.map((column) => part(column, row)).join(' · '));
}

/** The columns that say what a row is about: the text before its estimates and, if that is not enough, the counts. */
export function keysOf(tables: readonly Table[]): string[] | undefined {
  const { columns } = tables[0];
  const first = named(tables[0], 'estimate') ?? columns.find(({ format }) => !['text', 'integer'].includes(format));
  const leading = columns.slice(0, first && columns.indexOf(first)).filter((column) => !isVerdict(column));
  const [texts, counts] = ['text', 'integer'].map((format) =>
    leading.filter((column) => column.format === format).map(({ name }) => name),
  );
  for (let more = 0; more <= counts.length; more++) {
    const keys = [...texts, ...counts.slice(0, more)];
    if (tables.every((table) => new Set(rowNames(table, keys)).size === rowCount(table))) return keys;
  }
  return undefined;
}

/** `lower` and `upper` belong to `estimate` or, without one, to the column before them. */
function boundsOf(table: Table, { name }: Column): (Column | undefined)[] {
  const owner = named(table, 'estimate') ?? table.columns[table.columns.findIndex((one) => one.name === 'lower') - 1];
  const ends = name === owner?.name ? ['lower', 'upper'] : [`${name}Lower`, `${name}Upper`];
  return ends.map((end) => named(table, end));
}

function estimateColumns(table: Table): Column[] {
  const numbers = table.columns.filter(({ format }) => format !== 'text');
  const estimates = numbers.filter((column) => column.name === 'estimate' || boundsOf(table, column).every(Boolean));
  if (estimates.length > 0 || rowCount(table) > MOST_PLAIN_ROWS) return estimates;
  return numbers.filter(({ format }) => format !== 'integer');
}

function estimatesIn(table: Table, column: Column, keys: readonly string[]): Map<string, Estimate> {
  const columns = [column, ...boundsOf(table, column)];
  const estimates = rowNames(table, keys).map((label, row): [string, Estimate] => {
    const [value, lower, upper] = columns.map((one) => Number((one && cellAt(one, row)) ?? NaN));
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
  if (!(width > 0)) {
    const size = change / Math.max(Math.abs(before.value), Math.abs(after.value));
    return { verdict: 'changed, with no interval', size };
  }
  const outside = ({ value }: Estimate, { lower, upper }: Estimate): boolean => value < lower || value > upper;
  return {
    verdict: outside(before, after) && outside(after, before) ? 'moved' : 'within its uncertainty',
    size: (2 * change) / width,
  };
}

/** Of every table that both results have, bulky ones aside. */
export function pairEstimates(before: readonly Table[], after: readonly Table[], naming: Naming): PairedColumn[] {
  return after.flatMap((table) => {
    const old = before.find(({ name }) => name === table.name);
    const columns = table.bulky ? [] : estimateColumns(table);
    const keys = old && columns.length > 0 && keysOf([table, old]);
    if (!old || !keys) return [];
    const shownAs = new Map(
      [old, table].flatMap((one) => {
        const shown = rowNames(one, keys, naming);
        return rowNames(one, keys).map((label, row) => [label, shown[row]] as const);
      }),
    );
    return columns.flatMap((column) => {
      const earlier = named(old, column.name);
      if (!earlier) return [];
      const [was, is] = [estimatesIn(old, earlier, keys), estimatesIn(table, column, keys)];
      const pairs = [...new Set([...is.keys(), ...was.keys()])].map((label) => {
        const sides = { before: was.get(label), after: is.get(label) };
        return { label, shown: shownAs.get(label) || column.label, ...sides, ...judge(sides.before, sides.after) };
      });
      const title = column.name === 'estimate' ? table.title : `${table.title}: ${labelOf(naming, column.label)}`;
      return pairs.length > 0 ? [{ table: table.name, column, title, pairs }] : [];
    });
  });
}
