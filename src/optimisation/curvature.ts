// The eigenvalues and eigenvectors of a Hessian, which show flat directions and give a covariance.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { addScaled, multiplyTransposed, rowOf } from '../numerics/matrix';
import { hessianFromGradient, type Objective } from './bfgs';

export interface PrincipalAxis {
  readonly curvature: number;
  /** Of length 1. */
  readonly direction: Float64Array;
}

/** The eigenvalues and eigenvectors of a Hessian that differences have left not quite symmetric. It must be finite. */
export function principalAxes(hessian: Float64Array, size: number): PrincipalAxis[] {
  const symmetric = hessian.map((value, at) => (value + hessian[(at % size) * size + Math.floor(at / size)]) / 2);
  const found = new EigenvalueDecomposition(Matrix.from1DArray(size, size, symmetric), { assumeSymmetric: true });
  return found.realEigenvalues.map((curvature, i) => ({
    curvature,
    direction: Float64Array.from(found.eigenvectorMatrix.getColumn(i)),
  }));
}

const ONE_SIDED_STEP = 2e-8;
/** Below this ratio of the least eigenvalue to the greatest, one-sided differences could hide a flat direction. */
const WELL_CONDITIONED = 1e-4;

/** By one-sided differences of the gradient, or by central ones where the Hessian is ill conditioned. */
export function hessianAxes(objective: Objective, point: Float64Array): PrincipalAxis[] {
  const size = point.length;
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  const axesOf = (hessian: Float64Array): PrincipalAxis[] => principalAxes(hessian.map(finite), size);
  const [base, hessian] = [new Float64Array(size), new Float64Array(size * size)];
  point.forEach((value, i) => objective(point.with(i, value + ONE_SIDED_STEP), rowOf(hessian, i, size)));
  objective(point, base);
  const axes = axesOf(hessian.map((slope, at) => (slope - base[at % size]) / ONE_SIDED_STEP));
  const curvatures = axes.map(({ curvature }) => curvature);
  const trusted = Math.min(...curvatures) > WELL_CONDITIONED * Math.max(...curvatures);
  return trusted ? axes : axesOf(hessianFromGradient(objective, point));
}

export function inverseFromAxes(axes: readonly PrincipalAxis[]): Float64Array {
  const size = axes.length;
  const inverse = new Float64Array(size * size);
  for (const { curvature, direction } of axes)
    addScaled(inverse, 1 / curvature, multiplyTransposed(direction, direction, size, 1, size));
  return inverse;
}
