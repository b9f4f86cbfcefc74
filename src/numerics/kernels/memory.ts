// The thread's one WebAssembly memory. Chromium and Electron allow only 124 in a process, whatever their size.

// TypeScript keeps these types in its DOM library, which the rest of the source must not see.
interface Memory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}
declare const WebAssembly: { Memory: new (size: { initial: number; maximum: number; shared: true }) => Memory };

const PAGE = 65536;
/** 4 GB, which is all that an address reaches. */
const MOST_PAGES = 65536;
/** Each kernel's constants have a place of their own in these. scripts/build-kernels.mjs hands the places out. */
const STATIC_PAGES = 16;
/** A cache line. */
const ALIGNMENT = 64;

/** From one byte up to but not including another. */
export interface Block {
  readonly from: number;
  readonly to: number;
}

let memory: Memory | undefined;
/** In order of address. The last runs to the end of the address space. */
const gaps = [{ from: STATIC_PAGES * PAGE, to: MOST_PAGES * PAGE }];
/** Nothing from here on has been handed out yet, so it holds zeros. */
let untouched = gaps[0].from;

/**
 * No other thread sees it. It is declared as shared because only such a memory grows without detaching its views. So a view
 * that is sent to another thread is not copied: send a `slice`.
 */
export function threadMemory(): Memory {
  return (memory ??= new WebAssembly.Memory({ initial: STATIC_PAGES, maximum: MOST_PAGES, shared: true }));
}

/** Zeros, in the first gap that has room. */
export function allocate(bytes: number): Block {
  const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  const place = gaps.findIndex(({ from, to }) => to - from > size || (to - from === size && to < MOST_PAGES * PAGE));
  if (place < 0) throw new RangeError('This model needs more than the 4 GB that a thread can hold. Use less data.');
  const { from } = gaps[place];
  const to = from + size;
  const pages = threadMemory().buffer.byteLength / PAGE;
  // Growing is slow, and pages cost nothing until they are touched.
  if (to > pages * PAGE) threadMemory().grow(Math.min(Math.ceil((1.25 * to) / PAGE), MOST_PAGES) - pages);
  if (to === gaps[place].to) gaps.splice(place, 1);
  else gaps[place].from = to;
  if (from < untouched) new Float64Array(threadMemory().buffer, from, (Math.min(to, untouched) - from) / 8).fill(0);
  untouched = Math.max(untouched, to);
  return { from, to };
}

export function free({ from, to }: Block): void {
  const next = gaps.findIndex((gap) => gap.from >= to);
  if (gaps[next].from === to) gaps[next].from = from;
  else gaps.splice(next, 0, { from, to });
  if (gaps[next - 1]?.to === from) gaps[next - 1].to = gaps.splice(next, 1)[0].to;
}
