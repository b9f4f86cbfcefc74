// Operations on each element, with broadcasting.
import { Opcode } from './opcodes';
import {
  adjointOf,
  commonShape,
  instruction,
  mapAxes,
  type Operand,
  operation,
  type Shape,
  sizeOf,
  type Tensor,
  tensorOf,
  valueOf,
  type View,
  zeros,
} from './tensor';

/** `slopes` gives the derivatives by the two operands. */
function binary(opcode: Opcode, slopes: (a: View, b: View) => readonly (View | number)[]) {
  return (first: Operand, second: Operand): Tensor => {
    const inputs = [first, second].map(tensorOf);
    const [a, b] = inputs.map(valueOf);
    return operation(commonShape(a, b), inputs, (result) => ({
      forward: [instruction(opcode, valueOf(result), a, b)],
      backward: slopes(a, b).map((slope, k) =>
        instruction(Opcode.AddProduct, adjointOf(inputs[k]), adjointOf(result), slope),
      ),
    }));
  };
}

function unary(opcode: Opcode, reverse?: Opcode) {
  return (x: Tensor): Tensor =>
    operation(x.shape, [x], (y) => ({
      forward: [instruction(opcode, valueOf(y), valueOf(x))],
      backward: reverse ? [instruction(reverse, adjointOf(x), adjointOf(y), valueOf(x), valueOf(y))] : [],
    }));
}

const plus = binary(Opcode.Add, () => [1, 1]);
const times = binary(Opcode.Multiply, (a, b) => [b, a]);

export const add = (...terms: readonly Operand[]): Tensor => tensorOf(terms.reduce(plus));
export const subtract = binary(Opcode.Subtract, () => [1, -1]);
export const multiply = (...factors: readonly Operand[]): Tensor => tensorOf(factors.reduce(times));
export const square = (x: Tensor): Tensor => times(x, x);
export const reciprocal = unary(Opcode.Reciprocal, Opcode.ReciprocalReverse);
/** A divisor is often broadcast, and then this saves most of the divisions. */
export const divide = (a: Operand, b: Operand): Tensor => times(a, reciprocal(tensorOf(b)));

export const exp = unary(Opcode.Exp, Opcode.ExpReverse);
export const log = unary(Opcode.Log, Opcode.LogReverse);
export const log1p = unary(Opcode.Log1p, Opcode.Log1pReverse);
export const logistic = unary(Opcode.Logistic, Opcode.LogisticReverse);
export const sqrt = unary(Opcode.Sqrt, Opcode.SqrtReverse);
/** 1 or 0. Nothing flows back through it, but its own adjoint says what a switch would be worth. */
export const isPositive = unary(Opcode.IsPositive);

/** With exactly this shape, for a kernel that does not broadcast. */
export function expand(operand: Operand, shape: Partial<Shape>): Tensor {
  const [x, wanted] = [tensorOf(operand), mapAxes((axis) => shape[axis] ?? 1)];
  if (sizeOf(commonShape(x, { shape: wanted })) !== sizeOf(wanted))
    throw new Error('A tensor is larger than its place.');
  return x.value.length === sizeOf(wanted) ? x : plus(x, zeros(wanted));
}
