// A level that follows a first-order autoregression and is seen through noise, integrated out by the Kalman filter. With heavy
// tails it is a score-driven filter (Harvey and Luati 2014): each surprise has Student's distribution, and a large one moves the
// level by a bounded amount. That is an exact likelihood too, with no state to sample.
import { add, expand, multiply, type Operand, operation, reciprocal, sum, type Tensor, tensorOf } from '../autodiff';
import { Kernel } from '../numerics/kernels/load';
import built from './built/autoregression';
import { LOG_ROOT_TWO_PI, studentAtZero } from './distributions';

/** Their arguments are counts and addresses: see autoregression.as.ts. */
const kernel = new Kernel<Record<'filter' | 'filterReverse', (...args: number[]) => void>>(built);

/** Each is one number, or one for each series. */
export interface Autoregression<T = Operand> {
  readonly persistence: T;
  readonly noiseVariance: T;
  readonly shockVariance: T;
  /** Of the level before the first period, whose mean is zero. */
  readonly startVariance: T;
  /** One number for all. Without it, surprises are normal. */
  readonly degreesOfFreedom?: Tensor;
}

/** The log likelihood of independent series. `seen` is a constant, with 1 where there is an observation and 0 elsewhere. */
export function autoregression(observed: Tensor, seen: Tensor, about: Autoregression): Tensor {
  const { regions, columns, periods } = observed.shape;
  const count = regions * columns;
  const mask = expand(seen, observed.shape);
  const { persistence, noiseVariance, shockVariance, startVariance, degreesOfFreedom } = about;
  const inputs = [
    observed,
    ...[persistence, noiseVariance, shockVariance, startVariance].map((one) => expand(one, { regions, columns })),
    degreesOfFreedom ? reciprocal(degreesOfFreedom) : tensorOf(0),
  ];
  const { run, floats, ints } = kernel.open({
    floats: { notes: 1 + 5 * count * periods },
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
  return add(unscaled, multiply(sum(mask), degreesOfFreedom ? studentAtZero(degreesOfFreedom) : -LOG_ROOT_TWO_PI));
}
