// Maximises a likelihood that is costly and only nearly smooth. Its points are evaluated in batches, so that threads
// share them, and its differences are taken over a part of a standard error, so that small ripples do not count.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { clamp } from '../common/numbers';
import { cholesky, solveCholesky, solveLowerTransposed } from '../numerics/cholesky';
import { addScaled, dot, identity, multiply, multiplyTransposed, rowOf } from '../numerics/matrix';
import { sum } from '../numerics/statistics';

/** The terms of the log-likelihood at each point. */
export type Evaluate = (points: Float64Array[]) => Promise<Float64Array[]>;

export interface Bounds {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export interface Position {
  readonly point: Float64Array;
  readonly terms: Float64Array;
  readonly value: number;
  /** The negative Hessian, or an estimate of it. */
  readonly curvature: Float64Array;
}

/** Keeps a step along a flat direction to about 2. */
const RIDGE = 0.25;
/** As multiples of the slopes' outer product, which is itself rough with ten launches. */
const [LEAST_BEND, MOST_BEND] = [0.3, 2];

export function positionAt(point: Float64Array, terms: Float64Array): Position {
  const curvature = identity(point.length).map((one) => 100 * one);
  return { point, terms, value: sum(terms), curvature };
}

export function shifted(curvature: Float64Array, size: number, ridge: (i: number) => number): Float64Array {
  return curvature.map((entry, cell) => (cell % (size + 1) === 0 ? entry + ridge(cell / (size + 1)) : entry));
}

/** Directions in which the parameters' errors are about independent, each about one standard error long. */
function axesOf({ point, curvature }: Position): { axes: Float64Array[]; factor: Float64Array } {
  const size = point.length;
  const factor =
    cholesky(
      shifted(curvature, size, () => 4 * RIDGE),
      size,
    ) ?? identity(size);
  const units = identity(size);
  return { factor, axes: Array.from(point, (_, i) => solveLowerTransposed(factor, rowOf(units, i, size))) };
}

function moved(point: Float64Array, by: number, ...directions: Float64Array[]): Float64Array {
  const next = point.slice();
  for (const direction of directions) addScaled(next, by, direction);
  return next;
}

/** The parameters that the likelihood presses against a bound. */
export function pinned(point: Float64Array, { low, high }: Bounds, gradient?: Float64Array): boolean[] {
  return Array.from(
    point,
    (at, i) => (at <= low[i] && !(gradient && gradient[i] > 0)) || (at >= high[i] && !(gradient && gradient[i] < 0)),
  );
}

/** The best of a few Newton steps of different length and damping, or the same place if none is higher. */
async function stepFrom(from: Position, gradient: Float64Array, bounds: Bounds, evaluate: Evaluate): Promise<Position> {
  const { point, curvature } = from;
  const size = point.length;
  const held = pinned(point, bounds, gradient);
  const direction = (damping: number): Float64Array => {
    const factor = cholesky(
      shifted(curvature, size, (i) => (held[i] ? 1e15 : damping)),
      size,
    );
    return factor
      ? solveCholesky(factor, gradient.slice()).map((one, i) => (held[i] ? 0 : one))
      : gradient.map(() => 0);
  };
  const newton = direction(RIDGE);
  const promised = dot(newton, gradient) / 2;
  const tries = [
    [...[0.5, 1, 2].map((by) => newton.map((one) => by * one)), direction(30)],
    [newton.map((one) => 0.15 * one), direction(300), direction(3000), direction(30_000)],
  ];
  for (const steps of promised < 0.005 ? [] : tries) {
    const points = steps.map((step) => {
      const longest = Math.max(1, ...step.map(Math.abs));
      return point.map((at, i) => clamp(at + step[i] / longest, bounds.low[i], bounds.high[i]));
    });
    const found = (await evaluate(points)).map((terms, i) => ({ point: points[i], terms, value: sum(terms) }));
    const [best] = found.filter(({ value }) => value > from.value).sort((a, b) => b.value - a.value);
    if (best) return { ...best, curvature };
  }
  return from;
}

/** Steps with the outer product of the terms' slopes for curvature (Berndt, Hall, Hall and Hausman 1974). */
export async function climb(
  start: Position,
  bounds: Bounds,
  evaluate: Evaluate,
  mostSteps: number,
  leastGain = 0.05,
): Promise<Position> {
  const [size, count, width] = [start.point.length, start.terms.length, 0.1];
  let position = start;
  for (let step = 0; step < mostSteps; step++) {
    const { point, terms, value } = position;
    const { axes, factor } = axesOf(position);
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
    const curvature = multiplyTransposed(slopes, slopes, size, count, size);
    position = await stepFrom({ ...position, curvature }, gradient, bounds, evaluate);
    if (position.value - value < leastGain && step > 0) break;
  }
  return position;
}

/** F·M·F′ */
function spanned(factor: Float64Array, middle: Float64Array, size: number): Float64Array {
  return multiplyTransposed(multiply(factor, middle, size, size, size), factor, size, size, size);
}

/**
 * The Hessian, kept near the slopes' outer product in every direction. The two agree where the likelihood is smooth.
 * But an exit or a pause in advertising can put a wall or a ripple at the top, and differences across that show no
 * curvature, or far too much.
 */
function cautious(bends: Float64Array, outer: Float64Array, size: number): Float64Array {
  const factor = cholesky(outer, size) ?? identity(size);
  const units = identity(size);
  const rows = Array.from({ length: size }, (_, i) => [...solveLowerTransposed(factor, rowOf(units, i, size))]);
  const finite = bends.map((bend) => (Number.isFinite(bend) ? bend : 0));
  const relative = Matrix.from1DArray(size, size, [...spanned(Float64Array.from(rows.flat()), finite, size)]);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(relative, { assumeSymmetric: true });
  const kept = Matrix.diag(realEigenvalues.map((value) => clamp(value, LEAST_BEND, MOST_BEND)));
  const [vectors, values] = [eigenvectorMatrix, kept].map((matrix) => Float64Array.from(matrix.to1DArray()));
  return spanned(factor, spanned(vectors, values, size), size);
}

/** Measures the Hessian, and takes one Newton step or moves to the highest point that it measured. */
export async function polish(position: Position, bounds: Bounds, evaluate: Evaluate): Promise<Position> {
  const { point, value } = position;
  const size = point.length;
  const width = 0.5;
  // A parameter at its bound is given so short an axis that it stays there, and its curvature is not measured.
  const held = pinned(point, bounds);
  const { axes, factor } = axesOf({
    ...position,
    curvature: shifted(position.curvature, size, (i) => (held[i] ? 1e12 : 0)),
  });
  const free = Array.from(point.keys()).filter((i) => !held[i]);
  const pairs = free.flatMap((i) => free.filter((j) => j <= i).map((j) => [i, j]));
  const points = pairs.flatMap(([i, j]) =>
    [width, -width].map((by) => moved(point, by, axes[i], ...(i === j ? [] : [axes[j]]))),
  );
  const probes = await evaluate(points);
  const rises = probes.map((terms) => sum(terms) - value);

  const count = position.terms.length;
  const [slopes, bends] = [new Float64Array(size * count), identity(size)];
  const bend = (pair: number): number => -(rises[2 * pair] + rises[2 * pair + 1]) / width ** 2;
  pairs.forEach(([i, j], pair) => {
    if (i !== j) return;
    bends[i * size + i] = bend(pair);
    const along = probes[2 * pair].map((term, t) => (term - probes[2 * pair + 1][t]) / (2 * width));
    if (along.every(Number.isFinite)) slopes.set(along, i * count);
  });
  pairs.forEach(([i, j], pair) => {
    if (i !== j)
      bends[i * size + j] = bends[j * size + i] = (bend(pair) - bends[i * size + i] - bends[j * size + j]) / 2;
  });
  const outer = multiplyTransposed(slopes, slopes, size, count, size).map((product, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    return product + (i === j && held[i] ? 1 : 4 * RIDGE * dot(axes[i], axes[j]));
  });
  const curvature = spanned(factor, cautious(bends, outer, size), size);
  const slope = point.map((_, i) => sum(rowOf(slopes, i, count)));
  const stepped = await stepFrom({ ...position, curvature }, multiply(factor, slope, size, size, 1), bounds, evaluate);
  return points.reduce((best, probe, i) => {
    const allowed = pinned(probe, bounds).every((one, k) => one === held[k]);
    return allowed && value + rises[i] > best.value
      ? { point: probe, terms: probes[i], value: value + rises[i], curvature }
      : best;
  }, stepped);
}
