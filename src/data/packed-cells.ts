/** Text, or a number from a file that stores numbers as such. */
export type RawCell = string | number;

const CHUNK = 4096;

interface Chunk {
  readonly text: string;
  readonly ends: Uint32Array;
  /** NaN where the cell is text. */
  readonly numbers?: Float64Array;
}

/** A column's cells in a few long strings: a string for each of millions of cells takes five times the memory. */
export class PackedCells {
  private readonly chunks: Chunk[] = [];
  private pending: RawCell[] = [];

  push(cell: RawCell): void {
    if (this.pending.push(cell) === CHUNK) this.pack();
  }

  at(row: number): RawCell {
    const chunk = this.chunks[Math.floor(row / CHUNK)] as Chunk | undefined;
    const index = row % CHUNK;
    if (!chunk) return this.pending[index];
    if (chunk.numbers && !Number.isNaN(chunk.numbers[index])) return chunk.numbers[index];
    return chunk.text.slice(index === 0 ? 0 : chunk.ends[index - 1], chunk.ends[index]);
  }

  /** A copy without the rows before `first`. */
  from(first: number): PackedCells {
    const copy = new PackedCells();
    for (let row = first; row < CHUNK * this.chunks.length + this.pending.length; row++) copy.push(this.at(row));
    return copy;
  }

  private pack(): void {
    const cells = this.pending;
    const ends = new Uint32Array(CHUNK);
    let numbers: Float64Array | undefined;
    for (let index = 0, end = 0; index < CHUNK; index++) {
      const cell = cells[index];
      if (typeof cell === 'string') end += cell.length;
      else {
        (numbers ??= new Float64Array(CHUNK).fill(NaN))[index] = cell;
        cells[index] = '';
      }
      ends[index] = end;
    }
    this.chunks.push({ text: cells.join(''), ends, numbers });
    this.pending = [];
  }
}
