// The report of a spec with `by`. It is made from the groups' own reports, and knows no kind.
import { counted, listed, quoted } from '../../common/words';
import { formatInteger } from '../../report/format';
import { labelOf, UNNAMED } from '../../report/naming';
import type { Item, Report, Section, Warning } from '../../report/report';
import { formatOfKey, keyInWords } from '../../report/summary-figures';
import { rowCount, tableOf, type Cell, type Column, type Table } from '../../report/table';
import { compareHeadlines, decisionsOf, tallyDecisions } from './group-answers';
import { checksOf, doubtsOf, worstOf } from './group-checks';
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

const LEADING_TABLES = 4;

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
    const [label, number] = [keyInWords(name), formatOfKey(name, Number(value ?? NaN))];
    return { name, label, format: typeof value === 'number' || value === null ? number : 'text', values: [value] };
  });
  return { name: 'groupSummaries', title: 'Each group’s summary', columns };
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

/** In the kind's own words: for each of a few groups, or else for one. */
function ownAnswers(groups: readonly FittedGroup[]): string[] {
  const answers = groups.flatMap(({ name, report }) =>
    report.findings.slice(0, 1).map((text) => `${quoted(name)}: ${text}`),
  );
  return answers.length <= 3 ? answers.map((text) => `In ${text}`) : [`For example, in ${answers[0]}`];
}

/** Each table goes on the first tab that shows it in a group's own report. */
function tabsOf(tables: readonly Table[], own: readonly Section[]): { title: string; tables: Table[] }[] {
  const homeOf = ({ name }: Table): Section | undefined =>
    own.find(({ items }) => items.some((item) => item.type !== 'text' && item.table === name));
  return [...own, undefined].map((section) => ({
    title: section?.title ?? 'Other tables',
    tables: tables.filter((table) => homeOf(table) === section),
  }));
}

export function compareGroups(by: readonly string[], groups: readonly Ended[], naming = UNNAMED): Report {
  const label = listed(by.map((name) => labelOf(naming, name)));
  const fitted = groups.filter((group) => group.status === 'fitted');
  const doubtful = fitted.filter(({ report }) => worstOf(report.checks) === 'bad');
  const piecesOf = (tableIn: (report: Report) => Table): Piece[] =>
    fitted.map((group) => ({ group, table: tableIn(group.report) }));
  const pieces = fitted.flatMap((group) => group.report.tables.map((table) => ({ group, table })));
  const summaries = piecesOf(summaryOf);
  const roster = groups.map((group) => ({ group, table: rosterOf(group) }));
  const overview = [
    roster,
    piecesOf(decisionsOf).filter(({ table }) => rowCount(table) > 0),
    summaries,
    piecesOf(doubtsOf),
  ].flatMap((some) => (some.length ? [stack(by, some)] : []));
  const stacked = stackAll(by, pieces);

  const comparisons = new Map<string, Comparison>();
  const doubted = new Set(doubtful.map(({ name }) => name));
  for (const { name } of stacked.tables.filter(({ bulky }) => !bulky)) {
    const same = pieces.filter(({ table }) => table.name === name && !table.bulky);
    const comparison = compareEstimates(label, same, doubted, naming);
    if (comparison) comparisons.set(name, comparison);
  }
  const ofSummaries = compareSummaries(label, summaries);
  const sample = fitted.at(0)?.report;
  // A kind puts its answer first. Estimates further down are only what lies behind it.
  const leading = stacked.tables.slice(0, LEADING_TABLES).map(({ name }) => name);
  const order = [sample?.main?.table ?? '', ...leading.filter((name) => name !== 'parameters'), ...leading];
  const answered = fitted.map(({ name, report }) => ({ name, report, doubtful: doubted.has(name) }));
  const [headlines, decided] = [compareHeadlines(label, answered, naming), tallyDecisions(answered, naming)];
  const first = headlines ? undefined : (order.flatMap((name) => comparisons.get(name) ?? []).at(0) ?? ofSummaries);
  if (ofSummaries) comparisons.set('groupSummaries', ofSummaries);

  const tabs = [{ title: 'Groups', tables: overview }, ...tabsOf(stacked.tables, sample?.sections ?? [])];
  const sections = tabs.map(({ title, tables }) => ({
    title,
    items: tables.flatMap((table): Item[] => {
      const comparison = comparisons.get(table.name);
      return [
        ...(comparison && comparison !== first ? [comparison.figure] : []),
        ...(rowCount(table) > 0 && !table.bulky ? [{ type: 'table', table: table.name } as const] : []),
      ];
    }),
  }));
  const compared = [
    ...(decided.findings ?? []),
    ...(headlines?.findings ?? []),
    ...(first?.finding ? [first.finding] : []),
  ];
  const answers = compared.length > 0 ? compared : ownAnswers(fitted.filter(({ name }) => !doubted.has(name)));
  const failed = groups.filter(({ status }) => status === 'failed').length;
  const opening = openingOf(label, groups, fitted.length, doubtful);
  return {
    headline: headlines?.headline ?? [],
    decisions: decided.decisions,
    naming,
    findings: headlines && doubtful.length + failed === 0 ? [...answers, opening] : [opening, ...answers],
    warnings: [...warningsOf(groups, fitted), ...stacked.warnings],
    checks: checksOf(fitted),
    summary: { groups: groups.length, fitted: fitted.length, failed, ...convergenceOf(fitted) },
    tables: [
      ...overview,
      ...stacked.tables,
      ...Array.from(comparisons.values(), ({ table }) => table),
      ...(headlines?.tables ?? []),
    ],
    main: headlines?.main ?? first?.figure,
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
