// Each household's log likelihood, as a quadratic in its leanings.
import { addScaled } from '../../../numerics/matrix';
import type { Likelihood } from './likelihood';

/** slopes′x − ½x′·curvatures·x, in the kernel's layout. Both have only the rows of the coefficients that vary. */
export interface Quadratics {
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  /** The nesting parameters at which they were found. */
  readonly nesting: readonly number[];
}

const NUDGE = 1e-5;

/** The part of a symmetric matrix that pivoted Cholesky steps can take out: all, unless it bends the wrong way. */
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

/** The concave quadratics that touch at these leanings. Households are independent, so one nudge serves them all.
 * It overwrites the likelihood's own leanings. */
export function touching(likelihood: Likelihood, varying: readonly number[], leanings: Float64Array): Quadratics {
  const { pairs, width, scores } = likelihood;
  const count = varying.length;
  const slopes = new Float64Array(2 * pairs * count);
  const curvatures = new Float64Array(slopes.length * width);
  const nesting = likelihood.nestingIn(leanings);
  if (count === 0) return { slopes, curvatures, nesting };
  const leaning = (seat: number, k: number): number => 2 * ((seat >> 1) * width + k) + (seat & 1);
  const entry = (seat: number, i: number, k: number): number =>
    2 * (((seat >> 1) * count + i) * width + k) + (seat & 1);
  likelihood.evaluate(leanings);
  const base = scores.slice();
  const moved = leanings.slice();
  for (let k = 0; k < width; k++) {
    moved.set(leanings);
    for (let seat = 0; seat < 2 * pairs; seat++) moved[leaning(seat, k)] += NUDGE;
    likelihood.evaluate(moved);
    for (let seat = 0; seat < 2 * pairs; seat++)
      for (let i = 0; i < count; i++)
        curvatures[entry(seat, i, k)] = (base[leaning(seat, varying[i])] - scores[leaning(seat, varying[i])]) / NUDGE;
  }
  const [square, concave, column] = [count * count, count * count, count].map((length) => new Float64Array(length));
  for (let seat = 0; seat < 2 * pairs; seat++) {
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++)
        square[i * count + j] = (curvatures[entry(seat, i, varying[j])] + curvatures[entry(seat, j, varying[i])]) / 2;
    positivePart(square, count, concave, column);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) curvatures[entry(seat, i, varying[j])] = concave[i * count + j];
      let slope = base[leaning(seat, varying[i])];
      for (let k = 0; k < width; k++) slope += curvatures[entry(seat, i, k)] * leanings[leaning(seat, k)];
      slopes[2 * ((seat >> 1) * count + i) + (seat & 1)] = slope;
    }
  }
  return { slopes, curvatures, nesting };
}

/** Sums over some draws: of the quadratics that touch there, and of the leanings. */
export interface Gathered extends Quadratics {
  readonly leanings: Float64Array;
  count: number;
}

export function gathered(sums: Gathered | undefined, next: Quadratics, leanings: Float64Array): Gathered {
  if (!sums) return { ...next, leanings: leanings.slice(), count: 1 };
  addScaled(sums.slopes, 1, next.slopes);
  addScaled(sums.curvatures, 1, next.curvatures);
  addScaled(sums.leanings, 1, leanings);
  sums.count++;
  return sums;
}

/**
 * The mean quadratics, bent half way to the curvature at the mean leanings. A household that never buys a brand has a
 * wall and not a bell for a likelihood: the mean curvature then pins it too tightly, and that at its mean too loosely.
 */
export function settled(likelihood: Likelihood, varying: readonly number[], sums: Gathered): Quadratics {
  const { width } = likelihood;
  const [slopes, curvatures, leanings] = [sums.slopes, sums.curvatures, sums.leanings].map((sum) =>
    sum.map((value) => value / sums.count),
  );
  const { curvatures: central, nesting } = touching(likelihood, varying, leanings);
  for (let i = 0; i < slopes.length; i++) {
    const [row, side] = [i >> 1, i & 1];
    for (let k = 0; k < width; k++) {
      const at = 2 * (row * width + k) + side;
      const change = (central[at] - curvatures[at]) / 2;
      curvatures[at] += change;
      slopes[i] += change * leanings[2 * (Math.floor(row / varying.length) * width + k) + side];
    }
  }
  return { slopes, curvatures, nesting };
}
