// A pivot table, or merged cells saved as text, gives a label only in the first of its rows.
import { warning } from '../../common/problem';
import { listed, quoted } from '../../common/words';
import { labelsOfColumn } from '../../data/screening/spellings';
import type { DataColumn } from '../../data/table';
import { spanOfRows, type Layout } from '../layout';
import type { Scope } from '../scope';
import { crossedCodes, keyColumns } from './table-columns';

const LEAST_BLANK = 1 / 3;
const FEWEST_BLANKS = 4;

interface Filled {
  readonly column: DataColumn;
  /** The row that gives each row its label. */
  readonly sources: Int32Array;
  /** Whether no label heads two runs. */
  readonly once: boolean;
}

function fill(column: DataColumn, rows: number): Filled | undefined {
  const { names, codes } = labelsOfColumn(column, rows);
  const blank = names.indexOf('');
  if (blank < 0 || codes[0] === blank) return undefined;
  const sources = new Int32Array(rows);
  let heads = 1;
  for (let row = 1; row < rows; row++) {
    if (codes[row] !== blank && codes[row] === codes[row - 1]) return undefined;
    sources[row] = codes[row] === blank ? sources[row - 1] : row;
    if (codes[row] !== blank) heads++;
  }
  if (rows - heads < Math.max(FEWEST_BLANKS, LEAST_BLANK * rows)) return undefined;
  const filled: DataColumn = {
    name: column.name,
    text: (row) => column.text(sources[row]),
    number: (row) => column.number(sources[row]),
    isNumeric: () => column.isNumeric(),
    placeOf: (row) => column.placeOf(row),
  };
  return { column: filled, sources, once: heads === names.length - 1 };
}

const known = new WeakMap<DataColumn, Filled | undefined>();

function filledOf(column: DataColumn, rows: number): Filled | undefined {
  if (!known.has(column)) known.set(column, fill(column, rows));
  return known.get(column);
}

/** The same rows, with such labels carried down, if the layout's own keys show that the file is of that sort. */
export function filledDown(scope: Scope, layout: Layout): Scope {
  const { table } = scope;
  const keys = keyColumns(table, layout);
  const sparse = keys.flatMap((column) => filledOf(column, table.rows) ?? []);
  if (sparse.length === 0) return scope;
  const isHead = (row: number): boolean => sparse.some(({ sources }) => sources[row] === row);
  const changed = new Map<DataColumn, DataColumn>();
  for (const column of table.columns) {
    const filled = (keys.includes(column) || !column.isNumeric()) && filledOf(column, table.rows);
    if (filled && filled.sources.every((source, row) => source !== row || isHead(row)))
      changed.set(column, filled.column);
  }
  const columns = table.columns.map((column) => changed.get(column) ?? column);
  // Labels that are simply missing here and there would land on another series' rows.
  const naming = columns.filter((column, i) => keys.includes(table.columns[i]) || !column.isNumeric());
  if (!sparse.every(({ once }) => once) && crossedCodes(naming, table.rows).count < table.rows) return scope;
  const names = listed([...changed.keys()].map(({ name }) => quoted(name)));
  const message = `Only the first row of each group has its ${names}, so a blank there is read as the label above it.`;
  scope.warn(warning('labels-filled-down', message, { span: spanOfRows(layout) }));
  return { ...scope, table: { ...table, columns } };
}
