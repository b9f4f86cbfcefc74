// An instruction as the kernel reads it.
import { Opcode } from './opcodes';
import { AXES, commonShape, type Instruction, sizeOf, type View } from './tensor';

interface Loop {
  readonly length: number;
  /** For each operand. */
  readonly strides: readonly number[];
}

const OPERANDS = [0, 1, 2, 3];
const ONCE: Loop = { length: 1, strides: [0, 0, 0, 0] };

/** As few loops as will do, so that the innermost is long. It must step through neighbouring numbers, or stay put. */
function merged(loops: readonly Loop[]): Loop[] {
  const kept: Loop[] = [];
  for (const loop of loops.filter(({ length }) => length > 1)) {
    const outer = kept.at(-1);
    if (outer?.strides.every((stride, k) => stride === loop.length * loop.strides[k]))
      kept[kept.length - 1] = { length: outer.length * loop.length, strides: loop.strides };
    else kept.push(loop);
  }
  return kept.at(-1)?.strides.some((stride) => stride !== 0 && stride !== 8) ? [...kept, ONCE] : kept;
}

function loopsOf({ opcode, operands }: Instruction): Loop[] {
  const views = OPERANDS.map((k) => (typeof operands[k] === 'object' ? operands[k] : undefined));
  // The one loop is over a sparse matrix's entries, each of which takes the room of two numbers.
  if (opcode === Opcode.AddSparse || opcode === Opcode.AddSparseTransposed)
    return [{ ...ONCE, length: sizeOf((operands[2] as View).shape) / 2 }];
  const shape = commonShape(...views.filter((view) => view !== undefined));
  const loops = AXES.map((axis) => ({ length: shape[axis], strides: views.map((view) => view?.strides[axis] ?? 0) }));
  return opcode === Opcode.Scan || sizeOf(shape) === 0 ? loops : merged(loops);
}

/** Undefined if there is nothing to do. */
export function encode(instruction: Instruction, addressOf: (literal: number) => number): number[] | undefined {
  const loops = [ONCE, ONCE, ONCE, ...loopsOf(instruction)].slice(-3);
  if (loops.some(({ length }) => length === 0)) return undefined;
  const operands = OPERANDS.flatMap((k) => {
    const operand = instruction.operands.at(k) ?? instruction.operands[0];
    return [
      typeof operand === 'number' ? addressOf(operand) : operand.address,
      ...loops.map(({ strides }) => strides[k]),
    ];
  });
  return [instruction.opcode, ...loops.map(({ length }) => length), ...operands];
}
