// Runs a kernel: NAME.as.ts, which the build compiles to built/NAME.ts. Kernels take addresses: pass `view.byteOffset`.
import { allocate, free, threadMemory } from './memory';
import { closeWithCaller } from './scope';

// TypeScript keeps these types in its DOM library, which the rest of the source must not see.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: { env: { memory: object } }) => { exports: Record<string, unknown> };
};

const VECTOR = 16;
/** How far past the last array a kernel may read. */
const OVERREAD = 2 * VECTOR;

/** Arrays in a kernel's memory, by name, with their lengths. */
export interface Layout<Float extends string, Int extends string> {
  readonly floats: Readonly<Record<Float, number>>;
  readonly ints?: Readonly<Record<Int, number>>;
}

/** One instance of a kernel, with arrays of its own in the thread's memory. They start as zeros, on 16-byte boundaries. */
export interface Workspace<Exports, Float extends string, Int extends string = never> {
  readonly run: Exports;
  readonly floats: Readonly<Record<Float, Float64Array>>;
  readonly ints: Readonly<Record<Int, Int32Array>>;
}

function closed(): never {
  throw new Error('A workspace was used after the work that opened it had ended.');
}

export class Kernel<Exports> {
  private module?: object;

  /** Compiles on first use, so importing a kernel costs nothing. */
  constructor(private readonly base64: string) {}

  /** The workspace lasts as long as the task, fit or what-if that opens it: see scope.ts. */
  open<Float extends string, Int extends string = never>(layout: Layout<Float, Int>): Workspace<Exports, Float, Int> {
    let end = 0;
    const place = (lengths: Readonly<Record<string, number>>, width: number): [string, number, number][] =>
      Object.entries(lengths).map(([name, length]) => {
        const offset = end;
        end += Math.ceil((length * width) / VECTOR) * VECTOR;
        return [name, offset, length];
      });
    const floats = place(layout.floats, 8);
    const ints = place(layout.ints ?? {}, 4);
    this.module ??= new WebAssembly.Module(Uint8Array.from(atob(this.base64), (character) => character.charCodeAt(0)));
    const run = { ...new WebAssembly.Instance(this.module, { env: { memory: threadMemory() } }).exports };
    const block = allocate(end + OVERREAD);
    closeWithCaller(() => {
      for (const name of Object.keys(run)) run[name] = closed;
      free(block);
    });
    const { buffer } = threadMemory();
    return {
      run,
      floats: Object.fromEntries(
        floats.map(([name, at, length]) => [name, new Float64Array(buffer, block.from + at, length)]),
      ),
      ints: Object.fromEntries(
        ints.map(([name, at, length]) => [name, new Int32Array(buffer, block.from + at, length)]),
      ),
    } as Workspace<Exports, Float, Int>;
  }
}
