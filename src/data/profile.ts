// What the editor says of a column, and offers from it.
import { attempt } from '../common/problem';
import { inferCalendar, type Frequency } from './calendar';
import { isDateText } from './date-text';
import { labelsOf } from './labels';
import { isBlank } from './number-text';
import { readPeriods, type DateOrder } from './periods';
import type { DataColumn } from './table';

const BINS = 10;
const MOST_VALUES = 2000;

export interface ColumnProfile {
  readonly name: string;
  readonly file: string;
  readonly type: 'number' | 'date' | 'text';
  readonly rows: number;
  readonly blank: number;
  /** Cells of a numeric column that are no number. */
  readonly unreadable: number;
  readonly range?: readonly [low: number | string, high: number | string];
  readonly frequency?: Frequency;
  /** Counts in even steps over the range; for text, of the commonest values. */
  readonly histogram: readonly number[];
  /** How many distinct values, and the first of them. Left out for a measure that has very many. */
  readonly distinct?: number;
  readonly values: readonly string[];
  readonly commonest?: readonly string[];
}

function spread(values: Float64Array): { range: [number, number]; histogram: number[] } {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [value < low ? value : low, value > high ? value : high];
  const histogram = new Array<number>(BINS).fill(0);
  for (const value of values) {
    if (!Number.isNaN(value)) histogram[Math.min(BINS - 1, Math.floor((BINS * (value - low)) / (high - low || 1)))]++;
  }
  return { range: [low, high], histogram };
}

/** Undefined if there are too many to be names. */
function fewValues(column: DataColumn, rows: number): string[] | undefined {
  const seen = new Set<string>();
  for (let row = 0; row < rows; row++) if (seen.add(column.text(row)).size > MOST_VALUES) return undefined;
  const texts = [...seen].filter((text) => !isBlank(text));
  return [...labelsOf(texts.length, (index) => texts[index]).names];
}

function numberProfile(column: DataColumn, rows: number): Omit<ColumnProfile, 'name' | 'file' | 'rows'> {
  let [blank, unreadable] = [0, 0];
  const numbers = new Float64Array(rows).fill(NaN);
  // Each refusal is costly, and a column whose decimal mark is open refuses every row.
  for (let row = 0; row < rows && unreadable < 1000; row++) {
    const value = attempt([], () => column.number(row));
    if (value === undefined) unreadable++;
    else if (Number.isNaN((numbers[row] = value))) blank++;
  }
  const values = fewValues(column, rows);
  const { range, histogram } = spread(numbers);
  const known = range[0] <= range[1] ? { range, histogram } : { histogram: [] };
  return { type: 'number', blank, unreadable, ...known, distinct: values?.length, values: values ?? [] };
}

export function profileOf(column: DataColumn, rows: number, order?: DateOrder): ColumnProfile {
  const about = { name: column.name, file: column.placeOf(0).file, rows };
  if (column.isNumeric()) return { ...about, ...numberProfile(column, rows) };

  const { names, codes } = labelsOf(rows, (row) => column.text(row));
  const counts = new Array<number>(names.length).fill(0);
  for (const code of codes) counts[code]++;
  const texts = names.filter((name) => name !== '');
  const shared = { ...about, blank: counts[names.indexOf('')] ?? 0, unreadable: 0, distinct: texts.length };
  const periods =
    texts.slice(0, 20).some(isDateText) &&
    attempt([], () => readPeriods({ name: column.name, texts, placeOf: () => column.placeOf(0) }, order));
  if (periods && periods.dated) {
    const days = [...new Set(periods.values)].sort((a, b) => a - b);
    const calendar = inferCalendar(days, true);
    const values = days.map((day) => calendar.labelOf(calendar.periodOf(day)));
    const dayOfText = new Map(texts.map((text, index) => [text, periods.values[index]]));
    const { histogram } = spread(Float64Array.from(codes, (code) => dayOfText.get(names[code]) ?? NaN));
    const range = [values[0], values[values.length - 1]] as const;
    return {
      ...shared,
      type: 'date',
      range,
      histogram,
      frequency: calendar.frequency,
      values: values.slice(0, MOST_VALUES),
    };
  }
  const top = [...names.keys()]
    .filter((code) => names[code] !== '')
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, BINS);
  const [histogram, commonest] = [top.map((code) => counts[code]), top.map((code) => names[code])];
  return { ...shared, type: 'text', histogram, commonest, values: texts.slice(0, MOST_VALUES) };
}
