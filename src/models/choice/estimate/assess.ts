// What follows from a fit's draws: sales, their responses, scenarios, and how well each choice is predicted.
import { psisLoo } from '../../../inference/mcmc/psis-loo';
import { addScaled } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { FitContext, Task } from '../../kind';
import { Chances } from '../model/probabilities';
import { type Draws, drawsFor } from '../model/draws';
import { householdCount, occasionCount, occasionsOf, range, someOccasions, weightOf } from '../model/occasions';
import { type Market, marketAfter, type Scenario } from '../model/scenario';
import { type Experiments, responseCount, Substitution } from './substitution';

export interface Questions {
  readonly experiments: Experiments;
  readonly scenarios: readonly Scenario[];
  /** Whether the draws have seen these choices, so that each must be left out to be predicted. */
  readonly leaveOut: boolean;
}

/** Each draw's expected choices of every alternative, and then their revenue. */
export type Sales = Float64Array[];

export interface Assessment {
  /** As things are, and then in each scenario. */
  readonly sales: Sales[];
  readonly responses: Float64Array[];
  /** The log predictive probability of each row that was chosen. */
  readonly scores: Float64Array;
  /** The rows whose score by PSIS-LOO cannot be trusted. */
  readonly unreliable: number;
}

export const weightsOf = ({ occasions }: Market): Float64Array =>
  new Float64Array(occasionCount(occasions)).map((_, t) => weightOf(occasions, t));

type Visitor = (occasion: number, draw: Float64Array, offset: number, index: number) => void;

export function salesOf(
  market: Market,
  weights: Float64Array,
  draws: Draws,
  chances = new Chances(market.occasions, market.utility),
  visit?: Visitor,
): Sales {
  const { householdStarts, starts, alternatives } = market.occasions;
  const count = market.utility.alternatives.length;
  const prices = market.inputs.find(({ name }) => name === market.price)?.values;
  const draw = new Float64Array(draws.rows[0].length);
  return draws.rows.map((row, index) => {
    const sales = new Float64Array(2 * count);
    draw.set(row);
    chances.use(draw);
    for (let h = 0, t = 0; h + 1 < householdStarts.length; h++) {
      const offset = draws.nesting + h * draws.stride;
      for (; t < householdStarts[h + 1]; t++) {
        const size = chances.at(t, draw, offset);
        for (let j = 0; j < size; j++) {
          const sold = weights[t] * chances.chances[j];
          sales[alternatives[starts[t] + j]] += sold;
          if (prices) sales[count + alternatives[starts[t] + j]] += sold * prices[starts[t] + j];
        }
        visit?.(t, draw, offset, index);
      }
    }
    return sales;
  });
}

/** Importance weights of which none is this many times their mean have no tail to smooth. */
const TAME = 8;

/** A choice's log probability without itself, from its probability in each draw. */
function leftOut(chances: Float64Array): { score: number; unreliable: number } {
  let [total, least] = [0, 1];
  for (let i = 0; i < chances.length; i++) {
    total += 1 / chances[i];
    if (chances[i] < least) least = chances[i];
  }
  const harmonic = chances.length / total;
  if (harmonic < TAME * least) return { score: Math.log(harmonic), unreliable: 0 };
  const { elpd, unreliable } = psisLoo(1, () => chances.map(Math.log));
  return { score: elpd, unreliable };
}

export const assessPart: Task<Questions, { market: Market; draws: Draws }, Assessment> = {
  name: 'choice.assess',
  run({ experiments, scenarios, leaveOut }, { market, draws }) {
    const { occasions, utility } = market;
    const { starts, counts } = occasions;
    const weights = weightsOf(market);
    const moves = experiments.instruments.length > 0;
    const chances = new Chances(occasions, utility, { slopes: moves });
    const substitution = new Substitution(market, experiments);
    const length = draws.rows.length;
    const responses = draws.rows.map(() => new Float64Array(responseCount(experiments, utility.alternatives.length)));
    const points = counts.filter((count) => count > 0).length;
    const found = new Float64Array(points * length);
    let point = 0;
    const present = salesOf(market, weights, draws, chances, (t, draw, offset, index) => {
      if (t === 0) point = 0;
      for (let row = starts[t]; row < starts[t + 1]; row++)
        if (counts[row] > 0) found[point++ * length + index] = Math.max(chances.chances[row - starts[t]], 1e-300);
      if (moves) substitution.add(chances, t, weights[t], draw, offset, responses[index]);
    });
    const scored = range(0, points).map((one) => {
      const own = found.subarray(one * length, (one + 1) * length);
      if (leaveOut && !draws.reach) return leftOut(own);
      return { score: Math.log(draws.reach ? own[0] : mean(own)), unreliable: 0 };
    });
    return {
      sales: [present, ...scenarios.map((scenario) => salesOf(marketAfter(market, scenario), weights, draws))],
      responses,
      scores: Float64Array.from(scored, ({ score }) => score),
      unreliable: sum(scored.map(({ unreliable }) => unreliable)),
    };
  },
};

/** Only these occasions, which are listed for each new household. */
export function partOf(market: Market, households: readonly (readonly number[])[]): Market {
  const { attributes, inputs } = market;
  const { values, ...rest } = someOccasions(
    { ...market.occasions, values: [...market.occasions.values, ...inputs.map((input) => input.values)] },
    households,
  );
  return {
    ...market,
    occasions: { ...rest, values: values.slice(0, attributes.length) },
    inputs: inputs.map((input, i) => ({ ...input, values: values[attributes.length + i] })),
  };
}

const ROWS_IN_PART = 5000;
const PARTS_IN_ROUND = 8;

export async function assess(
  context: FitContext,
  market: Market,
  draws: Draws,
  questions: Questions,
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
    const inputs = parts.splice(0, PARTS_IN_ROUND).map((own) => ({
      market: partOf(
        market,
        own.map((h) => occasionsOf(occasions, h)),
      ),
      draws: drawsFor(draws, own),
    }));
    for (const part of await context.round({ ...progress, task: assessPart, shared: questions, inputs })) {
      const sums = [part.responses, ...part.sales];
      totals?.forEach((rows, i) => rows.forEach((row, draw) => addScaled(row, 1, sums[i][draw])));
      totals ??= sums;
      for (const score of part.scores) scores.push(score);
      unreliable += part.unreliable;
    }
  }
  const [responses, ...sales] = totals ?? [];
  return { responses, sales, scores: Float64Array.from(scores), unreliable };
}
