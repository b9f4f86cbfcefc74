// Posterior predictions: sales, their derivatives in each instrument, and each choice's predictive probability.
import { psisLoo } from '../../../inference/mcmc/psis-loo';
import { addScaled } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { FitContext, Task } from '../../../fitting/kind';
import { type Draws, drawsFor } from '../model/draws';
import { type ChoiceMarket, subsetOf, weightsOf } from '../model/market';
import { householdCount, occasionsOf, range } from '../model/occasions';
import { predict } from '../model/predictor';
import { type Perturbations, utilityShiftsOf } from './substitution';

interface AssessmentRequest {
  readonly perturbations: Perturbations;
  /** Whether the draws have seen these choices, so that each must be left out to be predicted. */
  readonly leaveOut: boolean;
}

/** Each draw's expected choices of every alternative, and then their revenue. */
export type Sales = Float64Array[];

export interface Assessment {
  readonly sales: Sales;
  readonly responses: Float64Array[];
  /** The log predictive probability of each row that was chosen. */
  readonly scores: Float64Array;
  /** The rows whose score by PSIS-LOO cannot be trusted. */
  readonly unreliable: number;
}

/** Importance weights need no Pareto smoothing if none is this many times their mean. */
const MOST_WEIGHT_RATIO = 8;

/** A choice's leave-one-out log predictive probability, from its probability in each draw. */
function leaveOneOut(probabilities: Float64Array): { score: number; unreliable: number } {
  let [total, least] = [0, 1];
  for (let i = 0; i < probabilities.length; i++) {
    total += 1 / probabilities[i];
    if (probabilities[i] < least) least = probabilities[i];
  }
  const harmonic = probabilities.length / total;
  if (harmonic < MOST_WEIGHT_RATIO * least) return { score: Math.log(harmonic), unreliable: 0 };
  const { elpd, unreliable } = psisLoo(1, () => probabilities.map(Math.log));
  return { score: elpd, unreliable };
}

export const assessPart: Task<AssessmentRequest, { market: ChoiceMarket; draws: Draws }, Assessment> = {
  name: 'choice.assess',
  run({ perturbations, leaveOut }, { market, draws }) {
    const shifts = perturbations.instruments.length > 0 ? utilityShiftsOf(market, perturbations) : undefined;
    const { sales, responses, chosen } = predict(market, weightsOf(market), draws, shifts);
    const { length } = draws.rows;
    const scored = range(0, chosen.length / length).map((one) => {
      const own = chosen.subarray(one * length, (one + 1) * length);
      if (leaveOut && !draws.stepsPerError) return leaveOneOut(own);
      return { score: Math.log(draws.stepsPerError ? own[0] : mean(own)), unreliable: 0 };
    });
    return {
      sales,
      responses,
      scores: Float64Array.from(scored, ({ score }) => score),
      unreliable: sum(scored.map(({ unreliable }) => unreliable)),
    };
  },
};

const ROWS_IN_PART = 5000;
const PARTS_IN_ROUND = 8;

export async function assess(
  context: FitContext,
  market: ChoiceMarket,
  draws: Draws,
  request: AssessmentRequest,
  progress: { stage: string; until: number },
): Promise<Assessment> {
  const { occasions } = market;
  const households = householdCount(occasions);
  const size = Math.ceil(households / Math.ceil(occasions.counts.length / ROWS_IN_PART));
  const parts = range(0, Math.ceil(households / size)).map((i) =>
    range(i * size, Math.min(households, (i + 1) * size)),
  );
  const scores: number[] = [];
  let totals: Float64Array[][] | undefined;
  let unreliable = 0;
  // A few parts at a time, so that there is never a second copy of all the draws.
  while (parts.length > 0) {
    const inputs = parts.splice(0, PARTS_IN_ROUND).map((own) => {
      const lists = own.map((h) => occasionsOf(occasions, h));
      return { market: subsetOf(market, lists), draws: drawsFor(draws, own) };
    });
    for (const part of await context.round({ ...progress, task: assessPart, shared: request, inputs })) {
      const sums = [part.responses, part.sales];
      totals?.forEach((rows, i) => rows.forEach((row, draw) => addScaled(row, 1, sums[i][draw])));
      totals ??= sums;
      for (const score of part.scores) scores.push(score);
      unreliable += part.unreliable;
    }
  }
  const [responses, sales] = totals ?? [[], []];
  return { responses, sales, scores: Float64Array.from(scores), unreliable };
}
