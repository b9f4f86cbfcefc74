// Whether to trust the groups.
import { counted, quoted } from '../../common/words';
import { formatInteger } from '../../report/format';
import type { Check, Report } from '../../report/report';
import { tableOf, type Table } from '../../report/table';
import { gathered } from './group-words';

const VERDICTS = ['bad', 'caution', 'good'] as const;
/** A title may hold a count or a name, so many groups can have many. */
const MOST_CHECKS = 15;

export const worstOf = (checks: readonly Check[]): Check['verdict'] | undefined =>
  VERDICTS.find((verdict) => checks.some((check) => check.verdict === verdict));

/** Every warning, and every check that was not passed. */
export function doubtsOf({ checks, warnings }: Report): Table {
  const failed = checks.filter(({ verdict }) => verdict !== 'good');
  return tableOf({ name: 'groupWarnings', title: 'Each group’s warnings' }, { code: 'Code', message: 'Warning' }, [
    ...failed.map(({ verdict, title, text }) => ({ code: `check-${verdict}`, message: `${title}: ${text}` })),
    ...warnings,
  ]);
}

/** One for each title and verdict, the worst first. A failed one has the text of the first group that failed it. */
export function checksOf(groups: readonly { readonly name: string; readonly report: Report }[]): Check[] {
  const all = groups.flatMap(({ name, report }) => report.checks.map((check) => ({ ...check, group: name })));
  const checks = gathered(all, ({ verdict, title }) => `${verdict} ${title}`)
    .map((same): Check => {
      const { verdict, title, text, group } = same[0];
      const count = new Set(same.map((check) => check.group)).size;
      if (verdict === 'good')
        return { verdict, title, text: `Passed in ${formatInteger(count)} of ${counted(groups.length, 'group')}.` };
      const others = count > 1 ? `, and likewise in ${counted(count - 1, 'other group')}` : '';
      return { verdict, title: `${title} (in ${quoted(group)}${others})`, text };
    })
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  const rest = checks.splice(MOST_CHECKS);
  const verdict = worstOf(rest);
  if (!verdict) return checks;
  const text = verdict === 'good' ? 'All were passed.' : 'The table "groupWarnings" lists all that were not passed.';
  return [...checks, { verdict, title: counted(rest.length, 'more check'), text }];
}
