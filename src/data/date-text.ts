// One cell's text as the days that it covers. A time of day is ignored.
import { dayOf, mondayOf, yearOf } from './days';
import { readFiscal, readSplitYear } from './fiscal-text';

/** What a cell alone may leave open. */
export interface DateStyle {
  readonly dayFirst: boolean;
  /** Whether 202405 and 2024-05 are weeks. */
  readonly weeks: boolean;
  /** Whether 23/01/07 is in 2023. */
  readonly yearFirst?: boolean;
}

export interface DaySpan {
  readonly first: number;
  readonly last: number;
  /** The text names the last day, as "w/e" does. */
  readonly ending?: boolean;
  /** The text names both days. */
  readonly range?: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME =
  /(?:T|,?\s+)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|[A-Z]{2,3}T|(?:UTC|GMT)?[+-]\d{2}(?::?\d{2})?)?(?:\[[\w/]+\])?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
/** "w/e", "4 weeks ending", "W/C" */
const LEAD =
  /^(?:(?:latest|current) )?(?:(\d{1,3}) ?)?(?:w[/.-]? ?([ecb])\.?|(?:(weeks?|wks?)|month|period|quarter)\.?[ _](end(?:ing|ed)?|of|commencing|beginning|start(?:ing)?))(?![a-z])[ :_-]*/i;
/** The dates in "Week 1 (2 Jan - 8 Jan 2023)" say more than its number. */
const NUMBERED = /^(?:w|wk|week|cw|kw|p|period)\.? ?\d{1,2} ?(?:\((.+)\)|(?:: |[ ,-]+(?=w\/[ec]|week ))(.+))$/i;
const BETWEEN = / ?(?:\.\.|[-–—~/_]) ?| (?:to|through|thru|until|bis) /gi;

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1 || NaN;
}

const days = (first: number, count = 1): DaySpan => ({ first, last: first + count - 1 });
const day = (year: string, month: number, date: string): DaySpan => days(dayOf(yearOf(year), month, +date));
const week = (year: string, number: string): DaySpan => days(mondayOf(yearOf(year), +number), 7);
function months(year: string, month: number, count = 1): DaySpan {
  const after = month - 1 + count;
  const next = dayOf(yearOf(year) + Math.floor(after / 12), (after % 12) + 1, 1);
  return { first: dayOf(yearOf(year), month, 1), last: next - 1 };
}
const quarter = (year: string, number: string): DaySpan => months(year, 3 * +number - 2, 3);
const part = (year: string, number: string, { weeks }: DateStyle): DaySpan =>
  weeks ? week(year, number) : months(year, +number);

function threeNumbers([a, b, c]: string[], { dayFirst, yearFirst }: DateStyle): DaySpan {
  if (yearFirst) return a.length === 2 && c.length === 2 ? day(a, +b, c) : days(NaN);
  return dayFirst ? day(c, +b, a) : day(c, +a, b);
}

const [YEAR, ANY_YEAR, SMALL, WORD, GAP] = [
  '([12]\\d{3})',
  "'?(\\d{4}|\\d{2})",
  '(\\d{1,2})',
  '([a-z]{3,9})\\.?',
  '[-/., _]+',
];
const ORDINAL = `${SMALL}(?:st|nd|rd|th)?`;
const WEEK = '(?:w|wk|week|cw|kw)[. _]{0,2}';

type Form = readonly [pattern: string, read: (parts: string[], style: DateStyle) => DaySpan];
const FORMS = (
  [
    [`${YEAR}[-/.年_]${SMALL}[-/.月_]${SMALL}日?`, ([y, m, d]) => day(y, +m, d)],
    [`${YEAR}(\\d{2})(\\d{2})`, ([y, m, d]) => day(y, +m, d)],
    [`${SMALL}[-/.] ?${SMALL}[-/.] ?${ANY_YEAR}`, threeNumbers],
    [`${YEAR}[- ]?${WEEK}${SMALL}-([1-7])`, ([y, w, d]) => days(week(y, w).first + +d - 1)],
    [`${ANY_YEAR}[-/., _]*${WEEK}${SMALL}`, ([y, w]) => week(y, w)],
    [`${WEEK}${SMALL}(?:${GAP}| of )${ANY_YEAR}`, ([w, y]) => week(y, w)],
    [`${ANY_YEAR}[-/: _]?q([1-4])`, ([y, q]) => quarter(y, q)],
    [`(?:q([1-4])|([1-4])q)[-/ _]?${ANY_YEAR}`, ([q, other, y]) => quarter(y, q ?? other)],
    [`${YEAR}(?:[- _]?m|年)${SMALL}月?`, ([y, m]) => months(y, +m)],
    [`${YEAR}[-/_]${SMALL}`, ([y, n], style) => part(y, n, style)],
    [`${YEAR}[. ]?(\\d{2})`, ([y, n], style) => part(y, n, style)],
    [`${SMALL}[-/.]${YEAR}`, ([n, y], style) => part(y, n, style)],
    [`${ORDINAL}[-/. ]*${WORD}[-/., ]*${ANY_YEAR}`, ([d, m, y]) => day(y, monthNamed(m), d)],
    [`${WORD}${GAP}${ORDINAL}${GAP}${ANY_YEAR}`, ([m, d, y]) => day(y, monthNamed(m), d)],
    [`${WORD}[-/., ]*${ANY_YEAR}`, ([m, y]) => months(y, monthNamed(m))],
    [`${YEAR}${GAP}${WORD}${GAP}${SMALL}`, ([y, m, d]) => day(y, monthNamed(m), d)],
    [`${YEAR}${GAP}${WORD}`, ([y, m]) => months(y, monthNamed(m))],
  ] satisfies Form[]
).map(([pattern, read]) => ({ pattern: new RegExp(`^${pattern}$`, 'i'), read }));

function readOne(text: string, style: DateStyle): DaySpan | undefined {
  const date = text.replace(TIME, '').replace(WEEKDAY, '');
  for (const { pattern, read } of FORMS) {
    const parts = pattern.exec(date);
    if (!parts) continue;
    const span = read(parts.slice(1), style);
    return Number.isNaN(span.first) ? undefined : span;
  }
  return undefined;
}

/** The two ends of a range, each given the month and year that only the other may state. */
function* endsInFull(from: string, to: string): Generator<readonly [string, string]> {
  const year = /(?:\d{4}|\d{2})$/.exec(to)?.[0];
  const bare = from.replace(/[.,]$/, '');
  // "Dec 26 - Jan 1, 2023" starts in the year before.
  const years = year ? [yearOf(year), yearOf(year) - 1] : [];
  if (/^(?:\d+[/.]\d+|\d+\w{0,2}[ -]?[a-z]{3,}|[a-z]{3,}\.? \d\d?(?:st|nd|rd|th)?)$/i.test(bare)) {
    const month = /^[a-z]+/i.exec(bare)?.[0];
    const end = month && /^\d+\w{0,2},? \d{4}$/.test(to) ? `${month} ${to}` : to;
    for (const one of years) yield [`${bare}/${one}`, end];
  } else if (/^[a-z]{3,9}$/i.test(bare)) {
    for (const one of years) yield [`${bare} ${one}`, to];
  } else if (/^\d\d?(?:st|nd|rd|th)?$/.test(bare)) {
    if (/^\d+(?:\w{0,2} [a-z]{3}|\.\d+\.)/i.test(to)) yield [to.replace(/^\d+(?:st|nd|rd|th)?/, bare), to];
  } else yield [from, to];
}

function readRange(text: string, style: DateStyle): DaySpan | undefined {
  for (const { 0: mark, index } of text.matchAll(BETWEEN)) {
    for (const ends of endsInFull(text.slice(0, index), text.slice(index + mark.length))) {
      const from = readOne(ends[0], style);
      const to = from && readOne(ends[1], style);
      if (from && to && from.first <= to.first) return { first: from.first, last: to.last, range: true };
    }
  }
  return undefined;
}

/** Undefined for what is no date, week, month, quarter or range in this style. */
export function readSpan(text: string, style: DateStyle): DaySpan | undefined {
  if (text.length > 80 || !/\d/.test(text)) return undefined;
  const whole = text.replace(/\s+/g, ' ');
  const [, inner, after] = NUMBERED.exec(whole) ?? [];
  const tidy = inner ?? after ?? whole;
  const [lead = '', count = '1', letter, weeks, word] = LEAD.exec(tidy) ?? [];
  const date = tidy.slice(lead.length);
  const span = readOne(date, style) ?? readRange(date, style);
  if (!span || !lead || span.range || span.last > span.first) return span;
  const length = letter || weeks ? 7 * Math.max(1, +count) : 1;
  if (!/^e/i.test(letter ?? word)) return days(span.first, length);
  return { first: span.last + 1 - length, last: span.last, ending: true };
}

/** The day that stands for a span: the one that its text names, or else its first. */
export function dayFor(span: DaySpan | undefined): number {
  return span ? (span.ending ? span.last : span.first) : NaN;
}

/** NaN for what is no date in this style, a fiscal period included. */
export function readDate(text: string, style: DateStyle): number {
  return dayFor(readSpan(text, style));
}

/** The time of day in seconds, and the zone as written. */
export function readTime(text: string): { seconds: number; zone?: string } | undefined {
  const parts = text.includes(':') && TIME.exec(text);
  if (!parts) return undefined;
  const [, hour, minute, second = '0', half, zone] = parts;
  const hours = half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour;
  return { seconds: 3600 * hours + 60 * +minute + +second, zone };
}

const STYLES: readonly DateStyle[] = [
  { dayFirst: true, weeks: true },
  { dayFirst: false, weeks: false },
  { dayFirst: false, weeks: false, yearFirst: true },
];

/** Whether it is a date or a fiscal period in any style. */
export function isDateText(text: string): boolean {
  return STYLES.some((style) => readSpan(text, style)) || readFiscal(text) !== undefined || readSplitYear(text) > 0;
}
