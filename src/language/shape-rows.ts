// Filters a data block's rows, sorts them, and finds which of them describe the same thing.
import { pickedCodes } from '../common/arrays';
import { refuse, settingFix, warning, type Span } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { describeRuns } from '../data/calendar';
import { sortedRows, type Labels } from '../data/labels';
import { evaluate, evaluateLabels } from './evaluate';
import type { Layout, ShapedRows, Shaping } from './layout';
import { periodsOf, placeIn, type Scope } from './scope';
import type { Cells } from './screening/cells';
import { findCopies } from './screening/copies';
import { filledDown } from './screening/fill-down';
import { settleRepeats } from './screening/repeated-rows';
import { withoutTotals } from './screening/total-rows';
import { timelineOf, type Timeline } from './timeline';
import type { Term } from './value-types';

/** Leaving out more of the rows than this for want of a label is no remedy. */
const MOST_UNLABELLED = 0.05;

interface Key {
  readonly codes: Int32Array;
  readonly count: number;
}

function filtered(scope: Scope, where: Term | undefined): Scope {
  if (!where) return scope;
  const { span } = where;
  const test = evaluate(scope, where.expr);
  const rows = scope.rows.filter((_, row) => test[row] !== 0 && !Number.isNaN(test[row]));
  if (rows.length === 0) {
    const message = `No row of ${quoted(scope.table.file)} has ${where.name}. Loosen the condition; hover over a column to see its values.`;
    refuse('no-rows', message, { span });
  }
  const open = test.findIndex(Number.isNaN);
  if (open >= 0) {
    const message = `Left out ${counted(test.filter(Number.isNaN).length, 'row')} where a blank leaves ${where.name} open. Use fill() or missing() to decide them.`;
    scope.warn(warning('row-left-out', message, { span, place: placeIn(scope, open) }));
  }
  return { ...scope, rows };
}

/** `rows` are the table's that lack it, of `all` that need it. */
export function refuseBlankLabels({ table }: Scope, term: Term, rows: Int32Array, all: number, dates = false): never {
  const [filter, named] = [`where = not missing(${term.name})`, `fill(${term.name}, "Other")`];
  const few = rows.length <= Math.max(1, MOST_UNLABELLED * all);
  const ways = [
    'Fill it in',
    ...(dates ? [] : [`write ${named} if those rows belong together`]),
    ...(few ? [`leave them out with ${filter}`] : []),
  ];
  const fixes = [
    ...(dates ? [] : [{ title: `Change to ${named}`, change: { span: term.span, text: named } }]),
    ...(few ? [settingFix(filter)] : []),
  ];
  const message = `${quoted(term.label)} is blank in ${counted(rows.length, 'row')} of ${all}. ${listed(ways, { last: 'or' })}.`;
  return refuse('blank-label', message, { span: term.span, place: table.placeOf(rows.toSorted()[0]), fixes });
}

/** Labels that every row must have. */
export function filledLabels(scope: Scope, term: Term, dates = false): Labels {
  const labels = evaluateLabels(scope, term.expr);
  const blank = labels.names.indexOf('');
  if (blank < 0) return labels;
  return refuseBlankLabels(
    scope,
    term,
    scope.rows.filter((_, row) => labels.codes[row] === blank),
    scope.rows.length,
    dates,
  );
}

/** Periods that one series lacks between its first and last, although others have them. */
function warnOfGaps(shaped: ShapedRows, { calendar, periods }: Timeline, span: Span): void {
  const { scope, series } = shaped;
  const anywhere = new Uint8Array(calendar.length);
  for (let group = 0; group < periods.length; group++) anywhere[periods[group]] = 1;
  const lacking = new Map<number, { name: string; periods: number[] }>();
  for (let group = 1; group < series.length; group++) {
    if (series[group] !== series[group - 1]) continue;
    for (let period = periods[group - 1] + 1; period < periods[group]; period++) {
      if (anywhere[period] === 0) continue;
      const gaps = lacking.get(series[group]) ?? { name: shaped.nameOf(group), periods: [] };
      lacking.set(series[group], gaps).get(series[group])?.periods.push(period);
    }
  }
  const [first] = lacking.values();
  if (!first) return;
  const message = `${counted(lacking.size, 'series lacks', 'series lack')} some ${calendar.unit}s, which count as unknown and not as zero. ${lacking.size > 1 ? 'For example, there' : 'There'} is no row for ${first.name} in ${calendar.dated ? '' : `${calendar.unit} `}${listed(describeRuns(calendar, first.periods), { most: 4 })}.`;
  scope.warn(warning('missing-periods', message, { span }));
}

/** Where each run of rows that agree in all the keys starts in `order`, and at last their number. */
function runsOf(order: Int32Array, keys: readonly Key[]): number[] {
  const starts = [0];
  for (let index = 1; index < order.length; index++) {
    let same = true;
    for (let key = 0; same && key < keys.length; key++)
      same = keys[key].codes[order[index]] === keys[key].codes[order[index - 1]];
    if (!same) starts.push(index);
  }
  if (order.length > 0) starts.push(order.length);
  return starts;
}

/** For each of `runs`, which of the longer `outer` runs holds it. */
function holdersOf(runs: readonly number[], outer: readonly number[]): number[] {
  const holders: number[] = [];
  for (let run = 0, holder = 0; run + 1 < runs.length; run++)
    holders.push(runs[run] < outer[holder + 1] ? holder : ++holder);
  return holders;
}

/** Each row's own date, as its place among them all. */
function datesOf(scope: Scope, period: Term): Key {
  const { byRow, values } = periodsOf(scope, evaluateLabels(scope, period.expr), period.label, period.span);
  const places = new Map([...new Set(values)].sort((a, b) => a - b).map((value, place) => [value, place]));
  return { codes: Int32Array.from(byRow, (value) => places.get(value) ?? 0), count: places.size };
}

/** Sorts rows that have been filtered, and groups those that `aggregate` combines. */
export function arrangeRows(scope: Scope, layout: Layout, shaping: Shaping, frequencySpan: Span): ShapedRows {
  const terms = layout.keys.filter((term) => term !== undefined);
  const labels = terms.map((term) => filledLabels(scope, term));
  const { period } = layout;
  const byRow =
    period && timelineOf(scope, period, filledLabels(scope, period, true), { ...shaping, span: frequencySpan });
  if (!period && shaping.frequency) {
    refuse('wrong-frequency', 'These data have no periods to regroup. Remove frequency.', { span: frequencySpan });
  }
  const nameOf = (row: number): string =>
    terms.map((term, key) => `${term.label} ${quoted(labels[key].names[labels[key].codes[row]])}`).join(', ');

  const keys = labels.map(({ names, codes }) => ({ codes, count: names.length }));
  const time = byRow ? [{ codes: byRow.periods.map((one) => one + 1), count: byRow.calendar.length + 1 }] : [];
  const dates = period && shaping.frequency && shaping.aggregate ? [datesOf(scope, period)] : time;
  let order = sortedRows(scope.rows.length, [...keys, ...dates]);
  if (byRow?.periods.includes(-1)) order = order.filter((row) => byRow.periods[row] !== -1);
  const cellsOf = (sorted: Int32Array): Cells => {
    const starts = runsOf(sorted, [...keys, ...dates]);
    const series = holdersOf(starts, runsOf(sorted, keys));
    return {
      rows: pickedCodes(scope.rows, sorted),
      starts,
      series,
      dates: series.map((_, cell) => dates.at(0)?.codes[sorted[starts[cell]]] ?? 0),
    };
  };
  let cells = cellsOf(order);
  const leaveOut = (places: readonly number[]): void => {
    if (places.length === 0) return;
    const gone = new Set(places);
    cells = cellsOf((order = order.filter((_, place) => !gone.has(place))));
  };
  if (!layout.repeats) {
    const describe = (cell: number): string => {
      const row = order[cells.starts[cell]];
      return [nameOf(row), byRow?.calendar.labelOf(byRow.periods[row])].filter(Boolean).join(', ');
    };
    leaveOut(findCopies(scope, cells, layout, shaping));
    leaveOut(settleRepeats({ scope, cells, layout, dated: byRow?.calendar.dated ?? false, describe }, shaping));
  }

  const everyRow = (): number[] => Array.from({ length: order.length + 1 }, (_, place) => place);
  const starts = layout.repeats ? everyRow() : dates === time ? cells.starts : runsOf(order, [...keys, ...time]);
  const firsts = pickedCodes(order, starts.slice(0, -1));
  const timeline = byRow && { ...byRow, periods: pickedCodes(byRow.periods, firsts) };
  const shaped = {
    scope: { ...scope, rows: cells.rows },
    starts: Int32Array.from(starts),
    cells: Int32Array.from(layout.repeats ? starts : cells.starts),
    series: Int32Array.from(starts === cells.starts ? cells.series : holdersOf(starts, runsOf(order, keys))),
    timeline,
    nameOf: (group: number) => nameOf(firsts[group]),
  };
  if (period && timeline && !layout.quietGaps) warnOfGaps(shaped, timeline, period.span);
  return shaped;
}

export function shapeRows(all: Scope, layout: Layout, shaping: Shaping, frequencySpan: Span): ShapedRows {
  const kept = withoutTotals(filtered(filledDown(all, layout), shaping.where), layout, shaping);
  return arrangeRows(kept, layout, shaping, frequencySpan);
}
