// What a chain learns in warm-up: where to start, each household's quadratic, and the shape of the rest of the posterior.
import { clamp } from '../../../common/numbers';
import { addScaled, dot, multiply, rowOf, transpose } from '../../../numerics/matrix';
import { minimise } from '../../../optimisation/bfgs';
import type { Random } from '../../../numerics/random';
import { mean, variance } from '../../../numerics/statistics';
import { drawsOf } from '../../chains';
import type { Whitening } from '../../../inference/mcmc/split-hamiltonian';
import { range } from '../model/occasions';
import type { Posterior } from '../model/posterior';
import { principalAxes } from './principal-axes';
import { populationPriors } from '../model/prior';
import { type Quadratics, touching } from '../model/quadratics';
import { coordinateOf } from '../model/sd-transform';

/** The shared parameters, at the iterations since the last lesson. */
export interface Trail {
  readonly points: Float64Array[];
  /** At a few of them. */
  readonly hessians: Float64Array[];
}

const NUDGE = 0.05;
/** The priors keep every standardised parameter within a few units, however flat the posterior is at one point. */
const LEAST_CURVATURE = 0.3;
/** In whitened coordinates. It is about the error that it adds to a path's energy. */
const MOST_FORCE_ERROR = 0.1;

/** Near the mode of the model in which households are alike, with spreads that differ from chain to chain. */
export function startOf(posterior: Posterior, random: Random): { point: Float64Array; quadratics: Quadratics } {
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
  const quadratics = touching(likelihood, varying, likelihood.expect(mode).slice());
  varying.forEach((k, i) => {
    point[k] += 0.1 * random.normal();
    point[populationSize + i] = coordinateOf(0.25 + 0.5 * random.uniform(), posterior.knees[i]);
  });
  for (let i = posterior.shared; i < point.length; i++) point[i] = random.normal();
  return { point, quadratics };
}

/** Minus the Hessian in the shared parameters, from a short step along each axis. */
export function curvatureAt(posterior: Posterior, point: Float64Array, axes: Whitening['axes']): Float64Array {
  const { shared, size } = posterior;
  const [base, nudged, moved] = [new Float64Array(size), new Float64Array(size), point.slice()];
  const [whitened, inverse] = [0, 0].map(() => new Float64Array(shared * shared));
  posterior.guide(point, base);
  axes.forEach((axis, i) => {
    for (let j = 0; j < shared; j++) moved[j] = point[j] + NUDGE * axis[j];
    posterior.guide(moved, nudged);
    for (let j = 0; j < shared; j++) nudged[j] = (base[j] - nudged[j]) / NUDGE;
    for (let j = 0; j < shared; j++) whitened[i * shared + j] = dot(axes[j], nudged);
    addScaled(rowOf(inverse, i, shared), 1 / dot(axis, axis), axis);
  });
  const finite = whitened.map((value) => (Number.isFinite(value) ? value : 0));
  const times = (a: Float64Array, b: Float64Array): Float64Array => multiply(a, b, shared, shared, shared);
  return times(transpose(inverse, shared, shared), times(finite, inverse));
}

export function whiteningOf(hessian: Float64Array, centre: Float64Array, stretch = 1): Whitening {
  const axes = principalAxes(hessian, centre.length).map(({ curvature, direction }) =>
    direction.map((value) => (stretch * value) / Math.sqrt(Math.max(Math.abs(curvature), LEAST_CURVATURE))),
  );
  return { centre, axes };
}

/** Before anything is known of the scales, the steps must be tiny, and so the gradient exact. */
export function firstWhitening(posterior: Posterior, point: Float64Array): Whitening {
  const centre = point.slice(0, posterior.shared);
  const axes = Array.from(centre, (_, i) => centre.map((_, j) => (i === j ? 1e-4 : 0)));
  posterior.rough = false;
  return whiteningOf(curvatureAt(posterior, point, axes), centre);
}

/** Whether single precision gives the gradient well enough here. Extreme counts, or units under bayesm's prior, can spoil it. */
export function roughWillDo(posterior: Posterior, point: Float64Array, { axes }: Whitening): boolean {
  const [exact, error] = [new Float64Array(point.length), new Float64Array(point.length)];
  posterior.differentiate(point, exact);
  posterior.rough = true;
  posterior.guide(point, error);
  addScaled(error, -1, exact);
  error.set(axes.map((axis) => dot(axis, error)));
  return dot(error, error) < MOST_FORCE_ERROR ** 2;
}

export const centreOf = ({ points }: Trail): Float64Array => points[0].map((_, i) => mean(drawsOf(points, i)));

/**
 * A parameter ranges more widely than its curvature at a fixed z says, and the more so, the slower it moves. Paths are as
 * long as the slowest mean or spread needs. The rule was fitted to runs on scanner panels and a conjoint study.
 */
export function pathLength({ populationSize, varying }: Posterior, { axes }: Whitening, { points }: Trail): number {
  const widths = range(0, populationSize + varying.length).map((i) =>
    Math.sqrt(variance(drawsOf(points, i)) / axes.reduce((sum, axis) => sum + axis[i] ** 2, 0)),
  );
  return clamp(5 * Math.max(...widths) - 3.3, 2.3, 6);
}
