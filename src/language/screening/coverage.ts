// Where stores or regions are added up, one that opens, closes or fails to report must not pass for a change in sales.
import { warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import { isBlank } from '../../data/number-text';
import { labelsOfColumn } from '../../data/screening/spellings';
import type { DataColumn } from '../../data/table';
import { sum } from '../../numerics/statistics';
import type { Layout, ShapedRows } from '../layout';
import { columnWithin, looseNumbers, measureColumns, salesColumn } from './table-columns';

/** A smaller part of sales that comes and goes is lost in the noise. */
const LEAST_SHARE = 0.02;
const FEWEST_BLANKS = 3;

export interface Coverage {
  /** The column whose values are added up. */
  readonly column: string;
  /** For each group of rows, the usual share of sales that the parts present in its period have. */
  readonly shares: Float64Array;
}

interface Parts {
  readonly column: DataColumn;
  readonly names: readonly string[];
  /** For each of the sorted rows: its part, period, series and sales. */
  readonly rows: { part: Int32Array; period: Int32Array; series: Int32Array; sales: Float64Array };
}

function partsOf({ scope, starts, cells, series, timeline }: ShapedRows, layout: Layout): Parts | undefined {
  const { table, rows } = scope;
  const sales = salesColumn(table, layout);
  const column = sales && timeline && cells.length <= rows.length && columnWithin(table, rows, cells);
  if (!column || measureColumns(table, layout).includes(column)) return undefined;
  const { names, codes } = labelsOfColumn(column, table.rows);
  const amounts = looseNumbers(sales, table.rows);
  const spread = (values: Int32Array): Int32Array => {
    const byRow = new Int32Array(rows.length);
    values.forEach((value, group) => byRow.fill(value, starts[group], starts[group + 1]));
    return byRow;
  };
  const byRow = { part: rows.map((row) => codes[row]), period: spread(timeline.periods), series: spread(series) };
  return { column, names, rows: { ...byRow, sales: Float64Array.from(rows, (row) => amounts[row]) } };
}

/** The table's rows in which a part is blank before its first sales or after its last, while others sell. */
export function blankEnds(shaped: ShapedRows, layout: Layout): number[] {
  const { table, rows } = shaped.scope;
  const sales = salesColumn(table, layout);
  const amounts = sales && looseNumbers(sales, table.rows);
  const parts = amounts && rows.some((row) => Number.isNaN(amounts[row])) && partsOf(shaped, layout);
  if (!parts) return [];
  const { part, period, series, sales: sold } = parts.rows;
  const lives = new Map<number, { first: number; last: number }>();
  const selling = new Set<string>();
  const keyOf = (place: number): number => series[place] * parts.names.length + part[place];
  sold.forEach((value, place) => {
    if (Number.isNaN(value)) return;
    lives.set(keyOf(place), { first: lives.get(keyOf(place))?.first ?? period[place], last: period[place] });
    selling.add(`${series[place]} ${period[place]}`);
  });
  const outside = [...sold.keys()].filter((place) => {
    const { first = Infinity, last = -1 } = lives.get(keyOf(place)) ?? {};
    const blank = isBlank(sales.text(rows[place]));
    return blank && (period[place] < first || period[place] > last) && selling.has(`${series[place]} ${period[place]}`);
  });
  // One row may carry the sales of the whole period, and the others only their spend.
  if (outside.length < FEWEST_BLANKS || outside.some((place) => !lives.has(keyOf(place)))) return [];
  const names = listed([...new Set(outside.map((place) => quoted(parts.names[part[place]])))]);
  const message = `Left out ${counted(outside.length, 'row')} of ${names}, where ${quoted(sales.name)} is blank before the first sales or after the last. The others keep those periods.`;
  shaped.scope.warn(
    warning('row-left-out', message, { span: layout.sales?.span, place: table.placeOf(rows[outside[0]]) }),
  );
  return outside.map((place) => rows[place]);
}

/** Undefined where the parts are always there, or come and go as products and campaigns do. */
export function coverageOf(shaped: ShapedRows, layout: Layout): Coverage | undefined {
  const { timeline, series: groups, scope } = shaped;
  const parts = partsOf(shaped, layout);
  if (!parts || !timeline) return undefined;
  const { part, period, series, sales } = parts.rows;
  const seen = parts.names.map(() => ({ periods: new Set<number>(), series: new Set<number>(), sales: 0 }));
  sales.forEach((value, place) => {
    if (!(value > 0)) return;
    const own = seen[part[place]];
    own.periods.add(period[place]);
    own.series.add(series[place]);
    own.sales += value;
  });
  const all = seen.filter(({ sales }) => sales > 0);
  const selling = new Set(all.flatMap(({ periods }) => [...periods]));
  const whole = all.filter(({ periods }) => periods.size >= 0.95 * selling.size);
  const acrossSeries = all.every((one) => 2 * one.series.size > groups[groups.length - 1] + 1);
  if (!acrossSeries || 2 * whole.length < all.length) return undefined;
  const weights = all.map(({ sales, periods }) => sales / periods.size);
  const shares = new Map(
    [...selling].map((t) => [t, sum(all.map(({ periods }, i) => (periods.has(t) ? weights[i] : 0))) / sum(weights)]),
  );
  // Sales that are written on every row do not fall when a row is absent.
  const repeated = shaped.cells
    .slice(1)
    .every((end, cell) => sales.subarray(shaped.cells[cell], end).every((value, _, own) => Object.is(value, own[0])));
  if (repeated || ![...shares.values()].some((share) => share < 1 - LEAST_SHARE)) return undefined;
  const lacking = parts.names.filter((_, i) => seen[i].sales > 0 && seen[i].periods.size < selling.size);
  const message = `${listed(lacking.map(quoted), { most: 4 })} in ${quoted(parts.column.name)} ${lacking.length > 1 ? 'have' : 'has'} no sales in some ${timeline.calendar.unit}s, so the share of sales that the data cover is added as a control.`;
  scope.warn(warning('changing-coverage', message, { span: layout.sales?.span }));
  return { column: parts.column.name, shares: Float64Array.from(timeline.periods, (t) => shares.get(t) ?? NaN) };
}
