// Levenberg-Marquardt for a sum of squares, with lower bounds. Where large residuals make Gauss-Newton crawl, it adds
// the curvature that Gauss-Newton leaves out, learnt from its steps (Dennis, Gay and Welsch 1981).
import { cholesky, solveCholesky } from '../numerics/cholesky';
import { dot, multiplyTransposed } from '../numerics/matrix';

export interface Squares {
  readonly point: Float64Array;
  readonly residuals: Float64Array;
  /** A row for each parameter. */
  readonly jacobian: Float64Array;
}

export interface SquaresMinimum<S> {
  readonly best: S;
  readonly converged: boolean;
  readonly iterations: number;
}

/** Of the sum: the search ends when a full step promises less. */
const TOLERANCE = 1e-12;
/** Of the first sum: a root has been found. */
const ROOT = 1e-20;
const MOST_TRIES = 25;

const product = (matrix: Float64Array, vector: Float64Array): Float64Array =>
  multiplyTransposed(matrix, vector, matrix.length / vector.length, vector.length, 1);

/** The parameters should be of order 1. `evaluate` gives undefined where it fails, and may start its work from `near`. */
export function minimiseSquares<S extends Squares>(
  evaluate: (point: Float64Array, near: S) => S | undefined,
  start: S,
  { lower, iterations: most }: { lower: Float64Array; iterations: number },
): SquaresMinimum<S> {
  const size = lower.length;
  const secondOrder = new Float64Array(size * size);
  const negligible = ROOT * dot(start.residuals, start.residuals) + 1e-24;
  let [best, damping, augmented] = [start, NaN, false];

  for (let iterations = 0; ; iterations++) {
    const { point, residuals, jacobian } = best;
    const value = dot(residuals, residuals);
    const gradient = product(jacobian, residuals).map((slope, k) => (point[k] <= lower[k] && slope > 0 ? 0 : slope));
    const active = Array.from(gradient, (slope, k) => slope === 0 && point[k] <= lower[k]);
    const gaussNewton = multiplyTransposed(jacobian, jacobian, size, residuals.length, size);
    const withSecondOrder = gaussNewton.map((cell, at) => cell + secondOrder[at]);
    const largestCurvature = Math.max(...gaussNewton, Number.MIN_VALUE);
    const predictedReduction = (curvature: Float64Array, step: Float64Array): number =>
      -2 * dot(gradient, step) - dot(step, product(curvature, step));

    const whole = dampedStep(gaussNewton, gradient, active, 1e-14 * largestCurvature);
    if (value <= negligible || (whole && predictedReduction(gaussNewton, whole) <= TOLERANCE * value))
      return { best, converged: true, iterations };
    if (iterations >= most) return { best, converged: false, iterations };

    if (Number.isNaN(damping)) damping = 1e-4 * largestCurvature;
    for (let tries = 0; best.point === point; tries++) {
      const curvature = augmented ? withSecondOrder : gaussNewton;
      const free = dampedStep(curvature, gradient, active, damping);
      const next = free?.map((change, k) => Math.max(point[k] + change, lower[k]));
      const step = next?.map((to, k) => to - point[k]);
      const predicted = step ? predictedReduction(curvature, step) : NaN;
      if (tries >= MOST_TRIES || (predicted >= 0 && predicted < 1e-14 * value)) {
        // Rounding hides any further gain. That is a minimum only if the slope is gone too.
        return {
          best,
          converged: dot(gradient, gradient) < 1e-10 * value * Math.max(largestCurvature, value),
          iterations,
        };
      }
      const sound = next && step && predicted > 0 && Math.hypot(...step) < 5 + 2 * Math.hypot(...point);
      const found = sound ? evaluate(next, best) : undefined;
      const actual = found ? value - dot(found.residuals, found.residuals) : NaN;
      if (found && step) {
        const [errorWithout, errorWith] = [gaussNewton, withSecondOrder].map((model) =>
          Math.abs(predictedReduction(model, step) - actual),
        );
        augmented = errorWith < errorWithout;
        if (actual > 0) {
          updateSecondOrder(secondOrder, step, best, found);
          best = found;
        }
      }
      const ratio = actual / predicted;
      damping *= ratio > 0.75 ? 0.1 : ratio > 0.25 ? 0.7 : ratio > 0 ? 2 : 6;
      damping = Math.max(damping, 1e-15 * largestCurvature);
    }
  }
}

function dampedStep(
  curvature: Float64Array,
  gradient: Float64Array,
  active: readonly boolean[],
  damping: number,
): Float64Array | undefined {
  const size = gradient.length;
  const damped = curvature.map((cell, at) => {
    const [row, column] = [Math.floor(at / size), at % size];
    if (active[row] || active[column]) return Number(row === column);
    return row === column ? cell + damping : cell;
  });
  const factor = cholesky(damped, size, damped);
  return factor && solveCholesky(factor, gradient.slice()).map((change) => -change);
}

/** Updates the estimate of Σ residual·Hessian, after shrinking it if the residuals have shrunk. */
function updateSecondOrder(secondOrder: Float64Array, step: Float64Array, from: Squares, to: Squares): void {
  const size = step.length;
  const gradient = product(to.jacobian, to.residuals);
  const change = product(from.jacobian, from.residuals).map((old, k) => gradient[k] - old);
  const wanted = product(from.jacobian, to.residuals).map((old, k) => gradient[k] - old);
  const along = dot(change, step);
  if (!(along > 0)) return;
  const given = product(secondOrder, step);
  const kept = Math.min(1, Math.abs(dot(step, wanted) / dot(step, given))) || 0;
  const secantError = wanted.map((part, k) => part - kept * given[k]);
  const overlap = dot(secantError, step) / along;
  for (let a = 0; a < size; a++)
    for (let b = 0; b < size; b++)
      secondOrder[a * size + b] =
        kept * secondOrder[a * size + b] +
        (secantError[a] * change[b] + change[a] * secantError[b] - overlap * change[a] * change[b]) / along;
}
