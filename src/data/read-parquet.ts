import { describeBytes, LIMITS } from '../common/limits';
import { messageOf, Refusal, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { PackedCells } from './packed-cells';
import type { DataTable, ReadOptions } from './table';
import { storedTable } from './table-builder';
import { checkSize } from './table-size';
import { rawCellOf } from './typed-cell';

/** A 32-bit 3.19 widens to 3.190000057. The number that was saved is the short one. */
function shortened(value: unknown): unknown {
  if (typeof value !== 'number') return value;
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : value;
}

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
  // One column at a time, so that only one is ever held unpacked.
  for (const { element } of parquetSchema(metadata).children) {
    const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
    await parquetRead({ file, metadata, compressors, columns: [element.name], onChunk: (chunk) => chunks.push(chunk) });
    const packed = new PackedCells();
    for (const { columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
      for (let row = 0; row < columnData.length; row++) {
        packed.push(rawCellOf(element.type === 'FLOAT' ? shortened(columnData[row]) : columnData[row]));
      }
    }
    if (chunks.reduce((sum, { columnData }) => sum + columnData.length, 0) !== Number(metadata.num_rows))
      throw new Error(`${element.name} has the wrong number of rows`);
    names.push(element.name.trim());
    cells.push(packed);
  }
  return { names, cells, rows: Number(metadata.num_rows) };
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
  return storedTable(file, names, cells, { rows, warnings: [], decimal, commaSeparated: false, placeOf });
}
