import { describeBytes, LIMITS } from '../common/limits';
import { messageOf, Refusal, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { PackedCells } from './packed-cells';
import { columnReading, pandasColumns } from './parquet-values';
import type { DataTable, ReadOptions } from './table';
import { storedTable } from './table-builder';
import { checkSize } from './table-size';

async function readColumns(
  name: string,
  bytes: Uint8Array,
): Promise<{ names: string[]; cells: PackedCells[]; rows: number }> {
  // Loaded only when needed, so that threads start quickly.
  const { compressors } = await import('hyparquet-compressors');
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet/src/index.js');
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  checkSize(name, Number(metadata.num_rows), parquetSchema(metadata).children.length);
  const unpacked = metadata.row_groups.reduce((sum, group) => sum + Number(group.total_byte_size), 0);
  if (unpacked > LIMITS.unpackedParquetBytes) {
    const limit = describeBytes(LIMITS.unpackedParquetBytes);
    refuse('too-large', `${quoted(name)} unpacks to more than the limit of ${limit}. Remove columns or rows.`);
  }
  const [names, cells]: [string[], PackedCells[]] = [[], []];
  const [rows, pandas] = [Number(metadata.num_rows), pandasColumns(metadata)];
  // One column at a time, so that only one is ever held unpacked.
  for (const { element: saved } of parquetSchema(metadata).children) {
    const { element, read } = columnReading(saved, pandas);
    const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
    if (element) {
      const schema = metadata.schema.map((one) => (one === saved ? element : one));
      const how = { metadata: { ...metadata, schema }, compressors, utf8: false };
      await parquetRead({ file, ...how, columns: [saved.name], onChunk: (chunk) => chunks.push(chunk) });
    } else chunks.push({ rowStart: 0, columnData: { length: rows } });
    const packed = new PackedCells();
    for (const { columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
      for (let row = 0; row < columnData.length; row++) packed.push(read(columnData[row]));
    }
    if (chunks.reduce((sum, { columnData }) => sum + columnData.length, 0) !== rows)
      throw new Error(`${saved.name} has the wrong number of rows`);
    names.push(saved.name.trim());
    cells.push(packed);
  }
  return { names, cells, rows };
}

export async function readParquet(file: string, bytes: Uint8Array, { decimal }: ReadOptions): Promise<DataTable> {
  const { names, cells, rows } = await readColumns(file, bytes).catch((thrown: unknown) => {
    if (thrown instanceof Refusal) throw thrown;
    return refuse(
      'unreadable-file',
      `${quoted(file)} cannot be read as Parquet (${messageOf(thrown)}). Export it again.`,
    );
  });
  const placeOf: DataTable['placeOf'] = (row) => ({ file, line: row + 1 });
  return storedTable(file, names, cells, { rows, problems: [], decimal, commaSeparated: false, placeOf });
}
