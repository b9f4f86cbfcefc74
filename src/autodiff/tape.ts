// Reverse-mode differentiation on whole arrays. The steps that lead to some tensors are put in order once, and then replayed for
// any values of the variables, without allocating.
import { Kernel } from '../numerics/kernels/load';
import built from './built/arrays';
import { encode } from './encode';
import { INSTRUCTION_LENGTH, Opcode } from './opcodes';
import {
  adjointOf,
  AXES,
  commonShape,
  instruction,
  type Instruction,
  sizeOf,
  type Step,
  type Tensor,
  type View,
} from './tensor';

const kernel = new Kernel<{ run(address: number, count: number): void }>(built);

export interface Gradient {
  /** If it has several elements, their sum. */
  readonly of: Tensor;
  readonly by: readonly Tensor[];
}

/** They and all that they are computed from, each after its inputs. */
function inOrder(tensors: readonly Tensor[], found = new Set<Tensor>()): Set<Tensor> {
  for (const tensor of tensors) if (!found.has(tensor)) inOrder(tensor.inputs, found).add(tensor);
  return found;
}

/** Whether it adds one product to each element of a tensor's adjoint, and so can set that where nothing has been added yet. */
function fillsAdjoint({ opcode, operands }: Instruction): boolean {
  if (opcode !== Opcode.AddProduct) return false;
  const [{ shape, strides, tensor }] = operands;
  // A view may stretch an axis that is broadcast.
  if (AXES.some((axis) => shape[axis] !== 1 && strides[axis] === 0)) return false;
  const span = commonShape(...operands.filter((one): one is View => typeof one !== 'number'));
  return sizeOf(shape) === tensor.adjoint.length && sizeOf(span) === sizeOf(shape);
}

function backwardSteps({ of, by }: Gradient): Step[] {
  const active = new Set(by);
  const path = [...inOrder([of])].filter((one) => one.inputs.some((input) => active.has(input)) && active.add(one));
  const steps: Step[] = [instruction(Opcode.Copy, adjointOf(of), 1)];
  // An adjoint is cleared just before its first use, while it is about to be in the cache anyway.
  const stale = new Set([...active].filter((one) => one !== of));
  const clear = (tensor: Tensor): void => {
    if (stale.delete(tensor)) steps.push(instruction(Opcode.Copy, adjointOf(tensor), 0));
  };
  for (const tensor of path.reverse()) {
    clear(tensor);
    for (const step of tensor.passes?.backward ?? []) {
      if (typeof step === 'function') {
        tensor.inputs.forEach(clear);
        steps.push(step);
        continue;
      }
      const target = step.operands[0].tensor;
      if (!active.has(target)) continue;
      const first = fillsAdjoint(step) && stale.delete(target);
      clear(target);
      steps.push(first ? { ...step, opcode: Opcode.Multiply } : step);
    }
  }
  by.forEach(clear);
  return steps;
}

/** Instructions that follow each other become one call of the kernel. */
function compile(steps: readonly Step[]): () => void {
  const instructions = steps.filter((step) => typeof step !== 'function');
  const literals = [
    ...new Set(instructions.flatMap(({ operands }) => operands.filter((one) => typeof one === 'number'))),
  ];
  const { run, floats, ints } = kernel.open({
    floats: { literals: literals.length },
    ints: { program: INSTRUCTION_LENGTH * instructions.length },
  });
  floats.literals.set(literals);
  const addressOf = (literal: number): number => floats.literals.byteOffset + 8 * literals.indexOf(literal);
  const stretches: { readonly address: number; count: number; callback?: () => void }[] = [];
  let next = 0;
  for (const step of steps) {
    if (stretches.length === 0 || stretches[stretches.length - 1].callback)
      stretches.push({ address: ints.program.byteOffset + 4 * next, count: 0, callback: undefined });
    const stretch = stretches[stretches.length - 1];
    if (typeof step === 'function') stretch.callback = step;
    else {
      const words = encode(step, addressOf);
      if (!words) continue;
      ints.program.set(words, next);
      next += INSTRUCTION_LENGTH;
      stretch.count++;
    }
  }
  return () => {
    for (let k = 0; k < stretches.length; k++) {
      const { address, count, callback } = stretches[k];
      run.run(address, count);
      callback?.();
    }
  };
}

export class Tape {
  /** Sets the `value` of the outputs and the objective, and of all that they are computed from. */
  readonly forward: () => void;
  /** After `forward`, sets the `adjoint` of the variables, and of all that lies between them and the objective. */
  readonly backward: () => void;

  /** It holds only the steps that these need. Whatever is constant is computed now. */
  constructor(outputs: readonly Tensor[], gradient?: Gradient) {
    const tensors = [...inOrder(gradient ? [...outputs, gradient.of] : outputs)];
    const forward = (constant: boolean): Step[] =>
      tensors.filter(({ isConstant }) => isConstant === constant).flatMap(({ passes }) => passes?.forward ?? []);
    compile(forward(true))();
    this.forward = compile(forward(false));
    this.backward = compile(gradient ? backwardSteps(gradient) : []);
  }
}
