import type { Check, Report, Section, Warning } from '../../../report/report';
import type { Heading, Table } from '../../../report/table';

/** One topic's share of the report. */
export interface Part {
  readonly findings?: readonly string[];
  readonly warnings?: readonly Warning[];
  readonly checks?: readonly Check[];
  readonly summary?: Report['summary'];
  readonly tables?: readonly Table[];
  readonly main?: Report['main'];
  readonly sections?: readonly Section[];
}

/** Sections with the same title are merged. */
export function joined(parts: readonly Part[]): Report {
  const sections = parts.flatMap((part) => part.sections ?? []);
  return {
    findings: parts.flatMap((part) => part.findings ?? []),
    warnings: parts.flatMap((part) => part.warnings ?? []),
    checks: parts.flatMap((part) => part.checks ?? []),
    summary: Object.fromEntries(parts.flatMap((part) => Object.entries(part.summary ?? {}))),
    tables: parts.flatMap((part) => part.tables ?? []),
    main: parts.find((part) => part.main)?.main,
    sections: [...new Set(sections.map(({ title }) => title))].map((title) => ({
      title,
      items: sections.filter((section) => section.title === title).flatMap(({ items }) => items),
    })),
  };
}

/** A failed check that scripts should see too. */
export const doubt = (code: string, check: Check): Part => ({
  checks: [check],
  warnings: [{ code, message: `${check.title}. ${check.text}` }],
});

/** Tables longer than this stay out of the JSON output. */
export const MOST_PLAIN_ROWS = 5000;

export const INTERVAL = { lower: 'lower', upper: 'upper' } as const;

export const percentHeadings = (label: string): Record<'estimate' | 'lower' | 'upper', Heading> => ({
  estimate: [label, 'percent'],
  lower: ['Lower 90%', 'percent'],
  upper: ['Upper 90%', 'percent'],
});
