// Filters a data block's rows, sorts them, and finds which of them describe the same thing.
import { pickedCodes } from '../common/arrays';
import { refuse, warning, type Span } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { describeRuns } from '../data/calendar';
import { sortedRows, type Labels } from '../data/labels';
import { plainName } from '../data/table';
import type { DataKeys } from './data-block';
import { evaluate, evaluateLabels } from './evaluate';
import type { ValuesOf } from './schema';
import { placeIn, type Scope } from './scope';
import { timelineOf, type Timeline } from './timeline';
import type { Term } from './value-types';

/** What a row of a kind's data stands for. */
export interface Layout {
  /** The labels that tell rows apart, the period aside: a store and a category. Those left out by the spec are skipped. */
  readonly keys: readonly (Term | undefined)[];
  readonly period?: Term;
  /** Several rows may have the same keys, as the draws of one market do. */
  readonly repeats?: boolean;
  /** The kind reports a series' missing periods itself, or has no need to. */
  readonly quietGaps?: boolean;
}

export interface ShapedRows {
  /** The rows that are used, sorted by keys and then period. */
  readonly scope: Scope;
  /** Where each group of combined rows starts among them, and at last their number. */
  readonly starts: Int32Array;
  /** For each group, which combination of keys it has. */
  readonly series: Int32Array;
  /** Its periods are those of the groups. */
  readonly timeline?: Timeline;
}

type Shaping = ValuesOf<DataKeys>;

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

/** Labels that every row must have. */
export function filledLabels(scope: Scope, term: Term): Labels {
  const labels = evaluateLabels(scope, term.expr);
  const { names, codes } = labels;
  const blank = names.indexOf('');
  if (blank >= 0) {
    const rows = scope.rows.filter((_, row) => codes[row] === blank).sort();
    const message = `${quoted(term.label)} is blank in ${counted(rows.length, 'row')}. Fill it in, or add where = not missing(${term.name}).`;
    refuse('blank-label', message, { span: term.span, place: scope.table.placeOf(rows[0]) });
  }
  return labels;
}

function warnOfLookalikes(scope: Scope, term: Term, { names, codes }: Labels): void {
  const seen = new Map<string, string>();
  for (const [code, name] of names.entries()) {
    const twin = seen.get(plainName(name));
    if (twin !== undefined) {
      const message = `${quoted(term.label)} has both ${quoted(twin)} and ${quoted(name)}, which count as two. If they are one, spell them alike in the file.`;
      return scope.warn(
        warning('similar-labels', message, { span: term.span, place: placeIn(scope, codes.indexOf(code)) }),
      );
    }
    seen.set(plainName(name), name);
  }
}

/** Periods that one series lacks between its first and last, although others have them. */
function warnOfGaps(
  { scope, series }: ShapedRows,
  { calendar, periods }: Timeline,
  nameOf: (group: number) => string,
  span: Span,
): void {
  const anywhere = new Uint8Array(calendar.length);
  for (let group = 0; group < periods.length; group++) anywhere[periods[group]] = 1;
  const lacking = new Map<number, { name: string; periods: number[] }>();
  for (let group = 1; group < series.length; group++) {
    if (series[group] !== series[group - 1]) continue;
    for (let period = periods[group - 1] + 1; period < periods[group]; period++) {
      if (anywhere[period] === 0) continue;
      const gaps = lacking.get(series[group]) ?? { name: nameOf(group), periods: [] };
      lacking.set(series[group], gaps).get(series[group])?.periods.push(period);
    }
  }
  const [first] = lacking.values();
  if (!first) return;
  const message = `${counted(lacking.size, 'series lacks', 'series lack')} some ${calendar.unit}s, which count as unknown and not as zero. ${lacking.size > 1 ? 'For example, there' : 'There'} is no row for ${first.name} in ${calendar.dated ? '' : `${calendar.unit} `}${listed(describeRuns(calendar, first.periods), { most: 4 })}.`;
  scope.warn(warning('missing-periods', message, { span }));
}

export function shapeRows(all: Scope, layout: Layout, shaping: Shaping, frequencySpan: Span): ShapedRows {
  const kept = filtered(all, shaping.where);
  const terms = layout.keys.filter((term) => term !== undefined);
  const labels = terms.map((term) => filledLabels(kept, term));
  terms.forEach((term, key) => warnOfLookalikes(kept, term, labels[key]));
  const { period } = layout;
  const byRow = period && timelineOf(kept, period, filledLabels(kept, period), { ...shaping, span: frequencySpan });
  if (!period && shaping.frequency) {
    refuse('wrong-frequency', 'These data have no periods to regroup. Remove frequency.', { span: frequencySpan });
  }

  const keys = labels.map(({ names, codes }) => ({ codes, count: names.length }));
  const time = byRow ? [{ codes: byRow.periods.map((one) => one + 1), count: byRow.calendar.length + 1 }] : [];
  const sorted = sortedRows(kept.rows.length, [...keys, ...time]);
  const order = byRow?.periods.includes(-1) ? sorted.filter((row) => byRow.periods[row] !== -1) : sorted;
  const nameOf = (row: number): string =>
    terms.map((term, key) => `${term.label} ${quoted(labels[key].names[labels[key].codes[row]])}`).join(', ');

  const [firsts, series] = [new Int32Array(order.length + 1), new Int32Array(order.length)];
  let groups = 0;
  for (let index = 0; index < order.length; index++) {
    const row = order[index];
    const before = order[Math.max(index - 1, 0)];
    let continues = index > 0;
    for (let key = 0; continues && key < labels.length; key++)
      continues = labels[key].codes[before] === labels[key].codes[row];
    if (continues && byRow?.periods[before] === byRow?.periods[row] && !layout.repeats) {
      if (shaping.aggregate) continue;
      const what = [nameOf(row), byRow?.calendar.labelOf(byRow.periods[row])].filter(Boolean).join(', ');
      const advice = 'Add aggregate = "sum" to combine them, or pick one with where.';
      refuse('duplicate-row', `${what} is also on line ${placeIn(kept, before).line}. ${advice}`, {
        span: (period ?? terms[terms.length - 1])?.span,
        place: placeIn(kept, row),
        fixes: [{ title: 'Add aggregate = "sum"', change: { setting: 'aggregate = "sum"' } }],
      });
    }
    series[groups] = index === 0 ? 0 : series[groups - 1] + Number(!continues);
    firsts[groups++] = index;
  }
  firsts[groups] = order.length;
  const starts = firsts.subarray(0, groups);

  const timeline = byRow && { ...byRow, periods: pickedCodes(byRow.periods, pickedCodes(order, starts)) };
  const scope = { ...kept, rows: pickedCodes(kept.rows, order) };
  const shaped = { scope, starts: firsts.slice(0, groups + 1), series: series.slice(0, groups), timeline };
  if (period && timeline && !layout.quietGaps)
    warnOfGaps(shaped, timeline, (group) => nameOf(order[starts[group]]), period.span);
  return shaped;
}
