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

export const isVersionName = (name: string): boolean =>
  wordsIn(name).some((word) => /^(?:(?:cbc)?version|ver|vers|block|questionnaire)$/.test(word));

function isDesignOf({ block, scope: { table } }: Source, design: DataTable): boolean {
  const { household, occasion, alternative } = block.values as Record<string, Term | undefined>;
  if (alternative) return columnsOf(table, [alternative]).length === 0 && columnsOf(design, [alternative]).length > 0;
  return !occasion || crossedCodes(columnsOf(table, [household, occasion]), table.rows).count > table.rows / 2;
}

/** Joined on the task alone, every respondent would seem to have seen every version. */
function refuseMixedVersions({ block, scope: { table } }: Source, keys: readonly Term[]): void {
  const used = columnsOf(table, keys);
  const { count } = crossedCodes(used, table.rows);
  const version = table.columns.find(
    (column) => isVersionName(column.name) && crossedCodes([...used, column], table.rows).count > count,
  );
  if (!version) return;
  const message = `${quoted(table.file)} has other profiles for each ${quoted(version.name)}, so an answer means nothing without the version that its respondent saw. Add that column of the answers to on.`;
  refuse('design-versions', message, { span: block.spanOf('on') });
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
  const profiles = Array.from({ length: answers.rows }, (_, row) => shown.get(keyAt(row)) ?? []);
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
