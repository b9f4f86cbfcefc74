// One cell's text as a day. A month, quarter or week is its first day, and a time of day is ignored.
import { dayOf, mondayOf } from './days';

/** What a cell alone may leave open. */
export interface DateStyle {
  readonly dayFirst: boolean;
  /** Whether 202405 and 2024-05 are weeks. */
  readonly weeks: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME =
  /(?:T|,?\s+)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:Z|UTC|GMT|[+-]\d{2}(?::?\d{2})?)?$/i;
const LEAD = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?|w\/[ec]|week (?:ending|of|commencing))\s+/i;

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1 || NaN;
}

/** Two digits are read as spreadsheets read them, but with room for plans: 69 is 1969, and 68 is 2068. */
function yearOf(digits: string): number {
  const year = Number(digits);
  return digits.length === 4 ? year : year + (year < 69 ? 2000 : 1900);
}

const [YEAR, ANY_YEAR, SMALL, WORD, GAP] = [
  '([12]\\d{3})',
  "'?(\\d{4}|\\d{2})",
  '(\\d{1,2})',
  '([a-z]{3,9})\\.?',
  '[-/., ]+',
];
const ORDINAL = `${SMALL}(?:st|nd|rd|th)?`;
const WEEK = '(?:w|wk|week|cw|kw) ?';
const quarter = (year: string, number: string): number => dayOf(yearOf(year), 3 * Number(number) - 2, 1);
const part = (year: string, number: string, { weeks }: DateStyle): number =>
  weeks ? mondayOf(+year, +number) : dayOf(+year, +number, 1);

type Form = readonly [pattern: string, read: (parts: string[], style: DateStyle) => number];
const FORMS = (
  [
    [`${YEAR}[-/.年]${SMALL}[-/.月]${SMALL}日?`, ([y, m, d]) => dayOf(+y, +m, +d)],
    [`${YEAR}(\\d{2})(\\d{2})`, ([y, m, d]) => dayOf(+y, +m, +d)],
    [
      `${SMALL}[-/.] ?${SMALL}[-/.] ?${ANY_YEAR}`,
      ([a, b, y], { dayFirst }) => (dayFirst ? dayOf(yearOf(y), +b, +a) : dayOf(yearOf(y), +a, +b)),
    ],
    [`${YEAR}[- ]?${WEEK}${SMALL}(?:-([1-7]))?`, ([y, w, d = '1']) => mondayOf(+y, +w) + +d - 1],
    [`${WEEK}${SMALL}${GAP}${YEAR}`, ([w, y]) => mondayOf(+y, +w)],
    [`${YEAR}[-/: ]?q([1-4])`, ([y, q]) => quarter(y, q)],
    [`q([1-4])[-/ ]?${ANY_YEAR}`, ([q, y]) => quarter(y, q)],
    [`${YEAR}[- ]?m${SMALL}`, ([y, m]) => dayOf(+y, +m, 1)],
    [`${YEAR}[-/]${SMALL}`, ([y, n], style) => part(y, n, style)],
    [`${YEAR}(\\d{2})`, ([y, n], style) => part(y, n, style)],
    [`${SMALL}[-/.]${YEAR}`, ([n, y], style) => part(y, n, style)],
    [`${ORDINAL}[-/. ]*${WORD}[-/., ]*${ANY_YEAR}`, ([d, m, y]) => dayOf(yearOf(y), monthNamed(m), +d)],
    [`${WORD}${GAP}${ORDINAL}${GAP}${ANY_YEAR}`, ([m, d, y]) => dayOf(yearOf(y), monthNamed(m), +d)],
    [`${WORD}[-/., ]*${ANY_YEAR}`, ([m, y]) => dayOf(yearOf(y), monthNamed(m), 1)],
    [`${YEAR}${GAP}${WORD}(?:${GAP}${SMALL})?`, ([y, m, d = '1']) => dayOf(+y, monthNamed(m), +d)],
  ] satisfies Form[]
).map(([pattern, read]) => ({ pattern: new RegExp(`^${pattern}$`, 'i'), read }));

/** NaN for what is no date in this style. */
export function readDate(text: string, style: DateStyle): number {
  if (text.length > 60) return NaN;
  const date = text.replace(/\s/g, ' ').replace(TIME, '').replace(LEAD, '');
  for (const { pattern, read } of FORMS) {
    const parts = pattern.exec(date);
    if (parts) return read(parts.slice(1), style);
  }
  return NaN;
}

export function isDateText(text: string): boolean {
  return [true, false].some((other) => !Number.isNaN(readDate(text, { dayFirst: other, weeks: other })));
}
