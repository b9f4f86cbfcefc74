// Puts the rows of a data block on a calendar, with longer periods if the spec asks for them.
import { blaming, refuse, settingFix, warning, type Span } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { DAYS_IN_YEAR, FREQUENCIES, inferCalendar, LENGTHS, type Calendar, type Frequency } from '../data/calendar';
import type { DaySpan } from '../data/date-text';
import { isoDate } from '../data/days';
import { commonest } from '../data/find-header';
import type { Labels } from '../data/labels';
import type { Periods } from '../data/periods';
import { periodStarts, type Weekday } from '../data/regroup-periods';
import { plainName } from '../data/table';
import { checkGrid } from './check-grid';
import { columnPeriods } from './column-periods';
import { placeIn, type Scope } from './scope';
import type { Term } from './value-types';

export interface Timeline {
  readonly calendar: Calendar;
  /** Of each row of the scope; −1 for one that is left out. */
  readonly periods: Int32Array;
  /** Reads a period that the spec names, as a day or a number. `span` is where it does. */
  read(text: string, span?: Span): number;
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
    scope.warn(warning('uneven-periods', message, { span, fixes: [settingFix('aggregate = "mean"')] }));
  }
  for (const start of partial) for (const [day, own] of starts) if (own === start) starts.delete(day);
  return days.map((day) => starts.get(day) ?? NaN);
}

/** Refuses periods that share days, and gives those at either end that are cut short, as an export's first week is. */
function partialPeriods(scope: Scope, { spans = [], values }: Periods, labels: Labels, term: Term): number[] {
  if (spans.every(({ first, last }) => first === last)) return [];
  const texts = labels.names.filter((name) => name !== '');
  const lengthOf = (at: number): number => spans[at].last - spans[at].first + 1;
  const order = [...spans.keys()].sort((a, b) => spans[a].first - spans[b].first || lengthOf(a) - lengthOf(b));
  const usual = commonest(order.map(lengthOf)).value;
  // Some exports end a week on the day that the next one starts.
  const clash = order.findIndex((at, index) => {
    const before = spans[order[index - 1]] as DaySpan | undefined;
    const same = before?.first === spans[at].first && before.last === spans[at].last;
    return before && !same && lengthOf(at) > 1 && before.last - spans[at].first > 1;
  });
  if (clash > 0) {
    const [shorter, longer] = [order[clash - 1], order[clash]].sort((a, b) => lengthOf(a) - lengthOf(b));
    const advice =
      lengthOf(longer) > usual ? 'Leave the longer out with where' : 'Export periods that follow one another';
    const message = `${quoted(texts[longer])} overlaps ${quoted(texts[shorter])} in ${quoted(term.label)}, so their days would count twice. ${advice}.`;
    const place = placeIn(scope, labels.codes.indexOf(labels.names.indexOf(texts[longer])));
    refuse('overlapping-periods', message, { span: term.span, place });
  }
  if (order.length < 4) return [];
  const shortest = order.slice(1, -1).reduce((least, at) => Math.min(least, lengthOf(at)), Infinity);
  const cut = [order[0], order[order.length - 1]].filter(
    (at) => lengthOf(at) < 0.87 * shortest && lengthOf(at) !== 28 && spans[at].range,
  );
  if (cut.length > 0) {
    const message = `Left out ${listed(cut.map((at) => quoted(texts[at])))}: the other periods have ${counted(usual, 'day')}, so a shorter one's amounts would be too low.`;
    scope.warn(warning('partial-period', message, { span: term.span }));
  }
  return cut.map((at) => values[at]);
}

export function timelineOf(scope: Scope, term: Term, labels: Labels, regrouping: Regrouping): Timeline {
  const { frequency, aggregate, span } = regrouping;
  const found = columnPeriods(scope, term, labels);
  if (found.note) scope.warn({ ...found.note, span: term.span });
  const partial = partialPeriods(scope, found, labels, term);
  let byRow = partial.length > 0 ? found.byRow.map((value) => (partial.includes(value) ? NaN : value)) : found.byRow;
  let values = distinct(found.values).filter((value) => !partial.includes(value));
  const named = FREQUENCIES.find((one) => LENGTHS[one].unit === plainName(term.label));
  // Numbers in a column called "week" are weeks.
  const byName = values[1] - values[0] === 1 && !found.fiscal ? named : undefined;
  let calendar = inferCalendar(values, found.dated, frequency ?? byName, found.fiscal);
  // A calendar of months knows their bounds already.
  let ending = found.spans?.some((one) => one.ending) && calendar.valueOf(calendar.length - 1) === values.at(-1);
  if (frequency && calendar.frequency !== frequency) {
    const [days, wanted] = [DAYS_IN_YEAR / (calendar.perYear ?? NaN), LENGTHS[frequency].days];
    if (days > wanted || !calendar.dated) {
      const cause = calendar.dated
        ? `The dates are ${Math.round(days)} days apart, and cannot be split into ${frequency} ones.`
        : `Fiscal ${calendar.unit}s have no dates, and cannot be made ${frequency}.`;
      const fixes = [{ title: 'Remove frequency', change: { span, text: '' } }];
      refuse('wrong-frequency', `${cause} Remove frequency.`, { span, fixes });
    }
    if (!aggregate) {
      refuse('missing-key', `To make the data ${frequency}, rows must be combined. Add aggregate = "sum" or "mean".`, {
        span,
        fixes: ['sum', 'mean'].map((how) => settingFix(`aggregate = "${how}"`)),
      });
    }
    byRow = regroup(scope, byRow, frequency, regrouping);
    values = distinct(byRow);
    calendar = inferCalendar(values, true, frequency);
    ending = false;
  }
  checkGrid({ scope, term, calendar, values, byRow, sample: labels.names[0], declared: frequency !== undefined });
  const periodAt = new Map(values.map((value) => [value, calendar.periodOf(value)]));
  const periods = new Int32Array(byRow.length).map((_, row) => periodAt.get(byRow[row]) ?? -1);

  function read(text: string, at?: Span): number {
    const value = blaming(term.span, () => found.read(text, at));
    if (!ending || Number.isNaN(value)) return value;
    // A day belongs to the week that ends after it.
    const period = calendar.periodOf(value);
    return calendar.valueOf(period + Number(calendar.valueOf(period) < value));
  }
  return { calendar, periods, read };
}
