// Operations that pick elements or move them.
import { Opcode } from './opcodes';
import { dot } from './reduce';
import {
  adjointOf,
  along,
  type Axis,
  constant,
  instruction,
  operation,
  type Shape,
  type Tensor,
  valueOf,
  zeros,
} from './tensor';

/** So many places along an axis. Those before its start or past its end hold zeros. */
export function slice(x: Tensor, axis: Axis, first: number, count: number): Tensor {
  if (first === 0 && count === x.shape[axis]) return x;
  const from = Math.max(first, 0);
  const overlap = Math.max(Math.min(first + count, x.shape[axis]) - from, 0);
  return operation({ ...x.shape, [axis]: count }, [x], (result) => {
    const [source, sourceAdjoint] = [valueOf(x), adjointOf(x)].map((view) => along(view, axis, from, overlap));
    const [target, targetAdjoint] = [valueOf(result), adjointOf(result)].map((view) =>
      along(view, axis, from - first, overlap),
    );
    return {
      forward: [instruction(Opcode.Copy, target, source)],
      backward: [instruction(Opcode.AddProduct, sourceAdjoint, targetAdjoint, 1)],
    };
  });
}

/** Places count from the start of a region. */
type Entry = readonly [to: number, from: number, weight: number];

/** A constant sparse matrix times each region of x. */
function sparseProduct(x: Tensor, shape: Omit<Shape, 'regions'>, entries: readonly Entry[]): Tensor {
  const { regions, columns, periods } = x.shape;
  const matrix = zeros({ columns: 2 * regions * entries.length });
  const places = new Int32Array(matrix.value.buffer, matrix.value.byteOffset, 2 * matrix.value.length);
  for (let region = 0, k = 0; region < regions; region++) {
    for (const [to, from, weight] of entries) {
      places[4 * k] = 8 * (region * shape.columns * shape.periods + to);
      places[4 * k + 1] = 8 * (region * columns * periods + from);
      matrix.value[2 * k++ + 1] = weight;
    }
  }
  return operation({ ...shape, regions }, [x], (result) => ({
    forward: [
      instruction(Opcode.Copy, valueOf(result), 0),
      instruction(Opcode.AddSparse, valueOf(result), valueOf(x), valueOf(matrix)),
    ],
    backward: [instruction(Opcode.AddSparseTransposed, adjointOf(x), adjointOf(result), valueOf(matrix))],
  }));
}

const range = (length: number): number[] => [...Array(length).keys()];

/** Columns by their places, which may repeat. A place of −1 gives zeros. */
export function selectColumns(x: Tensor, places: readonly number[]): Tensor {
  const { columns, periods } = x.shape;
  if (places.some((place) => place >= columns)) throw new Error(`There are only ${columns} columns to select from.`);
  const entries = places.flatMap((from, to) =>
    from < 0 ? [] : range(periods).map((t): Entry => [to * periods + t, from * periods + t, 1]),
  );
  return sparseProduct(x, { columns: places.length, periods }, entries);
}

/** Swaps columns and periods. */
export function transpose(x: Tensor): Tensor {
  const { columns, periods } = x.shape;
  const entries = range(columns * periods).map((from): Entry => [
    (from % periods) * columns + Math.floor(from / periods),
    from,
    1,
  ]);
  return sparseProduct(x, { columns: periods, periods: columns }, entries);
}

/** Of a design's entries. Where more are not zero, skipping the zeros costs more than it saves. */
const SPARSE_BELOW = 0.2;

/** The sum of some constant series, each times its coefficient. There is a column of coefficients for each series. */
export function linearPredictor(design: readonly Float64Array[], periods: number, coefficients: Tensor): Tensor {
  const values = new Float64Array(design.length * periods);
  design.forEach((column, k) => values.set(column.subarray(0, periods), k * periods));
  if (values.filter((value) => value !== 0).length >= SPARSE_BELOW * values.length)
    return dot(constant(values, { columns: design.length, periods }), coefficients, 'columns');
  const entries = range(values.length)
    .filter((cell) => values[cell] !== 0)
    .map((cell): Entry => [cell % periods, Math.floor(cell / periods), values[cell]]);
  // By period, so that in neither pass do many entries in a row wait to add to one place.
  entries.sort(([a], [b]) => a - b);
  return sparseProduct(coefficients, { columns: 1, periods }, entries);
}
