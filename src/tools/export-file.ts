import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { refuse } from '../common/problem';
import { listed, quoted } from '../common/words';
import { csvPieces } from '../report/as-csv';
import { asHtml } from '../report/as-html';
import { asWorkbook } from '../report/as-workbook';
import type { Result } from '../report/report';
import type { Table } from '../report/table';
import { DISK } from './disk';
import { writeGuarded } from './guard';

export function tableNamed({ report }: Result, name: string): Table {
  const found = report.tables.find((table) => table.name === name);
  if (found) return found;
  const names = listed(
    report.tables.map((table) => table.name),
    { most: Infinity, last: 'or' },
  );
  return refuse('unknown-table', `This result has no table ${quoted(name)}. Use ${names}.`);
}

async function htmlOf(result: Result): Promise<Uint8Array> {
  // Every bundle lies beside these two.
  const [script, style] = await Promise.all(
    ['page.js', 'page.css'].map((name) => readFile(join(__dirname, name), 'utf8')),
  );
  return Buffer.from(
    asHtml(result, { script, style, scriptSha256: createHash('sha256').update(script).digest('base64') }),
  );
}

export type ExportFormat = 'html' | 'xlsx' | { readonly table: string };

export async function contentOf(result: Result, format: ExportFormat): Promise<Uint8Array> {
  if (format === 'html') return htmlOf(result);
  if (format === 'xlsx') return asWorkbook(result);
  // The mark tells Excel that this is UTF-8.
  return Buffer.concat(['\ufeff', ...csvPieces(tableNamed(result, format.table))].map((text) => Buffer.from(text)));
}

/** The ending of `path` chooses the format. `resultPath` is where the result lies, beside its data as a rule. */
export async function exportResult(result: Result, resultPath: string, path: string): Promise<void> {
  const ending = extname(path).toLowerCase();
  if (!['.html', '.htm', '.xlsx'].includes(ending)) {
    refuse('unknown-format', `${quoted(path)} must end in .html or .xlsx. For CSV, use "demandlab table".`);
  }
  const { spec, data } = result.about;
  const content = await contentOf(result, ending === '.xlsx' ? 'xlsx' : 'html');
  await writeGuarded(DISK, path, content, { path: resultPath, spec, data });
}
