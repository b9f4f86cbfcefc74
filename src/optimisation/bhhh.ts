// Maximises a costly and only nearly smooth likelihood, within a box. Points are evaluated in batches, so that threads
// share them. Differences are taken over a part of a standard error, so that small ripples do not count.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { clamp } from '../common/numbers';
import { cholesky, solveCholesky, solveLowerTransposed } from '../numerics/cholesky';
import { addScaled, dot, identity, multiply, multiplyTransposed, rowOf } from '../numerics/matrix';
import { sum } from '../numerics/statistics';

/** The terms of the log-likelihood at each point. */
export type BatchLikelihood = (points: Float64Array[]) => Promise<Float64Array[]>;

export interface Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export interface Iterate {
  readonly point: Float64Array;
  readonly terms: Float64Array;
  readonly value: number;
  /** The negative Hessian, or an estimate of it. */
  readonly information: Float64Array;
}

/** Keeps a step along a flat direction to about 2. */
const RIDGE = 0.25;
/** Of the Hessian relative to the outer product of the scores, which is itself rough in a small sample. */
const [LEAST_EIGENVALUE, MOST_EIGENVALUE] = [0.3, 2];

export function iterateAt(point: Float64Array, terms: Float64Array): Iterate {
  const information = identity(point.length).map((one) => 100 * one);
  return { point, terms, value: sum(terms), information };
}

function plusDiagonal(matrix: Float64Array, size: number, ridge: (i: number) => number): Float64Array {
  return matrix.map((entry, cell) => (cell % (size + 1) === 0 ? entry + ridge(cell / (size + 1)) : entry));
}

/** The Cholesky factor of a matrix with a ridge on its diagonal. */
export const ridgeFactor = (
  matrix: Float64Array,
  size: number,
  ridge: (i: number) => number,
): Float64Array | undefined => cholesky(plusDiagonal(matrix, size, ridge), size);

/** Directions in which the parameters' errors are about independent, each about one standard error long. */
function axesOf({ point, information }: Iterate): { axes: Float64Array[]; factor: Float64Array } {
  const size = point.length;
  const factor = ridgeFactor(information, size, () => 4 * RIDGE) ?? identity(size);
  const units = identity(size);
  return { factor, axes: Array.from(point, (_, i) => solveLowerTransposed(factor, rowOf(units, i, size))) };
}

function moved(point: Float64Array, by: number, ...directions: Float64Array[]): Float64Array {
  const next = point.slice();
  for (const direction of directions) addScaled(next, by, direction);
  return next;
}

/** The parameters that the likelihood presses against a bound. */
export function activeBounds(point: Float64Array, { low, high }: Box, gradient?: Float64Array): boolean[] {
  return Array.from(
    point,
    (at, i) => (at <= low[i] && !(gradient && gradient[i] > 0)) || (at >= high[i] && !(gradient && gradient[i] < 0)),
  );
}

/** The best of a few Newton steps of different length and damping, or the same place if none is higher. */
async function stepFrom(
  from: Iterate,
  gradient: Float64Array,
  bounds: Box,
  evaluate: BatchLikelihood,
): Promise<Iterate> {
  const { point, information } = from;
  const size = point.length;
  const held = activeBounds(point, bounds, gradient);
  const direction = (damping: number): Float64Array => {
    const factor = ridgeFactor(information, size, (i) => (held[i] ? 1e15 : damping));
    return factor
      ? solveCholesky(factor, gradient.slice()).map((one, i) => (held[i] ? 0 : one))
      : gradient.map(() => 0);
  };
  const newton = direction(RIDGE);
  const predictedGain = dot(newton, gradient) / 2;
  const tries = [
    [...[0.5, 1, 2].map((by) => newton.map((one) => by * one)), direction(30)],
    [newton.map((one) => 0.15 * one), direction(300), direction(3000), direction(30_000)],
  ];
  for (const steps of predictedGain < 0.005 ? [] : tries) {
    const points = steps.map((step) => {
      const longest = Math.max(1, ...step.map(Math.abs));
      return point.map((at, i) => clamp(at + step[i] / longest, bounds.low[i], bounds.high[i]));
    });
    const found = (await evaluate(points)).map((terms, i) => ({ point: points[i], terms, value: sum(terms) }));
    const [best] = found.filter(({ value }) => value > from.value).sort((a, b) => b.value - a.value);
    if (best) return { ...best, information };
  }
  return from;
}

/** Newton steps, with the outer product of the scores for the information (Berndt, Hall, Hall and Hausman 1974). */
export async function maximiseBhhh(
  start: Iterate,
  bounds: Box,
  evaluate: BatchLikelihood,
  mostSteps: number,
  leastGain = 0.05,
): Promise<Iterate> {
  const [size, count, width] = [start.point.length, start.terms.length, 0.1];
  let iterate = start;
  for (let step = 0; step < mostSteps; step++) {
    const { point, terms, value } = iterate;
    const { axes, factor } = axesOf(iterate);
    const along = new Float64Array(size * count);
    const sign = step % 2 === 0 ? width : -width;
    (await evaluate(axes.map((axis) => moved(point, sign, axis)))).forEach((near, i) => {
      if (Number.isFinite(sum(near)))
        along.set(
          near.map((term, t) => (term - terms[t]) / sign),
          i * count,
        );
    });
    const slopes = multiply(factor, along, size, size, count);
    const gradient = point.map((_, i) => sum(rowOf(slopes, i, count)));
    const information = multiplyTransposed(slopes, slopes, size, count, size);
    iterate = await stepFrom({ ...iterate, information }, gradient, bounds, evaluate);
    if (iterate.value - value < leastGain && step > 0) break;
  }
  return iterate;
}

/** F·M·F′ */
function sandwich(factor: Float64Array, middle: Float64Array, size: number): Float64Array {
  return multiplyTransposed(multiply(factor, middle, size, size, size), factor, size, size, size);
}

/**
 * The Hessian, kept near the outer product of the scores in every direction. The two agree where the likelihood is
 * smooth. But finite differences across a jump or a ripple at the maximum show no curvature, or far too much.
 */
function safeguardedHessian(hessian: Float64Array, outer: Float64Array, size: number): Float64Array {
  const factor = cholesky(outer, size) ?? identity(size);
  const units = identity(size);
  const rows = Array.from({ length: size }, (_, i) => [...solveLowerTransposed(factor, rowOf(units, i, size))]);
  const finite = hessian.map((entry) => (Number.isFinite(entry) ? entry : 0));
  const relative = Matrix.from1DArray(size, size, [...sandwich(Float64Array.from(rows.flat()), finite, size)]);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(relative, { assumeSymmetric: true });
  const kept = Matrix.diag(realEigenvalues.map((value) => clamp(value, LEAST_EIGENVALUE, MOST_EIGENVALUE)));
  const [vectors, values] = [eigenvectorMatrix, kept].map((matrix) => Float64Array.from(matrix.to1DArray()));
  return sandwich(factor, sandwich(vectors, values, size), size);
}

/** Measures the Hessian, and takes one Newton step or moves to the highest point that it measured. */
export async function refineByHessian(iterate: Iterate, bounds: Box, evaluate: BatchLikelihood): Promise<Iterate> {
  const { point, value } = iterate;
  const size = point.length;
  const width = 0.5;
  // A parameter at its bound is given so short an axis that it stays there, and its curvature is not measured.
  const held = activeBounds(point, bounds);
  const { axes, factor } = axesOf({
    ...iterate,
    information: plusDiagonal(iterate.information, size, (i) => (held[i] ? 1e12 : 0)),
  });
  const free = Array.from(point.keys()).filter((i) => !held[i]);
  const pairs = free.flatMap((i) => free.filter((j) => j <= i).map((j) => [i, j]));
  const points = pairs.flatMap(([i, j]) =>
    [width, -width].map((by) => moved(point, by, axes[i], ...(i === j ? [] : [axes[j]]))),
  );
  const probes = await evaluate(points);
  const rises = probes.map((terms) => sum(terms) - value);

  const count = iterate.terms.length;
  const [slopes, hessian] = [new Float64Array(size * count), identity(size)];
  const secondDifference = (pair: number): number => -(rises[2 * pair] + rises[2 * pair + 1]) / width ** 2;
  pairs.forEach(([i, j], pair) => {
    if (i !== j) return;
    hessian[i * size + i] = secondDifference(pair);
    const along = probes[2 * pair].map((term, t) => (term - probes[2 * pair + 1][t]) / (2 * width));
    if (along.every(Number.isFinite)) slopes.set(along, i * count);
  });
  pairs.forEach(([i, j], pair) => {
    if (i !== j)
      hessian[i * size + j] = hessian[j * size + i] =
        (secondDifference(pair) - hessian[i * size + i] - hessian[j * size + j]) / 2;
  });
  const outer = multiplyTransposed(slopes, slopes, size, count, size).map((product, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    return product + (i === j && held[i] ? 1 : 4 * RIDGE * dot(axes[i], axes[j]));
  });
  const information = sandwich(factor, safeguardedHessian(hessian, outer, size), size);
  const slope = point.map((_, i) => sum(rowOf(slopes, i, count)));
  const stepped = await stepFrom({ ...iterate, information }, multiply(factor, slope, size, size, 1), bounds, evaluate);
  return points.reduce((best, probe, i) => {
    const allowed = activeBounds(probe, bounds).every((one, k) => one === held[k]);
    return allowed && value + rises[i] > best.value
      ? { point: probe, terms: probes[i], value: value + rises[i], information }
      : best;
  }, stepped);
}
