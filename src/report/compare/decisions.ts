// Which verdicts changed.
import { counted, listed } from '../../common/words';
import { formatCell } from '../format';
import { labelOf, UNNAMED, type Naming } from '../naming';
import type { Part } from '../parts';
import type { Report } from '../report';
import { keyInWords } from '../summary-figures';
import { cellAt, rowCount, type Table } from '../table';
import { isVerdict, keysOf, rowNames } from './estimates';
import { sideBySide } from './side-by-side';

/** The tables that held the verdicts before a result listed its own. */
const OF_VERDICTS = ['contributions', 'scenarios', 'recoup', 'expansion'];
const MOST_TOLD = 4;

function verdictsInTable(table: Table, naming: Naming): [string, string][] {
  const column = table.columns.find((one) => isVerdict(one) && one.name !== 'total');
  const keys = column && keysOf([table]);
  if (!column || !keys || rowCount(table) === 0) return [];
  return rowNames(table, keys, naming).map((subject, row) => {
    const cell = cellAt(column, row);
    const text = formatCell(cell, 'text');
    return [subject, typeof cell === 'boolean' ? `${column.label.toLowerCase().replace(/\?$/, '')}: ${text}` : text];
  });
}

/** For a result that lists no decisions. */
function verdictsFound({ summary, tables }: Report, naming: Naming): Map<string, string> {
  return new Map([
    ...Object.entries(summary).flatMap(([key, cell]): [string, string][] =>
      typeof cell === 'boolean' && key !== 'converged' ? [[keyInWords(key), formatCell(cell, 'text')]] : [],
    ),
    ...tables.filter(({ name }) => OF_VERDICTS.includes(name)).flatMap((table) => verdictsInTable(table, naming)),
  ]);
}

/** A subject that has had its label changed since is still the same one. */
function verdictsListed({ decisions = [], naming: own = UNNAMED }: Report, naming: Naming): Map<string, string> {
  const names = new Map(own.labels.map(([name, label]) => [label, name]));
  const relabelled = (subject: string): string =>
    own === naming ? subject : labelOf(naming, names.get(subject) ?? subject);
  return new Map(decisions.map(({ subject, verdict }) => [relabelled(subject), verdict]));
}

/** `changed` has the subjects whose verdicts did. */
export function compareDecisions(before: Report, after: Report): Part & { changed: Set<string> } {
  const { naming = UNNAMED } = after;
  const bothList = before.decisions && after.decisions && before.decisions.length + after.decisions.length > 0;
  const read = bothList ? verdictsListed : verdictsFound;
  const [was, is] = [before, after].map((report) => read(report, naming));
  if (was.size + is.size === 0) return { changed: new Set() };
  const shared = [...is.keys()].filter((subject) => was.has(subject));
  const changed = shared.filter((subject) => was.get(subject) !== is.get(subject));
  const told = changed.map((subject) => `${subject}, from “${was.get(subject)}” to “${is.get(subject)}”`);
  const rest = told.length > MOST_TOLD ? `; and ${told.length - MOST_TOLD} more` : '';
  const only = (own: typeof was, other: typeof was, side: string): string[] => {
    const lone = [...own].filter(([subject]) => !other.has(subject));
    const texts = lone.map(([subject, verdict]) => `${subject} (“${verdict}”)`);
    return lone.length > 0 ? [`Only ${side}: ${listed(texts, { most: 3 })}.`] : [];
  };
  const unchanged = shared.length > 0 ? ['No decision changed.'] : [];
  const sentences = [
    ...(changed.length > 0
      ? [`${counted(changed.length, 'decision')} changed: ${told.slice(0, MOST_TOLD).join('; ')}${rest}.`]
      : unchanged),
    ...only(is, was, 'after'),
    ...only(was, is, 'before'),
  ];
  const table = sideBySide({ name: 'decisions', title: 'Decisions, before and after' }, 'Of', [was, is]);
  return {
    changed: new Set(changed),
    findings: [sentences.join(' ')],
    summary: { decisionsChanged: changed.length },
    tables: [table],
    sections: [{ title: 'Answers', items: [{ type: 'table', table: table.name }] }],
  };
}
