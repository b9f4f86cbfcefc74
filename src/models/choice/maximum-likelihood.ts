import { addScaled, multiply, multiplyTransposed } from '../../numerics/matrix';
import { hessianFromGradient, type Minimum, minimise, type Objective } from '../../numerics/optimise';
import type { FitContext, Task } from '../kind';
import { type Draws, layoutOf, summarise } from './draws';
import { type Likelihood, likelihoodOf } from './likelihood';
import { type Model, populationSize } from './model';
import { range } from './occasions';
import { describePopulation } from './population';
import { type Axis, principalAxes } from './principal-axes';

const NUDGE = 1e-6;
/** A direction flatter than this gets the standard error that goes with it, 1,000 standardised units. */
const FLATTEST = 1e-6;

type Peak = Pick<Minimum, 'point' | 'value' | 'status'>;

function objectiveOf(likelihood: Likelihood): Objective {
  return (population, gradient) => {
    const value = likelihood.pooled(population, gradient);
    for (let i = 0; i < gradient.length; i++) gradient[i] = -gradient[i];
    return -value;
  };
}

/** The first start is the logit with no effects. The others have random nesting parameters. */
export const climb: Task<Model, number, Peak> = {
  name: 'choice.climb',
  run(model, index, random) {
    const { coefficients, nesting } = model;
    const start = new Float64Array(populationSize(model));
    if (index > 0)
      start.set(
        nesting.map(() => random.normal() - 0.7),
        coefficients.length,
      );
    const { point, value, status } = minimise(objectiveOf(likelihoodOf(model)), start, {
      tolerance: 1e-10,
      maxStep: 2,
      maxIterations: 300 + 20 * start.length,
    });
    return { point, value, status };
  },
};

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

function covarianceFrom(axes: readonly Axis[]): Float64Array {
  const size = axes.length;
  const covariance = new Float64Array(size * size);
  for (const { curvature, direction } of axes)
    addScaled(covariance, 1 / curvature, multiplyTransposed(direction, direction, size, 1, size));
  return covariance;
}

/** The sandwich of the households' scores, which the last evaluation left. */
function clusteredAxes(likelihood: Likelihood, bread: Float64Array, size: number): Axis[] {
  const { offsets, scores, width, shifts } = likelihood;
  const [filling, score] = [new Float64Array(size * size), new Float64Array(size)];
  offsets.forEach((offset, h) => {
    for (let k = 0; k < width; k++) score[k] = scores[offset + 2 * k];
    for (const { coefficient, demographic, parameter } of shifts)
      score[parameter] = score[coefficient] * demographic.values[h];
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) filling[i * size + j] += score[i] * score[j];
  });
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
    const found = principalAxes(
      hessianFromGradient(objective, point).map((value) => (Number.isFinite(value) ? value : 0)),
      size,
    );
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

export async function maximise(
  context: FitContext,
  model: Model,
  cluster: boolean,
  { subject, until }: { subject: string; until: number },
): Promise<Maximised> {
  // The logit's likelihood has one peak; overlapping nests often give several.
  const starts = model.nesting.length === 0 ? 1 : model.utility.memberships.some(({ length }) => length > 1) ? 8 : 3;
  const stage = `Maximising the likelihood ${subject && 'of '}${subject}`.trim();
  const peaks = await context.round({ stage, task: climb, shared: model, inputs: range(0, starts), until });
  const lowest = Math.min(...peaks.map(({ value }) => value));
  const highest = peaks.filter(({ value }) => value <= lowest + 1e-3);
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
  return { ...errors, method: 'ml', logLikelihood: -best.value, converged, starts, agreeing: highest.length };
}
