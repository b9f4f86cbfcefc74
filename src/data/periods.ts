// A whole column's texts as periods: dates, fiscal periods or plain numbers.
import { refuse, settingFix, warning, type Problem, type Span } from '../common/problem';
import { counted, quoted } from '../common/words';
import { regularityOf } from './calendar';
import { DAY_ORDERS, findStyle, styleFor, type DateOrder, type PeriodColumn } from './date-style';
import { dayFor, readSpan, type DateStyle, type DaySpan } from './date-text';
import { dayOf, fromSerial, isoDate } from './days';
import { fiscalReading, hasThirteenPeriods } from './fiscal-periods';
import { readFiscal, readSplitYear, type FiscalPeriod, type FiscalUnit } from './fiscal-text';
import { shiftsToLocalDays } from './local-midnights';
import { readNumber } from './number-text';

export { DATE_ORDERS, type DateOrder, type PeriodColumn } from './date-style';

export interface Periods {
  /** Whether the values are days since 1970, or just numbers. */
  readonly dated: boolean;
  /** One for each text. */
  readonly values: readonly number[];
  /** Of fiscal periods, whose values are the year × 100 + the number in it. */
  readonly fiscal?: FiscalUnit;
  /** The days that each text covers, where they are dated. */
  readonly spans?: readonly DaySpan[];
  /** Says how the texts were read, where that is not as they are written. */
  readonly note?: Problem;
  /**
   * Reads a period that a spec names, in ISO form or the column's own. NaN if it is none. Refuses one that can be
   * read in two ways, and with its `span` offers to rewrite it.
   */
  read(text: string, span?: Span): number;
  /** The same, with the last day too: "2024-03" is a whole month. */
  readonly readRange: (text: string, span?: Span) => readonly [first: number, last: number];
}

/** From 1954 to 2064. Nobody numbers their periods so. */
const looksLikeSerial = (value: number): boolean => value >= 20_000 && value <= 60_000;
/** Dates that are also numbers: 202403, 20240304, 03.2024 and 2024.03. */
const COMPACT = /^(?:(?:19|20)\d{2}(?:\d{4}|\.?\d{2})|\d\d?\.(?:19|20)\d{2})$/;

/** Periods are whole numbers, so 2,024 and 2.024 are both a thousand or so; a serial may have a time. */
function numberIn(text: string): number {
  return readNumber(text.replace(/^(\d{1,3})[.,](\d{3})$/, '$1$2').replace(/^(\d+),(\d+)$/, '$1.$2'), '.') ?? NaN;
}

/** "Week 12" and "P12" are numbered periods, if every text starts so. */
function numbering(texts: readonly string[]): (text: string) => number {
  const prefix = /^(?:week|wk|w|period|p|month|m|day|d|t)[ _-]?(?=\d+$)/i.exec(texts[0])?.[0] ?? '';
  const shared = texts.every((text) => text.startsWith(prefix)) ? prefix : '';
  return (text) => numberIn(text.startsWith(shared) ? text.slice(shared.length) : text);
}

function refuseUnread(column: PeriodColumn, values: readonly number[], kind: string): void {
  const bad = values.findIndex(Number.isNaN);
  if (bad < 0) return;
  const good = column.texts.find((_, index) => !Number.isNaN(values[index]));
  const model =
    good === undefined
      ? 'as 2024-03-04, 2024-W10, 2024-03, 2024Q1, FY24 P3 or a whole number'
      : `like the others (${quoted(good)})`;
  const message = `${quoted(column.texts[bad])} in column ${quoted(column.name)} is not a ${kind}. Write it ${model}, or leave the row out with where.`;
  refuse('not-a-period', message, { place: column.placeOf(bad) });
}

function undated(column: PeriodColumn, kind: string, read: (text: string) => number): Periods {
  const values = column.texts.map(read);
  refuseUnread(column, values, kind);
  return { dated: false, values, read, readRange: (text) => [read(text), read(text)] };
}

/** Why numbers of a year are not the calendar's weeks or months, if they are not. */
function signOfFiscalYears({ texts }: PeriodColumn, periods: readonly FiscalPeriod[]): string | undefined {
  if (periods.length < texts.length) return undefined;
  if (hasThirteenPeriods(periods)) return 'each year ends with 13';
  const late = periods.findIndex(({ number }, at) => number === 53 && !readSpan(texts[at], styleFor('year-week')));
  if (late < 0 || !periods.some(({ number }) => number === 52)) return undefined;
  return `the calendar's ${periods[late].year} has no week 53`;
}

function asFiscal(column: PeriodColumn, order: DateOrder | undefined): Periods | undefined {
  const { texts } = column;
  if (texts.length > 1 && !texts.map(readSplitYear).some(Number.isNaN))
    return { ...undated(column, 'fiscal year', readSplitYear), fiscal: 'year' };
  const periods = texts.flatMap((text) => readFiscal(text) ?? []);
  if (2 * periods.length <= texts.length && order !== 'fiscal') return undefined;
  const calendarless = (text: string): boolean => !readSpan(text, styleFor('year-week')) && !/^[\d\W_]+$/.test(text);
  const said = order === 'fiscal' || 2 * texts.filter(calendarless).length > texts.length;
  const sign = said || order === 'year-month' ? undefined : signOfFiscalYears(column, periods);
  if (!said && (!sign || (order === 'year-week' && hasThirteenPeriods(periods)))) return undefined;
  const reading = fiscalReading(periods);
  const { unit } = reading;
  const found = undated(column, `fiscal ${unit}`, (text) => reading.valueOf(readFiscal(text)));
  const message = `Read ${quoted(column.name)} as fiscal ${unit}s, which have no dates, since ${sign}. Add dates = "fiscal" to confirm it.`;
  return {
    ...found,
    fiscal: unit,
    note: sign ? warning('fiscal-periods', message, { fixes: [settingFix('dates = "fiscal"')] }) : undefined,
  };
}

/**
 * A spreadsheet that expects the month first turns 02/01 into 1 February, and leaves 16/01 as text. Gives the days
 * with that undone, if every one that it could have converted has a day that could be a month.
 */
function swappedBack({ texts }: PeriodColumn, days: readonly number[]): number[] | undefined {
  const converted = (text: string): boolean => /^(?:\d{4}-\d\d-\d\d(?:[T ][\d:]+)?|\d{5}(?:[.,]\d+)?)$/.test(text);
  const swapped: number[] = [];
  for (const [at, day] of days.entries()) {
    const [year, month, date] = isoDate(day).split('-').map(Number);
    if (converted(texts[at]) && date > 12) return undefined;
    swapped.push(converted(texts[at]) ? dayOf(year, date, month) : day);
  }
  return swapped;
}

function refuseSwapped(column: PeriodColumn, days: readonly number[], swapped: readonly number[]): void {
  const moved = days.flatMap((day, at) => (day === swapped[at] ? [] : [at]));
  if (moved.length === 0 || days.length < 6) return;
  const [before, after] = [regularityOf(days), regularityOf(swapped)];
  if (after.share < 0.8 || after.share < before.share + 0.1) return;
  const [at] = moved;
  const message = `A spreadsheet seems to have swapped the day and the month of ${counted(moved.length, 'date')} in column ${quoted(column.name)}: with ${isoDate(days[at])} as ${isoDate(swapped[at])}, and so on, they are ${after.frequency ?? 'evenly spaced'}. Add dates = "swapped" to swap them back, or import the file again with this column as text.`;
  refuse('swapped-dates', message, { place: column.placeOf(at), fixes: [settingFix('dates = "swapped"')] });
}

/** A date that a spec names, where the column does not show whether the day or the month comes first. */
function inAnyOrder(text: string, style: DateStyle, days: readonly number[], span?: Span): DaySpan | undefined {
  const all = DAY_ORDERS.flatMap((order) => {
    const read = readSpan(text, { ...styleFor(order), weeks: style.weeks });
    return read ? [{ order, read, day: dayFor(read) }] : [];
  }).filter(({ day }, index, readings) => readings.findIndex((other) => other.day === day) === index);
  // Which number is the year shows in the years of the data.
  const near = all.filter(({ day }) => days.some((other) => Math.abs(other - day) < 730));
  const yearFirst = near.some(({ order }) => order === 'year-first');
  const yearLast = all.filter(({ order }) => order !== 'year-first');
  const readings = yearFirst ? near : yearLast.length > 0 ? yearLast : all;
  if (readings.length < 2) return readings[0]?.read;
  const dates = readings.map(({ day }) => `"${isoDate(day)}"`);
  const fixes = span
    ? dates.map((date) => ({ title: `Change to ${date}`, change: { span, text: date } }))
    : readings.map(({ order }) => settingFix(`dates = "${order}"`));
  const message = `${quoted(text)} can be read in two ways, and the data do not show whether the day or the month comes first. Write ${dates.join(' or ')}.`;
  return refuse('ambiguous-date', message, { fixes, ...(span && { span }) });
}

function asDates(column: PeriodColumn, order: DateOrder | undefined): Periods {
  const { texts } = column;
  const style = findStyle(column, order);
  // A sheet often has some dates as serials and some as text.
  function asSerial(text: string): DaySpan | undefined {
    const serial = /^\d+(?:[.,]\d+)*$/.test(text) ? numberIn(text) : NaN;
    const isSerial = order === 'excel' ? serial > 0 && serial < 200_000 : looksLikeSerial(serial);
    return isSerial ? { first: fromSerial(serial), last: fromSerial(serial) } : undefined;
  }
  const written = texts.map((text) => asSerial(text) ?? readSpan(text, style));
  const days = written.map(dayFor);
  refuseUnread(column, days, 'date that exists');

  const swapped = swappedBack(column, days);
  if (swapped && order !== 'swapped' && order !== 'excel') refuseSwapped(column, days, swapped);
  const shifts = order === 'utc' ? undefined : shiftsToLocalDays(texts, days);
  const values = (order === 'swapped' ? swapped : undefined) ?? days.map((day, at) => day + (shifts?.[at] ?? 0));
  const spans = written.map((span, at) =>
    span && values[at] === days[at] ? span : { first: values[at], last: values[at] },
  );
  const at = shifts?.findIndex((shift) => shift !== 0) ?? 0;
  const message = `Read the times in ${quoted(column.name)} as local days saved in UTC: ${quoted(texts[at] ?? '')} is ${shifts ? isoDate(values[at]) : ''}. Add dates = "utc" to keep the days as written.`;

  function named(text: string, span?: Span): DaySpan | undefined {
    if (shifts && text.includes(':') && texts.includes(text)) return spans[texts.indexOf(text)];
    return asSerial(text) ?? (style.ordered ? readSpan(text, style) : inAnyOrder(text, style, values, span));
  }
  return {
    dated: true,
    values,
    spans,
    note: shifts && warning('local-days', message, { place: column.placeOf(at), fixes: [settingFix('dates = "utc"')] }),
    read: (text, span) => dayFor(named(text, span)),
    readRange(text, span) {
      const { first = NaN, last = NaN } = named(text, span) ?? {};
      return [first, last];
    },
  };
}

/** 2252 and then 2301: two digits of the year, and the week or month. */
function hasShortYears(texts: readonly string[]): boolean {
  if (!texts.every((text) => /^[1-3]\d(?:0[1-9]|[1-4]\d|5[0-3])$/.test(text))) return false;
  const numbers = texts.map(Number).sort((a, b) => a - b);
  const turns = numbers.flatMap((number, i) =>
    Math.floor(number / 100) > Math.floor(numbers[i - 1] / 100) ? [number - numbers[i - 1]] : [],
  );
  return turns.length > 0 && turns.every((step) => [48, 49, 88, 89].includes(step));
}

export function readPeriods(column: PeriodColumn, order?: DateOrder): Periods {
  const { texts } = column;
  if (order !== 'number' && hasShortYears(texts)) {
    const long = (text: string): string => text.replace(/^\d{4}$/, '20$&');
    const found = readPeriods({ ...column, texts: texts.map(long) }, order);
    return {
      ...found,
      read: (text, span) => found.read(long(text), span),
      readRange: (text, span) => found.readRange(long(text), span),
    };
  }
  const most = (test: (text: string) => boolean): boolean => 2 * texts.filter(test).length > texts.length;
  const numbered = numbering(texts);
  if (order === 'excel' || (order !== 'number' && most((text) => looksLikeSerial(numberIn(text)))))
    return asDates(column, order);
  if (order !== 'number' && !most((text) => !Number.isNaN(numbered(text)) && !COMPACT.test(text)))
    return asFiscal(column, order) ?? asDates(column, order);
  return undated(column, 'whole period number', (text) =>
    Number.isSafeInteger(numbered(text)) ? numbered(text) : NaN,
  );
}
