// Quadratic approximations of each household's log likelihood in its coefficients.
import { addScaled } from '../../../numerics/matrix';
import type { LogitLikelihood } from './likelihood';
import { nestsOverlap } from './utility';

/** slopes′x − ½x′·curvatures·x, in the kernel's layout. Both have only the rows of the coefficients that vary. */
export interface Quadratics {
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
}

const DIFFERENCE_STEP = 1e-5;

/** A positive semidefinite part of a symmetric matrix, by pivoted Cholesky steps. */
function positivePart(rest: Float64Array, size: number, out: Float64Array, column: Float64Array): void {
  out.fill(0);
  for (let step = 0; step < size; step++) {
    let pivot = 0;
    for (let i = 1; i < size; i++) if (rest[i * size + i] > rest[pivot * size + pivot]) pivot = i;
    const root = Math.sqrt(rest[pivot * size + pivot]);
    if (!(root > 1e-3)) return;
    for (let i = 0; i < size; i++) column[i] = Math.max(-root, Math.min(root, rest[pivot * size + i] / root));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        out[i * size + j] += column[i] * column[j];
        rest[i * size + j] -= column[i] * column[j];
      }
    }
  }
}

/** Concave second-order expansions at `betas`. Households are independent, so one finite difference serves them all.
 * It overwrites the likelihood's own betas. */
export function localQuadratics(
  likelihood: LogitLikelihood,
  varying: readonly number[],
  betas: Float64Array,
): Quadratics {
  const { pairs, width, scores } = likelihood;
  const count = varying.length;
  const slopes = new Float64Array(2 * pairs * count);
  const curvatures = new Float64Array(slopes.length * width);
  if (count === 0) return { slopes, curvatures };
  const betaAt = (lane: number, k: number): number => 2 * ((lane >> 1) * width + k) + (lane & 1);
  const entry = (lane: number, i: number, k: number): number =>
    2 * (((lane >> 1) * count + i) * width + k) + (lane & 1);
  likelihood.evaluate(betas);
  const base = scores.slice();
  const moved = betas.slice();
  // A straight line in the parameters of overlapping nests would mislead, and the logit's scale leaves little for it to do.
  const moving = nestsOverlap(likelihood.model.utility) ? likelihood.model.coefficients.length : width;
  for (let k = 0; k < moving; k++) {
    moved.set(betas);
    for (let lane = 0; lane < 2 * pairs; lane++) moved[betaAt(lane, k)] += DIFFERENCE_STEP;
    likelihood.evaluate(moved);
    for (let lane = 0; lane < 2 * pairs; lane++)
      for (let i = 0; i < count; i++)
        curvatures[entry(lane, i, k)] =
          (base[betaAt(lane, varying[i])] - scores[betaAt(lane, varying[i])]) / DIFFERENCE_STEP;
  }
  const [square, concave, column] = [count * count, count * count, count].map((length) => new Float64Array(length));
  for (let lane = 0; lane < 2 * pairs; lane++) {
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++)
        square[i * count + j] = (curvatures[entry(lane, i, varying[j])] + curvatures[entry(lane, j, varying[i])]) / 2;
    positivePart(square, count, concave, column);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) curvatures[entry(lane, i, varying[j])] = concave[i * count + j];
      let slope = base[betaAt(lane, varying[i])];
      for (let k = 0; k < width; k++) slope += curvatures[entry(lane, i, k)] * betas[betaAt(lane, k)];
      slopes[2 * ((lane >> 1) * count + i) + (lane & 1)] = slope;
    }
  }
  return { slopes, curvatures };
}

/** Sums over some draws: of the local quadratics, and of the household coefficients. */
export interface QuadraticSums extends Quadratics {
  readonly betas: Float64Array;
  count: number;
}

export function addQuadratics(sums: QuadraticSums | undefined, next: Quadratics, betas: Float64Array): QuadraticSums {
  if (!sums) return { ...next, betas: betas.slice(), count: 1 };
  addScaled(sums.slopes, 1, next.slopes);
  addScaled(sums.curvatures, 1, next.curvatures);
  addScaled(sums.betas, 1, betas);
  sums.count++;
  return sums;
}

/**
 * The mean quadratics, with Hessians half way to those at the mean coefficients. A household that never buys a brand has a
 * one-sided likelihood, for which the mean Hessian is too large and the Hessian at the mean too small.
 */
export function meanQuadratics(
  likelihood: LogitLikelihood,
  varying: readonly number[],
  sums: QuadraticSums,
): Quadratics {
  const { width } = likelihood;
  const [slopes, curvatures, betas] = [sums.slopes, sums.curvatures, sums.betas].map((sum) =>
    sum.map((value) => value / sums.count),
  );
  const { curvatures: central } = localQuadratics(likelihood, varying, betas);
  for (let i = 0; i < slopes.length; i++) {
    const [row, side] = [i >> 1, i & 1];
    for (let k = 0; k < width; k++) {
      const at = 2 * (row * width + k) + side;
      const change = (central[at] - curvatures[at]) / 2;
      curvatures[at] += change;
      slopes[i] += change * betas[2 * (Math.floor(row / varying.length) * width + k) + side];
    }
  }
  return { slopes, curvatures };
}
