// An array of numbers by region, column and period, with a record of how it was computed. A column is a theme, a regressor or
// the like. An axis of length 1 is broadcast, so a formula written for one region serves many.
import { allocate, free, threadMemory } from '../numerics/kernels/memory';
import { closeWithCaller } from '../numerics/kernels/scope';
import type { Opcode } from './opcodes';

/** From the slowest in memory to the fastest, so each series is contiguous. */
export const AXES = ['regions', 'columns', 'periods'] as const;
export type Axis = (typeof AXES)[number];
export type Shape = Readonly<Record<Axis, number>>;

/** Some of a tensor's values or adjoints. Strides are in bytes. */
export interface View {
  readonly tensor: Tensor;
  readonly address: number;
  readonly shape: Shape;
  readonly strides: Shape;
}

/** Work for the kernel, over all that its operands span. It writes to the first. */
export interface Instruction {
  readonly opcode: Opcode;
  readonly operands: readonly [View, ...(View | number)[]];
}

/** A function must allocate nothing, as it is called on every replay. */
export type Step = Instruction | (() => void);

export interface Passes {
  /** Sets the result's `value`. */
  readonly forward: readonly Step[];
  /** Adds to each input's `adjoint`, given the result's. It comes after `forward`, and may use what that left. */
  readonly backward: readonly Step[];
}

export const sizeOf = ({ regions, columns, periods }: Shape): number => regions * columns * periods;

/** Its memory lasts as long as a workspace does: see numerics/kernels/scope.ts. */
export class Tensor {
  readonly shape: Shape;
  readonly value: Float64Array;
  /** After a tape's backward pass, the objective's derivative by each element. */
  readonly adjoint: Float64Array;
  readonly passes?: Passes;

  constructor(
    shape: Partial<Shape>,
    /** Whether it is the same on every replay. */
    readonly isConstant: boolean,
    readonly inputs: readonly Tensor[] = [],
    passesOf?: (result: Tensor) => Passes,
  ) {
    const { regions = 1, columns = 1, periods = 1 } = shape;
    this.shape = { regions, columns, periods };
    const size = sizeOf(this.shape);
    // Both are aligned for SIMD, which may also read one number past an odd end.
    const padded = 8 * (size + (size % 2) || 2);
    const block = allocate(2 * padded);
    closeWithCaller(() => free(block));
    this.value = new Float64Array(threadMemory().buffer, block.from, size);
    this.adjoint = new Float64Array(threadMemory().buffer, block.from + padded, size);
    this.passes = passesOf?.(this);
  }
}

export type Operand = Tensor | number;

/** Zeros, whose `value` the caller sets between replays. */
export const variable = (shape: Partial<Shape>): Tensor => new Tensor(shape, false);

/** By default, one number for each column. */
export function constant(values: ArrayLike<number>, shape: Partial<Shape> = { columns: values.length }): Tensor {
  const tensor = new Tensor(shape, true);
  if (values.length !== tensor.value.length)
    throw new Error(`${values.length} numbers do not fill ${describe(tensor.shape)}.`);
  tensor.value.set(values);
  return tensor;
}

/** A constant with one number for each period. */
export const series = (values: ArrayLike<number>): Tensor => constant(values, { periods: values.length });

export const zeros = (shape: Partial<Shape>): Tensor => new Tensor(shape, true);

export const tensorOf = (operand: Operand): Tensor => (typeof operand === 'number' ? constant([operand]) : operand);

/** The result of an operation. Nothing is computed until a tape is replayed. */
export function operation(
  shape: Partial<Shape>,
  inputs: readonly Tensor[],
  passesOf: (result: Tensor) => Passes,
): Tensor {
  return new Tensor(
    shape,
    inputs.every(({ isConstant }) => isConstant),
    inputs,
    passesOf,
  );
}

const describe = (shape: Shape): string => AXES.map((axis) => `${shape[axis]} ${axis}`).join(' by ');

export const mapAxes = (lengthOf: (axis: Axis) => number): Shape => ({
  regions: lengthOf('regions'),
  columns: lengthOf('columns'),
  periods: lengthOf('periods'),
});

/** The shape that they are all broadcast to. */
export function commonShape(...items: readonly { readonly shape: Shape }[]): Shape {
  return mapAxes((axis) => {
    const [length = 1, other] = new Set(items.map(({ shape }) => shape[axis]).filter((one) => one !== 1));
    if (other !== undefined) throw new Error(`Shapes differ: ${items.map(({ shape }) => describe(shape)).join('; ')}.`);
    return length;
  });
}

function viewOf(tensor: Tensor, { byteOffset }: Float64Array): View {
  const { shape } = tensor;
  const strides = { regions: 8 * shape.columns * shape.periods, columns: 8 * shape.periods, periods: 8 };
  return { tensor, address: byteOffset, shape, strides: mapAxes((axis) => (shape[axis] === 1 ? 0 : strides[axis])) };
}

export const valueOf = (tensor: Tensor): View => viewOf(tensor, tensor.value);

export const adjointOf = (tensor: Tensor): View => viewOf(tensor, tensor.adjoint);

/** So many places along an axis, forwards or backwards. An axis that is broadcast stays so. */
export function along(view: View, axis: Axis, first: number, count: number, direction: 1 | -1 = 1): View {
  const stride = view.strides[axis];
  return {
    tensor: view.tensor,
    address: view.address + first * stride,
    shape: { ...view.shape, [axis]: count },
    strides: { ...view.strides, [axis]: count === 1 ? 0 : direction * stride },
  };
}

export const instruction = (opcode: Opcode, ...operands: Instruction['operands']): Instruction => ({
  opcode,
  operands,
});
