// Log densities with all their constants, summed over the elements.
import { add, divide, dot, exp, expand, log, multiply, type Operand, subtract, sum, type Tensor } from '../autodiff';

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
