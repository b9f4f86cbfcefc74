// The regular grid that a column's periods lie on.
import { gcd } from '../common/numbers';
import { firstDayOf, isoDate, monthOf } from './days';
import { commonest } from './find-header';
import { unitCounting } from './fiscal-periods';
import type { FiscalUnit } from './fiscal-text';

export const FREQUENCIES = ['daily', 'weekly', '4-weekly', 'monthly', 'quarterly', 'yearly'] as const;
export type Frequency = (typeof FREQUENCIES)[number];

export const DAYS_IN_YEAR = 365.25;
const MONTH = DAYS_IN_YEAR / 12;

export const LENGTHS: Readonly<Record<Frequency, { readonly days: number; readonly unit: string }>> = {
  daily: { days: 1, unit: 'day' },
  weekly: { days: 7, unit: 'week' },
  '4-weekly': { days: 28, unit: '4-week period' },
  monthly: { days: MONTH, unit: 'month' },
  quarterly: { days: 3 * MONTH, unit: 'quarter' },
  yearly: { days: 12 * MONTH, unit: 'year' },
};

export interface Calendar {
  /** From the first period to the last, gaps included. */
  readonly length: number;
  readonly dated: boolean;
  /** Unknown for numbered periods, and for rare steps such as two weeks. */
  readonly frequency?: Frequency;
  /** For sentences: "week", or "period" where unknown. */
  readonly unit: string;
  /** 52.18 for weeks. Unknown for numbered periods, unless the spec gives `frequency`. */
  readonly perYear?: number;
  /** Its months have four or five weeks, as in a 4-4-5 year. */
  readonly wholeWeeks?: boolean;
  /** Periods count from 0, and may lie outside the data. */
  labelOf(period: number): string;
  /** Its date as days since 1970, or else its number. */
  valueOf(period: number): number;
  /** The nearest period to a day or number; for months and longer, the one that holds it. */
  periodOf(value: number): number;
}

const stepsOf = (values: readonly number[]): number[] => values.slice(1).map((value, index) => value - values[index]);

function described(days: number | undefined): Pick<Calendar, 'frequency' | 'unit' | 'perYear'> {
  const frequency = FREQUENCIES.find((name) => LENGTHS[name].days === days);
  return { frequency, unit: frequency ? LENGTHS[frequency].unit : 'period', perYear: days && DAYS_IN_YEAR / days };
}

function evenGrid(values: readonly number[], step: number, dated: boolean, days: number | undefined): Calendar {
  // Most dates fix the grid, so that a stray first one does not shift it.
  const offset = commonest(values.map((value) => (value - values[0]) % step)).value;
  const first = values[0] + offset - (offset > step / 2 ? step : 0);
  const valueOf = (period: number): number => first + step * period;
  const periodOf = (value: number): number => Math.ceil((value - first) / step - 0.5) + 0;
  return {
    ...described(days),
    dated,
    length: periodOf(values[values.length - 1]) + 1,
    labelOf: (period) => (dated ? isoDate(valueOf(period)) : String(valueOf(period))),
    valueOf,
    periodOf,
  };
}

function monthlyGrid(months: readonly number[], step: number): Calendar {
  // A quarter dated by its last day is still that quarter. A year that starts in April keeps its start.
  const endsPeriod = 12 % step === 0 && (months[0] + 1) % step === 0;
  const first = endsPeriod ? months[0] + 1 - step : months[0];
  const valueOf = (period: number): number => firstDayOf(first + step * period);
  function labelOf(period: number): string {
    const [month, date] = [(first + step * period) % 12, isoDate(valueOf(period))];
    if (step === 12 && month === 0) return date.slice(0, 4);
    return step === 3 && month % 3 === 0 ? `${date.slice(0, 4)}Q${month / 3 + 1}` : date.slice(0, 7);
  }
  return {
    ...described(step * MONTH),
    dated: true,
    length: (months[months.length - 1] - months[0]) / step + 1,
    labelOf,
    valueOf,
    periodOf: (day) => Math.floor((monthOf(day) - first) / step),
  };
}

/** Periods that only average `days`, as the months of a 4-4-5 year do. Each is known by its own date. */
function unevenGrid(values: readonly number[], days: number, perYear: number): Calendar {
  const known = [values[0]];
  for (const value of values.slice(1)) {
    const from = known[known.length - 1];
    const count = Math.round((value - from) / days);
    for (let step = 1; step <= count; step++) known.push(from + Math.round(((value - from) * step) / count));
  }
  const last = known.length - 1;
  function valueOf(period: number): number {
    if (period >= 0 && period <= last) return known[period];
    // Beyond the data, the nearest year repeats.
    const years = period < 0 ? Math.floor(period / perYear) : Math.ceil((period - last) / perYear);
    const twin = known[period - years * perYear] as number | undefined;
    const edge = period < 0 ? 0 : last;
    if (twin === undefined) return known[edge] + Math.round((period - edge) * days);
    return twin + (days > 27 ? 364 * years : Math.round(DAYS_IN_YEAR * years));
  }
  function periodOf(value: number): number {
    let period = Math.round((value - known[0]) / days) + 0;
    const off = (one: number): number => Math.abs(valueOf(one) - value);
    while (off(period + 1) < off(period)) period++;
    while (off(period - 1) < off(period)) period--;
    return period;
  }
  const labelOf = (period: number): string => isoDate(valueOf(period));
  return { ...described(days), perYear, dated: true, length: known.length, labelOf, valueOf, periodOf };
}

/** Fiscal periods are whole weeks, and every few years one of them has a week more. */
const UNEVEN = [
  { days: 28, perYear: 13, steps: [28, 35] },
  { days: MONTH, perYear: 12, steps: [28, 35, 42] },
  { days: 3 * MONTH, perYear: 4, steps: [84, 91, 98, 112, 119] },
  { days: 12 * MONTH, perYear: 1, steps: [364, 371] },
  { days: MONTH / 2, perYear: 24, steps: [13, 14, 15, 16, 17] },
];

function unevenCalendar(values: readonly number[], steps: readonly number[]): Calendar | undefined {
  const shortest = steps.reduce((least, step) => Math.min(least, step), Infinity);
  const [best] = UNEVEN.flatMap((kind) => {
    const single = steps.filter((step) => kind.steps.includes(step));
    const fits = kind.steps.includes(shortest) && single.length >= 0.75 * steps.length && new Set(single).size > 1;
    const mean = single.reduce((sum, step) => sum + step, 0) / single.length;
    // Fortnights with a stray date are not halves of months.
    const off = Math.abs(mean - kind.days);
    return fits && (kind.perYear !== 24 || off < 0.6) ? [{ ...kind, off }] : [];
  }).sort((a, b) => a.off - b.off);
  if (!best) return undefined;
  return { ...unevenGrid(values, best.days, best.perYear), wholeWeeks: best.perYear === 12 };
}

/** `values` are each a year × 100 + a number in that year. A year has 52 weeks, unless the data have its 53rd. */
function fiscalGrid(values: readonly number[], unit: Exclude<FiscalUnit, 'year'>, declared?: Frequency): Calendar {
  const thirteen = declared === '4-weekly' || values.some((value) => value % 100 === 13);
  const { count, days } = {
    week: { count: 52, days: 7 },
    period: thirteen ? { count: 13, days: 28 } : { count: 12, days: MONTH },
    quarter: { count: 4, days: 3 * MONTH },
  }[unit];
  const long = values.filter((value) => value % 100 === count + 1).map((value) => Math.floor(value / 100));
  const startOf = (year: number): number => count * year + long.filter((other) => other < year).length;
  const placeOf = (value: number): number => startOf(Math.floor(value / 100)) + (value % 100) - 1;
  const origin = placeOf(values[0]);
  function valueOf(period: number): number {
    let year = Math.floor((origin + period) / count);
    while (startOf(year) > origin + period) year--;
    return 100 * year + origin + period - startOf(year) + 1;
  }
  function labelOf(period: number): string {
    const value = valueOf(period);
    return `FY${Math.floor(value / 100)}-${unit[0].toUpperCase()}${String(value % 100).padStart(unit === 'quarter' ? 1 : 2, '0')}`;
  }
  const periodOf = (value: number): number => placeOf(value) - origin;
  const about = { ...described(days), ...(unit === 'period' && { unit, perYear: count }) };
  return { ...about, dated: false, length: periodOf(values[values.length - 1]) + 1, labelOf, valueOf, periodOf };
}

/** Numbers that jump from 202313 to 202401 count the parts of years. */
function unitOfYears(values: readonly number[]): FiscalUnit | undefined {
  const [first, last] = [values[0], values[values.length - 1]];
  const numbers = values.map((value) => value % 100);
  if (first < 190_000 || last > 220_000 || last - first < 48) return undefined;
  const several = Math.floor(first / 100) < Math.floor(last / 100);
  return several && numbers.every((one) => one >= 1 && one <= 53) ? unitCounting(Math.max(...numbers)) : undefined;
}

/** `values` are distinct and rising. `declared` is what the spec says, which counts where the values cannot tell. */
export function inferCalendar(
  values: readonly number[],
  dated: boolean,
  declared?: Frequency,
  fiscal = dated ? undefined : unitOfYears(values),
): Calendar {
  if (fiscal && fiscal !== 'year') return fiscalGrid(values, fiscal, declared);
  const steps = stepsOf(values);
  const said = declared && LENGTHS[declared].days;
  if (!dated) {
    const step = steps.reduce(gcd, 0) || 1;
    const years = step === 1 && values[0] >= 1800 && values[values.length - 1] <= 2200;
    return evenGrid(values, step, false, said ?? (years ? DAYS_IN_YEAR : undefined));
  }
  const usual = steps.length > 0 ? commonest(steps.map((step) => -step)).value * -1 : (said ?? 1);
  const months = values.map(monthOf);
  const monthSteps = stepsOf(months);
  const fourWeekly = steps.length > 0 && steps.every((step) => step % 28 === 0) && usual === 28;
  const byMonths = usual >= 28 && new Set(monthSteps).size === 1 && monthSteps[0] > 0;
  const uneven = unevenCalendar(values, steps);
  if (uneven && !(byMonths && uneven.frequency !== '4-weekly')) return uneven;
  // The last Friday of each month is still that month, but only a fiscal year repeats its lengths every quarter.
  const repeats = steps.filter((step, at) => step === steps[at - 3]).length;
  const wholeWeeks = uneven?.wholeWeeks && steps.length >= 24 && repeats >= 0.9 * (steps.length - 3);
  if (usual >= 28 && !fourWeekly && !monthSteps.includes(0)) {
    return { ...monthlyGrid(months, monthSteps.reduce(gcd, 0) || Math.round(usual / MONTH)), wholeWeeks };
  }
  // Weekly exports sometimes move by a day or two, at New Year or when a source changes its weekday.
  const step =
    usual === 7 || usual === 28
      ? steps.every((one) => one % 7 === 0)
        ? steps.reduce(gcd, usual)
        : usual
      : steps.reduce(gcd, 0) || 1;
  return evenGrid(values, step, true, step);
}

/** The share of their calendar's periods that some days fall on. A misreading leaves most of them empty. */
export function regularityOf(days: readonly number[]): { share: number; frequency?: Frequency } {
  const values = [...new Set(days)].filter((day) => !Number.isNaN(day)).sort((a, b) => a - b);
  if (values.length === 0) return { share: 0 };
  const calendar = inferCalendar(values, true);
  const { frequency, length } = calendar;
  return { share: (values.length - offGrid(calendar, values).length) / length, frequency };
}

/** The dates that lie between the calendar's weeks. */
export function offGrid(calendar: Calendar, values: readonly number[]): number[] {
  const evenDays = calendar.dated && (calendar.frequency === 'weekly' || calendar.frequency === '4-weekly');
  return evenDays ? values.filter((value) => calendar.valueOf(calendar.periodOf(value)) !== value) : [];
}

/** Runs of periods, as "2024-03-04 to 2024-03-18" or a single label. `periods` are rising. */
export function describeRuns(calendar: Calendar, periods: readonly number[]): string[] {
  const runs: string[] = [];
  for (let start = 0, end = 0; start < periods.length; start = ++end) {
    while (periods[end + 1] === periods[end] + 1) end++;
    runs.push([...new Set([periods[start], periods[end]])].map((period) => calendar.labelOf(period)).join(' to '));
  }
  return runs;
}
