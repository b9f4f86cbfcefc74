// Rows with the same keys and date that differ: parts of a whole, two versions of one figure, or two different years.
import { type Fix, refuse, settingFix, warning } from '../../common/problem';
import { counted, quoted, wordsIn } from '../../common/words';
import { isDateText } from '../../data/date-text';
import { labelsOfColumn } from '../../data/screening/spellings';
import type { DataColumn, DataTable } from '../../data/table';
import { median, sum } from '../../numerics/statistics';
import { spanOfRows, type Layout, type Shaping } from '../layout';
import type { Scope } from '../scope';
import { writeName, writeText } from '../write';
import { type Cells, isRegular, sizesOf, usualSize } from './cells';
import { columnsOf, columnWithin, labelColumns, looseNumbers, measureColumns, salesColumn } from './table-columns';
import { refuseVersions } from './versions';

export interface Repeats {
  readonly scope: Scope;
  readonly cells: Cells;
  readonly layout: Layout;
  readonly dated: boolean;
  /** `store "North", 2024-03-04` */
  describe(cell: number): string;
}

const VERSIONS = [
  settingFix('duplicates = "last"', 'The later row is right'),
  settingFix('duplicates = "first"', 'The earlier row is right'),
];

function differsWithin({ rows, starts }: Cells, cell: number, textOf: (row: number) => string): boolean {
  return rows.subarray(starts[cell], starts[cell + 1]).some((row) => textOf(row) !== textOf(rows[starts[cell]]));
}

function stop(
  { scope: { table }, cells, layout, ...repeats }: Repeats,
  cell: number,
  code: string,
  advice: string,
  fixes: readonly Fix[],
): never {
  const [first, second] = [0, 1].map((i) => table.placeOf(cells.rows[cells.starts[cell] + i]));
  const message = `${repeats.describe(cell)} is also on line ${first.line}. ${advice}`;
  return refuse(code, message, { span: spanOfRows(layout), place: second, fixes });
}

/** Week or month numbers that start again each year would add the years together. */
function refuseCycles(repeats: Repeats, cell: number): void {
  const { scope, cells, layout, dated } = repeats;
  const { table } = scope;
  const { period } = layout;
  if (!period || dated || new Set(cells.dates).size > 366) return;
  const others = table.columns.filter((column) => differsWithin(cells, cell, (row) => column.text(row)));
  const texts = (column: DataColumn): string[] =>
    [0, 1].map((i) =>
      column.text(cells.rows[cells.starts[cell + 1] - 1 - i * (cells.starts[cell + 1] - cells.starts[cell] - 1)]),
    );
  const years = (column: DataColumn): boolean => {
    const [a, b] = texts(column).map((text) => /(?:19|20)\d\d/.exec(text)?.[0] ?? text.slice(-2));
    return a !== b;
  };
  const date = others.find((column) => texts(column).every(isDateText) && !column.isNumeric() && years(column));
  const year = others.find(
    (column) => wordsIn(column.name).some((word) => /^(?:year|yr|fy|jahr)$/.test(word)) && column.isNumeric(),
  );
  const better = date ? writeName(date.name) : year && `${writeName(year.name)} * 100 + ${period.name}`;
  if (!better) return;
  const advice = `${quoted(period.label)} starts again each year, and adding the years together would be wrong. Write period = ${better}.`;
  stop(repeats, cell, 'period-repeats', advice, [
    { title: `Change to ${better}`, change: { span: period.span, text: better } },
  ]);
}

/** Two spellings that have rows side by side may well be two things. */
function refuseSpellings(repeats: Repeats, crowded: readonly number[]): void {
  const { scope, cells, layout } = repeats;
  for (const term of layout.keys) {
    const [column] = term?.expr.kind === 'column' ? columnsOf(scope.table, [term]) : [];
    if (!term || !column || labelsOfColumn(column, scope.table.rows).variants.size === 0) continue;
    const cell = crowded.find((one) => differsWithin(cells, one, (row) => column.text(row)));
    if (cell === undefined) continue;
    const exact = `exact(${term.name})`;
    const advice = `There ${quoted(term.label)} differs in case or spaces. If that makes it another ${term.label}, write ${exact}. If they are parts of one, add aggregate = "sum".`;
    const fixes = [{ title: `They are two: change to ${exact}`, change: { span: term.span, text: exact } }];
    stop(repeats, cell, 'similar-labels', advice, [...fixes, settingFix('aggregate = "sum"', 'They are one')]);
  }
}

/** The cells that have more rows than is usual and, with them, about twice the sales. */
function overlapOf({ scope: { table }, cells, layout }: Repeats, sizes: readonly number[]): number[] {
  const sales = salesColumn(table, layout);
  if (!sales || !layout.period || !isRegular(cells, sizes)) return [];
  const amounts = looseNumbers(sales, table.rows);
  const totals = sizes.map((_, cell) =>
    cells.rows.subarray(cells.starts[cell], cells.starts[cell + 1]).reduce((total, row) => total + amounts[row], 0),
  );
  const sizesBySeries = new Map<number, number[]>();
  sizes.forEach(
    (size, cell) => sizesBySeries.get(cells.series[cell])?.push(size) ?? sizesBySeries.set(cells.series[cell], [size]),
  );
  const usual = new Map([...sizesBySeries].map(([series, own]) => [series, median(own)]));
  const doubled = [...sizes.keys()].filter((cell) => sizes[cell] === 2 * (usual.get(cells.series[cell]) ?? 0));
  const ratios = doubled.map(
    (cell) => totals[cell] / (usualSize(cells, cell, totals, (other) => 2 * sizes[other] === sizes[cell]) ?? NaN),
  );
  // An export that overlaps does so for all series at once, and mostly holds what the other does.
  const dates = new Set(doubled.map((cell) => cells.dates[cell]));
  const whole = doubled.length >= 0.9 * cells.dates.filter((date) => dates.has(date)).length;
  // The two parts of a week that a month's end divides are each less than a week.
  const fuller = doubled.map((cell, i) => {
    const own = Array.from(cells.rows.subarray(cells.starts[cell], cells.starts[cell + 1]), (row) => amounts[row]);
    const first = sum(own.slice(0, own.length / 2)) / totals[cell];
    return ratios[i] * Math.max(first, 1 - first);
  });
  const [both, one] = [ratios, fuller].map((values) => median(values.filter(Number.isFinite)));
  return whole && both > 1.12 && one > 0.8 ? doubled : [];
}

/** The places of all versions but the one to keep. Rows that are added up are versions only if their labels agree. */
function otherVersions(
  { scope: { table }, cells, layout }: Repeats,
  crowded: readonly number[],
  shaping: Shaping,
): number[] {
  const sizes = sizesOf(cells);
  const plain = cells.dates.flatMap((_, cell) => (crowded.includes(cell) ? [] : [cell])).slice(0, 50);
  const sample = plain.map((cell) => cells.rows.subarray(cells.starts[cell], cells.starts[cell + 1]));
  const naming = (shaping.aggregate ? labelColumns(table) : []).filter(
    (column) =>
      !measureColumns(table, layout).includes(column) &&
      sample.some((rows) => rows.some((row) => column.text(row) !== column.text(rows[0]))),
  );
  return crowded.flatMap((cell) => {
    const places = Array.from({ length: sizes[cell] }, (_, i) => cells.starts[cell] + i);
    const keyOf = (place: number): string => JSON.stringify(naming.map((column) => column.text(cells.rows[place])));
    const kept = new Map(
      (shaping.duplicates === 'first' ? places.toReversed() : places).map((place) => [keyOf(place), place]),
    );
    return places.filter((place) => kept.get(keyOf(place)) !== place);
  });
}

function partsAdvice(table: DataTable, cells: Cells, cell: number): { advice: string; fixes: Fix[] } {
  const add = settingFix('aggregate = "sum"');
  const column = columnWithin(table, cells.rows, cells.starts);
  if (!column || column.isNumeric())
    return { advice: 'Add aggregate = "sum" if the rows are parts of a whole, or pick one with where.', fixes: [add] };
  const name = writeName(column.name);
  const picks = [0, 1].map((i) => `where = ${name} == ${writeText(column.text(cells.rows[cells.starts[cell] + i]))}`);
  return {
    advice: `The rows differ in ${quoted(column.name)}. Add aggregate = "sum" if they are parts of a whole, by = ${name} for a model of each, or pick one with where.`,
    fixes: [add, settingFix(`by = ${name}`), ...picks.map((pick) => settingFix(pick))],
  };
}

/** The places in `cells.rows` to leave out. Refuses repeats that the spec does not settle. */
export function settleRepeats(repeats: Repeats, shaping: Shaping): number[] {
  const { scope, cells, layout } = repeats;
  const { aggregate, duplicates } = shaping;
  if (cells.starts.length > cells.rows.length) return [];
  const sizes = sizesOf(cells);
  const crowded = [...sizes.keys()].filter((cell) => sizes[cell] > 1);
  refuseCycles(repeats, crowded[0]);
  if (!duplicates && layout.sales) refuseVersions(scope, layout);
  const overlap = duplicates === 'keep' ? [] : overlapOf(repeats, sizes);
  if (duplicates === 'first' || duplicates === 'last') {
    const places = otherVersions(repeats, aggregate ? overlap : crowded, shaping);
    const message = `Left out ${counted(places.length, 'row')} that the file has in another version, and kept the ${duplicates}.`;
    if (places.length > 0)
      scope.warn(
        warning('row-left-out', message, {
          span: spanOfRows(layout),
          place: scope.table.placeOf(cells.rows[places[0]]),
        }),
      );
    return places;
  }
  if (overlap.length > 0) {
    const advice = `The file has ${counted(new Set(overlap.map((cell) => cells.dates[cell])).size, 'period')} twice with figures that differ, as when exports overlap, and adding them up would double them. Correct any wrong date; or add duplicates = "last" to keep the later rows, or duplicates = "first".`;
    const parts = aggregate ? [settingFix('duplicates = "keep"', 'They are separate sales')] : [];
    stop(repeats, overlap[0], 'duplicate-row', advice, [...VERSIONS, ...parts]);
  }
  if (aggregate) return [];
  refuseSpellings(repeats, crowded);
  if (layout.repeatAdvice) stop(repeats, crowded[0], 'duplicate-row', layout.repeatAdvice, []);
  const { advice, fixes } = partsAdvice(scope.table, cells, crowded[0]);
  if (crowded.length >= sizes.length / 4) stop(repeats, crowded[0], 'duplicate-row', advice, fixes);
  const either = `Few rows repeat so. Correct any wrong date or label; add duplicates = "last" or "first" if one row replaces the other, or aggregate = "sum" only if they are parts of a whole.`;
  return stop(repeats, crowded[0], 'duplicate-row', either, [
    ...VERSIONS,
    settingFix('aggregate = "sum"', 'They are parts of a whole'),
  ]);
}
