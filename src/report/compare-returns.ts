// For a refresh of a media model: which channels' returns and verdicts moved. Contributions grow with every week, so they cannot say.
import { listed } from '../common/words';
import { byChange, judge, rowNames, type Estimate } from './compare/estimates';
import { formatNumber } from './format';
import { UNNAMED, type Naming } from './naming';
import type { Part } from './parts';
import { recordsOf, type Table, tableOf } from './table';

interface Side {
  readonly shown: string;
  readonly roi?: Estimate;
  readonly evidence: string;
}

const MOST_TOLD = 6;

const contributionsIn = (tables: readonly Table[]): Table | undefined =>
  tables.find(({ name, columns }) => name === 'contributions' && columns.some((column) => column.name === 'evidence'));

function sidesOf(table: Table, naming: Naming): Map<string, Side> {
  // The columns of `by` come before the channel's.
  const all = table.columns.map(({ name }) => name);
  const keys = all.slice(0, all.indexOf('theme') + 1);
  const [names, shown] = [rowNames(table, keys), rowNames(table, keys, naming)];
  return new Map(
    recordsOf(table).map(({ roi, roiLower, roiUpper, evidence }, row) => [
      names[row],
      {
        shown: shown[row],
        roi:
          typeof roi === 'number'
            ? { value: roi, lower: Number(roiLower ?? NaN), upper: Number(roiUpper ?? NaN) }
            : undefined,
        evidence: String(evidence),
      },
    ]),
  );
}

/** `told` are the channels whose change of verdict has been told already. */
export function compareReturns(
  before: readonly Table[],
  after: readonly Table[],
  { naming = UNNAMED, told = new Set() }: { naming?: Naming; told?: ReadonlySet<string> } = {},
): Part {
  const [old, latest] = [before, after].map(contributionsIn);
  if (!old || !latest) return {};
  const was = sidesOf(old, naming);
  const rows = [...sidesOf(latest, naming)]
    .flatMap(([theme, now]) => {
      const then = was.get(theme);
      if (!then) return [];
      const judged = then.roi || now.roi ? judge(then.roi, now.roi) : ({ verdict: 'the same', size: 0 } as const);
      const returns = { before: then.roi?.value ?? NaN, after: now.roi?.value ?? NaN };
      const change = then.roi || now.roi ? judged.verdict : null;
      return {
        shown: now.shown,
        ...returns,
        ...judged,
        change,
        evidenceBefore: then.evidence,
        evidenceAfter: now.evidence,
      };
    })
    .sort(byChange);
  const turned = rows.filter(({ evidenceBefore, evidenceAfter }) => evidenceBefore !== evidenceAfter);
  if (turned.length === 0 && rows.every(({ verdict }) => verdict === 'the same')) return {};
  const moved = rows
    .filter(({ change }) => change === 'moved')
    .map((row) => `${row.shown} from ${formatNumber(row.before)} to ${formatNumber(row.after)}`);
  const untold = turned
    .filter(({ shown }) => !told.has(shown))
    .map((row) => `${row.shown} from “${row.evidenceBefore}” to “${row.evidenceAfter}”`);
  const steady = rows.some(({ change }) => change) ? 'No return on spend moved by more than its uncertainty.' : '';
  const sentences = [
    moved.length > 0
      ? `The return on spend moved by more than its uncertainty for ${listed(moved, { most: MOST_TOLD })}.`
      : steady,
    untold.length > 0 ? `The verdict changed for ${listed(untold, { most: MOST_TOLD })}.` : '',
  ].filter(Boolean);
  const table = tableOf(
    { name: 'returns', title: 'Returns and evidence, before and after' },
    {
      theme: latest.columns.find(({ name }) => name === 'theme')?.label ?? 'Channel',
      ...{ before: ['Return before', 'number'], after: ['Return after', 'number'], change: 'Change' },
      ...{ evidenceBefore: 'Evidence before', evidenceAfter: 'Evidence after' },
    } as const,
    rows.map((row) => ({ ...row, theme: row.shown })),
  );
  return {
    findings: sentences.length > 0 ? [sentences.join(' ')] : [],
    tables: [table],
    sections: [{ title: 'Answers', items: [{ type: 'table', table: table.name }] }],
  };
}
