import type { Row, Sheet } from 'write-excel-file/universal';
import { headlineText } from './headline';
import type { Check, Result } from './report';
import { cellAt, rowCount, type Cell, type ColumnFormat, type Table } from './table';
import { trustOf } from './trust';

/** Well inside a sheet's limits, and as much as opens in reasonable time. */
const MOST_CELLS = 1_000_000;
const MOST_COLUMNS = 16_000;
const MOST_CHARACTERS = 32_000;
const FORMATS: Partial<Record<ColumnFormat, string>> = { percent: '0.0%', integer: '#,##0' };

/** Typed as text, so it is never a formula. XML cannot hold most control characters. */
function textCell(text: string, style: { fontWeight?: 'bold'; wrap?: boolean } = {}): Row[number] {
  return {
    type: String,
    value: text.replace(/[^\P{Cc}\n\t]|\p{Cs}|[\ufffe\uffff]/gu, ' ').slice(0, MOST_CHARACTERS),
    alignVertical: 'top',
    ...style,
  };
}

function valueCell(cell: Cell, format: ColumnFormat): Row[number] {
  if (typeof cell === 'string') return textCell(cell);
  if (typeof cell !== 'number') return cell;
  return Number.isFinite(cell) ? { type: Number, value: cell, format: FORMATS[format] } : null;
}

const fits = (table: Table): boolean =>
  table.columns.length <= MOST_COLUMNS && rowCount(table) * table.columns.length <= MOST_CELLS;

function tableSheet(table: Table, sheet: string): Sheet<Blob> {
  const rows = Array.from({ length: rowCount(table) }, (_, row) =>
    table.columns.map((column) => valueCell(cellAt(column, row), column.format)),
  );
  const columns = table.columns.map(({ name, format, values }) => {
    const texts = format === 'text' ? Array.from(values.slice(0, 200), String) : [];
    return { width: Math.min(60, Math.max(11, ...[name, ...texts].map((text) => text.length + 2))) };
  });
  return {
    sheet,
    columns,
    stickyRowsCount: 1,
    data: [table.columns.map(({ name }) => textCell(name, { fontWeight: 'bold' })), ...rows],
  };
}

/** Sheets' names are short, differ in more than case, and lack some signs. */
function sheetNames(tables: readonly Table[]): string[] {
  const used = new Set(['report', 'history']);
  return tables.map(({ name }, at) => {
    const plain = name.replace(/[^\p{L}\p{N} _-]/gu, '_').slice(0, 31);
    const unique = plain === '' || used.has(plain.toLowerCase()) ? `${plain.slice(0, 26)} ${at + 1}` : plain;
    used.add(unique.toLowerCase());
    return unique;
  });
}

function reportSheet({ about, report }: Omit<Result, 'state'>, names: readonly string[]): Sheet<Blob> {
  const tooLarge = ' It is too large for a sheet: export it as CSV.';
  const { failed, cautions, notes, passed } = trustOf(report);
  const told =
    (what: string) =>
    ({ title, text }: Check): [string, Cell] =>
      title ? [what, `${title}: ${text}`] : ['Warning', text];
  const lines: [string, Cell][] = [
    ['Title', about.title],
    ...(report.headline ?? []).map((figure): [string, Cell] => [figure.label, headlineText(figure, report.naming)]),
    ...failed.map(told('Failed check')),
    ...report.findings.map((text): [string, Cell] => ['Finding', text]),
    ...cautions.map(told('Caution')),
    ...notes.map((text): [string, Cell] => ['Note', text]),
    ...passed.map(told('Passed check')),
    ...Object.entries(report.summary),
    ...report.tables.map((table, at): [string, Cell] => [
      `Sheet ${names[at]}`,
      `${table.title}. ${table.caption ?? ''}${fits(table) ? '' : tooLarge}`,
    ]),
    ...about.data.map(({ file, bytes, sha256 }): [string, Cell] => [
      'Data',
      `${file}, ${bytes} bytes, SHA-256 ${sha256}`,
    ]),
    ['Model', about.model],
    ['Seed', about.seed],
    ['Made by', `Demandlab ${about.productVersion}`],
    ['Spec', about.spec.replaceAll('\r', '')],
  ];
  const data = lines.map(([what, cell]) => [
    textCell(what, { fontWeight: 'bold' }),
    typeof cell === 'string' ? textCell(cell, { wrap: true }) : valueCell(cell, 'number'),
  ]);
  return { sheet: 'Report', columns: [{ width: 28 }, { width: 110 }], data };
}

/** A first sheet with the findings and where they came from, and then a sheet for each table. */
export async function asWorkbook(result: Omit<Result, 'state'>): Promise<Uint8Array> {
  const { default: writeXlsxFile } = await import('write-excel-file/universal');
  const { tables } = result.report;
  const names = sheetNames(tables);
  const sheets = [
    reportSheet(result, names),
    ...tables.flatMap((table, at) => (fits(table) ? [tableSheet(table, names[at])] : [])),
  ];
  return new Uint8Array(await (await writeXlsxFile(sheets).toBlob()).arrayBuffer());
}
