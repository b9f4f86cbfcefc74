// Short-lived arrays from one block of memory. A bootstrap would otherwise allocate gigabytes, and spend a fifth of its
// time collecting them.

const MOST_FLOATS = 2 ** 21;
let block = new ArrayBuffer(0);
/** Absent outside `withScratch`. */
let asked: number | undefined;

/** Zeros. Within `withScratch` they last only until it returns, and outside it they are an ordinary array. */
export function scratchFloats(length: number): Float64Array {
  if (asked === undefined) return new Float64Array(length);
  const first = asked;
  asked += length;
  return 8 * asked > block.byteLength ? new Float64Array(length) : new Float64Array(block, 8 * first, length).fill(0);
}

export function scratchCopy(values: Float64Array): Float64Array {
  const copy = scratchFloats(values.length);
  copy.set(values);
  return copy;
}

/** `work` must keep no array that it did not allocate itself: many of the numerical functions return scratch. */
export function withScratch(work: () => void): void {
  if (asked !== undefined) return work();
  asked = 0;
  try {
    work();
  } finally {
    if (block.byteLength < 8 * Math.min(asked, MOST_FLOATS))
      block = new ArrayBuffer(8 * Math.min(2 * asked, MOST_FLOATS));
    asked = undefined;
  }
}
