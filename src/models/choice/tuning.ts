// What a chain learns in warm-up: where to start, each household's quadratic, and the shape of the rest of the posterior.
import { addScaled, dot } from '../../numerics/matrix';
import { minimise } from '../../numerics/optimise';
import type { Random } from '../../numerics/random';
import { mean, quantile, variance } from '../../numerics/statistics';
import { drawsOf } from '../chains';
import type { Whitening } from './hamiltonian';
import type { Posterior } from './posterior';
import { principalAxes } from './principal-axes';
import { populationPriors } from './prior';
import { type Quadratics, touching } from './quadratics';
import { coordinateOf } from './spreads';

/** The shared parameters and their slopes, at the iterations since the last lesson. */
export interface Trail {
  readonly points: Float64Array[];
  readonly gradients: Float64Array[];
}

const NUDGE = 1e-5;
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

/** From the curvature in the shared parameters, at `centre` and the point's z. */
export function whiteningAt(posterior: Posterior, point: Float64Array, centre: Float64Array): Whitening {
  const { shared, size } = posterior;
  const [base, nudged, moved] = [new Float64Array(size), new Float64Array(size), point.slice()];
  moved.set(centre);
  posterior.differentiate(moved, base);
  const hessian = new Float64Array(shared * shared);
  for (let i = 0; i < shared; i++) {
    moved[i] += NUDGE;
    posterior.differentiate(moved, nudged);
    moved[i] = centre[i];
    for (let j = 0; j < shared; j++) hessian[i * shared + j] = (base[j] - nudged[j]) / NUDGE;
  }
  const axes = principalAxes(
    hessian.map((value) => (Number.isFinite(value) ? value : 0)),
    shared,
  );
  return {
    centre,
    axes: axes.map(({ curvature, direction }) =>
      direction.map((value) => value / Math.sqrt(Math.max(Math.abs(curvature), LEAST_CURVATURE))),
    ),
  };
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

/** Shortens each axis along which the slopes varied more than one point's curvature foretold. */
export function stiffened({ centre, axes }: Whitening, { gradients }: Trail): Whitening {
  return {
    centre,
    axes: axes.map((axis) => {
      const stiffness = variance(gradients.map((gradient) => dot(axis, gradient)));
      return axis.map((value) => value / Math.sqrt(Math.max(1, (1 + stiffness) / 2)));
    }),
  };
}

/** A third of a turn of the slower parameters, which range more widely than the curvature at a fixed z says. */
export function pathLength({ centre, axes }: Whitening, { points }: Trail): number {
  const widths = centre.map((_, i) =>
    Math.sqrt(variance(drawsOf(points, i)) / axes.reduce((sum, axis) => sum + axis[i] ** 2, 0)),
  );
  return 2 * Math.min(3, Math.max(1, quantile(widths, 0.9)));
}
