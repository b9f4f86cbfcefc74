// Whether to trust the groups.
import { counted, quoted } from '../../common/words';
import type { Check, Report } from '../../report/report';
import { tableOf, type Table } from '../../report/table';
import { furtherWarnings, isWarningOf } from '../../report/trust';
import { gathered } from './group-words';

const VERDICTS = ['bad', 'caution', 'good'] as const;
/** A title may hold a name, so many groups can have many. */
const MOST_CHECKS = 15;

export const worstOf = (checks: readonly Check[]): Check['verdict'] | undefined =>
  VERDICTS.find((verdict) => checks.some((check) => check.verdict === verdict));

const codeOf = (check: Check, { warnings }: Report): string | undefined =>
  warnings.find((warning) => isWarningOf(check, warning))?.code;

/** Every check that was not passed, and every other warning. */
export function doubtsOf(report: Report): Table {
  const failed = report.checks.filter(({ verdict }) => verdict !== 'good');
  return tableOf({ name: 'groupWarnings', title: 'Each group’s warnings' }, { code: 'Code', message: 'Warning' }, [
    ...failed.map((check) => ({
      code: codeOf(check, report) ?? `check-${check.verdict}`,
      message: `${check.title}: ${check.text}`,
    })),
    ...furtherWarnings(report),
  ]);
}

/** One for each doubt, in the words of the first group that has it. A check is passed only if every group passed it. */
export function checksOf(groups: readonly { readonly name: string; readonly report: Report }[]): Check[] {
  const all = groups.flatMap(({ name, report }) =>
    report.checks.map((check) => ({ ...check, group: name, code: codeOf(check, report) })),
  );
  const checks = gathered(all, ({ verdict, title, code }) => `${verdict} ${code ?? title.replace(/\d+/g, '')}`)
    .flatMap((same): Check | [] => {
      const { verdict, title, text, group, weight } = same[0];
      const count = new Set(same.map((check) => check.group)).size;
      if (verdict === 'good') return count < groups.length ? [] : { verdict, title, text: 'Passed in every group.' };
      const others = count > 1 ? `, and likewise in ${counted(count - 1, 'other group')}` : '';
      return {
        verdict,
        title: `${title} (in ${quoted(group)}${others})`,
        text,
        ...(weight !== undefined && { weight }),
      };
    })
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || (b.weight ?? 1) - (a.weight ?? 1));
  const rest = checks.splice(MOST_CHECKS);
  const verdict = worstOf(rest);
  if (!verdict) return checks;
  const text = verdict === 'good' ? 'All were passed.' : 'The table "groupWarnings" lists all that were not passed.';
  return [...checks, { verdict, title: counted(rest.length, 'more check'), text, weight: 0 }];
}
