import { messageOf, Refusal, refuse } from '../common/problem';
import { closest, listed, quoted } from '../common/words';
import { slimWorkbook } from './slim-workbook';
import { columnsNamed, type DataTable, type ReadOptions } from './table';
import { TableBuilder } from './table-builder';
import { rawCellOf } from './typed-cell';

interface Sheet {
  readonly name: string;
  readonly rows: readonly (readonly unknown[])[];
}

async function readSheets(file: string, bytes: Uint8Array): Promise<Sheet[]> {
  // Loaded only when needed, so that threads start quickly.
  const { default: readXlsxFile } = await import('read-excel-file/universal');
  try {
    const sheets = await readXlsxFile(slimWorkbook(file, bytes).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data }));
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    return refuse(
      'unreadable-file',
      `${quoted(file)} cannot be read as a workbook (${messageOf(thrown)}). Open it, and save it again as xlsx or CSV.`,
    );
  }
}

/** A cover sheet or a page of notes has no two rows of several cells. */
function holdsTable({ rows }: Sheet): boolean {
  return rows.filter((cells) => cells.filter((cell) => cell !== null).length > 1).length > 1;
}

function chooseSheet(file: string, sheets: readonly Sheet[], wanted: ReadOptions['sheet']): Sheet {
  const found = typeof wanted === 'number' ? sheets[wanted - 1] : wanted && columnsNamed(sheets, wanted)[0];
  if (found) return found;
  const names = sheets.map(({ name }) => name);
  if (wanted !== undefined) {
    const guess = closest(String(wanted), names);
    const advice = guess ? `Did you mean ${quoted(guess)}?` : `It has ${listed(names.map(quoted), { most: 12 })}.`;
    refuse('unknown-sheet', `${quoted(file)} has no sheet ${quoted(String(wanted))}. ${advice}`);
  }
  return sheets.find(holdsTable) ?? sheets[0] ?? { name: '', rows: [] };
}

export async function readWorkbook(file: string, bytes: Uint8Array, options: ReadOptions): Promise<DataTable> {
  const sheets = await readSheets(file, bytes);
  const sheet = chooseSheet(file, sheets, options.sheet);
  const builder = new TableBuilder(file, options);
  sheet.rows.forEach((cells, row) => builder.add(cells.map(rawCellOf), row + 1));
  const others = sheets.filter((other) => other !== sheet && holdsTable(other)).map(({ name }) => name);
  return { ...builder.finish(), sheet: { name: sheet.name, others } };
}
