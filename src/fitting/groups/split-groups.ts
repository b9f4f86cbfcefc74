// `by`: which rows of each file belong to each group.
import { blaming, refuse, type Problem } from '../../common/problem';
import { counted, quoted } from '../../common/words';
import type { DataTable } from '../../data/table';
import type { DataKeys } from '../../language/data-block';
import { evaluateLabels } from '../../language/evaluate';
import { wholeTable } from '../../language/load-tables';
import type { ReadBlock } from '../../language/read-settings';
import type { BlockSettings } from '../../language/schema';
import { shapeRows } from '../../language/shape-rows';

/** A zip holds 65,535 entries, and no reader compares more. */
const MOST_GROUPS = 20_000;

type DataBlock = BlockSettings<DataKeys>;

export interface Group {
  /** "West", or "West, Juice". No two groups have the same. */
  readonly name: string;
  /** One for each of `by`. */
  readonly values: readonly string[];
  /** Of the data file. */
  readonly rows: number;
}

export interface Split {
  /** The labels of the terms of `by`. */
  readonly by: readonly string[];
  /** In natural order. A block that has no `by` has no rows here, and is used whole. */
  readonly groups: readonly (Group & { readonly rowsOf: ReadonlyMap<object, Int32Array> })[];
}

function nameOf(values: readonly string[]): string {
  if (values.length === 1) return values[0];
  return values.map((value) => (/, |^"/.test(value) ? JSON.stringify(value) : value)).join(', ');
}

/** Only rows that pass `where` make a group. They keep the file's order. */
function groupsIn(block: DataBlock, table: DataTable, problems: Problem[]): { values: string[]; rows: Int32Array }[] {
  const { by = [], dates } = block.values;
  const span = block.spanOf('by');
  const all = wholeTable(table, dates, problems);
  const { scope, series } = blaming(span, () =>
    shapeRows(all, { keys: by, repeats: true }, { ...block.values, frequency: undefined }, span),
  );
  const starts: number[] = [];
  series.forEach((group, row) => group === starts.length && starts.push(row));
  const firsts = { ...scope, rows: Int32Array.from(starts, (start) => scope.rows[start]) };
  const labels = by.map(({ expr }) => evaluateLabels(firsts, expr));
  return starts.map((start, group) => ({
    values: labels.map(({ names, codes }) => names[codes[group]]),
    rows: scope.rows.subarray(start, starts.at(group + 1)),
  }));
}

/** Nothing if the spec has no `by`. */
export function splitGroups(
  blocks: readonly ReadBlock[],
  tables: ReadonlyMap<object, DataTable>,
  problems: Problem[],
): Split | undefined {
  const divided = blocks.flatMap(({ settings }) => {
    const [block, table] = [settings as DataBlock, tables.get(settings)];
    return table && block.values.by?.length ? [{ block, table }] : [];
  });
  const data = divided.find(({ block }) => block.name === 'data')?.block;
  const by = data?.values.by?.map(({ label }) => label) ?? [];
  for (const { block } of divided) {
    if (block.values.by?.length === by.length) continue;
    const message = `Here by only matches this file's rows to the groups of the data block, whose by has ${counted(by.length, 'column')}. Give both the same groups.`;
    refuse('wrong-groups', message, { span: block.spanOf('by') });
  }
  if (!data) return undefined;
  const span = data.spanOf('by');
  const twice = by.find((label, place) => by.indexOf(label) < place);
  if (twice !== undefined) refuse('wrong-groups', `by lists ${quoted(twice)} twice. Remove one.`, { span });

  const files = new Map(
    divided.map(({ block, table }) => [
      block,
      new Map(groupsIn(block, table, problems).map((group) => [nameOf(group.values), group])),
    ]),
  );
  const own = [...(files.get(data) ?? [])];
  if (own.length > MOST_GROUPS) {
    const message = `by makes ${counted(own.length, 'group')}, and the limit is ${counted(MOST_GROUPS, 'group')}. Use wider groups, or pick some with where.`;
    refuse('too-many-groups', message, { span });
  }
  const groups = own.map(([name, { values, rows }]) => ({
    name,
    values,
    rows: rows.length,
    rowsOf: new Map([...files].map(([block, found]) => [block, found.get(name)?.rows ?? new Int32Array()])),
  }));
  return { by, groups };
}
