// Tables and figures of the rows that a model sees.
import type { Labels } from '../../data/labels';
import type { Frame } from '../../language/frame';
import { mean } from '../../numerics/statistics';
import type { Figure } from '../../report/figures';
import { formatInteger, formatNumber } from '../../report/format';
import type { Item } from '../../report/report';
import { tableOf, type Column, type Table } from '../../report/table';

export interface Seen {
  readonly block: string;
  readonly frame: Frame;
  readonly keys: readonly (Labels & { readonly name: string })[];
  readonly period?: string;
  readonly numbers: Map<string, Float64Array>;
}

interface Drawn {
  readonly table: Table;
  readonly figure: Figure;
}

const MOST_ROWS = 5000;
const MOST_POINTS = 150_000;
const MOST_BARS = 60;
const BINS = 12;

const known = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));
const picker = { column: 'column', label: 'Column' };

function columnsTable({ numbers }: Seen, name: string): Table {
  const rows = [...numbers].map(([column, all]) => {
    const values = known(all).sort();
    const [blank, zero] = [1 - values.length / all.length, values.filter((value) => value === 0).length / all.length];
    return { column, least: values.at(0) ?? null, mean: mean(values), most: values.at(-1) ?? null, blank, zero };
  });
  return tableOf(
    { name, title: 'The numbers that the model uses' },
    {
      column: 'Column',
      least: ['Least', 'number'],
      mean: ['Mean', 'number'],
      most: ['Most', 'number'],
      blank: ['Blank', 'percent'],
      zero: ['Zero', 'percent'],
    },
    rows,
  );
}

function rowsTable({ frame, keys, period, numbers }: Seen, name: string): Table {
  const count = Math.min(frame.rows, MOST_ROWS);
  const texts = (label: string, at: (row: number) => string): Omit<Column, 'name'> => ({
    label,
    format: 'text',
    values: Array.from({ length: count }, (_, row) => at(row)),
  });
  const columns = [
    ...keys.map((key) => texts(key.name, (row) => key.names[key.codes[row]])),
    ...(period === undefined ? [] : [texts(period, (row) => frame.calendar.labelOf(frame.periods[row]))]),
    ...[...numbers].map(([label, values]) => ({ label, format: 'number' as const, values: values.slice(0, count) })),
  ];
  const caption = count < frame.rows ? `The first ${formatInteger(count)} of ${formatInteger(frame.rows)}.` : undefined;
  return {
    name,
    title: 'Rows, after filtering and combining',
    caption,
    columns: columns.map((column, at) => ({ ...column, name: `c${at}` })),
  };
}

/** The mean of the values in each cell, and NaN in an empty one. */
function means(values: Float64Array, cells: number, cellOf: (row: number) => number): Float64Array {
  const [sums, counts] = [new Float64Array(cells), new Float64Array(cells)];
  values.forEach((value, row) => {
    if (Number.isNaN(value)) return;
    sums[cellOf(row)] += value;
    counts[cellOf(row)]++;
  });
  return sums.map((sum, cell) => sum / counts[cell]);
}

function overTime({ frame, keys, period = '', numbers }: Seen, name: string): Drawn {
  const { calendar, periods } = frame;
  const key = keys.at(-1);
  const all = key?.names ?? [''];
  const series = all.slice(0, Math.max(1, Math.floor(MOST_POINTS / (calendar.length * numbers.size))));
  const labels = Array.from({ length: calendar.length }, (_, at) => calendar.labelOf(at));
  const rows = [...numbers].flatMap(([column, values]) => {
    const cells = means(
      values,
      all.length * calendar.length,
      (row) => (key?.codes[row] ?? 0) * calendar.length + periods[row],
    );
    return series.flatMap((one, code) =>
      labels.map((label, at) => ({ column, series: one, period: label, value: cells[code * calendar.length + at] })),
    );
  });
  const notes = [
    keys.length > 1 &&
      `Averaged over ${keys
        .slice(0, -1)
        .map((other) => other.name)
        .join(' and ')}.`,
    series.length < all.length && `The first ${series.length} of ${all.length} are drawn.`,
    'A break in a line is a period with no value.',
  ];
  const table = tableOf(
    { name, title: 'Over time' },
    { column: 'Column', series: key?.name ?? 'Series', period, value: ['Value', 'number'] },
    rows,
  );
  const together = key !== undefined && series.length <= 12;
  const figure: Figure = {
    type: 'lines',
    title: 'Each column over time',
    caption: notes.filter(Boolean).join(' '),
    table: name,
    x: 'period',
    axis: 'Value',
    layers: [{ y: 'value' }],
    series: together ? 'series' : undefined,
    pickers: key && !together ? [picker, { column: 'series', label: key.name }] : [picker],
  };
  return { table, figure };
}

function byKey({ numbers }: Seen, key: Seen['keys'][number], name: string): Drawn {
  const rows = [...numbers].flatMap(([column, values]) =>
    Array.from(
      means(values, key.names.length, (row) => key.codes[row]),
      (value, code) => ({ column, label: key.names[code], value }),
    ),
  );
  const title = `The mean of each column, by ${key.name}`;
  return {
    table: tableOf({ name, title }, { column: 'Column', label: key.name, value: ['Mean', 'number'] }, rows),
    figure: { type: 'bars', title, table: name, label: 'label', value: 'value', pickers: [picker] },
  };
}

function histograms({ numbers }: Seen, name: string): Drawn {
  const rows = [...numbers].flatMap(([column, all]) => {
    const values = known(all).sort();
    const distinct = new Set(values);
    const [low, step] = [values[0], (values[values.length - 1] - values[0]) / BINS];
    const edge = (bin: number): string => formatNumber(low + step * bin, 4);
    const bins = distinct.size <= BINS ? [...distinct] : undefined;
    const labels =
      bins?.map((value) => String(Number(value.toPrecision(6)))) ??
      Array.from({ length: BINS }, (_, bin) => `${edge(bin)} to ${edge(bin + 1)}`);
    const counts = labels.map(() => 0);
    for (const value of values) counts[bins?.indexOf(value) ?? Math.min(BINS - 1, Math.floor((value - low) / step))]++;
    return labels.map((range, bin) => ({ column, range, rows: counts[bin] }));
  });
  const title = 'How each column is spread';
  return {
    table: tableOf({ name, title }, { column: 'Column', range: 'Value', rows: ['Rows', 'integer'] }, rows),
    figure: { type: 'bars', title, table: name, label: 'range', value: 'rows', pickers: [picker] },
  };
}

/** `prefix` keeps the tables of one file apart from another's. */
export function describeSeen(
  seen: Seen,
  prefix: string,
): { tables: Table[]; figures: Figure[]; columns: Item; rows: Item } {
  const key = seen.keys.at(-1);
  const drawn: Drawn[] = [];
  if (seen.numbers.size > 0) {
    if (seen.period !== undefined) drawn.push(overTime(seen, `${prefix}time`));
    else if (key && key.names.length <= MOST_BARS) drawn.push(byKey(seen, key, `${prefix}means`));
    drawn.push(histograms(seen, `${prefix}spread`));
  }
  const [columns, rows] = [columnsTable(seen, `${prefix}columns`), rowsTable(seen, `${prefix}rows`)];
  return {
    tables: [columns, rows, ...drawn.map(({ table }) => table)],
    figures: drawn.map(({ figure }) => figure),
    columns: { type: 'table', table: columns.name },
    rows: { type: 'table', table: rows.name },
  };
}
