// A whole column's texts as periods. Seeing all of them settles most of what one leaves open.
import { refuse, type DataPlace } from '../common/problem';
import { quoted } from '../common/words';
import { readDate, type DateStyle } from './date-text';
import { isoDate } from './days';
import { readNumber } from './number-text';

export const DATE_ORDERS = ['day-first', 'month-first', 'year-month', 'year-week', 'excel', 'number'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface Periods {
  /** Whether the values are days since 1970, or just numbers. */
  readonly dated: boolean;
  /** One for each text. */
  readonly values: readonly number[];
  /** Reads a period that a spec names, in ISO form or the column's own. NaN if it is none. */
  read(text: string): number;
}

export interface PeriodColumn {
  readonly name: string;
  /** Distinct, and none of them blank. */
  readonly texts: readonly string[];
  placeOf(text: number): DataPlace;
}

/** Day 25569 of a spreadsheet is 1 January 1970. */
const EXCEL_1970 = 25569;
/** From 1954 to 2064. Nobody numbers their periods so. */
const looksLikeSerial = (value: number): boolean => value >= 20_000 && value <= 60_000;
const fromSerial = (value: number): number => Math.floor(value + 1e-6) - EXCEL_1970;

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

function ambiguous(column: PeriodColumn, styles: readonly DateStyle[], [first, second]: readonly DateOrder[]): void {
  const days = styles.map((style) => column.texts.map((text) => readDate(text, style)));
  const at = days[0].findIndex((day, index) => day !== days[1][index]);
  if (at < 0 || days.flat().some(Number.isNaN)) return;
  const choices = [first, second].map((order, index) => `dates = "${order}" for ${isoDate(days[index][at])}`);
  refuse(
    'ambiguous-date',
    `${quoted(column.texts[at])} in column ${quoted(column.name)} can be read in two ways, and so can the rest. Add ${choices.join(', or ')}.`,
    {
      place: column.placeOf(at),
      fixes: [first, second].map((order) => ({
        title: `Add dates = "${order}"`,
        change: { setting: `dates = "${order}"` },
      })),
    },
  );
}

function findStyle(column: PeriodColumn, order: DateOrder | undefined): DateStyle {
  const readable = (style: DateStyle): number =>
    column.texts.filter((text) => !Number.isNaN(readDate(text, style))).length;
  const plain = { dayFirst: order === 'day-first', weeks: order === 'year-week' };
  const [plainCount, byDay, byWeek] = [readable(plain), { ...plain, dayFirst: true }, { ...plain, weeks: true }];
  if (order !== 'day-first' && order !== 'month-first') {
    if (readable(byDay) > plainCount) return byDay;
    ambiguous(column, [byDay, plain], ['day-first', 'month-first']);
  }
  if (order !== 'year-month' && order !== 'year-week') {
    // One 2024-13 among years of months is a slip, not a sign of weeks.
    const years = new Set(column.texts.map((text) => /\d{4}/.exec(text)?.[0])).size;
    if (readable(byWeek) - plainCount >= years) return byWeek;
    // Twelve weeks in each of several years would be no series; and 2024-05 is ISO for a month.
    if (years === 1 && /^\d{6}$/.test(column.texts[0])) ambiguous(column, [plain, byWeek], ['year-month', 'year-week']);
  }
  return plain;
}

export function readPeriods(column: PeriodColumn, order?: DateOrder): Periods {
  const { texts } = column;
  const most = (test: (text: string) => boolean): boolean => 2 * texts.filter(test).length > texts.length;
  const numbered = numbering(texts);
  const compact = (text: string): boolean => /^(?:19|20)\d{2}(?:\d{2}){1,2}$/.test(text);
  const serials = order === 'excel' || (order !== 'number' && most((text) => looksLikeSerial(numberIn(text))));
  const dated = serials || (order !== 'number' && !most((text) => !Number.isNaN(numbered(text)) && !compact(text)));

  const style = dated ? findStyle(column, order) : undefined;
  const read = (text: string): number => {
    if (!style) return Number.isSafeInteger(numbered(text)) ? numbered(text) : NaN;
    // A sheet often has some dates as serials and some as text.
    const serial = numberIn(text);
    const isSerial = order === 'excel' ? serial > 0 && serial < 200_000 : looksLikeSerial(serial);
    return isSerial ? fromSerial(serial) : readDate(text, style);
  };
  const values = texts.map(read);
  const bad = values.findIndex(Number.isNaN);
  if (bad >= 0) {
    const good = texts.find((_, index) => !Number.isNaN(values[index]));
    const model =
      good === undefined
        ? 'as 2024-03-04, 2024-W10, 2024-03, 2024Q1 or a whole number'
        : `like the others (${quoted(good)})`;
    const message = `${quoted(texts[bad])} in column ${quoted(column.name)} is not a ${dated ? 'date that exists' : 'whole period number'}. Write it ${model}, or leave the row out with where.`;
    refuse('not-a-period', message, { place: column.placeOf(bad) });
  }
  return { dated, values, read };
}
