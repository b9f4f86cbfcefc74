// Which way a column writes its dates. Seeing all of them settles most of what one leaves open.
import { refuse, settingFix, type DataPlace } from '../common/problem';
import { quoted } from '../common/words';
import { regularityOf } from './calendar';
import { readDate, type DateStyle } from './date-text';
import { isoDate } from './days';

export const DATE_ORDERS = [
  'day-first',
  'month-first',
  'year-first',
  'year-month',
  'year-week',
  'fiscal',
  'swapped',
  'utc',
  'excel',
  'number',
] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface PeriodColumn {
  readonly name: string;
  /** Distinct, and none of them blank. */
  readonly texts: readonly string[];
  placeOf(text: number): DataPlace;
}

export const DAY_ORDERS = ['day-first', 'month-first', 'year-first'] as const;

export function styleFor(order: DateOrder | undefined): DateStyle {
  return { dayFirst: order === 'day-first', yearFirst: order === 'year-first', weeks: order === 'year-week' };
}

interface Reading {
  readonly order: DateOrder;
  readonly days: readonly number[];
  readonly readable: number;
}

function readingOf({ texts }: PeriodColumn, order: DateOrder): Reading {
  const style = styleFor(order);
  const days = texts.map((text) => readDate(text, style));
  return { order, days, readable: days.filter((day) => !Number.isNaN(day)).length };
}

const differAt = (a: Reading, b: Reading): number => a.days.findIndex((day, index) => !Object.is(day, b.days[index]));

function ask(column: PeriodColumn, readings: readonly Reading[]): never {
  const at = differAt(readings[0], readings[1]);
  const choices = readings.map(({ order, days }) => `dates = "${order}" for ${isoDate(days[at])}`);
  return refuse(
    'ambiguous-date',
    `${quoted(column.texts[at])} in column ${quoted(column.name)} can be read in ${readings.length > 2 ? 'three' : 'two'} ways, and so can the rest. Add ${choices.join(', or ')}.`,
    { place: column.placeOf(at), fixes: readings.map(({ order }) => settingFix(`dates = "${order}"`)) },
  );
}

/** Undefined where no text has three numbers whose order is open. */
function findDayOrder(column: PeriodColumn): DateOrder | undefined {
  if (!column.texts.some((text) => /(?<!\d)\d\d?[-/.] ?\d\d?[-/.] ?'?\d\d/.test(text))) return undefined;
  const all = DAY_ORDERS.map((order) => readingOf(column, order));
  const distinct = all.filter((one, index) => all.slice(0, index).every((other) => differAt(one, other) >= 0));
  if (distinct.length === 1) return undefined;
  const regularity = new Map(distinct.map((one) => [one, regularityOf(one.days)]));
  const fills = (one: Reading): boolean => (regularity.get(one)?.share ?? 0) >= 0.5;
  // The days of one month, read with the year first, are one day of many years.
  const likely = distinct.filter(
    (one) =>
      one.order !== 'year-first' || (fills(one) && regularity.get(one)?.frequency !== 'yearly' && one.readable > 2),
  );
  const most = Math.max(...likely.map(({ readable }) => readable));
  const best = likely.filter(({ readable }) => readable === most);
  const filling = best.filter(fills);
  const left = filling.length > 0 ? filling : best;
  // Where no reading takes every text, the one that it fails on is the thing to point at.
  const whole = column.texts.every((text, at) => !Number.isNaN(left[0].days[at]) || /^[\d.,]+$/.test(text));
  const both = left.every(({ days }) => days.every((day, at) => Number.isNaN(day) === Number.isNaN(left[0].days[at])));
  return left.length > 1 && whole && both ? ask(column, left) : left[left.length - 1].order;
}

function hasWeeks(column: PeriodColumn): boolean {
  if (!column.texts.some((text) => /^(?:\d{4}\D?\d\d?|\d\d?\D\d{4})$/.test(text))) return false;
  const [months, weeks] = [readingOf(column, 'year-month'), readingOf(column, 'year-week')];
  // One 2024-13 among years of months is a slip, not a sign of weeks.
  const years = new Set(column.texts.map((text) => /\d{4}/.exec(text)?.[0])).size;
  if (weeks.readable - months.readable >= years) return true;
  // Twelve weeks in each of several years would be no series; and 2024-05 is ISO for a month.
  const open = years === 1 && /^\d{6}$/.test(column.texts[0]) && differAt(months, weeks) >= 0;
  return open && Math.min(months.readable, weeks.readable) === column.texts.length && ask(column, [months, weeks]);
}

/** `ordered` says whether the spec or the column shows the order of day and month. */
export function findStyle(column: PeriodColumn, given: DateOrder | undefined): DateStyle & { ordered: boolean } {
  const order = DAY_ORDERS.find((one) => one === given) ?? findDayOrder(column);
  const weeks = given === 'year-week' || (given !== 'year-month' && hasWeeks(column));
  return { ...styleFor(order), weeks, ordered: order !== undefined };
}
