// Operations that carry a value from each period to the next.
import { Opcode } from './opcodes';
import {
  adjointOf,
  along,
  commonShape,
  instruction,
  type Operand,
  operation,
  type Tensor,
  tensorOf,
  valueOf,
  type View,
} from './tensor';

const first = (view: View): View => along(view, 'periods', 0, 1);

/** x[t] = factor[t]·x[t − 1] + input[t], where x before the first period is `start`. */
export function recurrence(factor: Operand, input: Tensor, start: Operand): Tensor {
  const [a, before] = [factor, start].map(tensorOf);
  return operation(commonShape(a, input, before), [a, input, before], (x) => {
    const last = x.shape.periods - 1;
    if (last < 0) return { forward: [], backward: [] };
    const later = (view: View): View => along(view, 'periods', 1, last);
    const adjoint = adjointOf(x);
    const backwards = along(adjoint, 'periods', last - 1, last, -1);
    return {
      forward: [instruction(Opcode.Scan, valueOf(x), valueOf(a), valueOf(input), valueOf(before))],
      backward: [
        // The same recurrence, run backwards, adds to each period's adjoint what reaches it through later periods.
        instruction(
          Opcode.Scan,
          backwards,
          along(valueOf(a), 'periods', last, last, -1),
          backwards,
          along(adjoint, 'periods', last, 1),
        ),
        instruction(Opcode.AddProduct, adjointOf(input), adjoint, 1),
        instruction(Opcode.AddProduct, first(adjointOf(a)), first(adjoint), valueOf(before)),
        instruction(Opcode.AddProduct, later(adjointOf(a)), later(adjoint), along(valueOf(x), 'periods', 0, last)),
        instruction(Opcode.AddProduct, adjointOf(before), first(adjoint), first(valueOf(a))),
      ],
    };
  });
}
