import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { readDelimited } from './read-delimited';
import { readParquet } from './read-parquet';
import { readWorkbook } from './read-workbook';
import type { DataTable, ReadOptions } from './table';

export const TABLE_ENDINGS = ['.csv', '.tsv', '.txt', '.xlsx', '.parquet'];

/** The content decides the format: exports are often named wrongly. */
export async function readTable(file: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<DataTable> {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === 'PK\x03\x04') return readWorkbook(file, bytes, options);
  if (start === 'PAR1') return readParquet(file, bytes, options);
  if (start === '\xd0\xcf\x11\xe0') {
    refuse(
      'unreadable-file',
      `${quoted(file)} is an old (.xls) or password-protected workbook. Save it as plain xlsx.`,
    );
  }
  return readDelimited(file, bytes, options);
}
