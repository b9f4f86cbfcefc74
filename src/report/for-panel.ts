import { itemsOf } from './items';
import type { ToPanel } from './messages';
import type { Result } from './report';
import { cellAt } from './table';

/** The report as JSON, without the bulky tables that nothing draws. */
export function forPanel({ about, report }: Omit<Result, 'state'>): ToPanel {
  const drawn = new Set(itemsOf(report).map((item) => (item.type === 'text' ? undefined : item.table)));
  const tables = report.tables
    .filter((table) => !table.bulky || drawn.has(table.name))
    .map((table) => ({
      ...table,
      columns: table.columns.map((column) => ({
        ...column,
        values: Array.from(column.values, (_, row) => cellAt(column, row)),
      })),
    }));
  return { type: 'result', about, report: { ...report, tables } };
}
