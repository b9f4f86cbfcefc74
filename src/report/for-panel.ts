import { itemsOf } from './items';
import type { Shown, ToPanel } from './messages';
import { cellAt, showable, type Table } from './table';

/** JSON has no typed arrays and no NaN. */
export function plainTable(table: Table): Table {
  const columns = table.columns.map((column) => ({
    ...column,
    values: Array.from(column.values, (_, row) => cellAt(column, row)),
  }));
  return { ...table, columns };
}

/** As JSON, and without the bulky tables that nothing draws. */
export function forPanel({ about, report, actions, controls, groups }: Shown): ToPanel {
  const drawn = new Set(itemsOf(report).map((item) => (item.type === 'text' ? undefined : item.table)));
  const tables = showable(report.tables.filter((table) => !table.bulky || drawn.has(table.name))).map(plainTable);
  return { type: 'result', about, report: { ...report, tables }, actions, controls, groups };
}
