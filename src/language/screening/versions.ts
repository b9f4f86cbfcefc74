// Rows that are versions of one figure, such as Actual and Budget, or Units and Value, must never be added up.
import { refuse, settingFix } from '../../common/problem';
import { listed, quoted, wordsIn } from '../../common/words';
import { labelsOfColumn } from '../../data/screening/spellings';

import { spanOfRows, type Layout } from '../layout';
import type { Scope } from '../scope';
import { writeName, writeText } from '../write';
import { columnsOf, labelColumns } from './table-columns';

const MOST_VERSIONS = 12;
/** Each has the versions that a model wants first. */
const FAMILIES = [
  'actual actuals ist reported current ty budget plan planned forecast fcst target estimate soll ly py prior previous',
  'units unit volume quantity qty cases packs value revenue sales dollars turnover price spend cost distribution',
  'net gross',
].map((words) => words.split(' '));

/** Refuses rows of one series and period that such a column tells apart, unless the spec's own terms do. */
export function refuseVersions({ table, rows }: Scope, layout: Layout): void {
  const used = columnsOf(table, [...layout.keys, layout.sales, ...(layout.efforts ?? [])]);
  for (const column of labelColumns(table)) {
    if (column.isNumeric() || used.includes(column)) continue;
    const { names, codes } = labelsOfColumn(column, table.rows);
    if (names.length > MOST_VERSIONS) continue;
    const present = names.filter((_, code) => rows.some((row) => codes[row] === code));
    for (const family of FAMILIES) {
      const rank = (name: string): number => family.findIndex((word) => wordsIn(name).includes(word));
      // "Budget" and "Premium" are tiers of a range.
      const versions = present.filter((name) => rank(name) >= 0).sort((a, b) => rank(a) - rank(b));
      if (new Set(versions.map(rank)).size < 2 || 2 * versions.length <= present.length) continue;
      const picks = versions.map((name) => `where = ${writeName(column.name)} == ${writeText(name)}`);
      const message = `${quoted(column.name)} has rows for ${listed(versions.map(quoted))}, which are versions of one figure and not parts of it. Pick one, as with ${picks[0]}.`;
      const fixes = [
        ...picks.map((pick) => settingFix(pick)),
        settingFix('duplicates = "keep"', 'They are parts of a whole'),
      ];
      refuse('several-versions', message, { span: spanOfRows(layout), fixes });
    }
  }
}
