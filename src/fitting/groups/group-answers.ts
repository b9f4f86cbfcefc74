// The groups' headline figures and decisions, side by side.
import { counted, listed } from '../../common/words';
import { headlineText } from '../../report/headline';
import { intervalHeadings } from '../../report/intervals';
import { labelOf, type Naming } from '../../report/naming';
import type { Part } from '../../report/parts';
import type { HeadlineFigure, Report } from '../../report/report';
import { tableOf, type Table } from '../../report/table';
import { figureOf, rangeOf } from './group-estimates';
import { gathered } from './group-words';

interface Answered {
  readonly name: string;
  readonly report: Report;
  /** It failed a check. */
  readonly doubtful: boolean;
}

const MOST_IN_A_HEADLINE = 4;
const MOST_TALLIED = 3;
/** More would not fit in a result's text. The table of decisions has them all. */
const MOST_LISTED = 20_000;

/** It opens with the figure that most groups have: each group's, or of many groups the highest and the lowest. */
export function compareHeadlines(groupLabel: string, groups: readonly Answered[], naming: Naming): Part | undefined {
  const all = groups.flatMap(({ name, report, doubtful }) =>
    (report.headline ?? []).map((figure) => ({
      figure,
      ...{ group: labelOf(naming, name), quantity: figure.label, doubtful },
      ...{ estimate: figure.estimate, lower: figure.lower ?? NaN, upper: figure.upper ?? NaN },
    })),
  );
  const sorted = gathered(all, ({ quantity }) => quantity)
    .sort((a, b) => b.length - a.length)
    .map((same) => same.sort((a, b) => b.estimate - a.estimate));
  if (sorted.length === 0 || sorted[0].length < Math.min(2, groups.length)) return undefined;
  const table = tableOf(
    { name: 'headlineByGroup', title: `The headline figures, by ${groupLabel}`, bulky: true },
    { quantity: 'Of', group: groupLabel, ...intervalHeadings(), format: 'Shown as' },
    sorted.flat().map(({ figure: { format }, ...row }) => ({
      ...row,
      group: row.doubtful ? `${row.group} (!)` : row.group,
      format: format === 'money' ? 'number' : format,
    })),
  );
  const sound = sorted[0].filter(({ doubtful }) => !doubtful);
  const shown = sound.length > MOST_IN_A_HEADLINE ? [sound[0], sound[sound.length - 1]] : sound;
  const write = (one: Pick<HeadlineFigure, 'estimate' | 'lower' | 'upper'>): string =>
    headlineText({ ...sorted[0][0].figure, ...one }, naming);
  const range = rangeOf(sorted[0], write);
  return {
    headline: shown.map(({ figure, group }) => ({ ...figure, label: `${group}: ${figure.label}` })),
    findings: range ? [range] : [],
    tables: [table],
    main: figureOf(table, groups.length, { doubts: sound.length < sorted[0].length, formats: 'format' }),
  };
}

export const decisionsOf = ({ decisions = [] }: Report): Table =>
  tableOf(
    { name: 'groupDecisions', title: 'Each group’s decisions' },
    { subject: 'Of', verdict: 'Verdict' },
    decisions,
  );

/** Says where the groups disagree. */
export function tallyDecisions(groups: readonly Answered[], naming: Naming): Part {
  const all = groups.flatMap(({ name, report, doubtful }) =>
    (report.decisions ?? []).map((decision) => ({ ...decision, group: labelOf(naming, name), doubtful })),
  );
  const subjects = gathered(
    all.filter(({ doubtful }) => !doubtful),
    ({ subject }) => subject,
  )
    .filter((same) => same.length > 1)
    .map((same) => gathered(same, ({ verdict }) => verdict).sort((a, b) => b.length - a.length));
  const split = subjects.filter((verdicts) => verdicts.length > 1);
  const told = (split.length > 0 ? split : subjects).slice(0, MOST_TALLIED).map((verdicts) => {
    const counts = verdicts.map((same) => {
      const where = same.length > 1 ? counted(same.length, 'group') : same[0].group;
      return `“${same[0].verdict}” in ${where}`;
    });
    return `${verdicts[0][0].subject} is ${listed(counts, { most: 3 })}`;
  });
  const opening =
    split.length > 0
      ? `The groups differ on ${counted(split.length, 'decision')}`
      : 'The groups agree on every decision that they share';
  return {
    decisions:
      all.length > MOST_LISTED
        ? []
        : all.map(({ group, subject, verdict }) => ({ subject: `${group}: ${subject}`, verdict })),
    findings: told.length > 0 ? [`${opening}: ${told.join('; ')}.`] : [],
  };
}
