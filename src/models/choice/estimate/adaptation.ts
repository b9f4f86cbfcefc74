// A chain's starting point, first whitening, precision and path length.
import { clamp } from '../../../common/numbers';
import type { Whitening } from '../../../inference/mcmc/split-hamiltonian';
import { curvatureAt, whiteningOf } from '../../../inference/mcmc/whitening';
import { addScaled, dot } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { variance } from '../../../numerics/statistics';
import { minimise } from '../../../optimisation/bfgs';
import { drawsOf, meanDraw } from '../../../fitting/posterior/chains';
import { range } from '../model/occasions';
import type { ChoicePosterior } from '../model/posterior';
import { populationPriors } from '../model/prior';
import { localQuadratics, type Quadratics } from '../model/quadratics';
import { coordinateOf } from '../model/sd-transform';
import { nestsOverlap } from '../model/utility';

/** The shared parameters, at the iterations of the present adaptation window. */
export interface WindowDraws {
  readonly points: Float64Array[];
  /** At a few of those points. */
  readonly hessians: Float64Array[];
}

/** In whitened coordinates. It is roughly the error that single precision may add to a path's energy. */
const MOST_FORCE_ERROR = 0.1;
const OVERLAP_PATH = 5;

/** Near the mode of the model in which households are alike, with spreads that differ from chain to chain. */
export function startOf(posterior: ChoicePosterior, random: Random): { point: Float64Array; quadratics: Quadratics } {
  const { likelihood, model, varying, populationSize } = posterior;
  const priors = populationPriors(model);
  const nesting = (i: number): boolean => i >= model.coefficients.length && i < likelihood.width;
  const { point: mode } = minimise(
    (population, gradient) => {
      let value = -likelihood.pooled(population, gradient);
      priors.forEach(({ mean, sd }, i) => {
        // Nests would otherwise stand in for the differences between households, and start far from the posterior.
        const precision = nesting(i) && varying.length > 0 ? 1e3 : 1 / sd ** 2;
        value += (precision * (population[i] - mean) ** 2) / 2;
        gradient[i] = precision * (population[i] - mean) - gradient[i];
      });
      return value;
    },
    priors.map(({ mean }) => mean),
    { maxStep: 2, tolerance: 1e-5 },
  );
  const point = new Float64Array(posterior.size);
  point.set(mode);
  const quadratics = localQuadratics(likelihood, varying, likelihood.expect(mode).slice());
  varying.forEach((k, i) => {
    point[k] += 0.1 * random.normal();
    point[populationSize + i] = coordinateOf(0.25 + 0.5 * random.uniform(), posterior.knees[i]);
  });
  for (let i = posterior.shared; i < point.length; i++) point[i] = random.normal();
  return { point, quadratics };
}

/** Before anything is known of the scales, the steps must be tiny, and so the gradient exact. */
export function firstWhitening(posterior: ChoicePosterior, point: Float64Array): Whitening {
  const centre = point.slice(0, posterior.shared);
  const axes = Array.from(centre, (_, i) => centre.map((_, j) => (i === j ? 1e-4 : 0)));
  posterior.singlePrecision = false;
  return whiteningOf(curvatureAt(posterior, point, axes), centre);
}

/** Whether single precision gives the gradient well enough here. Extreme counts, or units under bayesm's prior, can spoil it. */
export function singlePrecisionSuffices(posterior: ChoicePosterior, point: Float64Array, { axes }: Whitening): boolean {
  const [exact, error] = [new Float64Array(point.length), new Float64Array(point.length)];
  posterior.differentiate(point, exact);
  posterior.singlePrecision = true;
  posterior.pathGradient(point, error);
  addScaled(error, -1, exact);
  error.set(axes.map((axis) => dot(axis, error)));
  return dot(error, error) < MOST_FORCE_ERROR ** 2;
}

export const centreOf = ({ points }: WindowDraws): Float64Array => meanDraw(points);

/**
 * A parameter ranges more widely than its curvature at a fixed z says, and the more so, the slower it moves. Paths are as
 * long as the slowest mean or spread needs. The rule was fitted to runs on scanner panels and a conjoint study.
 */
export function pathLength(
  { model, populationSize, varying }: ChoicePosterior,
  { axes }: Whitening,
  { points }: WindowDraws,
): number {
  // Allocations roam widely whenever the λs of their nests are alike, which a short window may not show.
  if (varying.length > 0 && nestsOverlap(model.utility)) return OVERLAP_PATH;
  const widths = range(0, populationSize + varying.length).map((i) =>
    Math.sqrt(variance(drawsOf(points, i)) / axes.reduce((sum, axis) => sum + axis[i] ** 2, 0)),
  );
  return clamp(5 * Math.max(...widths) - 3.3, 2.3, 6);
}
