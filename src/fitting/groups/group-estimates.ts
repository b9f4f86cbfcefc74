// Each estimate across the groups. It knows no kind: an estimate is a row with `estimate`, `lower` and `upper`.
import { counted, quoted } from '../../common/words';
import type { Figure } from '../../report/figures';
import { formatCell, formatInterval } from '../../report/format';
import { BOUNDS, intervalHeadings } from '../../report/intervals';
import { cellText, labelOf, type Naming } from '../../report/naming';
import { cellAt, rowCount, tableOf, type Column, type Table } from '../../report/table';
import { gathered } from './group-words';
import type { Piece } from './stack-groups';

/** A longer list is no use to pick from. */
const MOST_QUANTITIES = 100;
/** With more, a line of the page for each group no longer fits on a screen. */
const MOST_LABELLED_GROUPS = 40;
/** The columns of numbers that say what a row is about. */
const COUNTERS = ['period', 'age', 'lag', 'horizon'];

interface Estimate {
  readonly group: string;
  readonly quantity: string;
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
  readonly doubtful: boolean;
}

export interface Comparison {
  readonly table: Table;
  readonly figure: Figure;
  /** About the quantity that the figure opens with. */
  readonly finding?: string;
}

const columnOf = ({ columns }: Table, name: string): Column | undefined => columns.find((one) => one.name === name);

/** Nothing unless the columns before `estimate` tell the rows apart. */
function estimatesIn({ group, table }: Piece, doubtful: boolean, naming: Naming): Estimate[] | undefined {
  const [estimate, lower, upper] = ['estimate', 'lower', 'upper'].map((name) => columnOf(table, name));
  if (!estimate || !lower || !upper) return undefined;
  const keys = table.columns
    .slice(0, table.columns.indexOf(estimate))
    .filter(({ name, format }) => format === 'text' || COUNTERS.includes(name))
    .filter(({ values }) => typeof values[0] !== 'boolean');
  const rows = Array.from({ length: rowCount(table) }, (_, row) => {
    const number = (column: Column): number => Number(cellAt(column, row) ?? NaN);
    const parts = keys.map((key) => {
      const text = cellText(naming, cellAt(key, row), key.format);
      return keys.length === 1 && key.format === 'text' ? text : `${key.label}: ${text}`;
    });
    const quantity = parts.join(', ') || table.title;
    return {
      group: labelOf(naming, group.name),
      quantity,
      doubtful,
      estimate: number(estimate),
      lower: number(lower),
      upper: number(upper),
    };
  });
  if (new Set(rows.map(({ quantity }) => quantity)).size < rows.length) return undefined;
  return rows.filter((row) => !Number.isNaN(row.estimate));
}

/** `sorted` are one quantity of each group, the highest first. */
export function rangeOf(sorted: readonly Estimate[], write: (one: Estimate) => string): string | undefined {
  const sound = sorted.filter(({ doubtful }) => !doubtful);
  if (sound.length < 2) return undefined;
  const [high, low] = [sound[0], sound[sound.length - 1]];
  const at = (one: Estimate): string => `${write(one)} in ${quoted(one.group)}`;
  const among = sound.length < sorted.length ? ', among the groups that failed no check' : '';
  const range = `${quoted(high.quantity)} runs from ${at(low)} to ${at(high)}${among}.`;
  if (Number.isNaN(high.lower + low.upper)) return `${range} Without intervals, the gap may be chance.`;
  if (high.lower <= low.upper) return `${range} Those two intervals overlap, so the gap may be chance.`;
  if (sound.length === 2) return `${range} The two intervals do not overlap.`;
  return `${range} Those two intervals do not overlap, but chance alone widens the gap between the ends of ${counted(sound.length, 'group')}.`;
}

/** Of a table with `quantity`, `group` and an estimate. */
export function figureOf(
  table: Table,
  groups: number,
  about: { doubts: boolean; more?: string; formats?: string },
): Figure {
  const caption = [
    'Each group is fitted on its own rows alone.',
    about.doubts && '(!) marks one that failed a check.',
    about.more,
  ];
  const common = {
    title: table.title,
    caption: caption.filter(Boolean).join(' '),
    table: table.name,
    pickers: [{ column: 'quantity', label: 'Show' }],
    formats: about.formats,
  };
  const axis = columnOf(table, 'estimate')?.label ?? '';
  return groups <= MOST_LABELLED_GROUPS
    ? { ...common, type: 'intervals', label: 'group', value: 'estimate', ...BOUNDS, reference: 0 }
    : { ...common, type: 'lines', x: 'group', axis, layers: [{ y: 'estimate', ...BOUNDS }] };
}

/** `pieces` are one table of each group; `doubtful` names the groups that failed a check. */
export function compareEstimates(
  groupLabel: string,
  pieces: readonly Piece[],
  doubtful: ReadonlySet<string>,
  naming: Naming,
): Comparison | undefined {
  const found = pieces.map((piece) => estimatesIn(piece, doubtful.has(piece.group.name), naming));
  if (!found.every((rows) => rows !== undefined)) return undefined;
  // Those that most groups have come first. Ties keep the table's own order.
  const all = gathered(found.flat(), ({ quantity }) => quantity).sort((a, b) => b.length - a.length);
  if (all.length === 0 || all[0].length < Math.min(2, pieces.length)) return undefined;
  const shown = all.slice(0, MOST_QUANTITIES).map((same) => same.sort((a, b) => b.estimate - a.estimate));

  const { table: source } = pieces[0];
  const { label = 'Estimate', format = 'number' } = columnOf(source, 'estimate') ?? {};
  const title = `${source.title}, by ${groupLabel}`;
  const table = tableOf(
    { name: `${source.name}ByGroup`, title, bulky: true },
    {
      quantity: 'Of',
      group: groupLabel,
      ...intervalHeadings(label, format),
    },
    shown.flat().map(({ doubtful, ...row }) => ({ ...row, group: doubtful ? `${row.group} (!)` : row.group })),
  );
  const more =
    all.length > shown.length ? `The table "${source.name}" has ${all.length - shown.length} more to compare.` : '';
  const plain = (value: number): string => formatCell(value, format);
  const range = rangeOf(shown[0], (one) =>
    Number.isNaN(one.lower + one.upper) ? plain(one.estimate) : formatInterval(one, plain),
  );
  const figure = figureOf(table, pieces.length, { doubts: doubtful.size > 0, more });
  return { table, figure, finding: range && `${source.title}: ${range}` };
}

/** For a kind with no intervals: the numbers of its summary, those that differ among the groups first. */
export function compareSummaries(groupLabel: string, pieces: readonly Piece[]): Comparison | undefined {
  const rows = pieces.flatMap(({ group, table }) =>
    table.columns
      .map((column) => ({ quantity: column.label, group: group.name, value: cellAt(column, 0), format: column.format }))
      .filter(({ value }) => typeof value === 'number'),
  );
  if (rows.length === 0) return undefined;
  const differs = (same: typeof rows): number => Number(same.some(({ value }) => value !== same[0].value));
  const sorted = gathered(rows, ({ quantity }) => quantity)
    .sort((a, b) => differs(b) - differs(a))
    .flatMap((same) => same.sort((a, b) => Number(b.value) - Number(a.value)));
  const title = `Summary, by ${groupLabel}`;
  const headings = { quantity: 'Of', group: groupLabel, value: ['Value', 'number'], format: 'Shown as' } as const;
  const table = tableOf({ name: 'summaryByGroup', title, bulky: true }, headings, sorted);
  const common = { title, table: table.name, formats: 'format', pickers: [{ column: 'quantity', label: 'Show' }] };
  const figure: Figure =
    pieces.length <= MOST_LABELLED_GROUPS
      ? { ...common, type: 'bars', label: 'group', value: 'value' }
      : { ...common, type: 'lines', x: 'group', axis: 'Value', layers: [{ y: 'value' }] };
  return { table, figure };
}
