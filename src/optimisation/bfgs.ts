// Minimising smooth functions, and their Hessians by finite differences. To maximise, change the sign.
import { addScaled, dot, identity, multiplyTransposed } from '../numerics/matrix';
import { type LinePoint, searchLine } from './line-search';

/** Returns the value and fills in the gradient. Where the function is undefined, it returns NaN or Infinity. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

export interface MinimiseOptions {
  /** Of the relative gradient, max |gradient|·max(|point|, 1) / max(|value|, 1). By default 1e-8. */
  readonly tolerance?: number;
  /** By default 500. */
  readonly maxIterations?: number;
  /** The most that any coordinate may move in one iteration. */
  readonly maxStep?: number;
  /** A first guess, such as an earlier minimum's. */
  readonly inverseHessian?: Float64Array;
}

export interface Minimum {
  /**
   * `stalled`: no lower point was found though the gradient is not small, as at a kink, at the edge of the domain or with
   * a wrong gradient. `undefined-start`: the function has no value at the start.
   */
  readonly status: 'converged' | 'stalled' | 'out-of-iterations' | 'undefined-start';
  readonly point: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
  /** The search's running guess: good for a warm start, not for standard errors. */
  readonly inverseHessian: Float64Array;
  readonly iterations: number;
  readonly evaluations: number;
}

interface SearchPoint extends LinePoint {
  readonly point: Float64Array;
  readonly gradient: Float64Array;
}

/** A search that can go no lower has converged if its relative gradient is below this: noise in the value stopped it. */
const NOISY_TOLERANCE = 1e-5;

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function relativeGradient({ point, gradient, value }: SearchPoint): number {
  return largest(gradient.map((slope, i) => slope * Math.max(Math.abs(point[i]), 1))) / Math.max(Math.abs(value), 1);
}

/** The BFGS update (Nocedal and Wright 2006, equations 6.17 and 6.20). False where the step showed no curvature. */
function updateInverseHessian(inverse: Float64Array, from: SearchPoint, to: SearchPoint, rescale: boolean): boolean {
  const size = from.point.length;
  const displacement = to.point.map((value, i) => value - from.point[i]);
  const gradientChange = to.gradient.map((value, i) => value - from.gradient[i]);
  const curvature = dot(displacement, gradientChange);
  if (!(curvature > 1e-12 * Math.sqrt(dot(displacement, displacement) * dot(gradientChange, gradientChange))))
    return false;
  if (rescale) for (let i = 0; i < size; i++) inverse[i * size + i] = curvature / dot(gradientChange, gradientChange);
  const expected = multiplyTransposed(inverse, gradientChange, size, size, 1);
  const weight = 1 + dot(gradientChange, expected) / curvature;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++)
      inverse[i * size + j] +=
        (weight * displacement[i] * displacement[j] - expected[i] * displacement[j] - displacement[i] * expected[j]) /
        curvature;
  return true;
}

/** A local minimum, by BFGS. Works best where a change of 1 in each coordinate matters about equally. */
export function minimise(objective: Objective, start: ArrayLike<number>, options: MinimiseOptions = {}): Minimum {
  const { tolerance = 1e-8, maxIterations = 500, maxStep = Infinity } = options;
  const size = start.length;
  let inverseHessian = options.inverseHessian?.slice() ?? identity(size);
  let hasCurvature = options.inverseHessian !== undefined;
  let iterations = 0;
  let evaluations = 0;
  const evaluate = (from: ArrayLike<number>, direction: Float64Array, step: number): SearchPoint => {
    const point = Float64Array.from(from);
    addScaled(point, step, direction);
    const gradient = new Float64Array(size);
    const value = objective(point, gradient);
    const slope = dot(gradient, direction);
    evaluations++;
    return { point, gradient, step, slope, value: Number.isFinite(value + slope) ? value : Infinity };
  };
  let here = evaluate(start, new Float64Array(size), 0);
  const stop = (status: Minimum['status']): Minimum => {
    const { point, value, gradient } = here;
    return { status, point, value, gradient, inverseHessian, iterations, evaluations };
  };
  if (here.value === Infinity) return stop('undefined-start');

  while (relativeGradient(here) > tolerance) {
    if (iterations >= maxIterations) return stop('out-of-iterations');
    iterations++;
    const { point, gradient } = here;
    const direction = multiplyTransposed(inverseHessian, gradient, size, size, 1).map((value) => -value);
    const origin = { ...here, step: 0, slope: dot(gradient, direction) };
    const first = hasCurvature ? 1 : 1 / largest(direction);
    const next =
      origin.slope < 0
        ? searchLine((step) => evaluate(point, direction, step), origin, first, maxStep / largest(direction))
        : undefined;
    if (next) {
      hasCurvature = updateInverseHessian(inverseHessian, here, next, !hasCurvature) || hasCurvature;
      here = next;
    } else if (relativeGradient(here) <= NOISY_TOLERANCE) break;
    else if (hasCurvature) [inverseHessian, hasCurvature] = [identity(size), false];
    else return stop('stalled');
  }
  return stop('converged');
}

/** A copy of the point with one coordinate moved by a multiple of its size (of 1, if it is smaller). */
function perturbed(point: Float64Array, index: number, by: number): Float64Array {
  const moved = point.slice();
  moved[index] += by * Math.max(Math.abs(point[index]), 1);
  return moved;
}

/** Central differences of the gradient, made symmetric. NaN where the function is undefined nearby. */
export function hessianFromGradient(objective: Objective, point: Float64Array, step = 1e-5): Float64Array {
  const size = point.length;
  const hessian = new Float64Array(size * size);
  const [high, low] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    const [above, below] = [perturbed(point, i, step), perturbed(point, i, -step)];
    const defined = Number.isFinite(objective(above, high.fill(0)) + objective(below, low.fill(0)));
    for (let j = 0; j < size; j++) {
      const half = defined ? (high[j] - low[j]) / (2 * (above[i] - below[i])) : NaN;
      hessian[i * size + j] += half;
      hessian[j * size + i] += half;
    }
  }
  return hessian;
}
