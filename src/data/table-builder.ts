// Turns the rows of a text file or a sheet into a table: finds the header, and sets aside what is not data.
import { refuse, warning, type DataPlace, type Problem } from '../common/problem';
import { counted, quoted } from '../common/words';
import { filledIn, findHeader, isValue, type RawRow } from './find-header';
import { PackedCells, type RawCell } from './packed-cells';
import { StoredColumn, type StoredFile } from './stored-column';
import type { DataTable, ReadOptions } from './table';
import { checkSize } from './table-size';

const ROWS_TO_FIND_HEADER = 200;
const MOST_FOOTER_ROWS = 20;
const TOTAL =
  /^(?:(?:grand|overall)\s+)?(?:totals?|sum|summe|gesamt\w*|totale|totaal|total général|average|mean)\s*(?::|\(.*\))?$/i;

export function storedTable(
  file: string,
  names: readonly string[],
  cells: readonly PackedCells[],
  about: Omit<StoredFile, 'columns'> & Pick<DataTable, 'warnings'>,
): DataTable {
  if (about.rows === 0) refuse('empty-file', `${quoted(file)} has column names but no rows. Save the data below them.`);
  const columns: StoredColumn[] = [];
  const stored = { ...about, columns };
  names.forEach((name, index) => name !== '' && columns.push(new StoredColumn(name, cells[index], stored)));
  return { file, ...stored };
}

export class TableBuilder {
  private early: RawRow[] = [];
  private names?: string[];
  private cells: PackedCells[] = [];
  private readonly lines: number[] = [];
  private readonly repeatedHeaders: number[] = [];
  private readonly shortRows: number[] = [];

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

  finish(): DataTable {
    const names = this.names ?? this.start();
    const { file, lines } = this;
    const warnings: Problem[] = [];
    const rows = this.rowsAboveFooter(names, warnings);
    if (this.repeatedHeaders.length > 0) {
      const message = `Left out ${counted(this.repeatedHeaders.length, 'row')} that only repeat the column names.`;
      warnings.push(warning('row-left-out', message, { place: this.at(this.repeatedHeaders[0]) }));
    }
    const short = this.shortRows.filter((line) => line <= lines[rows - 1]);
    if (short.length > 0) {
      const message = `The last cells of ${counted(short.length, 'row')} are absent, and are read as blank. Check that the file is whole.`;
      warnings.push(warning('short-row', message, { place: this.at(short[0]) }));
    }
    return storedTable(file, names, this.cells, {
      rows,
      warnings,
      decimal: this.options.decimal,
      commaSeparated: this.separator === ',',
      placeOf: (row) => ({ file, line: lines[row] }),
    });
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
      refuse('no-header', message, { place: this.at(line) });
    }
    const names = cells.map((cell) => String(cell).replace(/\s+/g, ' '));
    [this.names, this.cells, this.early] = [names, names.map(() => new PackedCells()), []];
    for (const row of early.slice(header + 1)) this.store(row, names);
    return names;
  }

  private store({ cells, line }: RawRow, names: readonly string[]): void {
    if (cells[0] === names[0] && names.every((name, index) => cells[index] === name)) {
      this.repeatedHeaders.push(line);
      return;
    }
    if (cells.length > names.length && filledIn(cells.slice(names.length)).length > 0) {
      const message = `This row has ${cells.length} cells, but the header has ${names.length}. Put double quotes around any cell that holds a ${quoted(this.separator ?? ',')}, or set header or separator.`;
      refuse('long-row', message, { place: this.at(line) });
    }
    if (cells.length < names.length && filledIn(names.slice(cells.length)).length > 0) this.shortRows.push(line);
    for (let column = 0; column < names.length; column++) this.cells[column].push(cells[column] ?? '');
    this.lines.push(line);
  }

  private rowsAboveFooter(names: readonly string[], warnings: Problem[]): number {
    let rows = this.lines.length;
    while (rows > 1 && rows > this.lines.length - MOST_FOOTER_ROWS) {
      const cells = this.cells.map((column) => column.at(rows - 1));
      const column = cells.findIndex((cell) => cell !== '');
      const first = cells[column];
      if (isValue(first) || this.occursAbove(column, rows - 1)) break;
      const isTotal = TOTAL.test(String(first));
      const alone = filledIn(cells).length === 1;
      const cutOff = this.shortRows.includes(this.lines[rows - 1]) || this.lines[rows - 1] > this.lines[rows - 2] + 1;
      if (!isTotal && !(alone && (names.length > 2 || cutOff))) break;
      const message = `Left out the ${isTotal ? 'totals row' : 'note'} below the data, ${quoted(String(first))}.`;
      warnings.unshift(warning('row-left-out', message, { place: this.at(this.lines[--rows]) }));
    }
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
