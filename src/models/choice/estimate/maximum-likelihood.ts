import { sandwich } from '../../../inference/regression/sandwich';
import { hessianAxes, inverseFromAxes, principalAxes, type PrincipalAxis } from '../../../optimisation/curvature';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { FitContext, Task } from '../../../fitting/kind';
import { type Draws, layoutOf, summarise } from '../model/draws';
import { likelihoodOf, type LogitLikelihood } from '../model/likelihood';
import { type ChoiceModel, FEWEST_CLUSTERS, populationSize } from '../model/model';
import { occasionCount, range } from '../model/occasions';
import { describePopulation } from '../model/population';
import { nestsOverlap } from '../model/utility';
import { findMaximum, type LocalMaximum, objectiveOf, SAME_MAXIMUM } from './mode-search';

const DIFFERENCE_STEP = 1e-6;
/** The floor on the Hessian's eigenvalues, which caps a standard error at 1,000 standardised units. */
const LEAST_EIGENVALUE = 1e-6;

/** A standardised parameter whose standard error is above this has diverged, or is not identified. */
export const UNIDENTIFIED_ERROR = 30;

/** Clustered errors beyond this multiple of the ordinary ones show that a household's choices are alike. */
const ALIKE = 1.3;

/** Where the spec does not say, the data decide. */
type Errors = 'ordinary' | 'clustered' | undefined;

interface StandardErrors {
  /** What `describePopulation` gives in each draw. */
  readonly described: Float64Array[];
  readonly draws: Draws;
  /** Of the described parameters. There are no clustered ones without enough households. */
  readonly ordinary: Float64Array;
  readonly clustered?: Float64Array;
  /** Whether the intervals rest on ordinary errors that are known to be too small. */
  readonly tooNarrow: boolean;
  /** The standard errors of the standardised parameters, which show those that are not identified. */
  readonly standardisedErrors: Float64Array;
  /** Whether the likelihood curves upwards in some direction. */
  readonly saddle: boolean;
}

/** The principal axes of the covariance clustered by household, from the scores of the last evaluation. */
function clusteredAxes(likelihood: LogitLikelihood, bread: Float64Array, size: number): PrincipalAxis[] {
  const { offsets } = likelihood;

  const correction = offsets.length / (offsets.length - 1);
  return principalAxes(sandwich(bread, likelihood.scoreProducts(), size), size).map(({ curvature, direction }) => ({
    direction,
    curvature: 1 / (correction * Math.max(curvature, 0)),
  }));
}

export const measureErrors: Task<ChoiceModel, { point: Float64Array; wanted: Errors }, StandardErrors> = {
  name: 'choice.measure-errors',
  run(model, { point, wanted }) {
    const likelihood = likelihoodOf(model);
    const objective = objectiveOf(likelihood);
    const size = point.length;
    const found = hessianAxes(objective, point);
    const axes = found.map((axis) => ({ ...axis, curvature: Math.max(axis.curvature, LEAST_EIGENVALUE) }));
    const covariance = inverseFromAxes(axes);
    objective(point, new Float64Array(size));
    const robust =
      likelihood.offsets.length >= FEWEST_CLUSTERS ? clusteredAxes(likelihood, covariance, size) : undefined;

    const along = (
      some: readonly PrincipalAxis[],
    ): { points: Float64Array[]; stepsPerError: Float64Array; described: Float64Array[]; errors: Float64Array } => {
      const points = [
        point,
        ...some.map(({ direction }) => point.map((value, i) => value + DIFFERENCE_STEP * direction[i])),
      ];
      const stepsPerError = Float64Array.from(some, ({ curvature }) => 1 / (DIFFERENCE_STEP * Math.sqrt(curvature)));
      const described = points.map((one) => Float64Array.from(describePopulation(likelihood, one)));
      const errors = described[0].map((_, i) => summarise({ stepsPerError }, drawsOf(described, i)).sd);
      return { points, stepsPerError, described, errors };
    };
    const [ordinary, clustered] = [along(axes), robust && along(robust)];
    const alike = !model.anonymous && !!clustered?.errors.some((error, i) => error > ALIKE * ordinary.errors[i]);
    const cluster = wanted ? wanted === 'clustered' : alike;
    const { points, stepsPerError, described } = (cluster && clustered) || ordinary;
    const { width, ...layout } = layoutOf(model);
    const rows = points.map((one) => likelihood.drawAt(likelihood.expect(one), new Float64Array(width)));
    return {
      described,
      draws: { ...layout, rows, stepsPerError },
      ordinary: ordinary.errors,
      clustered: clustered?.errors,
      tooNarrow: alike && !cluster,
      standardisedErrors: point.map((_, i) => Math.sqrt(covariance[i * size + i])),
      saddle: found.some(({ curvature }) => curvature < -1e-2),
    };
  },
};

export interface MaximumLikelihood extends StandardErrors {
  readonly method: 'ml';
  readonly logLikelihood: number;
  readonly converged: boolean;
  readonly starts: number;
  /** How many of them reached the highest maximum. */
  readonly agreeing: number;
}

const BATCH = 16;

/**
 * The kernel has a cost for each household. Where none is named, occasions can go in batches. They are dealt out in turn:
 * neighbours in a file are often alike, and the outer product of their scores would misjudge the Hessian.
 */
function batched(model: ChoiceModel): ChoiceModel {
  const count = occasionCount(model.occasions);
  const batches = Math.max(Math.ceil(count / BATCH), 20 * populationSize(model));
  if (!model.anonymous || model.demographics.length > 0 || batches >= count) return model;
  return { ...model, batches };
}

/** The logit's likelihood has one maximum; overlapping nests often give several. */
const startsFor = ({ nesting, utility }: ChoiceModel): number =>
  nesting.length === 0 ? 1 : nestsOverlap(utility) ? 8 : 3;

export async function maximise(
  context: FitContext,
  given: ChoiceModel,
  wanted: Errors,
  { subject, until, starts = startsFor(given) }: { subject: string; until: number; starts?: number },
): Promise<MaximumLikelihood> {
  const model = wanted === 'clustered' ? given : batched(given);
  const stage = `Maximising the likelihood ${subject && 'of '}${subject}`.trim();
  const search = (inputs: (number | null)[]): Promise<LocalMaximum[]> =>
    context.round({ stage, task: findMaximum, shared: model, inputs, until });
  const [first] = await search([null]);
  // A later search may end early only if the first one converged.
  const known = first.status === 'converged' ? first.value : Infinity;
  const maxima = starts > 1 ? [first, ...(await search(range(1, starts).map(() => known)))] : [first];
  const lowest = Math.min(...maxima.map(({ value }) => value));
  const highest = maxima.filter(({ value }) => value <= lowest + SAME_MAXIMUM);
  const best =
    highest.find(({ status, value }) => status === 'converged' && value <= lowest + 1e-6) ??
    maxima.find(({ value }) => value === lowest) ??
    maxima[0];
  const inputs = [{ point: best.point, wanted }];
  const [errors] = await context.round({ stage, task: measureErrors, shared: model, inputs, until });
  const converged = best.status === 'converged' && !errors.saddle;
  const clustered = model === given ? errors.clustered : undefined;
  const [logLikelihood, agreeing] = [-best.value, highest.length];
  return { ...errors, clustered, method: 'ml', logLikelihood, converged, starts, agreeing };
}
