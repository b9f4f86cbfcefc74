// Gross outliers in prices, controls and spend.
import { attempt, error, settingFix, warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import { isLineTotal } from '../../data/screening/line-totals';
import { farAbove, findSlips, type Outlier } from '../../data/screening/outliers';
import { seriesStarts } from '../../data/screening/panel';
import type { Frame } from '../frame';
import type { Layout } from '../layout';
import { ungrouped } from '../tree';
import { type Term, wrapFix } from '../value-types';
import { KEEP, roughly, whereIn } from './odd-sales';
import { summaryOf } from './table-columns';

/** A burst of spend is doubted when it is this many times the next largest. */
const BURST = 4;
/** Sales that rise by this much, in logs, show that the money was spent. */
const RESPONSE = Math.log(1.25);

function measuresOf(
  frame: Frame,
  terms: Layout['levels'] = [],
  amount: boolean,
): { term: Term; values: Float64Array }[] {
  return terms
    .flatMap((term) => attempt([], () => term && frame.expand([term])) ?? [])
    .filter((term) => {
      const whole = summaryOf(frame.table, term);
      if (whole && (whole.greatest < BURST * whole.least || whole.flag)) return false;
      const expr = ungrouped(term.expr);
      const plain = expr.kind === 'column' || (expr.kind === 'binary' && expr.operator === '/');
      return (
        !frame.isText(term) && (plain || (expr.kind === 'call' && ['fill', 'sum', 'mean'].includes(expr.name.text)))
      );
    })
    .flatMap((term) => attempt([], () => [{ term, values: frame.numbers(term, { amount }) }]) ?? []);
}

/**
 * The rows to leave out. A price with its decimal point in the wrong place is plainly a slip, but a burst of spend may be
 * real, so the user is asked unless sales confirm it. `skipped` rows are left out already.
 */
export function findOddDrivers(
  frame: Frame,
  layout: Layout,
  drop: boolean,
  { skipped, deviations }: { skipped: ReadonlySet<number>; deviations?: Float64Array },
): number[] {
  const { period, doubtful } = layout;
  // Without periods a row is part of a choice or a market, and an unbroken history cannot lose one.
  const droppable = period !== undefined && doubtful !== 'interpolated';
  const starts = period ? seriesStarts(frame.series) : [0, frame.rows];
  const dropped: number[] = [];

  function settle(term: Term, values: Float64Array, found: readonly Outlier[], plain: boolean, usual: string): void {
    const odd = found.filter(({ row }) => !skipped.has(row));
    if (odd.length === 0) return;
    const cases = odd.map(
      ({ row }) =>
        `${roughly(values[row])} ${period ? `for ${whereIn(frame, row)}` : `on line ${frame.placeOf(row).line}`}`,
    );
    const fact = `${quoted(term.label)} is ${listed(cases, { most: 3 })}, where ${usual} ${roughly(odd[0].usual)}`;
    const where = { span: term.span, place: frame.placeOf(odd[0].row) };
    const rows = odd.map(({ row }) => row);
    if (drop ? doubtful !== 'interpolated' : plain && droppable) {
      dropped.push(...rows);
      const message = `Left out ${counted(frame.fileRows(rows).length, 'row')}: ${fact}.`;
      return frame.report(warning('outlier', message, { ...where, fixes: drop ? [] : [KEEP] }));
    }
    const mayDrop = doubtful !== 'interpolated';
    const message = `${fact}. If that is a slip, correct the file${mayDrop ? ' or add outliers = "drop"' : ''}; if it is right, add outliers = "keep".`;
    frame.report(
      error('outlier', message, {
        ...where,
        fixes: [...(mayDrop ? [settingFix('outliers = "drop"', 'It is a slip')] : []), KEEP],
      }),
    );
  }

  for (const { term, values } of measuresOf(frame, layout.levels, false))
    settle(term, values, findSlips(values, starts), true, 'it is usually about');
  for (const { term, values } of measuresOf(frame, layout.efforts, doubtful === 'blank')) {
    const { rows, next } = farAbove(values, BURST);
    const unconfirmed = rows.filter((row) => !deviations?.subarray(row, row + 2).some((rise) => rise > RESPONSE));
    settle(
      term,
      values,
      unconfirmed.map((row) => ({ row, usual: next })),
      false,
      'the next largest is',
    );
  }
  return dropped;
}

export function refuseLineTotals(frame: Frame, { sales, perUnit = [] }: Layout): void {
  const terms = perUnit.flatMap((term) => (term?.expr.kind === 'column' && !frame.isText(term) ? [term] : []));
  const units =
    sales?.expr.kind === 'column' && terms.length > 0 && attempt([], () => frame.numbers(sales, { amount: true }));
  if (!sales || !units) return;
  for (const term of terms) {
    const values = attempt([], () => frame.numbers(term));
    if (!values || !isLineTotal(values, units, frame.series)) continue;
    const each = `${term.name} / ${sales.name}`;
    const message = `${quoted(term.label)} rises and falls with ${quoted(sales.label)}, so it is of the whole row and not of one unit. Write ${each}, or number(${term.name}) if it is of one unit.`;
    const fixes = [
      { title: `Change to ${each}`, change: { span: term.span, text: each } },
      wrapFix(term, 'number', '', 'It is of one unit'),
    ];
    frame.report(error('line-total', message, { span: term.span, fixes }));
  }
}
