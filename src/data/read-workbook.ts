import type { CellObject, WorkSheet } from '@e965/xlsx';
import { messageOf, Refusal, refuse, settingFix, warning, type Problem } from '../common/problem';
import { closest, counted, listed, quoted } from '../common/words';
import { DAY, SERIAL_1970 } from './days';
import type { RawCell } from './packed-cells';
import { slimWorkbook } from './slim-workbook';
import { columnsNamed, type DataTable, type ReadOptions } from './table';
import { TableBuilder } from './table-builder';
import { clockText, rawCellOf, UNCALCULATED } from './typed-cell';

type Cell = CellObject | undefined;

interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  readonly rows: readonly (Cell[] | undefined)[];
  /** A chart has none. */
  readonly layout?: WorkSheet;
}

interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly valueOf: (cell: Cell) => RawCell;
}

/** The days by which the serials of a workbook that counts from 1904 are lower. */
const FROM_1904 = 1462;

async function open(file: string, bytes: Uint8Array): Promise<Workbook> {
  // Loaded only when needed, so that threads start quickly.
  const { default: xlsx } = await import('@e965/xlsx/dist/xlsx.mini.min.js');
  const { zip, charts, uncalculated } = slimWorkbook(file, bytes);
  const book = xlsx.read(zip, {
    type: 'buffer',
    dense: true,
    cellNF: true,
    // Which rows are hidden comes with the styles.
    cellStyles: true,
    cellFormula: uncalculated,
    cellHTML: false,
    cellText: false,
  });
  const sheets = book.SheetNames.map((name, index): Sheet => {
    const layout = Object.hasOwn(book.Sheets, name) ? book.Sheets[name] : undefined;
    const rows = layout?.['!type'] === 'chart' ? [] : (layout?.['!data'] ?? []);
    return { name, hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden), rows, layout };
  });
  // The library passes over a sheet that it cannot read, and the next must not be taken for it.
  const unread = sheets.filter(({ layout }) => !layout || layout['!type'] === 'chart');
  if (unread.length > charts) throw new Error(`its sheet ${quoted(unread[0].name)} is damaged`);

  const origin = SERIAL_1970 - (book.Workbook?.WBProps?.date1904 ? FROM_1904 : 0);
  const formats = new Map<string, boolean>();
  function showsDate(format: string): boolean {
    // A time of day or a duration stays a number.
    const isDate = (): boolean =>
      (xlsx.SSF as { is_date(format: string): boolean }).is_date(format) &&
      /[dy]|mmm|e\W*m/i.test(format.replace(/"[^"]*"|\[[^\]]*\]/g, ''));
    return formats.get(format) ?? formats.set(format, isDate()).get(format) ?? false;
  }
  function valueOf(cell: Cell): RawCell {
    if (!cell || cell.t === 'e' || cell.t === 'z') return '';
    const isDate = typeof cell.v === 'number' && typeof cell.z === 'string' && showsDate(cell.z);
    return isDate ? clockText(Math.round((Number(cell.v) - origin) * DAY)) : rawCellOf(cell.v);
  }
  return { sheets, valueOf };
}

/** A cover sheet or a page of notes has no two rows of several cells. */
function holdsTable({ rows }: Sheet): boolean {
  let found = 0;
  return rows.some((cells) => (cells ?? []).filter((cell) => cell?.v !== undefined).length > 1 && ++found > 1);
}

function chooseSheet(file: string, sheets: readonly Sheet[], wanted: ReadOptions['sheet']): Sheet {
  const found = typeof wanted === 'number' ? sheets[wanted - 1] : wanted && columnsNamed(sheets, wanted)[0];
  if (found) return found;
  const names = sheets.map(({ name }) => name);
  if (wanted !== undefined) {
    const guess = closest(String(wanted), names);
    const advice = guess ? `Did you mean ${quoted(guess)}?` : `It has ${listed(names.map(quoted), { most: 12 })}.`;
    const fixes = (guess ? [guess] : names.slice(0, 12)).map((name) => ({
      ...settingFix(`sheet = ${JSON.stringify(name)}`),
      title: `Change to ${quoted(name)}`,
    }));
    refuse('unknown-sheet', `${quoted(file)} has no sheet ${quoted(String(wanted))}. ${advice}`, { fixes });
  }
  const visible = sheets.filter(({ hidden }) => !hidden);
  const first = visible.find(holdsTable) ?? sheets.find(holdsTable) ?? visible.find(({ rows }) => rows.length > 0);
  return first ?? { name: '', hidden: false, rows: [] };
}

/** A program that writes formulas leaves their results empty or zero, until a spreadsheet opens the file. */
function markUncalculated({ rows }: Sheet): void {
  const formulas = new Map<number, CellObject[]>();
  for (const cells of rows) {
    cells?.forEach((cell, column) => {
      if (!cell || !(cell.f ?? cell.F)) return;
      if (!formulas.has(column)) formulas.set(column, []);
      formulas.get(column)?.push(cell);
    });
  }
  for (const cells of formulas.values())
    if (cells.every(({ v }) => !v)) for (const cell of cells) Object.assign(cell, { t: 's', v: UNCALCULATED });
}

/**
 * Gives each row of a merged cell its value. Returns the columns in which that is a number, by their first such
 * line: a price holds for each of its rows, but a budget is for all of them together.
 */
function fillMerged({ rows, layout }: Sheet, valueOf: Workbook['valueOf']): Map<number, number> {
  const numbers = new Map<number, number>();
  for (const { s: start, e: end } of layout?.['!merges'] ?? []) {
    const cell = rows[start.r]?.[start.c];
    const value = valueOf(cell);
    for (let row = start.r + 1; value !== '' && row <= end.r && row < rows.length; row++) {
      const cells = rows[row];
      // Filling stops at a cell with a value of its own, so that no cell is visited twice.
      if (cells && valueOf(cells[start.c]) !== '') break;
      if (!cells?.some((other) => other?.v !== undefined)) break;
      cells[start.c] = cell;
      const isYear = Number.isInteger(value) && Number(value) >= 1900 && Number(value) <= 2100;
      if (typeof value === 'number' && start.c > 0 && !isYear && !numbers.has(start.c)) numbers.set(start.c, row);
    }
  }
  return numbers;
}

function noticesOf(table: DataTable, sheet: Sheet, wanted: ReadOptions['sheet']): Problem[] {
  const notices: Problem[] = [];
  if (sheet.hidden && wanted === undefined) {
    const setting = `sheet = ${JSON.stringify(sheet.name)}`;
    const message = `Read the hidden sheet ${quoted(sheet.name)}, since no other holds a table. Add ${setting} to confirm it.`;
    notices.push(warning('hidden-sheet', message, { fixes: [settingFix(setting)] }));
  }
  const about = sheet.layout?.['!rows'];
  const places = about ? Array.from({ length: table.rows }, (_, row) => table.placeOf(row)) : [];
  const hidden = places.filter(({ line }) => about?.[line - 1]?.hidden);
  if (hidden.length > 0) {
    const message = `Read ${counted(hidden.length, 'row')} that the sheet hides or filters out, along with the rest. To leave rows out, use where.`;
    notices.push(warning('hidden-rows', message, { place: hidden[0] }));
  }
  return notices;
}

export async function readWorkbook(file: string, bytes: Uint8Array, options: ReadOptions): Promise<DataTable> {
  const { sheets, valueOf } = await open(file, bytes).catch((thrown: unknown) => {
    if (thrown instanceof Refusal) throw thrown;
    return refuse(
      'unreadable-file',
      `${quoted(file)} cannot be read as a workbook (${messageOf(thrown)}). Open it, and save it again as xlsx or CSV.`,
    );
  });
  const sheet = chooseSheet(file, sheets, options.sheet);
  markUncalculated(sheet);
  const merged = fillMerged(sheet, valueOf);
  const widthOf = (cells: Cell[] = []): number => cells.findLastIndex((cell) => cell?.v !== undefined) + 1;
  const length = sheet.rows.reduce((most, cells) => Math.max(most, widthOf(cells)), 0);
  const builder = new TableBuilder(file, options);
  sheet.rows.forEach((cells = [], row) => {
    if (widthOf(cells) > 0)
      builder.add(
        Array.from({ length }, (_, column) => valueOf(cells[column])),
        row + 1,
      );
  });
  const table = builder.finish(merged);
  const others = sheets.filter((other) => other !== sheet && !other.hidden && holdsTable(other));
  return {
    ...table,
    problems: [...table.problems, ...noticesOf(table, sheet, options.sheet)],
    sheet: { name: sheet.name, others: others.map(({ name }) => name) },
  };
}
