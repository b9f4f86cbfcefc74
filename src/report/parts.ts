// A report is written a topic at a time, and the parts are then merged.
import type { Check, Report } from './report';

export type Part = Partial<Report>;

/** Sections with the same title become one. The first part with a main picture gives it. */
export function merged(parts: readonly Part[]): Report {
  const sections = parts.flatMap((part) => part.sections ?? []);
  const figures = parts.flatMap((part) => Object.entries(part.summary ?? {}));
  return {
    headline: parts.flatMap((part) => part.headline ?? []).filter(({ estimate }) => Number.isFinite(estimate)),
    decisions: parts.flatMap((part) => part.decisions ?? []),
    findings: parts.flatMap((part) => part.findings ?? []),
    warnings: parts.flatMap((part) => part.warnings ?? []),
    checks: parts.flatMap((part) => part.checks ?? []),
    summary: Object.fromEntries(
      figures.map(([name, cell]) => [name, typeof cell === 'number' && !Number.isFinite(cell) ? null : cell]),
    ),
    tables: parts.flatMap((part) => part.tables ?? []),
    main: parts.find((part) => part.main)?.main,
    sections: [...new Set(sections.map(({ title }) => title))].map((title) => ({
      title,
      items: sections.filter((section) => section.title === title).flatMap(({ items }) => items),
    })),
  };
}

/** A check that is not good is also a warning, for a reader of the JSON. */
export function verdict(code: string, check: Check): Part {
  return {
    checks: [check],
    warnings: check.verdict === 'good' ? [] : [{ code, message: `${check.title}. ${check.text}` }],
  };
}
