// The errors of a draw: what sales do that the model cannot see.
import type { Values } from '../../../components/parameters';
import type { Random } from '../../../numerics/random';
import type { Drift } from './drift';
import type { Model } from './model';

export const driftOf = ({ persistence, noiseVariance, shockVariance }: Values): Drift => ({
  persistence: persistence[0],
  noise: noiseVariance[0],
  drift: shockVariance[0],
});

/** Over the past and the coming periods, how large the errors are against their usual size. */
export const errorSizes = ({ indices, coverage }: Model, { noiseWithSales }: Values): Float64Array =>
  indices ? indices.sales.map((one) => Math.exp(noiseWithSales[0] * one)) : coverage.map(() => 1);

/** One error of unit scale, with the draw's tails. */
export function standardError(parameters: Values, random: Random): number {
  if (!Object.hasOwn(parameters, 'degreesOfFreedom')) return random.normal();
  const half = parameters.degreesOfFreedom[0] / 2;
  return random.normal() * Math.sqrt(half / random.gamma(half));
}

/** New noise for every period, in units of mean sales. */
export function drawNoise(model: Model, parameters: Values, random: Random): Float64Array {
  const sd = Math.sqrt(parameters.noiseVariance[0]);
  return errorSizes(model, parameters).map(
    (size, t) => size * model.coverage[t] * sd * standardError(parameters, random),
  );
}
