// The regular grid that a column's periods lie on.
import { firstDayOf, isoDate, monthOf } from './days';
import { commonest } from './find-header';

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
  /** Periods count from 0, and may lie outside the data. */
  labelOf(period: number): string;
  /** Its date as days since 1970, or else its number. */
  valueOf(period: number): number;
  /** The nearest period to a day or number; for months and longer, the one that holds it. */
  periodOf(value: number): number;
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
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

/** `values` are distinct and rising. `declared` is what the spec says, which counts where the values cannot tell. */
export function inferCalendar(values: readonly number[], dated: boolean, declared?: Frequency): Calendar {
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
  if (usual >= 28 && !fourWeekly && !monthSteps.includes(0)) {
    return monthlyGrid(months, monthSteps.reduce(gcd, 0) || Math.round(usual / MONTH));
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

/** Runs of periods, as "2024-03-04 to 2024-03-18" or a single label. `periods` are rising. */
export function describeRuns(calendar: Calendar, periods: readonly number[]): string[] {
  const runs: string[] = [];
  for (let start = 0, end = 0; start < periods.length; start = ++end) {
    while (periods[end + 1] === periods[end] + 1) end++;
    runs.push([...new Set([periods[start], periods[end]])].map((period) => calendar.labelOf(period)).join(' to '));
  }
  return runs;
}
