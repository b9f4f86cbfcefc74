// Fits each number of classes from several starts, chooses one, and draws from the error of its estimates.
import { sandwich } from '../../../../inference/regression/sandwich';
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { sum } from '../../../../numerics/statistics';
import { minimise } from '../../../../optimisation/bfgs';
import { hessianAxes, inverseFromAxes, principalAxes } from '../../../../optimisation/curvature';
import type { FitContext, Task } from '../../../../fitting/kind';
import type { Range } from '../../../../language/value-types';
import { range } from '../../model/occasions';
import type { Tastes } from '../../model/survey/tastes';
import { PanelLogit, type PanelRows } from './likelihood';
import { type ClassProblem, Mixture, pooledInformation } from './mixture';
import { gainFromSpread } from './spread';

export const STAGE = 'Finding segments';
const STARTS = 12;
const EM_STEPS = 20;
/** The best starts are taken to their maxima: at least the first number of them, and more until two agree. */
const FINISHED = [3, 6];
const SAME_MAXIMUM = 0.1;
const DRAWS = 400;
/** No direction is known less well than the prior knows it. */
const LEAST_CURVATURE = 1 / 36;

export interface ClassCount {
  readonly count: number;
  readonly point: Float64Array;
  readonly logLikelihood: number;
  readonly parameters: number;
  readonly bic: number;
  /** BIC, of the better of these classes and the same with a spread of tastes within each. */
  readonly criterion: number;
  /** Whether two starts reached the highest maximum. */
  readonly confirmed: boolean;
}

function finish(
  mixture: Mixture,
  { point, inverseHessian }: ReturnType<Mixture['climb']>,
): { point: Float64Array; value: number } {
  return minimise(mixture.objective, point, { inverseHessian, maxStep: 1, tolerance: 1e-7, maxIterations: 400 });
}

function pooledMaximum(problem: ClassProblem, one: Mixture): ReturnType<typeof finish> {
  const { rows, coefficients } = problem;
  const zero = Float64Array.from(coefficients, ({ sign }) => (sign ? -1 : 0));
  return finish(one, one.climb(zero, pooledInformation(rows, new Float64Array(rows.size)), 5));
}

/** Where EM leads from random starts, the best first. */
export function climbs(
  problem: ClassProblem,
  mixture: Mixture,
  starts: number,
  random: Random,
): ReturnType<Mixture['climb']>[] {
  const one = new Mixture(problem, 1);
  const pooled = pooledMaximum(problem, one).point;
  const information = pooledInformation(problem.rows, one.tastesAt(pooled)[0]);
  return range(0, starts)
    .map((start) => {
      const point = new Float64Array(mixture.dimension);
      const reach = [0.15, 0.4, 0.8][start % 3];
      for (const own of mixture.places)
        own.forEach(
          (place, k) => (point[place] = pooled[k] + (problem.coefficients[k].varies ? reach * random.normal() : 0)),
        );
      return mixture.climb(point, information, EM_STEPS);
    })
    .sort((a, b) => a.value - b.value);
}

export const searchClasses: Task<ClassProblem, number, ClassCount> = {
  name: 'choice.search-classes',
  run(problem, count, random) {
    const { rows } = problem;
    const mixture = new Mixture(problem, count);
    const maxima = count === 1 ? [pooledMaximum(problem, mixture)] : [];
    const agreeing = (): number => maxima.filter(({ value }) => value < maxima[0].value + SAME_MAXIMUM).length;
    if (count > 1) {
      for (const start of climbs(problem, mixture, STARTS, random).slice(0, FINISHED[1])) {
        if (maxima.length >= FINISHED[0] && agreeing() > 1) break;
        maxima.push(finish(mixture, start));
        maxima.sort((a, b) => a.value - b.value);
      }
    }
    const [{ point }] = maxima;
    mixture.objective(point, new Float64Array(point.length));
    const { logLikelihood, dimension: parameters } = mixture;
    const penalty = Math.log(sum(rows.weights));
    const bic = parameters * penalty - 2 * logLikelihood;
    const criterion = bic + Math.min(0, penalty - 2 * gainFromSpread(problem, mixture, point));
    return { count, point, logLikelihood, parameters, bic, criterion, confirmed: count === 1 || agreeing() > 1 };
  },
};

export const leavesSpread = ({ criterion, bic }: ClassCount): boolean => criterion < bic;

interface ClassEstimates {
  /** Its members are the classes, the largest first. */
  readonly tastes: Tastes;
  /** By class and household. */
  readonly memberships: readonly Float64Array[];
  /** Whether a class's choices are no better explained than by a blind guess. */
  readonly aimless: readonly boolean[];
}

function isAimless(rows: PanelRows, tastes: Float64Array, membership: Float64Array): boolean {
  const { householdStarts, totals, weights } = rows;
  const [fitted, blind] = [tastes, new Float64Array(rows.size)].map((one) => new PanelLogit(rows).evaluate(one));
  const over = (value: (h: number) => number): number => sum(membership.map((part, h) => part * weights[h] * value(h)));
  const choices = over((h) => sum(totals.subarray(householdStarts[h], householdStarts[h + 1])));
  return over((h) => fitted[h] - blind[h]) < rows.size + 0.02 * choices;
}

export const describeClasses: Task<ClassProblem, ClassCount, ClassEstimates> = {
  name: 'choice.describe-classes',
  run(problem, chosen, random) {
    const { rows } = problem;
    const { point, count } = chosen;
    const mixture = new Mixture(problem, count);
    let axes = hessianAxes(mixture.objective, point).map((axis) => ({
      ...axis,
      curvature: Math.max(axis.curvature, LEAST_CURVATURE),
    }));
    mixture.objective(point, new Float64Array(point.length));
    if (leavesSpread(chosen) || rows.weights.some((weight) => weight !== 1)) {
      const robust = sandwich(inverseFromAxes(axes), mixture.scoreProducts(point), point.length);
      axes = principalAxes(robust, point.length).map((axis) => ({
        ...axis,
        curvature: 1 / Math.max(axis.curvature, 0),
      }));
    }
    const points = range(0, DRAWS / 2).flatMap(() => {
      const error = new Float64Array(point.length);
      for (const { curvature, direction } of axes) addScaled(error, random.normal() / Math.sqrt(curvature), direction);
      return [1, -1].map((side) => point.map((value, i) => value + side * error[i]));
    });
    const sizes = mixture.sizesAt(point);
    const order = range(0, count).sort((a, b) => sizes[b] - sizes[a]);
    const ordered = <T>(all: ArrayLike<T>): T[] => order.map((c) => all[c]);
    const all = [point, ...points];
    const memberships = ordered(mixture.memberships);
    const tastes = {
      size: rows.size,
      point: true,
      draws: all.map((one) =>
        Float32Array.from(
          ordered(mixture.tastesAt(one)).flatMap((own) => Array.from(own, (value, k) => value / rows.scales[k])),
        ),
      ),
      weights: all.map((one) => Float32Array.from(ordered(mixture.sizesAt(one)))),
      segments: order.map((_, c) => ({
        name: `Class ${c + 1}`,
        membership: Float32Array.from(order, (__, d) => Number(c === d)),
      })),
    };
    return {
      tastes,
      memberships,
      aimless: ordered(mixture.tastesAt(point)).map((own, c) => isAimless(rows, own, memberships[c])),
    };
  },
};

export interface Classes extends ClassEstimates {
  readonly counts: readonly ClassCount[];
  readonly chosen: ClassCount;
}

export async function findClasses(
  context: FitContext,
  problem: ClassProblem,
  { from, to }: Range,
  until: number,
): Promise<Classes> {
  const round = { stage: STAGE, shared: problem, until };
  const counts = await context.round({ ...round, task: searchClasses, inputs: range(from, to + 1) });
  const chosen = counts.reduce((best, one) => (one.criterion < best.criterion ? one : best));
  const [estimates] = await context.round({ ...round, task: describeClasses, inputs: [chosen] });
  return { ...estimates, counts, chosen };
}
