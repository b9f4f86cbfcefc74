// Whether a column's periods fill the calendar that they were put on.
import { LIMITS } from '../common/limits';
import { refuse, settingFix, warning, type DataPlace } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { describeRuns, offGrid, type Calendar } from '../data/calendar';
import { isoDate, mondayOf } from '../data/days';
import { readFiscal } from '../data/fiscal-text';
import { placeIn, type Scope } from './scope';
import type { Term } from './value-types';

export interface Grid {
  readonly scope: Scope;
  readonly term: Term;
  readonly calendar: Calendar;
  /** Distinct and rising. */
  readonly values: readonly number[];
  readonly byRow: Float64Array;
  /** One of the column's texts. */
  readonly sample: string;
  /** The spec gives `frequency`. */
  readonly declared: boolean;
}

/** Fewer periods than this are too few to show a pattern. */
const FEWEST = 6;

const placeOf = ({ scope, byRow }: Grid, value: number): DataPlace => placeIn(scope, byRow.indexOf(value));

/** Long stretches, such as the lives of two products, are real. A misreading gives scraps, or one stretch a year. */
function areStretches({ calendar }: Grid, periods: readonly number[]): boolean {
  const starts = periods.filter((period, at) => periods[at - 1] !== period - 1);
  const ends = periods.filter((period, at) => periods[at + 1] !== period + 1);
  const yearly = (edges: readonly number[]): boolean =>
    edges.slice(1).some((edge, at) => {
      const apart = calendar.valueOf(edge) - calendar.valueOf(edges[at]);
      return calendar.dated ? Math.abs(apart - 365) < 8 : apart === 10 || apart === 100;
    });
  return starts.every((start, at) => ends[at] - start >= 3) && !yearly(starts) && !yearly(ends);
}

function refuseMostlyEmpty(grid: Grid, periods: readonly number[]): void {
  const { calendar, values, term } = grid;
  const { length, unit, frequency } = calendar;
  if (grid.declared || periods.length < FEWEST || 2 * periods.length >= length || areStretches(grid, periods)) return;
  const last = periods.length - 1;
  const stray =
    2 * (periods[1] - periods[0]) > length ? 0 : 2 * (periods[last] - periods[last - 1]) > length ? last : -1;
  const found = `Read as ${unit}s from ${calendar.labelOf(0)} to ${calendar.labelOf(length - 1)}, ${quoted(term.label)} has rows for only ${periods.length} of ${length}`;
  const value = values[stray > 0 ? values.length - 1 : 0];
  const where = { span: term.span, place: placeOf(grid, value) };
  if (stray >= 0) {
    const message = `${found}, because ${calendar.labelOf(periods[stray])} lies far from the rest. Correct it, or leave it out with where.`;
    refuse('mostly-empty', message, where);
  }
  const setting = frequency && `frequency = "${frequency}"`;
  const advice = calendar.dated
    ? 'Check how they are written, and set dates if they are misread.'
    : 'Number them 1, 2, 3 and so on, or give dates.';
  const otherwise = ` If the rest really have no data, ${setting ? `add ${setting}` : 'set frequency'}.`;
  refuse('mostly-empty', `${found}. ${advice}${otherwise}`, { ...where, fixes: setting ? [settingFix(setting)] : [] });
}

function warnOfGaps({ scope, term, calendar, sample }: Grid, filled: ReadonlySet<number>): void {
  const gaps = Array.from({ length: calendar.length }, (_, period) => period).filter((period) => !filled.has(period));
  if (gaps.length === 0) return;
  const isWeek53 = (period: number): boolean =>
    calendar.valueOf(period) === mondayOf(Number(calendar.labelOf(period).slice(0, 4)), 53);
  const fiscal =
    calendar.dated && calendar.frequency === 'weekly' && gaps.every(isWeek53) && readFiscal(sample) !== undefined;
  const advice = fiscal ? ' If these are fiscal years of 52 weeks, add dates = "fiscal".' : '';
  const message = `There are no rows for ${counted(gaps.length, calendar.unit)} of ${calendar.length}: ${listed(describeRuns(calendar, gaps))}. They count as unknown, not as zero.${advice}`;
  scope.warn(
    warning('missing-periods', message, {
      span: term.span,
      ...(fiscal && { fixes: [settingFix('dates = "fiscal"')] }),
    }),
  );
}

export function checkGrid(grid: Grid): void {
  const { scope, calendar, values } = grid;
  const { label, span } = grid.term;
  if (calendar.length > LIMITS.periods) {
    const message = `${quoted(label)} runs from ${calendar.labelOf(0)} to ${calendar.labelOf(calendar.length - 1)}, past the limit of ${counted(LIMITS.periods, 'period')}. Correct any stray value, or set dates.`;
    refuse('too-many-periods', message, { span, place: placeOf(grid, values[values.length - 1]) });
  }
  const filled = new Set(values.map((value) => calendar.periodOf(value)));
  refuseMostlyEmpty(grid, [...filled]);
  const stray = offGrid(calendar, values);
  if (stray.length > 0) {
    const nearest = calendar.labelOf(calendar.periodOf(stray[0]));
    const message = `${quoted(label)} is ${calendar.frequency}, but off that grid on ${counted(stray.length, 'date')}. Each counts as the nearest ${calendar.unit}: ${isoDate(stray[0])} as ${nearest}.`;
    scope.warn(warning('irregular-periods', message, { span, place: placeOf(grid, stray[0]) }));
  }
  if (calendar.wholeWeeks) {
    const message = `Read ${quoted(label)} as fiscal months of 4 or 5 weeks, 12 to a year. A model that takes controls gets one for the longer months.`;
    scope.warn(warning('uneven-periods', message, { span }));
  }
  const long = calendar.dated ? [] : values.filter((value) => value % 100 === 53 && values.includes(value + 100));
  if (long.length > 0 && calendar.frequency === 'weekly' && values[0] > 190_000) {
    const message = `${quoted(label)} has a week 53 in two years running, so weeks 53 and 1 are likely parts of one week, with amounts that are too low. Export whole weeks, or their dates.`;
    scope.warn(warning('uneven-periods', message, { span, place: placeOf(grid, long[0]) }));
  }
  warnOfGaps(grid, filled);
}
