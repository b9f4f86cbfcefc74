// For matrices of some tens of rows or more, where copying them into a kernel costs little beside the work.
import { copyOf, HEAP } from './arena';
import built from './kernels/built/dense';
import { Kernel, type Workspace } from './kernels/load';
import { WorkspaceCache } from './kernels/scope';

interface Exports {
  product(a: number, b: number, out: number, rows: number, inner: number, columns: number): void;
  solve(matrix: number, sides: number, size: number, width: number): number;
}

const kernel = new Kernel<Exports>(built);
const spaces = new WorkspaceCache<number, Workspace<Exports, 'all'>>(1);
let capacity = 0;

/** One workspace serves the thread, and gives way to a larger one when it must. */
function workspaceFor(length: number): { run: Exports; all: Float64Array; address: (place: number) => number } {
  if (capacity < length) capacity = Math.ceil(1.5 * length);
  const space = spaces.get(capacity, () => kernel.open({ floats: { all: capacity } }));
  const { all } = space.floats;
  return { run: space.run, all, address: (place) => all.byteOffset + 8 * place };
}

/** A·B′, where the rows of both have `inner` elements. */
export function rowProducts(a: Float64Array, b: Float64Array, inner: number, memory = HEAP): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const second = a === b ? 0 : a.length;
  const out = second + b.length;
  const { run, all, address } = workspaceFor(out + rows * columns);
  all.set(a);
  if (a !== b) all.set(b, second);
  run.product(address(0), address(second), address(out), rows, inner, columns);
  return copyOf(all.subarray(out, out + rows * columns), memory);
}

/** So many elements of each vector are copied at a time, so that long ones need no second copy and stay in the cache. */
const BLOCK = 512;

/** The product of each of some vectors with each of some others, all of one length. A row for each of the first. */
export function vectorProducts(first: readonly Float64Array[], second: readonly Float64Array[]): Float64Array {
  const vectors = first === second ? first : [...first, ...second];
  const length = vectors.at(0)?.length ?? 0;
  const products = new Float64Array(first.length * second.length);
  const out = vectors.length * BLOCK;
  const { run, all, address } = workspaceFor(out + products.length);
  for (let from = 0; from < length; from += BLOCK) {
    const inner = Math.min(BLOCK, length - from);
    vectors.forEach((vector, i) => all.set(vector.subarray(from, from + inner), i * inner));
    const others = address((vectors.length - second.length) * inner);
    run.product(address(0), others, address(out), first.length, inner, second.length);
    for (let i = 0; i < products.length; i++) products[i] += all[out + i];
  }
  return products;
}

/** (M + ridge·I)⁻¹ times `sides`, which has a row for each of M's. The sum must be positive definite. */
export function solveRidge(matrix: Float64Array, ridge: number, sides: Float64Array, memory = HEAP): Float64Array {
  const size = Math.sqrt(matrix.length);
  const { run, all, address } = workspaceFor(matrix.length + sides.length);
  all.set(matrix);
  all.set(sides, matrix.length);
  for (let i = 0; i < size; i++) all[i * size + i] += ridge;
  if (!run.solve(address(0), address(matrix.length), size, sides.length / size))
    throw new Error('The matrix is not positive definite.');
  return copyOf(all.subarray(matrix.length, matrix.length + sides.length), memory);
}

/** Vectors of one length, as the rows of a matrix. */
export function stackRows(vectors: readonly Float64Array[]): Float64Array {
  const length = vectors.at(0)?.length ?? 0;
  const matrix = new Float64Array(vectors.length * length);
  vectors.forEach((vector, i) => matrix.set(vector, i * length));
  return matrix;
}
