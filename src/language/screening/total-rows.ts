// Leaves out the rows of a series that only adds up other series.
import { refuse, settingFix, warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import { labelsOfColumn } from '../../data/screening/spellings';
import { findTotals, isCalledTotal, type Total } from '../../data/screening/totals';
import type { DataColumn, DataTable } from '../../data/table';
import type { Layout, Shaping } from '../layout';
import type { Scope } from '../scope';
import { writeName, writeText } from '../write';
import { columnsOf, crossedCodes, labelColumns, looseNumbers, salesColumn } from './table-columns';

const MOST_CELLS = 5_000_000;
/** A column of whole numbers with more values than this is a measure. */
const MOST_CODES = 300;

/** The labels that share a brand, a category or the like with one that is called a total. */
function peersIn(table: DataTable, column: DataColumn, label: number): number[][] {
  const { names, codes } = labelsOfColumn(column, table.rows);
  if (!isCalledTotal(names[label])) return [];
  const row = codes.indexOf(label);
  return labelColumns(table)
    .filter((other) => other !== column && !other.isNumeric())
    .map((other) => {
      const groups = labelsOfColumn(other, table.rows).codes;
      return [...new Set(codes.filter((_, one) => groups[one] === groups[row]))];
    });
}

function totalsIn(table: DataTable, column: DataColumn, within: readonly DataColumn[], sales: DataColumn): Total[] {
  const { names, codes } = labelsOfColumn(column, table.rows);
  if (names.length < 2) return [];
  const cells = crossedCodes(within, table.rows);
  if (names.length * cells.count > MOST_CELLS)
    return within.length > 1 ? totalsIn(table, column, within.slice(1), sales) : [];
  const amounts = looseNumbers(sales, table.rows);
  const series = names.map((name) => ({ name, values: new Float64Array(cells.count).fill(NaN) }));
  for (let row = 0; row < table.rows; row++) {
    const { values } = series[codes[row]];
    if (!Number.isNaN(amounts[row])) values[cells.codes[row]] = (values[cells.codes[row]] || 0) + amounts[row];
  }
  return findTotals(series, (label) => peersIn(table, column, label));
}

const known = new WeakMap<DataColumn, Map<string, Total[]>>();

/** They are sought in the whole table, since `where` may leave out some of a total's parts. */
export function withoutTotals(scope: Scope, layout: Layout, { totals: choice, aggregate }: Shaping): Scope {
  const { table } = scope;
  const sales = salesColumn(table, layout);
  if (!sales || choice === 'keep') return scope;
  const [keys, time] = [columnsOf(table, layout.keys), columnsOf(table, [layout.period])];
  const summed = (aggregate ? labelColumns(table) : []).filter(
    (column) => !column.isNumeric() || labelsOfColumn(column, table.rows).names.length <= MOST_CODES,
  );
  let { rows } = scope;
  for (const column of new Set([...keys, ...summed])) {
    if (column === sales || time.includes(column)) continue;
    const within = [...keys.filter((key) => key !== column), ...time];
    const key = JSON.stringify(within.map(({ name }) => name).concat(sales.name));
    const cache = known.get(column) ?? new Map<string, Total[]>();
    known.set(column, cache.set(key, cache.get(key) ?? totalsIn(table, column, within, sales)));
    if (!cache.get(key)?.length) continue;

    const { names, codes } = labelsOfColumn(column, table.rows);
    const present = new Set(rows.map((row) => codes[row]));
    const found = (cache.get(key) ?? []).filter(
      ({ total, parts }) => present.has(total) && parts.some((part) => present.has(part)),
    );
    if (found.length === 0) continue;
    const span = (layout.keys.find((term) => columnsOf(table, [term]).includes(column)) ?? layout.sales)?.span;
    const placeOf = ({ total }: Total): ReturnType<DataTable['placeOf']> => table.placeOf(codes.indexOf(total));
    const doubt = found.find(({ sure, copy }) => copy ?? (!sure && !choice));
    if (doubt?.copy) {
      const twins = [doubt.total, doubt.parts[0]].map((code) => names[code]);
      const drops = twins.map((name) => `where = ${writeName(column.name)} != ${writeText(name)}`);
      const message = `${listed(twins.map(quoted))} in ${quoted(column.name)} have nearly the same sales throughout, so one may be a copy. Leave it out with where, or add totals = "keep" if both are real.`;
      const fixes = [...drops.map((drop) => settingFix(drop)), settingFix('totals = "keep"', 'Both are real')];
      refuse('copied-series', message, { span, place: placeOf(doubt), fixes });
    }
    if (doubt) {
      const message = `${quoted(names[doubt.total])} in ${quoted(column.name)} sells as much as all the others together, so it may be a total that holds them. If it is, add totals = "drop"; if it is one of them, add totals = "keep".`;
      const fixes = [
        settingFix('totals = "drop"', 'It is a total'),
        settingFix('totals = "keep"', 'It is not a total'),
      ];
      refuse('total-series', message, { span, place: placeOf(doubt), fixes });
    }
    const dropped = new Set(found.map(({ total }) => total));
    const kept = rows.filter((row) => !dropped.has(codes[row]));
    const which = listed(found.map(({ total }) => (names[total] === '' ? 'blank' : quoted(names[total]))));
    const message = `Left out ${counted(rows.length - kept.length, 'row')} where ${quoted(column.name)} is ${which}: their ${quoted(sales.name)} is the total of other rows, and would count twice.`;
    const fixes = choice ? [] : [settingFix('totals = "keep"', 'Keep them')];
    scope.warn(warning('total-series', message, { span, place: placeOf(found[0]), fixes }));
    rows = kept;
  }
  return { ...scope, rows };
}
