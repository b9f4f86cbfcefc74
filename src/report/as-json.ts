import type { Result } from './report';
import { recordsOf } from './table';

/** What `--json` prints. Scripts rely on these names. */
export function asJson({ about, report }: Result): string {
  const { model, title, formatVersion } = about;
  const { findings, warnings, checks, summary } = report;
  const tables = Object.fromEntries(
    report.tables.filter((table) => !table.bulky).map((table) => [table.name, recordsOf(table)]),
  );
  return `${JSON.stringify({ model, title, formatVersion, findings, warnings, checks, summary, tables }, null, 2)}\n`;
}
