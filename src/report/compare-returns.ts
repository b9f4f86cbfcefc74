// For a refresh of a media model: which themes' returns and verdicts moved. Contributions grow with every week, so they cannot say.
import { listed } from '../common/words';
import { judge } from './compare-estimates';
import { formatNumber } from './format';
import type { Part } from './parts';
import { recordsOf, type Table, tableOf } from './table';

interface Side {
  readonly roi?: { readonly value: number; readonly lower: number; readonly upper: number };
  readonly evidence: string;
}

function sidesOf(tables: readonly Table[]): Map<string, Side> {
  const table = tables.find(
    ({ name, columns }) => name === 'contributions' && columns.some((column) => column.name === 'evidence'),
  );
  return new Map(
    (table ? recordsOf(table) : []).map(({ theme, roi, roiLower, roiUpper, evidence }) => [
      String(theme),
      {
        roi: typeof roi === 'number' ? { value: roi, lower: Number(roiLower), upper: Number(roiUpper) } : undefined,
        evidence: String(evidence),
      },
    ]),
  );
}

export function compareReturns(before: readonly Table[], after: readonly Table[]): Part {
  const was = sidesOf(before);
  const rows = [...sidesOf(after)].flatMap(([theme, now]) => {
    const then = was.get(theme);
    if (!then) return [];
    const change = then.roi && now.roi ? judge(then.roi, now.roi).verdict : null;
    return {
      theme,
      before: then.roi?.value ?? NaN,
      after: now.roi?.value ?? NaN,
      change,
      evidenceBefore: then.evidence,
      evidenceAfter: now.evidence,
    };
  });
  if (
    rows.every(
      ({ change, evidenceBefore, evidenceAfter }) =>
        (change ?? 'the same') === 'the same' && evidenceBefore === evidenceAfter,
    )
  )
    return {};
  const moved = rows
    .filter(({ change }) => change === 'moved')
    .map((row) => `${row.theme} from ${formatNumber(row.before)} to ${formatNumber(row.after)}`);
  const turned = rows
    .filter(({ evidenceBefore, evidenceAfter }) => evidenceBefore !== evidenceAfter)
    .map((row) => `${row.theme} from “${row.evidenceBefore}” to “${row.evidenceAfter}”`);
  const sentences = [
    moved.length > 0
      ? `The return on spend moved by more than its uncertainty for ${listed(moved, { most: Infinity })}.`
      : rows.some(({ change }) => change)
        ? 'No return on spend moved by more than its uncertainty.'
        : '',
    turned.length > 0 ? `The verdict changed for ${listed(turned, { most: Infinity })}.` : 'No verdict changed.',
  ];
  const table = tableOf(
    { name: 'returns', title: 'Returns and verdicts, before and after' },
    {
      ...{ theme: 'Theme', before: ['Return before', 'number'], after: ['Return after', 'number'], change: 'Change' },
      ...{ evidenceBefore: 'Evidence before', evidenceAfter: 'Evidence after' },
    } as const,
    rows,
  );
  return {
    findings: [sentences.filter(Boolean).join(' ')],
    tables: [table],
    sections: [{ title: 'Returns', items: [{ type: 'table', table: table.name }] }],
  };
}
