import { UNNAMED } from './naming';
import type { Result } from './report';
import { recordsOf, showable } from './table';

/** Scripts rely on these names. */
export function jsonOf({ about, report }: Omit<Result, 'state'>): object {
  const { model, title, group, formatVersion } = about;
  const { findings, warnings, checks, summary, headline = [], decisions = [], naming = UNNAMED } = report;
  const tables = Object.fromEntries(
    showable(report.tables.filter((table) => !table.bulky)).map((table) => [table.name, recordsOf(table)]),
  );
  const names = { labels: Object.fromEntries(naming.labels), currency: naming.currency };
  return {
    model,
    title,
    group,
    formatVersion,
    headline,
    decisions,
    findings,
    warnings,
    checks,
    summary,
    ...names,
    tables,
  };
}

/** What `--json` prints. */
export function asJson(result: Omit<Result, 'state'>): string {
  return `${JSON.stringify(jsonOf(result), null, 2)}\n`;
}
