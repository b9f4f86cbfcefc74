// The situation under inputs drawn from the normal approximation to their errors.
import { clamp } from '../../../common/numbers';
import { cholesky } from '../../../numerics/cholesky';
import { multiply, rowOf } from '../../../numerics/matrix';
import { quasiRandomRule } from '../../../numerics/quadrature';
import type { Random } from '../../../numerics/random';
import { withInputs } from '../decide/changes';
import type { Situation } from '../decide/situation';
import { modelAt, rangesOf } from '../model/parameters';
import type { FirmModel } from '../model/past-products';
import type { LaunchProblem } from '../spec/prepare';
import type { InitialState, PastFit } from './initial-state';

const DRAWS = 64;

/** Turns independent normal scores into a model. Undefined if the errors are unknown. */
function modelMaker({ estimand, estimate }: PastFit): ((scores: Float64Array) => FirmModel) | undefined {
  const size = estimand.free.length;
  const factor = cholesky(estimate.covariance, size);
  if (!factor) return undefined;
  const { low, high } = rangesOf(estimand).bounds;
  return (scores) => {
    const errors = multiply(factor, scores, size, size, 1);
    const point = estimate.point.map((at, i) => clamp(at + errors[i], low[i], high[i]));
    return modelAt(estimand, point);
  };
}

/** None if nothing was estimated. A stated doubt stays. */
export function drawsOf(initial: InitialState, { belief, demand, free }: LaunchProblem, random: Random): Situation[] {
  const { past, situation, history } = initial;
  // A product's own sales soon outweigh the error in the mean of past launches.
  const meanError = history ? 0 : (initial.meanError ?? 0);
  const marginError = demand?.typical.marginError ?? 0;
  const modelOf = past ? modelMaker(past) : (): FirmModel => initial.model;
  const { cannibalization: taken } = situation.inputs;
  if (!modelOf || free.length + meanError + marginError + (taken?.sd ?? 0) === 0) return [];
  const { nodes } = quasiRandomRule(DRAWS, free.length + 2, random);
  const { sd, entry } = situation.inputs;
  return Array.from({ length: DRAWS }, (_, draw) => {
    const scores = rowOf(nodes, draw, free.length + 2);
    const model = modelOf(scores.subarray(2));
    const start = situation.start.map((one) => ({ ...one, mean: one.mean + meanError * scores[0] }));
    return withInputs(
      { ...situation, start },
      {
        ...model,
        entry,
        sd: history || belief.shares ? sd : model.sd,
        margin: model.margin * Math.exp(marginError * scores[1]),
        // A demand result's margins are net of cannibalization, so the two never need this score at once.
        cannibalization: taken && { ...taken, rate: taken.rate + taken.sd * scores[1] },
        novelty: model.novelty.slice(situation.age),
      },
    );
  });
}
