import { addScaled, multiply, multiplyTransposed, rowOf } from '../../../numerics/matrix';
import { hessianFromGradient, type Objective } from '../../../optimisation/bfgs';
import type { FitContext, Task } from '../../kind';
import { climb, objectiveOf, type Peak, SAME_PEAK } from './mode-search';
import { type Draws, layoutOf, summarise } from '../model/draws';
import { type Likelihood, likelihoodOf } from '../model/likelihood';
import { type Model, populationSize } from '../model/model';
import { occasionCount, range } from '../model/occasions';
import { describePopulation } from '../model/population';
import { type Axis, principalAxes } from './principal-axes';

const NUDGE = 1e-6;
/** A direction flatter than this gets the standard error that goes with it, 1,000 standardised units. */
const FLATTEST = 1e-6;

export interface Errors {
  /** What `describePopulation` gives in each draw. */
  readonly described: Float64Array[];
  readonly draws: Draws;
  /** Of the described parameters. There are no clustered ones without enough households. */
  readonly ordinary: Float64Array;
  readonly clustered?: Float64Array;
  /** The standard errors of the standardised parameters, which show the ones that the data leave open. */
  readonly slack: Float64Array;
  /** Whether the likelihood curves upwards in some direction. */
  readonly saddle: boolean;
}

const ONE_SIDED_STEP = 2e-8;
/** Of the least curvature to the greatest. Below it, the error of one-sided differences could hide a flat direction. */
const WELL_ROUNDED = 1e-4;

function curvaturesAt(objective: Objective, point: Float64Array): Axis[] {
  const size = point.length;
  const axesOf = (hessian: Float64Array): Axis[] =>
    principalAxes(
      hessian.map((value) => (Number.isFinite(value) ? value : 0)),
      size,
    );
  const [base, hessian] = [new Float64Array(size), new Float64Array(size * size)];
  point.forEach((value, i) => objective(point.with(i, value + ONE_SIDED_STEP), rowOf(hessian, i, size)));
  // Last, as the clustered errors need the scores there.
  objective(point, base);
  const axes = axesOf(hessian.map((slope, at) => (slope - base[at % size]) / ONE_SIDED_STEP));
  const curvatures = axes.map(({ curvature }) => curvature);
  const trusted = Math.min(...curvatures) > WELL_ROUNDED * Math.max(...curvatures);
  return trusted ? axes : axesOf(hessianFromGradient(objective, point));
}

function covarianceFrom(axes: readonly Axis[]): Float64Array {
  const size = axes.length;
  const covariance = new Float64Array(size * size);
  for (const { curvature, direction } of axes)
    addScaled(covariance, 1 / curvature, multiplyTransposed(direction, direction, size, 1, size));
  return covariance;
}

/** The sandwich of the households' scores, which the last evaluation left. */
function clusteredAxes(likelihood: Likelihood, bread: Float64Array, size: number): Axis[] {
  const { offsets } = likelihood;
  const filling = likelihood.scoreSpread();
  const sandwich = multiply(bread, multiply(filling, bread, size, size, size), size, size, size);
  const correction = offsets.length / (offsets.length - 1);
  return principalAxes(sandwich, size).map(({ curvature, direction }) => ({
    direction,
    curvature: 1 / (correction * Math.max(curvature, 0)),
  }));
}

export const FEWEST_CLUSTERS = 20;

export const measureErrors: Task<Model, { point: Float64Array; cluster: boolean }, Errors> = {
  name: 'choice.measure-errors',
  run(model, { point, cluster }) {
    const likelihood = likelihoodOf(model);
    const objective = objectiveOf(likelihood);
    const size = point.length;
    const found = curvaturesAt(objective, point);
    const axes = found.map((axis) => ({ ...axis, curvature: Math.max(axis.curvature, FLATTEST) }));
    const covariance = covarianceFrom(axes);
    objective(point, new Float64Array(size));
    const robust =
      likelihood.offsets.length >= FEWEST_CLUSTERS ? clusteredAxes(likelihood, covariance, size) : undefined;

    const along = (
      some: readonly Axis[],
    ): { points: Float64Array[]; reach: Float64Array; described: Float64Array[]; errors: Float64Array } => {
      const points = [point, ...some.map(({ direction }) => point.map((value, i) => value + NUDGE * direction[i]))];
      const reach = Float64Array.from(some, ({ curvature }) => 1 / (NUDGE * Math.sqrt(curvature)));
      const described = points.map((one) => Float64Array.from(describePopulation(likelihood, one)));
      const errors = described[0].map(
        (_, i) =>
          summarise(
            { reach },
            Float64Array.from(described, (row) => row[i]),
          ).sd,
      );
      return { points, reach, described, errors };
    };
    const [ordinary, clustered] = [along(axes), robust && along(robust)];
    const { points, reach, described } = (cluster && clustered) || ordinary;
    const { width, ...layout } = layoutOf(model);
    const rows = points.map((one) => likelihood.drawAt(likelihood.expect(one), new Float64Array(width)));
    return {
      described,
      draws: { ...layout, rows, reach },
      ordinary: ordinary.errors,
      clustered: clustered?.errors,
      slack: point.map((_, i) => Math.sqrt(covariance[i * size + i])),
      saddle: found.some(({ curvature }) => curvature < -1e-2),
    };
  },
};

export interface Maximised extends Errors {
  readonly method: 'ml';
  readonly logLikelihood: number;
  readonly converged: boolean;
  readonly starts: number;
  /** How many of them reached the highest peak. */
  readonly agreeing: number;
}

const BATCH = 16;

/**
 * The kernel has a cost for each household. Where none is named, occasions can go in batches. They are dealt out in turn:
 * neighbours in a file are often alike, and the spread of their scores would misjudge the curvature.
 */
function batched(model: Model): Model {
  const count = occasionCount(model.occasions);
  const batches = Math.max(Math.ceil(count / BATCH), 20 * populationSize(model));
  if (!model.anonymous || model.demographics.length > 0 || batches >= count) return model;
  return { ...model, batches };
}

export async function maximise(
  context: FitContext,
  given: Model,
  cluster: boolean,
  { subject, until }: { subject: string; until: number },
): Promise<Maximised> {
  const model = cluster ? given : batched(given);
  // The logit's likelihood has one peak; overlapping nests often give several.
  const starts = model.nesting.length === 0 ? 1 : model.utility.memberships.some(({ length }) => length > 1) ? 8 : 3;
  const stage = `Maximising the likelihood ${subject && 'of '}${subject}`.trim();
  const climbs = (inputs: (number | null)[]): Promise<Peak[]> =>
    context.round({ stage, task: climb, shared: model, inputs, until });
  const [first] = await climbs([null]);
  // Only a true peak can vouch for a search that ends early.
  const known = first.status === 'converged' ? first.value : Infinity;
  const peaks = starts > 1 ? [first, ...(await climbs(range(1, starts).map(() => known)))] : [first];
  const lowest = Math.min(...peaks.map(({ value }) => value));
  const highest = peaks.filter(({ value }) => value <= lowest + SAME_PEAK);
  const best =
    highest.find(({ status, value }) => status === 'converged' && value <= lowest + 1e-6) ??
    peaks.find(({ value }) => value === lowest) ??
    peaks[0];
  const [errors] = await context.round({
    stage,
    task: measureErrors,
    shared: model,
    inputs: [{ point: best.point, cluster }],
    until,
  });
  const converged = best.status === 'converged' && !errors.saddle;
  const clustered = model === given ? errors.clustered : undefined;
  return {
    ...errors,
    clustered,
    method: 'ml',
    logLikelihood: -best.value,
    converged,
    starts,
    agreeing: highest.length,
  };
}
