// Finds the coordinates in which a density is nearly a standard normal, for the split Hamiltonian sampler.
import { addScaled, dot, multiply, rowOf, transpose } from '../../numerics/matrix';
import { principalAxes } from '../../optimisation/curvature';
import type { NearNormalDensity, Whitening } from './split-hamiltonian';

const DIFFERENCE_STEP = 0.05;
/** For standardised parameters, which a prior keeps within a few units however flat the density is at one point. */
const LEAST_CURVATURE = 0.3;

/** Minus the Hessian in the coordinates that are whitened, from a short step along each axis. */
export function curvatureAt(density: NearNormalDensity, point: Float64Array, axes: Whitening['axes']): Float64Array {
  const [shared, size] = [axes.length, density.size];
  const [base, shifted, moved] = [new Float64Array(size), new Float64Array(size), point.slice()];
  const [whitened, inverse] = [0, 0].map(() => new Float64Array(shared * shared));
  density.pathGradient(point, base);
  axes.forEach((axis, i) => {
    for (let j = 0; j < shared; j++) moved[j] = point[j] + DIFFERENCE_STEP * axis[j];
    density.pathGradient(moved, shifted);
    for (let j = 0; j < shared; j++) shifted[j] = (base[j] - shifted[j]) / DIFFERENCE_STEP;
    for (let j = 0; j < shared; j++) whitened[i * shared + j] = dot(axes[j], shifted);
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
