// One cell's text as a numbered part of a year that starts on no known day: "FY23 W1", "2023-P13".
import { yearOf } from './days';

export type FiscalUnit = 'week' | 'period' | 'quarter' | 'year';

export interface FiscalPeriod {
  readonly year: number;
  readonly number: number;
  /** Unknown for 202313. */
  readonly unit?: FiscalUnit;
  /** The period or quarter that a week is said to be in, as in "FY23 P2 W1". */
  readonly within?: { readonly unit: FiscalUnit; readonly number: number };
}

const MOST: Readonly<Record<FiscalUnit, number>> = { week: 53, period: 13, quarter: 4, year: 1 };

const GAP = '[-/.,:_ ]*';
/** "FY23/24" is named for its first year. Only the order of years matters. */
const YEAR = String.raw`(?:(?:fy|fiscal(?: year)?|f)[ _-]?)?'?((?:19|20)\d\d|\d\d)(?:[/-](?:\d{4}|\d\d))?`;
const WEEK = String.raw`(?:f?w|wk|week|cw|kw)[. _]{0,2}(\d\d?)`;
const LONGER = String.raw`(f?p|pd|per|period|f?m|month|f?q|qtr|quarter)[. _]{0,2}(\d\d?)`;
const PARTS = `(?:${LONGER})?${GAP}(?:${WEEK})?`;
const YEAR_FIRST = new RegExp(`^${YEAR}${GAP}${PARTS}$`, 'i');
/** Without a gap, "P1234" would be a period of 2034. */
const YEAR_LAST = new RegExp(`^${PARTS}(?:[-/.,:_ ]+|(?=f))${YEAR}$`, 'i');
const UNNAMED =
  /^(?:(?:fy ?)?((?:19|20)\d\d)[-/._ ]?(\d\d)|(?:fy ?)?((?:19|20)\d\d)[-/_](\d)|(\d\d?)[-/.]((?:19|20)\d\d))$/i;

function counting(year: string, digits: string, unit?: FiscalUnit): FiscalPeriod | undefined {
  return +digits >= 1 && +digits <= MOST[unit ?? 'week'] ? { year: yearOf(year), number: +digits, unit } : undefined;
}

/** The first year of "2023/24" or "2023-2024". NaN for anything else. */
export function readSplitYear(text: string): number {
  const [, first, second] = /^((?:19|20)\d\d)[-/–](\d\d|\d{4})$/.exec(text) ?? [];
  return first && String(+first + 1).endsWith(second) ? +first : NaN;
}

export function readFiscal(text: string): FiscalPeriod | undefined {
  if (text.length > 40) return undefined;
  const tidy = text.replace(/\s+/g, ' ');
  const unnamed = UNNAMED.exec(tidy);
  if (unnamed) return counting(unnamed[1] ?? unnamed[3] ?? unnamed[6], unnamed[2] ?? unnamed[4] ?? unnamed[5]);
  const last = YEAR_LAST.exec(tidy);
  const [year, name, longer, week] = last ? [last[4], ...last.slice(1, 4)] : (YEAR_FIRST.exec(tidy)?.slice(1) ?? []);
  if (!year) return undefined;
  const holder = longer ? counting(year, longer, /q/i.test(name) ? 'quarter' : 'period') : undefined;
  if (!week) return longer ? holder : /^f[yi]/i.test(tidy) ? counting(year, '1', 'year') : undefined;
  const period = counting(year, week, 'week');
  return period && holder?.unit ? { ...period, within: { unit: holder.unit, number: holder.number } } : period;
}
