import { constant, dot, Tape, type Tensor, variable } from '../../src/autodiff';
import type { Random } from '../../src/numerics/random';
import { assertClose, rounding } from '../support/close';

/** Uniform between the bounds. */
export function randomTensor(random: Random, shape, low = 0.2, high = 1.2) {
  const tensor = variable(shape);
  tensor.value.set(tensor.value.map(() => low + (high - low) * random.uniform()));
  return tensor;
}

export function computed(tensor: Tensor) {
  new Tape([tensor]).forward();
  return tensor.value.slice();
}

/** The gradient of a randomly weighted sum of the result, against central differences. */
export function assertGradient(result: Tensor, by: Tensor[], random: Random, what = '') {
  const of = dot(
    result,
    constant(
      result.value.map(() => random.normal()),
      result.shape,
    ),
  );
  const tape = new Tape([], { of, by });
  // A replay must not add to what the last one left.
  for (let pass = 0; pass < 2; pass++) {
    tape.forward();
    tape.backward();
  }
  by.forEach(({ value, adjoint }, input) =>
    value.forEach((kept, k) => {
      const [above, below] = [1e-6, -1e-6].map((step) => {
        value[k] = kept + step;
        tape.forward();
        value[k] = kept;
        return of.value[0];
      });
      assertClose(
        adjoint[k],
        (above - below) / 2e-6,
        rounding(1e-6 * (1 + Math.abs(above) / 10)),
        `${what} input ${input}, element ${k}:`,
      );
    }),
  );
}
