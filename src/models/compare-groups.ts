// The report of a spec with `by`. It is made from the groups' own reports, and knows no kind.
import { counted, listed, quoted } from '../common/words';
import { formatInteger } from '../report/format';
import type { Check, Item, Report, Section, Warning } from '../report/report';
import { rowCount, tableOf, type Cell, type Column, type Table } from '../report/table';
import { compareEstimates, compareSummaries, type Comparison } from './group-estimates';
import { gathered, inGroups, someGroups } from './group-words';
import type { Group } from './split-groups';
import { stack, stackAll, type Piece } from './stack-groups';

export type Ending =
  /** `saved` is false where the file had no room for the group's own result. */
  | { readonly status: 'fitted'; readonly report: Report; readonly saved: boolean }
  | { readonly status: 'failed'; readonly cause: string }
  /** The run was stopped first. */
  | { readonly status: 'skipped' };

type Ended = Group & Ending;
type FittedGroup = Extract<Ended, { status: 'fitted' }>;

const VERDICTS = ['bad', 'caution', 'good'] as const;

const worstOf = (checks: readonly Check[]): Check['verdict'] | undefined =>
  VERDICTS.find((verdict) => checks.some((check) => check.verdict === verdict));

const namesOf = (groups: readonly Group[]): string => someGroups(groups.map(({ name }) => name));

function rosterOf(group: Ended): Table {
  const report = group.status === 'fitted' ? group.report : undefined;
  return tableOf(
    { name: 'groups', title: 'Groups' },
    {
      group: 'Group',
      rows: ['Rows', 'integer'],
      status: 'Status',
      verdict: 'Worst check',
      finding: 'Finding',
      cause: 'Cause of failure',
    },
    [
      {
        group: group.name,
        rows: group.rows,
        status: group.status,
        verdict: worstOf(report?.checks ?? []) ?? null,
        finding: report?.findings.at(0) ?? null,
        cause: group.status === 'failed' ? group.cause : null,
      },
    ],
  );
}

function summaryOf({ summary }: Report): Table {
  const columns = Object.entries(summary).map(([name, value]): Column => {
    const label = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/^./, (a) => a.toUpperCase());
    const number = Number.isInteger(value) ? 'integer' : 'number';
    return { name, label, format: typeof value === 'number' || value === null ? number : 'text', values: [value] };
  });
  return { name: 'groupSummaries', title: 'Each group’s summary', columns };
}

/** Every warning, and every check that was not passed. */
function doubtsOf({ checks, warnings }: Report): Table {
  const failed = checks.filter(({ verdict }) => verdict !== 'good');
  return tableOf({ name: 'groupWarnings', title: 'Each group’s warnings' }, { code: 'Code', message: 'Warning' }, [
    ...failed.map(({ verdict, title, text }) => ({ code: `check-${verdict}`, message: `${title}: ${text}` })),
    ...warnings,
  ]);
}

/** Each check at its worst. */
function checksOf(fitted: readonly FittedGroup[]): Check[] {
  const all = fitted.flatMap(({ name, report }) =>
    report.checks.map((check) => ({ ...check, group: name, message: check.text })),
  );
  return gathered(all, ({ title }) => title).map((same) => {
    const verdict = worstOf(same) ?? 'good';
    const worst = same.filter((check) => check.verdict === verdict);
    const passed = same.filter((check) => check.verdict === 'good').length;
    const tally = `Passed in ${formatInteger(passed)} of ${counted(same.length, 'group')}.`;
    const text = verdict === 'good' ? tally : `${tally} ${inGroups(worst, fitted.length)}`;
    return { verdict, title: same[0].title, text };
  });
}

function warningsOf(groups: readonly Ended[], fitted: readonly FittedGroup[]): Warning[] {
  const causes = groups.flatMap((one) => (one.status === 'failed' ? [{ group: one.name, message: one.cause }] : []));
  const skipped = groups.filter(({ status }) => status === 'skipped');
  const unsaved = fitted.filter(({ saved }) => !saved);
  const own = fitted.flatMap(({ name, report }) => report.warnings.map((warning) => ({ ...warning, group: name })));
  const notes: Record<string, string | false> = {
    'group-failed':
      causes.length > 0 &&
      `${counted(causes.length, 'group')} could not be fitted; the table "groups" gives each cause. ${inGroups(causes, groups.length)}`,
    'groups-skipped':
      skipped.length > 0 && `The run has not reached ${counted(skipped.length, 'group')}: ${namesOf(skipped)}.`,
    'groups-not-saved':
      unsaved.length > 0 &&
      `The file is full, so ${namesOf(unsaved)} can be compared here but not opened. Keep fewer draws, or share the groups among several specs with where.`,
  };
  return [
    ...Object.entries(notes).flatMap(([code, message]) => (message ? [{ code, message }] : [])),
    ...gathered(own, ({ code }) => code).map((same) => ({
      code: same[0].code,
      message: inGroups(same, fitted.length),
    })),
  ];
}

/** A sampled model's summary has these, and scripts look there to see whether it converged. */
function convergenceOf(fitted: readonly FittedGroup[]): Record<string, Cell> {
  const worst = Object.entries({ maxRhat: Math.max, minEss: Math.min }).flatMap(([name, pick]) => {
    const values = fitted.filter(({ report }) => name in report.summary).map(({ report }) => report.summary[name]);
    return values.length > 0 ? [[name, pick(...values.map((value) => Number(value ?? NaN)))] as const] : [];
  });
  return Object.fromEntries(worst);
}

function openingOf(label: string, groups: readonly Ended[], fitted: number, doubtful: readonly Group[]): string {
  const failed = groups.filter(({ status }) => status === 'failed');
  const share = fitted === groups.length ? '' : `${formatInteger(fitted)} of `;
  return [
    `The model was fitted separately for ${share}${counted(groups.length, 'group')}, by ${label}.`,
    failed.length > 0 ? `${namesOf(failed)} could not be fitted.` : '',
    doubtful.length > 0 ? `${namesOf(doubtful)} failed a check: read it before using those numbers.` : '',
  ]
    .filter(Boolean)
    .join(' ');
}

export function compareGroups(by: readonly string[], groups: readonly Ended[]): Report {
  const label = listed(by);
  const fitted = groups.filter((group) => group.status === 'fitted');
  const doubtful = fitted.filter(({ report }) => worstOf(report.checks) === 'bad');
  const piecesOf = (tableIn: (report: Report) => Table): Piece[] =>
    fitted.map((group) => ({ group, table: tableIn(group.report) }));
  const pieces = fitted.flatMap((group) => group.report.tables.map((table) => ({ group, table })));
  const summaries = piecesOf(summaryOf);
  const roster = groups.map((group) => ({ group, table: rosterOf(group) }));
  const overview = [roster, summaries, piecesOf(doubtsOf)].flatMap((some) => (some.length ? [stack(by, some)] : []));
  const stacked = stackAll(by, pieces);

  const comparisons = new Map<string, Comparison>();
  const doubted = new Set(doubtful.map(({ name }) => name));
  for (const { name } of stacked.tables.filter(({ bulky }) => !bulky)) {
    const same = pieces.filter(({ table }) => table.name === name && !table.bulky);
    const comparison = compareEstimates(label, same, doubted);
    if (comparison) comparisons.set(name, comparison);
  }
  const ofSummaries = compareSummaries(label, summaries);
  // A kind puts its answer first, and the parameters behind it later.
  const order = [fitted.at(0)?.report.main?.table, ...[...comparisons.keys()].filter((name) => name !== 'parameters')];
  const headline = [...order, 'parameters'].flatMap((name) => comparisons.get(name ?? '') ?? []).at(0) ?? ofSummaries;

  const itemsFor = (table: Table, comparison?: Comparison): Item[] => [
    ...(comparison && comparison !== headline ? [comparison.figure] : []),
    ...(rowCount(table) > 0 && !table.bulky ? [{ type: 'table', table: table.name } as const] : []),
  ];
  const sections: Section[] = [
    {
      title: 'Groups',
      items: overview.flatMap((table) => itemsFor(table, table.name === 'groupSummaries' ? ofSummaries : undefined)),
    },
    ...stacked.tables.map((table) => ({ title: table.title, items: itemsFor(table, comparisons.get(table.name)) })),
  ];
  const sample = fitted.find((group) => !doubted.has(group.name) && group.report.findings.length > 0);
  const second =
    headline?.finding ?? (sample && `For example, in ${quoted(sample.name)}: ${sample.report.findings[0]}`);
  const failed = groups.filter(({ status }) => status === 'failed').length;
  return {
    findings: [openingOf(label, groups, fitted.length, doubtful), ...(second ? [second] : [])],
    warnings: [...warningsOf(groups, fitted), ...stacked.warnings],
    checks: checksOf(fitted),
    summary: { groups: groups.length, fitted: fitted.length, failed, ...convergenceOf(fitted) },
    tables: [
      ...overview,
      ...stacked.tables,
      ...[...comparisons.values(), ofSummaries].flatMap((comparison) => comparison?.table ?? []),
    ],
    main: headline?.figure,
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
