// What a case is, and the arrays that cases are made of.
import { multiplyTransposed } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';

/** A function and its arguments, where a name stands for that array's address. `copy` puts back what a kernel overwrites. */
export type Call = readonly [string, ...(string | number)[]];

export interface Case {
  readonly name: string;
  readonly built: string;
  /** A Float32Array stays in single precision. */
  readonly floats: Record<string, ArrayLike<number>>;
  readonly ints?: Record<string, ArrayLike<number>>;
  readonly setUp?: readonly Call[];
  readonly calls: readonly Call[];
  /** The C function's name, where another kernel's has taken the call's own. */
  readonly peers?: Record<string, string>;
  readonly output: string;
  /** Whether the last call returns a number, which the C must match as well. */
  readonly returns?: boolean;
}

export const random = new Random(1);
export const filled = (length: number, value: (i: number) => number) =>
  new Float64Array(length).map((_, i) => value(i));
export const zeros = (length: number) => new Float64Array(length);
export const normals = (length: number, sd = 1) => filled(length, () => sd * random.normal());
export const uniforms = (length: number, most = 1) => filled(length, () => most * random.uniform());

export function covariance(size: number, rows = 2 * size) {
  const data = normals(size * rows, rows ** -0.5);
  return multiplyTransposed(data, data, size, rows, size);
}
