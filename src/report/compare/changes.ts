// Every paired estimate, as tables, a figure and a sentence.
import { counted, listed } from '../../common/words';
import { formatCell, formatInteger } from '../format';
import { headlineWords } from '../headline';
import { BOUNDS, intervalHeadings } from '../intervals';
import type { Part } from '../parts';
import type { Report } from '../report';
import { recordsOf, tableOf, type Table } from '../table';
import { byChange, type Estimate, type Pair, type PairedColumn } from './estimates';

const MOST_DRAWN = 12;
const IN_WORDS = 'changesInWords';

type Row = Pair & Pick<PairedColumn, 'title' | 'column'>;

const rowsOf = (paired: readonly PairedColumn[]): Row[] =>
  paired.flatMap(({ title, column, pairs }) => pairs.map((pair) => ({ ...pair, title, column }))).sort(byChange);

function inWords(one: Estimate | undefined, { column: { format } }: Row): string | null {
  if (!one) return null;
  const { value, range } = headlineWords({
    ...one,
    label: '',
    estimate: one.value,
    format: format === 'text' ? 'number' : format,
  });
  return range ? `${value} (${range})` : value;
}

/** One holds the numbers, for a script. The other, for a reader, has each in its own format. */
function changeTables(rows: readonly Row[]): Table[] {
  const about = {
    title: 'Every estimate, before and after',
    caption: 'With 90% intervals. An estimate has moved when each result lies outside the other’s interval.',
  };
  return [
    tableOf(
      { name: 'changes', ...about },
      {
        table: 'Table',
        label: 'Estimate',
        before: ['Before', 'number'],
        after: ['After', 'number'],
        verdict: 'Change',
      },
      rows.map((row) => ({
        ...row,
        table: row.title,
        before: row.before?.value ?? null,
        after: row.after?.value ?? null,
      })),
    ),
    tableOf(
      { name: IN_WORDS, ...about, bulky: true },
      { shown: 'Estimate', before: 'Before', after: 'After', verdict: 'Change', title: 'Table' },
      rows.map((row) => ({ ...row, before: inWords(row.before, row), after: inWords(row.after, row) })),
    ),
  ];
}

function intervalsTable(paired: readonly PairedColumn[]): Table {
  const rows = paired.flatMap(({ title, column: { format }, pairs }) =>
    pairs
      .toSorted(byChange)
      .slice(0, MOST_DRAWN)
      .flatMap(({ shown, before, after }) =>
        Object.entries({ Before: before, After: after }).flatMap(([result, one]) =>
          one ? [{ ...one, table: title, label: shown, result, estimate: one.value, format }] : [],
        ),
      ),
  );
  return tableOf(
    { name: 'intervals', title: 'The largest changes' },
    { table: 'Table', label: 'Estimate', result: 'Result', ...intervalHeadings('Value'), format: 'Shown as' },
    rows,
  );
}

/** `otherwise` are the titles of the tables that differ in what is no estimate. */
function movement(rows: readonly Row[], otherwise: readonly string[], refreshed: boolean): string {
  const having = (...verdicts: Pair['verdict'][]): Row[] => rows.filter(({ verdict }) => verdicts.includes(verdict));
  if (rows.length === 0) return 'The two results have no estimates in common.';
  if (having('the same').length === rows.length) {
    if (otherwise.length === 0 && rows.length === 1) return 'The one estimate is the same.';
    if (otherwise.length === 0) return `All ${counted(rows.length, 'estimate')} are the same.`;
    return `The ${counted(rows.length, 'estimate')} that can be paired are the same, but the results differ in ${listed(otherwise, { most: 3 })}.`;
  }
  const [moved, plain] = [having('moved'), having('changed, with no interval')];
  const counts = Object.entries({
    'moved by more than the uncertainty': moved.length,
    'changed within it': moved.length > 0 ? having('within its uncertainty').length : 0,
    'changed within the uncertainty': moved.length > 0 ? 0 : having('within its uncertainty').length,
    'changed with no interval to judge by': plain.length,
    'can be found in only one result': having('only before', 'only after').length,
  }).flatMap(([state, count]) => (count > 0 ? [`${formatInteger(count)} ${state}`] : []));
  const most = moved.slice(0, 1).map(({ shown, title, column, before, after }) => {
    const [from, to] = [before, after].map((one) => formatCell(one?.value ?? null, column.format));
    return ` Most of all: ${shown} (${title}) from ${from} to ${to}.`;
  });
  const more =
    refreshed && moved.length > 0
      ? ' Totals move with the periods that they cover, so go by the returns.'
      : most.join('');
  return `Of ${counted(rows.length, 'estimate')}, ${listed(counts, { most: Infinity })}.${more}`;
}

/** The figure opens with returns on spend, or else with the first table that changed. */
function picturedFirst(paired: readonly PairedColumn[]): PairedColumn[] {
  const rank = ({ table, column, pairs }: PairedColumn): number => {
    if (pairs.every(({ verdict }) => verdict === 'the same')) return 4;
    if (table === 'contributions' && column.name === 'roi') return 0;
    return table === 'scenarios' ? 1 : table === 'parameters' ? 3 : 2;
  };
  return paired.toSorted((a, b) => rank(a) - rank(b));
}

/** `refreshed` says that these are returns on spend, from data of two lengths. */
export function describeChanges(
  paired: readonly PairedColumn[],
  otherwise: readonly string[],
  refreshed = false,
): Part {
  const [rows, intervals] = [rowsOf(paired), intervalsTable(picturedFirst(paired))];
  return {
    findings: [movement(rows, otherwise, refreshed)],
    summary: { moved: rows.filter(({ verdict }) => verdict === 'moved').length },
    tables: [...changeTables(rows), intervals],
    main: {
      type: 'intervals',
      title: 'Before and after',
      caption: paired.some(({ pairs }) => pairs.length > MOST_DRAWN)
        ? `Of a long table, the ${MOST_DRAWN} rows that changed most.`
        : undefined,
      table: intervals.name,
      ...{ label: 'label', value: 'estimate', ...BOUNDS, series: 'result', formats: 'format' },
      pickers: [{ column: 'table', label: 'Table' }],
      empty: 'The two results have no estimates in common.',
    },
    sections: [{ title: 'Estimates', items: [{ type: 'table', table: IN_WORDS }] }],
  };
}

/** For the terminal, which has room for only the first rows of one table: the returns on spend, or else what changed. */
export function changedRows({ tables }: Report): Table | undefined {
  const returns = tables.find(({ name }) => name === 'returns');
  if (returns) return returns;
  const table = tables.find(({ name }) => name === IN_WORDS);
  const count = table ? recordsOf(table).filter(({ verdict }) => verdict !== 'the same').length : 0;
  if (!table || count === 0) return undefined;
  const columns = table.columns.map((column) => ({ ...column, values: column.values.slice(0, count) }));
  return { ...table, title: 'The estimates that changed', columns };
}
