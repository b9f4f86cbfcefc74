// Turns the rows of a text file or a sheet into a table: finds the header, and sets aside what is not data.
import { refuse, settingFix, warning, type DataPlace, type Problem } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { headerAt } from './column-names';
import { filledIn, findHeader, isValue, type RawRow } from './find-header';
import { PackedCells, type RawCell } from './packed-cells';
import { StoredColumn, type StoredFile } from './stored-column';
import type { DataTable, ReadOptions } from './table';
import { checkSize } from './table-size';
import { addsUp, isTotalLabel, lacksPeriod, periodColumns, totalLabelOf } from './totals-row';
import { UNCALCULATED } from './typed-cell';

const ROWS_TO_FIND_HEADER = 200;
const MOST_FOOTER_ROWS = 20;

export function storedTable(
  file: string,
  names: readonly string[],
  cells: readonly PackedCells[],
  about: Omit<StoredFile, 'columns'> & Pick<DataTable, 'problems'>,
  merged?: ReadonlyMap<number, number>,
): DataTable {
  if (about.rows === 0) refuse('empty-file', `${quoted(file)} has column names but no rows. Save the data below them.`);
  const columns: StoredColumn[] = [];
  const stored = { ...about, columns };
  names.forEach(
    (name, index) => name !== '' && columns.push(new StoredColumn(name, cells[index], stored, merged?.get(index))),
  );
  return { file, ...stored };
}

export class TableBuilder {
  private early: RawRow[] = [];
  private names?: string[];
  private cells: PackedCells[] = [];
  private readonly lines: number[] = [];
  private readonly repeatedHeaders: number[] = [];
  private readonly shortRows: number[] = [];
  private periods: number[] = [];
  private readonly totals: { label: string; line: number }[] = [];
  private readonly warnings: Problem[] = [];
  private uncalculated?: { column: number; line: number };

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
    /** Of a text file. */
    private readonly separator?: string,
  ) {}

  add(cells: readonly RawCell[], line: number): void {
    checkSize(this.file, line - 1, Math.max(cells.length, this.cells.length));
    if (line < (this.options.header ?? 0) || cells.every((cell) => cell === '')) return;
    if (this.names) this.store({ cells, line }, this.names);
    else if (this.early.push({ cells, line }) === ROWS_TO_FIND_HEADER) this.start();
  }

  /** `merged` has the line of the first number that is merged over several rows, by its column. */
  finish(merged?: ReadonlyMap<number, number>): DataTable {
    const names = this.names ?? this.start();
    const { file, lines, warnings } = this;
    let rows = this.rowsAboveFooter(names);
    const isSum = (row: number): boolean =>
      lacksPeriod(this.cellsOf(row), this.periods) && addsUp(this.cells, row, rows);
    const sum = rows > 3 ? [0, rows - 1].find(isSum) : undefined;
    if (sum !== undefined) {
      const message = 'Left out a totals row, which has no period and is the sum of the others.';
      warnings.push(warning('row-left-out', message, { place: this.at(lines[sum]) }));
      rows--;
    }
    if (sum === 0) {
      lines.shift();
      this.cells = this.cells.map((column) => column.from(1));
    }
    if (this.totals.length > 0) {
      const labels = [...new Set(this.totals.map(({ label }) => quoted(label)))];
      const message = `Left out ${counted(this.totals.length, 'totals row')}: ${listed(labels, { most: 4 })}.`;
      warnings.push(warning('row-left-out', message, { place: this.at(this.totals[0].line) }));
    }
    if (this.uncalculated && this.uncalculated.line <= lines[rows - 1]) {
      const { column, line } = this.uncalculated;
      const message = `The formulas in column ${quoted(names[column])} have never been calculated, so it cannot be used. Open the file in a spreadsheet, and save it.`;
      warnings.push(warning('uncalculated-formula', message, { place: this.at(line) }));
    }
    if (this.repeatedHeaders.length > 0) {
      const message = `Left out ${counted(this.repeatedHeaders.length, 'row')} that only repeat the column names.`;
      warnings.push(warning('row-left-out', message, { place: this.at(this.repeatedHeaders[0]) }));
    }
    const short = this.shortRows.filter((line) => line <= lines[rows - 1]);
    if (short.length > 0) {
      const message = `The last cells of ${counted(short.length, 'row')} are absent, and are read as blank. Check that the file is whole.`;
      warnings.push(warning('short-row', message, { place: this.at(short[0]) }));
    }
    return storedTable(
      file,
      names,
      this.cells,
      {
        rows,
        problems: warnings,
        decimal: this.options.decimal,
        commaSeparated: this.separator === ',',
        placeOf: (row) => ({ file, line: lines[row] }),
      },
      merged,
    );
  }

  private cellsOf(row: number): RawCell[] {
    return this.cells.map((column) => column.at(row));
  }

  private at(line: number): DataPlace {
    return { file: this.file, line };
  }

  private start(): string[] {
    const { early } = this;
    if (early.length === 0) {
      const from = this.options.header ? ` from line ${this.options.header} on` : '';
      refuse(
        'empty-file',
        `${quoted(this.file)} is empty${from}. It needs a row of column names, and the data below it.`,
      );
    }
    const header = this.options.header ? 0 : findHeader(early);
    const { cells, line } = early[header];
    if (!this.options.header && filledIn(cells).every(isValue)) {
      const message = `${quoted(this.file)} starts with values, not column names. Add a row of names, or say where it is: header = ${line}.`;
      refuse('no-header', message, { place: this.at(line), fixes: [settingFix(`header = ${line}`)] });
    }
    const { names, next, skipped } = headerAt(early, header, this.options.header !== undefined);
    for (const row of skipped) {
      const setting = `header = ${row.line}`;
      const message = `Left out the row below the column names, which holds units or notes such as ${quoted(String(filledIn(row.cells).at(-1)))}. If it holds the names, add ${setting}.`;
      this.warnings.push(warning('row-left-out', message, { place: this.at(row.line), fixes: [settingFix(setting)] }));
    }
    this.periods = periodColumns(names, early.slice(next));
    [this.names, this.cells, this.early] = [names, names.map(() => new PackedCells()), []];
    for (const row of early.slice(next)) this.store(row, names);
    return names;
  }

  private store({ cells, line }: RawRow, names: readonly string[]): void {
    if (cells[0] === names[0] && names.every((name, index) => cells[index] === name)) {
      this.repeatedHeaders.push(line);
      return;
    }
    const label = totalLabelOf(cells, this.periods);
    if (label !== undefined) {
      this.totals.push({ label: String(label), line });
      return;
    }
    if (this.separator === undefined && cells.includes(UNCALCULATED))
      this.uncalculated ??= { column: cells.indexOf(UNCALCULATED), line };
    if (cells.length > names.length && filledIn(cells.slice(names.length)).length > 0) {
      const message = `This row has ${cells.length} cells, but the header has ${names.length}. Put double quotes around any cell that holds a ${quoted(this.separator ?? ',')}, or set header or separator.`;
      refuse('long-row', message, { place: this.at(line) });
    }
    if (cells.length < names.length && filledIn(names.slice(cells.length)).length > 0) this.shortRows.push(line);
    for (let column = 0; column < names.length; column++) this.cells[column].push(cells[column] ?? '');
    this.lines.push(line);
  }

  private rowsAboveFooter(names: readonly string[]): number {
    const warnings: Problem[] = [];
    let rows = this.lines.length;
    while (rows > 1 && rows > this.lines.length - MOST_FOOTER_ROWS) {
      const cells = this.cellsOf(rows - 1);
      const column = cells.findIndex((cell) => cell !== '');
      const first = cells[column];
      if (isValue(first) || this.occursAbove(column, rows - 1)) break;
      const isTotal = isTotalLabel(first);
      const alone = filledIn(cells).length === 1;
      const cutOff = this.shortRows.includes(this.lines[rows - 1]) || this.lines[rows - 1] > this.lines[rows - 2] + 1;
      if (!isTotal && !(alone && (names.length > 2 || cutOff))) break;
      const message = `Left out the ${isTotal ? 'totals row' : 'note'} below the data, ${quoted(String(first))}.`;
      warnings.unshift(warning('row-left-out', message, { place: this.at(this.lines[--rows]) }));
    }
    this.warnings.push(...warnings);
    return rows;
  }

  /** A brand may well be called Total. */
  private occursAbove(column: number, row: number): boolean {
    const cells = this.cells[column];
    const cell = cells.at(row);
    for (let above = row - 1; above >= 0; above--) if (cells.at(above) === cell) return true;
    return false;
  }
}
