import type { Sheet } from 'write-excel-file/universal';
import { headlineText } from './headline';
import { labelOf, UNNAMED, type Naming } from './naming';
import type { Check, Result } from './report';
import { formatOfKey, keyInWords } from './summary-figures';
import { rowCount, type Cell, type ColumnFormat, type Table } from './table';
import { trustOf } from './trust';
import { cellsOf, textCell, valueCell } from './workbook-cells';

/** Well inside a sheet's limits, and as much as opens in reasonable time. */
const MOST_CELLS = 1_000_000;
const MOST_COLUMNS = 16_000;

type Line = [what: string, cell: Cell, format?: ColumnFormat];

const fits = (table: Table): boolean =>
  table.columns.length <= MOST_COLUMNS && rowCount(table) * table.columns.length <= MOST_CELLS;

/** Several columns may be headed "Lower 90%", which is clear only while they stand in order. */
function headingsOf({ columns }: Table, naming: Naming): string[] {
  const uses = new Map<string, number>();
  for (const { label } of columns) uses.set(label, (uses.get(label) ?? 0) + 1);
  return columns.map(({ name, label }) => {
    if (uses.get(label) === 1) return labelOf(naming, label);
    const of = name.replace(/(?:Lower|Upper)$/, '').replace(/^(?:lower|upper)$/, 'estimate');
    const owner = of === name ? undefined : columns.find((column) => column.name === of);
    return `${labelOf(naming, owner?.label ?? keyInWords(name))}: ${label}`;
  });
}

function tableSheet(table: Table, sheet: string, naming: Naming): Sheet<Blob> {
  const [headings, readers] = [headingsOf(table, naming), table.columns.map((column) => cellsOf(column, naming))];
  const rows = Array.from({ length: rowCount(table) }, (_, row) => readers.map((cellIn) => cellIn(row)));
  const columns = table.columns.map(({ format, values }, at) => {
    const texts = format === 'text' ? Array.from(values.slice(0, 200), (cell) => labelOf(naming, String(cell))) : [];
    return {
      width: Math.min(60, Math.max(14, ...[headings[at].slice(0, 24), ...texts].map((text) => text.length + 2))),
    };
  });
  const head = headings.map((heading) => textCell(heading, { fontWeight: 'bold', wrap: true }));
  return { sheet, columns, stickyRowsCount: 1, data: [head, ...rows] };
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
    ({ title, text }: Check): Line =>
      title ? [what, `${title}: ${text}`] : ['Warning', text];
  const lines: Line[] = [
    ['Title', about.title],
    ...(about.group === undefined ? [] : [['Group', about.group] satisfies Line]),
    ...(report.headline ?? []).map((figure): Line => [figure.label, headlineText(figure, report.naming)]),
    ...failed.map(told('Failed check')),
    ...report.findings.map((text): Line => ['Finding', text]),
    ...cautions.map(told('Caution')),
    ...notes.map((text): Line => ['Note', text]),
    ...passed.map(told('Passed check')),
    ...Object.entries(report.summary).map(([key, cell]): Line => [
      keyInWords(key),
      cell,
      formatOfKey(key, Number(cell)),
    ]),
    ...report.tables.map((table, at): Line => [
      `Sheet ${names[at]}`,
      `${table.title}. ${table.caption ?? ''}${fits(table) ? '' : tooLarge}`,
    ]),
    ...about.data.map(({ file, bytes, sha256 }): Line => ['Data', `${file}, ${bytes} bytes, SHA-256 ${sha256}`]),
    ['Model', about.model],
    ['Seed', about.seed],
    ['Made by', `Demandlab ${about.productVersion}`],
    ['Spec', about.spec.replaceAll('\r', '')],
  ];
  const data = lines.map(([what, cell, format = 'text']) => [
    textCell(what, { fontWeight: 'bold', wrap: true }),
    typeof cell === 'string' ? textCell(cell, { wrap: true }) : valueCell(cell, format, 'left'),
  ]);
  return { sheet: 'Report', columns: [{ width: 34 }, { width: 110 }], data };
}

/** A first sheet with the findings and where they came from, and then a sheet for each table. */
export async function asWorkbook(result: Omit<Result, 'state'>): Promise<Uint8Array> {
  const { default: writeXlsxFile } = await import('write-excel-file/universal');
  const { tables, naming = UNNAMED } = result.report;
  const names = sheetNames(tables);
  const sheets = [
    reportSheet(result, names),
    ...tables.flatMap((table, at) => (fits(table) ? [tableSheet(table, names[at], naming)] : [])),
  ];
  return new Uint8Array(await (await writeXlsxFile(sheets).toBlob()).arrayBuffer());
}
