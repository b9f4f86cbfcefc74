// Rows that a file has twice, as when two exports overlap. They count once, also where other rows are added up.
import { gcd } from '../../common/numbers';
import { settingFix, warning } from '../../common/problem';
import { counted, listed } from '../../common/words';
import type { DataColumn, DataTable } from '../../data/table';
import { spanOfRows, type Layout, type Shaping } from '../layout';
import type { Scope } from '../scope';
import { type Cells, isRegular, usualSize } from './cells';
import { keyColumns, looseNumbers, measureColumns, salesColumn } from './table-columns';

/** Above this chance that two rows have the same sales, as in a list of receipts, equal rows are no surprise. */
const MOST_COINCIDENCE = 0.05;
/** Then it takes so many, in dates that follow each other and are all repeated whole. */
const FEWEST_IN_A_RUN = 10;
const FEWEST_TO_COUNT = 12;

/** A running number, which a second export continues. */
function isCounter(column: DataColumn, rows: number): boolean {
  if (!column.isNumeric() || rows < FEWEST_TO_COUNT) return false;
  const values = looseNumbers(column, rows);
  return values.every((value, row) => value === values[0] + row);
}

/** Where rows are not combined, a note of a row's source or its number does not make it another row. */
function comparedColumns(table: DataTable, layout: Layout, combined: boolean): DataColumn[] {
  const naming = keyColumns(table, layout);
  const used = measureColumns(table, layout);
  const matters = (column: DataColumn): boolean =>
    combined || used.includes(column) || (column.isNumeric() ? !isCounter(column, table.rows) : !layout.sales);
  return table.columns.filter((column) => !naming.includes(column) && matters(column));
}

/** The places of each set of identical rows in a cell. A row with no twin is not listed. */
function twinsIn(
  cells: Cells,
  cell: number,
  amounts: Float64Array | undefined,
  textOf: (row: number) => string,
): number[][] {
  const gather = (places: readonly number[], keyOf: (row: number) => string | number): number[][] => {
    const sets = new Map<string | number, number[]>();
    for (const place of places) {
      const key = keyOf(cells.rows[place]);
      if (!sets.get(key)?.push(place)) sets.set(key, [place]);
    }
    return [...sets.values()].filter(({ length }) => length > 1);
  };
  const [first, end] = [cells.starts[cell], cells.starts[cell + 1]];
  if (end - first < 2) return [];
  const all = Array.from({ length: end - first }, (_, i) => first + i);
  return gather(all, (row) => amounts?.[row] ?? 0).flatMap((places) => gather(places, textOf));
}

function coincidence(amounts: Float64Array, rows: Int32Array): number {
  const sorted = Float64Array.from(rows, (row) => amounts[row] || 0)
    .filter(Boolean)
    .sort();
  let [run, pairs] = [0, 0];
  // Each value may have one copy.
  for (let i = 1; i < sorted.length; i++) pairs += Math.max(0, (run = sorted[i] === sorted[i - 1] ? run + 1 : 0) - 1);
  return (2 * pairs) / sorted.length ** 2;
}

/** Among rows that are added up, two may be alike by chance. A copy repeats a whole date, or overfills its cell. */
function copiesAmongParts(cells: Cells, twins: readonly number[][][], amounts: Float64Array | undefined): number[] {
  const extra = twins.map((sets) => sets.reduce((count, { length }) => count + length - 1, 0));
  const distinct = extra.map((count, cell) => cells.starts[cell + 1] - cells.starts[cell] - count);
  const telling = amounts !== undefined && coincidence(amounts, cells.rows) <= MOST_COINCIDENCE;
  const dates = new Map<number, { times: number; distinct: number }>();
  twins.forEach((sets, cell) => {
    const date = dates.get(cells.dates[cell]) ?? { times: 0, distinct: 0 };
    date.times = sets.reduce((times, { length }) => gcd(times, length), sets.length < distinct[cell] ? 1 : date.times);
    date.distinct += distinct[cell];
    dates.set(cells.dates[cell], date);
  });
  const runs = new Map<number, { distinct: number }>();
  for (const [date, { times, distinct: own }] of [...dates].sort(([a], [b]) => a - b)) {
    const run = runs.get(date - 1) ?? { distinct: 0 };
    if (times > 1) runs.set(date, Object.assign(run, { distinct: run.distinct + own }));
  }
  const regular = isRegular(cells, distinct);
  return twins.flatMap((sets, cell) => {
    if (sets.length === 0) return [];
    const { times = 1 } = dates.get(cells.dates[cell]) ?? {};
    const usual = usualSize(cells, cell, distinct, (other) => extra[other] === 0);
    if (regular && usual === distinct[cell] + extra[cell]) return [];
    if (times > 1 && (telling || (runs.get(cells.dates[cell])?.distinct ?? 0) >= FEWEST_IN_A_RUN))
      return sets.flatMap((set) => set.slice(set.length / times));
    return telling && regular && (usual ?? distinct[cell]) === distinct[cell]
      ? sets.flatMap((set) => set.slice(1))
      : [];
  });
}

/** The places in `cells.rows` of those that only repeat another. */
export function findCopies(scope: Scope, cells: Cells, layout: Layout, { aggregate, duplicates }: Shaping): number[] {
  if (duplicates === 'keep' || cells.starts.length > cells.rows.length) return [];
  const { table } = scope;
  const sales = salesColumn(table, layout);
  const amounts = sales && looseNumbers(sales, table.rows);
  const columns = comparedColumns(table, layout, aggregate !== undefined);
  // One export may write 10.50 where the other has 10.5.
  const cellOf = (column: DataColumn, row: number): string | number =>
    (column.isNumeric() && looseNumbers(column, table.rows)[row] + 1) || column.text(row).toLowerCase();
  const textOf = (row: number): string => JSON.stringify(columns.map((column) => cellOf(column, row)));
  const twins = cells.dates.map((_, cell) => twinsIn(cells, cell, amounts, textOf));
  if (twins.every(({ length }) => length === 0)) return [];
  const copies = aggregate ? copiesAmongParts(cells, twins, amounts) : twins.flat().flatMap((set) => set.slice(1));
  if (copies.length === 0) return copies;

  const lines = [...new Set(copies.map((place) => table.placeOf(cells.rows[place]).line))].sort((a, b) => a - b);
  const where = `${lines.length > 1 ? 'lines' : 'line'} ${listed(lines.map(String), { most: 5 })}`;
  const message = `Left out ${counted(copies.length, 'row')} that the file has already (${where}), so that each counts once.`;
  const place = { ...table.placeOf(cells.rows[copies[0]]), line: lines[0] };
  const fixes = aggregate ? [settingFix('duplicates = "keep"', 'They are separate sales')] : [];
  scope.warn(warning('identical-rows', message, { span: spanOfRows(layout), place, fixes }));
  return copies;
}
