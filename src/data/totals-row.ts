// Rows that add up the others, as exports and pivot tables put above, below and among the data.
import { isDateText } from './date-text';
import type { RawRow } from './find-header';
import { isBlank, isNumberText, readNumber } from './number-text';
import type { PackedCells, RawCell } from './packed-cells';

const WORDS =
  'totals?|sub-?totals?|sum|(?:gesamt|zwischen)?summe|(?:gesamt|teil)?ergebnis|gesamt\\w*|insgesamt|totale|totaal|totalt|totales|sous-total|razem|suma|итого|合計|合计|総計|总计|小計|average|avg|mean';
/** "Total", "Grand total:", "Total: Account", "Total (all stores)" */
const TOTAL = new RegExp(
  `^(?:(?:grand|overall|report)\\s+)?(?:${WORDS})(?: g[ée]n[ée]ral)?\\s*(?::.*|\\(.*\\))?$`,
  'i',
);
/** In the place of a date, "Q1 Total" and "Total 2023" can be nothing else. */
const NAMES_TOTAL = new RegExp(`(?:^|[\\s(])(?:${WORDS}|ytd)(?:$|[\\s:)])`, 'i');
const PERIOD_NAME =
  /(?:^|[\s_])(?:date|day|week|wk|month|quarter|year|period|datum|woche|monat|fecha|semana|semaine|mois)s?(?:$|[\s_])/i;

export const isTotalLabel = (cell: RawCell): boolean => typeof cell === 'string' && TOTAL.test(cell);
const namesTotal = (cell: RawCell): boolean => typeof cell === 'string' && NAMES_TOTAL.test(cell);
const isEmpty = (cell: RawCell | undefined): boolean =>
  cell === undefined || (typeof cell === 'string' && isBlank(cell));

/** The columns that say when each row was, going by the first rows. A totals row has no period. */
export function periodColumns(names: readonly string[], rows: readonly RawRow[]): number[] {
  const sample = rows.slice(0, 40).filter(({ cells }) => !cells.some(namesTotal));
  const allowed = Math.min(sample.length / 2, 1 + sample.length / 10);
  function holds(column: number, test: (text: string) => boolean): boolean {
    let misses = 0;
    return sample.length > 0 && sample.every(({ cells }) => test(String(cells[column] ?? '')) || ++misses <= allowed);
  }
  const columns = [...names.keys()];
  const dated = columns.filter((column) => holds(column, (text) => !isNumberText(text) && isDateText(text)));
  // A name is the weaker sign: "Days on deal" is no period.
  const named = columns.filter((column) => PERIOD_NAME.test(names[column]) && holds(column, (text) => /\d/.test(text)));
  return dated.length > 0 ? dated : named;
}

/** What a totals row calls itself. A brand may well be called Total, but its rows have their periods. */
export function totalLabelOf(cells: readonly RawCell[], periods: readonly number[]): RawCell | undefined {
  for (const column of periods) if (namesTotal(cells[column])) return cells[column];
  return lacksPeriod(cells, periods) ? cells.find(namesTotal) : undefined;
}

export function lacksPeriod(cells: readonly RawCell[], periods: readonly number[]): boolean {
  return periods.length > 0 && periods.every((column) => isEmpty(cells[column]));
}

/** Whether a row with no label is, in some column and to within rounding, the sum of all the others. */
export function addsUp(columns: readonly PackedCells[], row: number, rows: number): boolean {
  return columns.some((cells) =>
    (['.', ','] as const).some((mark) => {
      const numberAt = (at: number): number => {
        const cell = cells.at(at);
        return typeof cell === 'number' ? cell : (readNumber(cell, mark) ?? NaN);
      };
      const total = numberAt(row);
      if (!(total > 0)) return false;
      let [sum, parts] = [0, 0];
      for (let other = 0; other < rows && sum < 2 * total; other++) {
        const value = other === row ? 0 : numberAt(other) || 0;
        [sum, parts] = [sum + value, parts + Number(value !== 0)];
      }
      return parts > 2 && Math.abs(sum - total) < 0.002 * total;
    }),
  );
}
