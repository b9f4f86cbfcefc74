// From a table's rows to the frame that a model reads, less the rows that would mislead it.
import type { Problem, Span } from '../common/problem';
import { Frame } from './frame';
import type { Layout, Shaping } from './layout';
import type { Scope } from './scope';
import { blankEnds } from './screening/coverage';
import { findOddDrivers, refuseLineTotals } from './screening/odd-drivers';
import { findOddSales } from './screening/odd-sales';
import { arrangeRows, shapeRows } from './shape-rows';

const GAPS = 'missing-periods';

export function openFrame(all: Scope, layout: Layout, shaping: Shaping, frequencySpan: Span): Frame {
  // Gaps are reported last, since those before a stray sale go with it.
  let gaps: Problem[] = [];
  const warn = (problem: Problem): unknown => (problem.code === GAPS ? gaps.push(problem) : all.warn(problem));
  let shaped = shapeRows({ ...all, warn }, layout, shaping, frequencySpan);
  function leaveOut(rows: Iterable<number>): void {
    const gone = new Set(rows);
    const { scope } = shaped;
    if (gone.size === 0 || gone.size === scope.rows.length) return;
    const again: Problem[] = [];
    const rest = {
      ...scope,
      rows: scope.rows.filter((row) => !gone.has(row)).sort(),
      warn: (one: Problem) => again.push(one),
    };
    const fewer = arrangeRows(rest, layout, { ...shaping, duplicates: 'keep' }, frequencySpan);
    shaped = { ...fewer, scope: { ...scope, rows: fewer.scope.rows } };
    if (!again.some(({ code }) => code === GAPS)) gaps = [];
  }
  function frameOf(replaced?: ReadonlyMap<number, number>): Frame {
    for (const problem of gaps) all.warn(problem);
    const frame = new Frame(shaped, layout, shaping.aggregate, replaced);
    refuseLineTotals(frame, layout);
    return frame;
  }
  if (shaping.aggregate === 'sum') leaveOut(blankEnds(shaped, layout));
  if (shaping.outliers === 'keep') return frameOf();

  const whole = new Frame(shaped, layout, shaping.aggregate);
  const odd = layout.period && findOddSales(whole, layout);
  const skipped = new Set([...(odd?.dropped ?? []), ...(odd?.replaced.keys() ?? [])]);
  const drivers = findOddDrivers(whole, layout, shaping.outliers === 'drop', { skipped, deviations: odd?.deviations });
  leaveOut(whole.fileRows([...(odd?.dropped ?? []), ...drivers]));
  const replaced = [...(odd?.replaced ?? [])].flatMap(([row, sales]) =>
    whole.fileRows([row]).map((one) => [one, sales] as const),
  );
  return frameOf(replaced.length > 0 ? new Map(replaced) : undefined);
}
