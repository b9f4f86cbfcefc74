import type { Figure } from './figures';
import type { Item, Report } from './report';

/** Every figure, table and text that a panel shows, with the figures that open from another. */
export function itemsOf({ main, sections }: Report): Item[] {
  const shown = [...(main ? [main] : []), ...sections.flatMap((section) => section.items)];
  return shown.flatMap((item): Item[] =>
    item.type === 'network' && item.detail ? [item, item.detail.figure] : [item],
  );
}

const COLUMN_FIELDS = ['x', 'y', 'label', 'value', 'lower', 'upper', 'series', 'total', 'from', 'to', 'formats'];

function columnsDrawnBy(figure: Figure): string[] {
  const fields = [figure, ...(figure.type === 'lines' ? figure.layers : [])].flatMap((part) => Object.entries(part));
  return [
    ...fields
      .filter(([field, name]) => COLUMN_FIELDS.includes(field) && name !== undefined)
      .map(([, name]) => String(name)),
    ...Object.keys(figure.where ?? {}),
    ...[...(figure.pickers ?? []), ...(figure.threshold ? [figure.threshold] : [])].map(({ column }) => column),
  ];
}

/** Throws if a figure names a table or column that the report lacks, which is a fault of the kind that made it. */
export function checkReferences(report: Report): void {
  const tables = new Map(report.tables.map((table) => [table.name, table]));
  if (tables.size < report.tables.length) throw new Error('Two tables have one name.');
  for (const item of itemsOf(report)) {
    if (item.type === 'text') continue;
    const table = tables.get(item.table);
    if (!table) throw new Error(`The report has no table "${item.table}".`);
    const absent =
      item.type !== 'table' &&
      columnsDrawnBy(item).find((name) => !table.columns.some((column) => column.name === name));
    if (absent) throw new Error(`The table "${item.table}" has no column "${absent}".`);
  }
}
