// Runs a kernel: NAME.as.ts, which the build compiles to built/NAME.ts. Kernels take addresses: pass `view.byteOffset`.

// TypeScript keeps these types in its DOM library, which the rest of the source must not see.
interface Memory {
  readonly buffer: ArrayBuffer;
}
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number; maximum: number }) => Memory;
  Instance: new (module: object, imports: { env: { memory: Memory } }) => { exports: unknown };
};

const PAGE = 65536;
const VECTOR = 16;
/** How far past the last array a kernel may read. */
const OVERREAD = 2 * VECTOR;

/** Arrays in a kernel's memory, by name, with their lengths. */
export interface Layout<Float extends string, Int extends string> {
  readonly floats: Readonly<Record<Float, number>>;
  readonly ints?: Readonly<Record<Int, number>>;
}

/** One instance of a kernel with a memory of its own. The arrays start as zeros, on 16-byte boundaries. */
export interface Workspace<Exports, Float extends string, Int extends string = never> {
  readonly run: Exports;
  readonly floats: Readonly<Record<Float, Float64Array>>;
  readonly ints: Readonly<Record<Int, Int32Array>>;
}

export class Kernel<Exports> {
  private module?: object;

  /** Compiles on first use, so importing a kernel costs nothing. */
  constructor(private readonly base64: string) {}

  /** The memory never grows: growing would detach the views and slow every typed array of the thread. */
  open<Float extends string, Int extends string = never>(layout: Layout<Float, Int>): Workspace<Exports, Float, Int> {
    // The first page is left to the module's static data.
    let end = PAGE;
    const place = (lengths: Readonly<Record<string, number>>, width: number): [string, number, number][] =>
      Object.entries(lengths).map(([name, length]) => {
        const offset = end;
        end += Math.ceil((length * width) / VECTOR) * VECTOR;
        return [name, offset, length];
      });
    const floats = place(layout.floats, 8);
    const ints = place(layout.ints ?? {}, 4);
    this.module ??= compile(this.base64);
    const { exports, buffer } = instantiate(this.module, Math.ceil((end + OVERREAD) / PAGE));
    return {
      run: exports,
      floats: Object.fromEntries(floats.map(([name, at, length]) => [name, new Float64Array(buffer, at, length)])),
      ints: Object.fromEntries(ints.map(([name, at, length]) => [name, new Int32Array(buffer, at, length)])),
    } as Workspace<Exports, Float, Int>;
  }
}

function compile(base64: string): object {
  const module = new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
  // Fails to link where static data outgrows its page, and would lie under the arrays. Put such tables in the layout.
  instantiate(module, 1);
  return module;
}

function instantiate(module: object, pages: number): { exports: unknown; buffer: ArrayBuffer } {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { exports: new WebAssembly.Instance(module, { env: { memory } }).exports, buffer: memory.buffer };
}
