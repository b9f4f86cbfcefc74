import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { readDelimited } from './read-delimited';
import type { DataTable, ReadOptions } from './table';

export const TABLE_ENDINGS = ['.csv', '.tsv', '.txt', '.xlsx', '.parquet'];

/** The content decides the format: exports are often named wrongly. */
export async function readTable(file: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<DataTable> {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  // These two are loaded only when needed: they would add a tenth of a second to every thread's start.
  if (start === 'PK\x03\x04') return (await import('./read-workbook')).readWorkbook(file, bytes, options);
  if (start === 'PAR1') return (await import('./read-parquet')).readParquet(file, bytes, options);
  if (start === '\xd0\xcf\x11\xe0') {
    refuse(
      'unreadable-file',
      `${quoted(file)} is an old (.xls) or password-protected workbook. Save it as plain xlsx.`,
    );
  }
  return readDelimited(file, bytes, options);
}
