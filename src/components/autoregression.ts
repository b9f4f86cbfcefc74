// A level that follows a first-order autoregression and is seen through noise, integrated out by the Kalman filter.
import { add, dot, expand, type Operand, operation, type Tensor } from '../autodiff';
import { Kernel } from '../numerics/kernels/load';
import built from './built/autoregression';
import { LOG_ROOT_TWO_PI } from './distributions';

/** Their arguments are counts and addresses: see autoregression.as.ts. */
const kernel = new Kernel<Record<'filter' | 'filterReverse', (...args: number[]) => void>>(built);

/** Each is one number, or one for each series. */
export interface Autoregression<T = Operand> {
  readonly persistence: T;
  readonly noiseVariance: T;
  readonly shockVariance: T;
  /** Of the level before the first period, whose mean is zero. */
  readonly startVariance: T;
}

/** The log likelihood of independent series. `seen` is a constant, with 1 where there is an observation and 0 elsewhere. */
export function autoregression(observed: Tensor, seen: Tensor, about: Autoregression): Tensor {
  const { regions, columns, periods } = observed.shape;
  const count = regions * columns;
  const mask = expand(seen, observed.shape);
  const { persistence, noiseVariance, shockVariance, startVariance } = about;
  const inputs = [
    observed,
    ...[persistence, noiseVariance, shockVariance, startVariance].map((one) => expand(one, { regions, columns })),
  ];
  const { run, floats, ints } = kernel.open({
    floats: { notes: 4 * count * periods },
    ints: { addresses: 2 * inputs.length },
  });
  ints.addresses.set(inputs.flatMap(({ value, adjoint }) => [value.byteOffset, adjoint.byteOffset]));
  const [addresses, notes, flags] = [ints.addresses, floats.notes, mask.value].map(({ byteOffset }) => byteOffset);
  const unscaled = operation(
    {},
    [...inputs, mask],
    ({ value: { byteOffset: value }, adjoint: { byteOffset: adjoint } }) => ({
      forward: [() => run.filter(count, periods, addresses, notes, flags, value)],
      backward: [() => run.filterReverse(count, periods, addresses, notes, adjoint)],
    }),
  );
  return add(unscaled, dot(mask, -LOG_ROOT_TWO_PI));
}
