// Log densities with all their constants, summed over the elements.
import digamma from '@stdlib/math-base-special-digamma';
import gammaln from '@stdlib/math-base-special-gammaln';
import {
  add,
  divide,
  dot,
  exp,
  expand,
  log,
  log1p,
  multiply,
  type Operand,
  operation,
  subtract,
  sum,
  type Tensor,
} from '../autodiff';

export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

function standardNormal(z: Tensor): Tensor {
  return add(multiply(dot(z, z), -0.5), -z.value.length * LOG_ROOT_TWO_PI);
}

export function normal(x: Tensor, mean: Operand, sd: Operand): Tensor {
  const z = divide(mean === 0 ? x : subtract(x, mean), sd);
  return subtract(standardNormal(z), sum(log(expand(sd, z.shape))));
}

export function halfNormal(x: Tensor, sd: Operand): Tensor {
  return add(normal(x, 0, sd), x.value.length * Math.LN2);
}

/** The mean and standard deviation are of the logarithm. */
export function logNormal(x: Tensor, mean: Operand, sd: Operand): Tensor {
  const logged = log(x);
  return subtract(normal(logged, mean, sd), sum(logged));
}

export function weibull(x: Tensor, shape: number, scale: number): Tensor {
  const logged = log(divide(x, scale));
  return sum(subtract(add(multiply(logged, shape - 1), Math.log(shape / scale)), exp(multiply(logged, shape))));
}

/** Its logarithm is logistic, so both tails are heavier than a log-normal's. */
export function logLogistic(x: Tensor, shape: number, median: number): Tensor {
  const logged = log(divide(x, median));
  const tail = multiply(log1p(exp(multiply(logged, shape))), 2);
  return sum(subtract(add(multiply(logged, shape - 1), Math.log(shape / median)), tail));
}

/** The log density of Student's distribution at its centre. */
export function studentAtZero(degrees: Tensor): Tensor {
  const { value, adjoint } = degrees;
  return operation({}, [degrees], (result) => ({
    forward: [
      () => {
        result.value[0] = gammaln((value[0] + 1) / 2) - gammaln(value[0] / 2) - Math.log(Math.PI * value[0]) / 2;
      },
    ],
    backward: [
      () => {
        adjoint[0] += (result.adjoint[0] * (digamma((value[0] + 1) / 2) - digamma(value[0] / 2) - 1 / value[0])) / 2;
      },
    ],
  }));
}
