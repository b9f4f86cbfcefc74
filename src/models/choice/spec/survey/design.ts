// A survey's answers have a row for each task, and its design several: their join has a row for each profile shown.
import { refuse, warning } from '../../../../common/problem';
import { counted, quoted, wordsIn } from '../../../../common/words';
import { join, type KeyAt } from '../../../../data/join';
import { columnsNamed, type DataColumn, type DataTable } from '../../../../data/table';
import { checkSize } from '../../../../data/table-size';
import { keyOf } from '../../../../language/load-tables';
import type { Source } from '../../../../language/schema';
import { columnsOf, crossedCodes } from '../../../../language/screening/table-columns';
import type { Term } from '../../../../language/value-types';

/** The design's rows for each key. */
type Shown = ReadonlyMap<string, readonly number[]>;

export const isVersionName = (name: string): boolean =>
  wordsIn(name).some((word) => /^(?:(?:cbc)?version|ver|vers|block|questionnaire)$/.test(word));

function isDesignOf({ block, scope: { table } }: Source, design: DataTable): boolean {
  const { household, occasion, alternative } = block.values as Record<string, Term | undefined>;
  if (alternative) return columnsOf(table, [alternative]).length === 0 && columnsOf(design, [alternative]).length > 0;
  return !occasion || crossedCodes(columnsOf(table, [household, occasion]), table.rows).count > table.rows / 2;
}

/** Joined on the task alone, every respondent would seem to have seen every version. */
function refuseMixedVersions(own: Source, keys: readonly Term[]): void {
  const { table } = own.scope;
  const used = columnsOf(table, keys);
  const { count } = crossedCodes(used, table.rows);
  const version = table.columns.find(
    (column) => isVersionName(column.name) && crossedCodes([...used, column], table.rows).count > count,
  );
  if (version) refuseWithoutVersion(own, version);
}

function refuseWithoutVersion({ block, scope: { table } }: Source, version: DataColumn): never {
  const message = `${quoted(table.file)} has other profiles for each ${quoted(version.name)}, so an answer means nothing without the version that its respondent saw. Add that column of the answers to on.`;
  return refuse('design-versions', message, { span: block.spanOf('on') });
}

function repeated(table: DataTable, sources: readonly number[]): DataTable {
  const columns = table.columns.map((column): DataColumn => ({
    name: column.name,
    text: (row) => column.text(sources[row]),
    number: (row) => column.number(sources[row]),
    isNumeric: () => column.isNumeric(),
    placeOf: (row) => column.placeOf(sources[row]),
  }));
  return { ...table, rows: sources.length, columns, placeOf: (row) => table.placeOf(sources[row]) };
}

/** Q01 is task 1. */
const withoutZeros =
  (keyAt: KeyAt): KeyAt =>
  (row) =>
    keyAt(row).replace(/"0+(?=\d+")/g, '"');

/** Joined on tasks that are numbered straight through the versions, those who count from 1 would all seem to have seen the first. */
function refuseFirstVersion(data: Source, own: Source, keys: readonly Term[], reached: number): void {
  const [answers, design] = [data.scope.table, own.scope.table];
  const [seen, version] = [answers, design].map(({ columns }) => columns.find(({ name }) => isVersionName(name)));
  if (!seen || !version || columnsOf(design, keys).includes(version) || reached > 2 / 3) return;
  const used = columnsOf(answers, (own.block.values as Record<string, Term[]>).on);
  if (crossedCodes([...used, seen], answers.rows).count > crossedCodes(used, answers.rows).count)
    refuseWithoutVersion(own, version);
}

/**
 * Each key's rows, with a version's tasks counted from 1. Nothing unless one of two keys numbers the tasks straight through
 * the versions, as 1 to 12 in the first and 13 to 24 in the second, or in any other order.
 */
function countedWithin(shown: Shown, keysAt: readonly KeyAt[]): Shown | undefined {
  if (keysAt.length !== 2) return undefined;
  const tasks = Array.from(shown.values(), (rows) => ({ rows, keys: keysAt.map((keyAt) => keyAt(rows[0])) }));
  const own = [0, 1].filter((k) => new Set(tasks.map(({ keys }) => keys[k])).size === tasks.length);
  if (own.length !== 1) return undefined;
  const [k, counts, order] = [own[0], new Map<string, number>(), new Intl.Collator('en', { numeric: true })];
  return new Map(
    tasks
      .sort((a, b) => order.compare(a.keys[k], b.keys[k]))
      .map(({ rows, keys }) => {
        const count = (counts.get(keys[1 - k]) ?? 0) + 1;
        counts.set(keys[1 - k], count);
        return [keys.with(k, `"${count}"`).join(', '), rows];
      }),
  );
}

/** Nothing for an ordinary join, in which a row has one partner. */
export function joinDesign(data: Source, own: Source): DataTable | undefined {
  const [answers, design] = [data.scope.table, own.scope.table];
  const { on = [], matches = on } = own.block.values as Record<string, Term[] | undefined>;
  if (on.length === 0 || matches.length !== on.length || !isDesignOf(data, design)) return undefined;
  const spellings = new Map<string, string>();
  const [keyAt, designKeyAt] = [keyOf(data.scope, on, spellings), keyOf(own.scope, matches, spellings)].map(
    withoutZeros,
  );
  const shown = new Map<string, number[]>();
  for (let row = 0; row < design.rows; row++)
    if (!shown.get(designKeyAt(row))?.push(row)) shown.set(designKeyAt(row), [row]);
  if (shown.size > 0.75 * design.rows) return undefined;
  refuseMixedVersions(own, matches);

  const span = own.block.spanOf('on');
  const asked = Array.from({ length: answers.rows }, (_, row) => keyAt(row));
  const matched = (tasks: Shown): number => asked.filter((key) => tasks.has(key)).length;
  const recounted = countedWithin(
    shown,
    matches.map((term) => withoutZeros(keyOf(own.scope, [term], spellings))),
  );
  const tasks = recounted && matched(recounted) > matched(shown) ? recounted : shown;
  if (tasks !== shown) {
    const message = `${quoted(design.file)} numbers its tasks straight through its versions, and the answers count them within each. A respondent’s task 1 is taken to be the lowest of their version, and so on.`;
    data.scope.warn(warning('renumbered-tasks', message, { span }));
  }
  refuseFirstVersion(data, own, matches, new Set(asked.filter((key) => tasks.has(key))).size / tasks.size);
  const profiles = asked.map((key) => tasks.get(key) ?? []);
  const lone = [...profiles.keys()].filter((row) => profiles[row].length === 0);
  if (lone.length > 0) {
    const found = `${quoted(design.file)} has no profiles for ${counted(lone.length, 'task')} of ${answers.rows}, such as ${keyAt(lone[0])}`;
    const where = { span, place: answers.placeOf(lone[0]) };
    if (lone.length > answers.rows / 3)
      refuse('no-match', `${found}; its own first is ${designKeyAt(0)}. Check on and matches.`, where);
    data.scope.warn(warning('no-match', `${found}. They are left out.`, where));
  }
  const rows = profiles.reduce((total, { length }) => total + length, 0);
  checkSize(answers.file, rows, answers.columns.length + design.columns.length, { span });
  const keys = columnsOf(design, matches);
  const hidden = design.columns.find(
    (column) => !keys.includes(column) && columnsNamed(answers.columns, column.name).length > 0,
  );
  if (hidden) {
    const message = `Both files have ${quoted(hidden.name)}. The values in ${quoted(answers.file)} are used; rename a column to use the design’s.`;
    data.scope.warn(warning('duplicate-column', message, { span: own.block.label.span }));
  }
  const sources = profiles.flatMap((partners, row) => partners.map(() => row));
  return join(repeated(answers, sources), design, Int32Array.from(profiles.flat()));
}
