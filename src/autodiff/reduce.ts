// Sums along axes.
import { Opcode } from './opcodes';
import {
  adjointOf,
  type Axis,
  commonShape,
  instruction,
  mapAxes,
  type Operand,
  operation,
  type Tensor,
  tensorOf,
  valueOf,
} from './tensor';

/** The sum of a·b along some axes, or all if none is named. Along one axis, it is a matrix's product with a vector. */
export function dot(first: Operand, second: Operand, ...axes: readonly Axis[]): Tensor {
  const [a, b] = [first, second].map(tensorOf);
  const span = commonShape(a, b);
  const shape = mapAxes((axis) => (axes.length === 0 || axes.includes(axis) ? 1 : span[axis]));
  return operation(shape, [a, b], (result) => ({
    forward: [
      instruction(Opcode.Copy, valueOf(result), 0),
      instruction(Opcode.AddProduct, valueOf(result), valueOf(a), valueOf(b)),
    ],
    backward: [
      instruction(Opcode.AddProduct, adjointOf(a), valueOf(b), adjointOf(result)),
      instruction(Opcode.AddProduct, adjointOf(b), valueOf(a), adjointOf(result)),
    ],
  }));
}

export const sum = (x: Tensor, ...axes: readonly Axis[]): Tensor => dot(x, 1, ...axes);
