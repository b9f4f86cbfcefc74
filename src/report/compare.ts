// Two results side by side, as a report of its own.
import { decodeResult, groupsOf } from './archive';
import { compareReturns } from './compare-returns';
import { describeChanges } from './compare/changes';
import { compareDecisions } from './compare/decisions';
import { pairEstimates } from './compare/estimates';
import { compareHeadlines } from './compare/headlines';
import { compareInputs } from './compare/inputs';
import { sideBySide } from './compare/side-by-side';
import { UNNAMED } from './naming';
import { merged, type Part } from './parts';
import type { Check, Report, Result } from './report';
import { summaryLines } from './summary-figures';
import { cellAt, rowCount, type Table } from './table';

/** A result with the name of its file. */
export type Side = Omit<Result, 'state'> & { readonly name: string };

const CHECKED = { good: 'Passed', caution: 'Caution', bad: 'Failed' };

/** A result that was not fitted by group is taken whole, so that one group can be set beside a run on it alone. */
export function sideOf(name: string, archive: Uint8Array, group?: string): Side {
  return { name, ...decodeResult(archive, groupsOf(archive).length > 0 ? group : undefined) };
}

export const holdsGroups = ({ report }: Side): boolean =>
  'fitted' in report.summary && report.tables[0]?.name === 'groups';

function differs(old: Table | undefined, table: Table): boolean {
  if (old?.columns.length !== table.columns.length || rowCount(old) !== rowCount(table)) return true;
  return table.columns.some((column, at) =>
    column.values.some((_, row) => cellAt(column, row) !== cellAt(old.columns[at], row)),
  );
}

function tablesThatDiffer(before: Report, after: Report): string[] {
  const titles = [
    [before, after],
    [after, before],
  ].flatMap(([own, other]) =>
    own.tables
      .filter(
        (table) =>
          !table.bulky &&
          differs(
            other.tables.find(({ name }) => name === table.name),
            table,
          ),
      )
      .map(({ title }) => `“${title}”`),
  );
  return [...new Set(titles)];
}

function answersOf(sides: readonly Side[]): Part[] {
  const [before, after] = sides.map(({ report }) => report);
  const grouped = sides.filter(holdsGroups);
  if (grouped.length === 1) {
    const advice = 'To compare one of them, pick it in that result’s panel, or name it with --group.';
    return [{ findings: [`Only ${grouped[0].name} holds a fit for each group. ${advice}`] }];
  }
  if (sides[0].about.model !== sides[1].about.model) return [describeChanges([], [])];
  const { naming = UNNAMED } = after;
  const [decisions, headlines] = [compareDecisions(before, after), compareHeadlines(before, after)];
  const lead = [decisions, headlines].flatMap(({ findings = [] }) => findings).join(' ');
  const returns = compareReturns(before.tables, after.tables, { naming, told: decisions.changed });
  const refreshed = returns.tables !== undefined && before.summary.periods !== after.summary.periods;
  return [
    { findings: lead ? [lead] : [] },
    ...[decisions, headlines].map((part) => ({ ...part, findings: [] })),
    returns,
    describeChanges(pairEstimates(before.tables, after.tables, naming), tablesThatDiffer(before, after), refreshed),
  ];
}

function failedChecks(sides: readonly Side[]): Check[] {
  const [old, now] = sides.map(({ report }) => report.checks.filter(({ verdict }) => verdict === 'bad'));
  const isIn = (checks: readonly Check[], { title }: Check): boolean => checks.some((one) => one.title === title);
  return [
    ...now.map((check) => ({ ...check, title: `${check.title}, in ${isIn(old, check) ? 'both' : sides[1].name}` })),
    ...old
      .filter((check) => !isIn(now, check))
      .map((check) => ({ ...check, title: `${check.title}, in ${sides[0].name}` })),
  ];
}

export function compareResults(before: Side, after: Side): Report {
  const sides = [before, after];
  const each = (entries: (report: Report) => [string, string][]): Map<string, string>[] =>
    sides.map(({ report }) => new Map(entries(report)));
  const findings = each((report) => report.findings.map((text, at) => [String(at + 1), text]));
  const checks = each((report) =>
    report.checks.map(({ title, verdict, text }) => [title, `${CHECKED[verdict]}. ${text}`]),
  );
  const shown = (title: string, table: Table): Part => ({
    tables: [table],
    sections: [{ title, items: [{ type: 'table', table: table.name }] }],
  });
  const report = merged([
    { summary: { moved: 0 }, checks: failedChecks(sides), sections: [{ title: 'Answers', items: [] }] },
    ...answersOf(sides),
    shown('Answers', sideBySide({ name: 'answers', title: 'The findings' }, '#', findings)),
    compareInputs(sides),
    shown('Fit', sideBySide({ name: 'summary', title: 'Summary and fit' }, 'Figure', each(summaryLines))),
    shown('Fit', sideBySide({ name: 'checks', title: 'The checks' }, 'Check', checks)),
  ]);
  // Its cells are labelled already, and those that quote a spec must stay as they are.
  return { ...report, naming: { labels: [], currency: after.report.naming?.currency } };
}
