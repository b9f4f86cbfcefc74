// Puts the rows of a data block on a calendar, with longer periods if the spec asks for them.
import { LIMITS } from '../common/limits';
import { refuse, warning, type Span } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import {
  DAYS_IN_YEAR,
  describeRuns,
  FREQUENCIES,
  inferCalendar,
  LENGTHS,
  type Calendar,
  type Frequency,
} from '../data/calendar';
import { isoDate } from '../data/days';
import { commonest } from '../data/find-header';
import type { Labels } from '../data/labels';
import { periodStarts, type Weekday } from '../data/regroup-periods';
import { plainName } from '../data/table';
import { periodsOf, placeIn, type Scope } from './scope';
import type { Term } from './value-types';

export interface Timeline {
  readonly calendar: Calendar;
  /** Of each row of the scope; −1 for one that is left out. */
  readonly periods: Int32Array;
  /** Reads a period that the spec names, as a day or a number. */
  read(text: string): number;
}

export interface Regrouping {
  readonly frequency?: Frequency;
  readonly weekStart: Weekday;
  readonly aggregate?: 'sum' | 'mean';
  /** The `frequency` setting. */
  readonly span: Span;
}

const distinct = (values: Iterable<number>): number[] =>
  [...new Set(values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);

/** The first day of each row's longer period; NaN for a first or last period that the data cover only in part. */
function regroup(
  scope: Scope,
  days: Float64Array,
  frequency: Frequency,
  { weekStart, aggregate, span }: Regrouping,
): Float64Array {
  const seen = distinct(days);
  const startOf = periodStarts(frequency, weekStart, seen[0]);
  const starts = new Map(seen.map((day) => [day, startOf(day)]));
  const sizes = new Map<number, number>();
  for (const start of starts.values()) sizes.set(start, (sizes.get(start) ?? 0) + 1);
  const { unit } = LENGTHS[frequency];
  const all = [...sizes];
  const inner = all.length > 2 ? all.slice(1, -1) : all;
  const usual = commonest(inner.map(([, size]) => size)).value;
  // February is not a part of a month.
  const source = inferCalendar(seen, true);
  const beyond = [source.valueOf(-1), source.valueOf(source.length)].map(startOf);
  const partial =
    aggregate === 'sum' && all.length > 2 ? beyond.filter((start) => (sizes.get(start) ?? usual) < usual) : [];
  if (partial.length > 0) {
    const rows = counted(days.filter((day) => partial.includes(starts.get(day) ?? NaN)).length, 'row');
    const message = `Left out ${rows}: the data cover only part of the ${unit} starting ${listed(partial.map(isoDate))}, so its sum would be too low.`;
    scope.warn(warning('partial-period', message, { span }));
  }
  const uneven = inner.filter(([, size]) => Math.abs(size - usual) > 0.12 * usual);
  if (aggregate === 'sum' && uneven.length > 0) {
    const message = `A ${unit} usually adds up ${counted(usual, 'date')}, but not in ${counted(uneven.length, unit)} (starting ${listed(
      uneven.map(([start]) => isoDate(start)),
      { most: 4 },
    )}). Use aggregate = "mean" if those sums are not comparable.`;
    scope.warn(warning('uneven-periods', message, { span }));
  }
  for (const start of partial) for (const [day, own] of starts) if (own === start) starts.delete(day);
  return days.map((day) => starts.get(day) ?? NaN);
}

function checkGrid(
  scope: Scope,
  calendar: Calendar,
  values: readonly number[],
  byRow: Float64Array,
  { label, span }: Term,
): void {
  const placeOf = (value: number): ReturnType<typeof placeIn> => placeIn(scope, byRow.indexOf(value));
  if (calendar.length > LIMITS.periods) {
    const message = `${quoted(label)} runs from ${calendar.labelOf(0)} to ${calendar.labelOf(calendar.length - 1)}, past the limit of ${counted(LIMITS.periods, 'period')}. Correct any stray value, or set dates.`;
    refuse('too-many-periods', message, { span, place: placeOf(values[values.length - 1]) });
  }
  const periods = new Set(values.map((value) => calendar.periodOf(value)));
  const evenDays = calendar.frequency === 'weekly' || calendar.frequency === '4-weekly';
  const stray =
    calendar.dated && evenDays ? values.filter((value) => calendar.valueOf(calendar.periodOf(value)) !== value) : [];
  if (stray.length > 0) {
    const nearest = calendar.labelOf(calendar.periodOf(stray[0]));
    const message = `${quoted(label)} is ${calendar.frequency}, but off that grid on ${counted(stray.length, 'date')}. Each counts as the nearest ${calendar.unit}: ${isoDate(stray[0])} as ${nearest}.`;
    scope.warn(warning('irregular-periods', message, { span, place: placeOf(stray[0]) }));
  }
  const gaps = Array.from({ length: calendar.length }, (_, period) => period).filter((period) => !periods.has(period));
  if (gaps.length > 0) {
    const message = `There are no rows for ${counted(gaps.length, calendar.unit)} of ${calendar.length}: ${listed(describeRuns(calendar, gaps))}. They count as unknown, not as zero.`;
    scope.warn(warning('missing-periods', message, { span }));
  }
}

export function timelineOf(scope: Scope, term: Term, labels: Labels, regrouping: Regrouping): Timeline {
  const { frequency, aggregate, span } = regrouping;
  const found = periodsOf(scope, labels, term.label, term.span);
  let { byRow } = found;
  let values = distinct(found.values);
  const named = FREQUENCIES.find((one) => LENGTHS[one].unit === plainName(term.label));
  // Numbers in a column called "week" are weeks.
  let calendar = inferCalendar(values, found.dated, frequency ?? (values[1] - values[0] === 1 ? named : undefined));
  if (frequency && calendar.frequency !== frequency) {
    const [days, wanted] = [DAYS_IN_YEAR / (calendar.perYear ?? NaN), LENGTHS[frequency].days];
    if (days > wanted) {
      const message = `The dates are ${Math.round(days)} days apart, and cannot be split into ${frequency} ones. Remove frequency.`;
      refuse('wrong-frequency', message, { span });
    }
    if (!aggregate) {
      const fixes = [{ title: 'Add aggregate = "sum"', change: { setting: 'aggregate = "sum"' } }];
      refuse('missing-key', `To make the data ${frequency}, rows must be combined. Add aggregate = "sum" or "mean".`, {
        span,
        fixes,
      });
    }
    byRow = regroup(scope, byRow, frequency, regrouping);
    values = distinct(byRow);
    calendar = inferCalendar(values, true, frequency);
  }
  checkGrid(scope, calendar, values, byRow, term);
  const periodAt = new Map(values.map((value) => [value, calendar.periodOf(value)]));
  const periods = new Int32Array(byRow.length).map((_, row) => periodAt.get(byRow[row]) ?? -1);
  return { calendar, periods, read: (text) => found.read(text) };
}
