import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join, resolve } from 'node:path';
import { messageOf, refuse } from '../common/problem';
import { listed, quoted } from '../common/words';
import { resolveBeside } from '../engine/disk-files';
import { saveResult } from '../engine/result-file';
import { asHtml } from '../report/as-html';
import { asWorkbook } from '../report/as-workbook';
import type { Result } from '../report/report';
import type { Table } from '../report/table';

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

/** Whole or not at all, as a result is. */
export async function writeWhole(path: string, content: Uint8Array): Promise<void> {
  await saveResult(path, content).catch((thrown: unknown) => {
    const reason =
      (thrown as NodeJS.ErrnoException).code === 'ENOENT' ? 'its folder does not exist' : messageOf(thrown);
    refuse(
      'cannot-save',
      `${quoted(path)} cannot be written: ${reason}. Close it if it is open, or choose another place.`,
    );
  });
}

/** The ending of `path` chooses the format. `resultPath` is where the result lies, beside its data as a rule. */
export async function exportResult(result: Result, resultPath: string, path: string): Promise<void> {
  const ending = extname(path).toLowerCase();
  if (!['.html', '.htm', '.xlsx'].includes(ending)) {
    refuse('unknown-format', `${quoted(path)} must end in .html or .xlsx. For CSV, use "demandlab table".`);
  }
  if (result.about.data.some(({ file }) => resolveBeside(resultPath, file) === resolve(path))) {
    refuse('cannot-save', `${quoted(path)} holds the data of this result, and would be lost. Choose another name.`);
  }
  await writeWhole(path, await (ending === '.xlsx' ? asWorkbook(result) : htmlOf(result)));
}
