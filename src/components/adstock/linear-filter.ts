import { commonShape, expand, type Operand, operation, type Tensor, tensorOf } from '../../autodiff';
import { Kernel } from '../../numerics/kernels/load';
import built from './built/linear-filter';

/** Their arguments are counts and addresses: see linear-filter.as.ts. */
const kernel = new Kernel<Record<'filter' | 'filterReverse', (...args: number[]) => void>>(built);

/**
 * y[t] = feedback·y[t − 1] + Σ taps[l]·input[t − l]. Before the first period both the input and y were `before`. Taps run along
 * periods, and they and the feedback are the same in every region.
 */
export function linearFilter(input: Tensor, before: Operand, taps: Tensor, feedback: Tensor): Tensor {
  const { regions, columns, periods } = commonShape(input, tensorOf(before), feedback);
  const length = taps.shape.periods;
  const inputs = [
    expand(input, { regions, columns, periods }),
    expand(before, { regions, columns }),
    expand(taps, { columns, periods: length }),
    expand(feedback, { columns }),
  ];
  const { run, floats, ints } = kernel.open({
    floats: { work: 2 * periods + 3 * length + 16 },
    ints: { addresses: 2 * inputs.length + 2 },
  });
  const [addresses, work] = [ints.addresses.byteOffset, floats.work.byteOffset];
  const passesBack = Number(!inputs[0].isConstant);
  return operation({ regions, columns, periods }, inputs, (result) => {
    ints.addresses.set([...inputs, result].flatMap(({ value, adjoint }) => [value.byteOffset, adjoint.byteOffset]));
    return {
      forward: [() => run.filter(regions, columns, periods, length, addresses, work)],
      backward: [() => run.filterReverse(regions, columns, periods, length, addresses, work, passesBack)],
    };
  });
}
