// From a table's rows to the frame that a model reads, less the rows that would mislead it.
import type { Span } from '../common/problem';
import { Frame } from './frame';
import type { Layout, Shaping } from './layout';
import type { Scope } from './scope';
import { blankEnds } from './screening/coverage';
import { findOddDrivers } from './screening/odd-drivers';
import { findOddSales } from './screening/odd-sales';
import { arrangeRows, shapeRows } from './shape-rows';

export function openFrame(all: Scope, layout: Layout, shaping: Shaping, frequencySpan: Span): Frame {
  let shaped = shapeRows(all, layout, shaping, frequencySpan);
  function leaveOut(rows: Iterable<number>): void {
    const gone = new Set(rows);
    const { scope } = shaped;
    if (gone.size === 0 || gone.size === scope.rows.length) return;
    // All that there is to say of these rows has been said.
    const quiet = { ...scope, rows: scope.rows.filter((row) => !gone.has(row)).sort(), warn: () => undefined };
    const fewer = arrangeRows(quiet, layout, { ...shaping, duplicates: 'keep' }, frequencySpan);
    shaped = { ...fewer, scope: { ...scope, rows: fewer.scope.rows } };
  }
  if (shaping.aggregate === 'sum') leaveOut(blankEnds(shaped, layout));
  const whole = new Frame(shaped, layout, shaping.aggregate);
  if (shaping.outliers === 'keep') return whole;

  const odd = layout.period && findOddSales(whole, layout);
  const skipped = new Set([...(odd?.dropped ?? []), ...(odd?.replaced.keys() ?? [])]);
  const drivers = findOddDrivers(whole, layout, shaping.outliers === 'drop', { skipped, deviations: odd?.deviations });
  if (skipped.size + drivers.length === 0) return whole;
  leaveOut(whole.fileRows([...(odd?.dropped ?? []), ...drivers]));
  const replaced = [...(odd?.replaced ?? [])].flatMap(([row, sales]) =>
    whole.fileRows([row]).map((one) => [one, sales] as const),
  );
  return new Frame(shaped, layout, shaping.aggregate, new Map(replaced));
}
