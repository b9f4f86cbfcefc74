import { add, commonShape, divide, expand, operation, reciprocal, subtract, type Tensor } from '../../autodiff';
import { Kernel } from '../../numerics/kernels/load';
import type { Curve } from '../media';
import built from './built/hill';

/** Their arguments are counts and addresses: see hill.as.ts. */
const kernel = new Kernel<Record<'hill' | 'hillReverse', (...args: number[]) => void>>(built);

/**
 * q / (1 + q), where q stands for z to the power of the slope, and z is exposure over `half`. It is the rational function
 * z·((1 + c·z) / (c + z))⁴, which has that power's value and slope at z = 1. It needs no logarithm, and unlike the power it gives the
 * first 1 spent a finite return.
 */
export function hillOf(exposure: Tensor, half: Tensor, slope: Tensor): Tensor {
  const { regions, columns, periods } = commonShape(exposure, half, slope);
  const inputs = [
    expand(exposure, { regions, columns, periods }),
    expand(reciprocal(half), { columns }),
    expand(divide(add(3, slope), subtract(5, slope)), { columns }),
  ];
  const { run, ints } = kernel.open({ floats: {}, ints: { addresses: 2 * inputs.length + 2 } });
  const addresses = ints.addresses.byteOffset;
  return operation({ regions, columns, periods }, inputs, (result) => {
    ints.addresses.set([...inputs, result].flatMap(({ value, adjoint }) => [value.byteOffset, adjoint.byteOffset]));
    return {
      forward: [() => run.hill(regions, columns, periods, addresses)],
      backward: [() => run.hillReverse(regions, columns, periods, addresses)],
    };
  });
}

/** Nearly straight well below its half-saturation, concave at a slope of 1 or less, and S-shaped above that. */
export const hill: Curve = {
  parameters: {
    slope: { prior: { mean: -1, sd: 1.1 }, unseen: { mean: -1.5, sd: 0.7 }, bounds: [0.4, 4] },
    // A steep curve bends sooner, or most of the prior would be on spend that has not yet begun to work.
    halfSaturation: {
      prior: { mean: 0.7, sd: 0.8 },
      over: 'slope',
      unseen: { mean: -0.1, sd: 0.8 },
      bounds: [0],
      unit: 'exposure',
    },
  },
  apply: (exposure, parameter) => hillOf(exposure, parameter('halfSaturation'), parameter('slope')),
};
