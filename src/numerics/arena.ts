// Where a function's arrays come from. With ordinary arrays, a bootstrap spends a fifth of its time collecting garbage.

export interface Allocator {
  /** Zeros. */
  floats(length: number): Float64Array;
}

export const HEAP: Allocator = { floats: (length) => new Float64Array(length) };

export function copyOf(values: Float64Array, memory: Allocator): Float64Array {
  const copy = memory.floats(values.length);
  copy.set(values);
  return copy;
}

const MOST_FLOATS = 2 ** 21;

/** Hands out views of one block, which last until `reset`. What does not fit is an ordinary array. */
export class Arena implements Allocator {
  private block = new ArrayBuffer(0);
  private used = 0;

  floats(length: number): Float64Array {
    const first = this.used;
    this.used += length;
    if (8 * this.used > this.block.byteLength) return new Float64Array(length);
    return new Float64Array(this.block, 8 * first, length).fill(0);
  }

  /** Takes all its arrays back, and grows the block to hold as many next time. */
  reset(): void {
    if (this.block.byteLength < 8 * Math.min(this.used, MOST_FLOATS))
      this.block = new ArrayBuffer(8 * Math.min(Math.ceil(1.2 * this.used), MOST_FLOATS));
    this.used = 0;
  }
}
