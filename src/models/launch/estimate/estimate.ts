// The paper's step 2: maximum likelihood on past products, from several starts.
import { cholesky, inverseFromCholesky } from '../../../numerics/cholesky';
import { haltonPoints } from '../../../numerics/quadrature';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import type { FitContext, Task } from '../../kind';
import { climb, pinned, polish, positionAt, shifted, type Evaluate, type Position } from '../../../optimisation/bhhh';
import { logLikelihoods, type ProductFit } from '../model/likelihood';
import { modelAt, rangesOf, type Estimand } from '../model/parameters';
import { stretched, walkRidge, type Ridge } from '../../../optimisation/profile-likelihood';
import type { Behaviour } from '../model/sample';

export interface Estimate {
  readonly model: Behaviour;
  readonly logLikelihood: number;
  readonly converged: boolean;
  /** These three are on the searched scale, in the order of the free parameters. */
  readonly point: Float64Array;
  readonly atBound: readonly boolean[];
  readonly covariance: Float64Array;
  readonly fits: readonly ProductFit[];
}

const STARTS_PER_PARAMETER = 5;
const CLIMBERS = 3;
const MOST_POLISHES = 4;
/** In log-likelihood: a step that gains this much is about 0.7 standard errors long. */
const CLOSE_ENOUGH = 0.25;

export const likelihoodTask: Task<Estimand, Float64Array, Float64Array> = {
  name: 'launch.likelihood',
  run: (estimand, point) => logLikelihoods(modelAt(estimand, point), estimand.products),
};

const highestFirst = (a: Position, b: Position): number => b.value - a.value;

/** With nothing to estimate there is no position, and the data only show how well the given inputs fit. */
function concluded(estimand: Estimand, position: Position | undefined, converged: boolean, ridge?: Ridge): Estimate {
  const { point = new Float64Array(), curvature = point } = position ?? {};
  const size = point.length;
  const atBound = pinned(point, rangesOf(estimand).bounds);
  // The small ridge leaves a parameter that the data say nothing about with a huge error, and not with none.
  const factor = cholesky(
    shifted(curvature, size, (i) => (atBound[i] ? 1e12 : 0.01)),
    size,
  );
  const covariance = factor ? inverseFromCholesky(factor, size) : curvature.map(() => NaN);
  const model = modelAt(estimand, point);
  const fits: ProductFit[] = [];
  return {
    model,
    logLikelihood: sum(logLikelihoods(model, estimand.products, fits)),
    converged,
    point,
    atBound,
    covariance: position && ridge ? stretched(covariance, position, ridge) : covariance,
    fits,
  };
}

/** `until` is the share of the run's progress that this takes. */
export async function estimate(estimand: Estimand, context: FitContext, until: number): Promise<Estimate> {
  const size = estimand.free.length;
  if (size === 0) return concluded(estimand, undefined, true);
  let evaluations = 0;
  const during =
    (stage: string): Evaluate =>
    (inputs) => {
      evaluations += inputs.length;
      const done = 1 - Math.exp(-evaluations / (45 * size));
      return context.round({ stage, task: likelihoodTask, shared: estimand, inputs, until: until * done });
    };

  const { starts, bounds } = rangesOf(estimand);
  const count = STARTS_PER_PARAMETER * size;
  const spread = haltonPoints(count, size, new Random(context.seed, 'launch.starts'));
  const points = Array.from({ length: count }, (_, start) =>
    starts.low.map((low, i) => low + spread[start * size + i] * (starts.high[i] - low)),
  );
  const trying = during('Trying starting values');
  const tried = (await trying(points)).map((terms, i) => positionAt(points[i], terms));
  const promising = tried.filter(({ value }) => Number.isFinite(value)).sort(highestFirst);
  if (promising.length === 0) throw new Error('The likelihood is undefined at every start.');
  const climbed: Position[] = [];
  for (const start of promising.slice(0, CLIMBERS)) climbed.push(await climb(start, bounds, trying, 3));

  const fitting = during('Fitting past launches');
  let position = await climb(climbed.sort(highestFirst)[0], bounds, fitting, 50);
  const along = estimand.free.indexOf('effectiveness');
  const ridge =
    along < 0 ? undefined : await walkRidge(position, along, bounds, during('Trying other scales of goodwill'));
  const [highest] = ridge?.path.toSorted(highestFirst) ?? [position];
  if (highest !== position) position = await climb(highest, bounds, fitting, 50);
  for (let attempt = 1; ; attempt++) {
    const polished = await polish(position, bounds, during('Measuring standard errors'));
    const converged = polished.value - position.value < CLOSE_ENOUGH;
    if (converged || attempt === MOST_POLISHES) return concluded(estimand, polished, converged, ridge);
    position = await climb(polished, bounds, fitting, 15);
  }
}
