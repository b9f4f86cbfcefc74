// The dynamic programme. The variance of the belief depends on age alone, so it is solved by backward induction.
import { clamp } from '../../../../common/numbers';
import { sum } from '../../../../numerics/statistics';
import { ageEffectAt, ageEffectRange, beliefVariance, type LaunchInputs } from '../inputs';
import { largestProfit, profitAt, shockVariance, shockWhere, tabulated } from '../market';
import { convolved, cubicWeights, type EvenGrid, normalStep, type Table1D } from './axis';
import type { GoodwillGrid, Spacing } from './goodwill-grid';
import { type Policy, policyOf } from './policy';
import { StationaryProblem } from './stationary';
import type { ProgrammeWorkspace } from './workspace';

export interface Resolution {
  readonly beliefStep: number;
  readonly mostBeliefs: number;
  readonly goodwill: Spacing;
  /** How many ages are solved one by one. The learning that is left after them is taken in one step. */
  readonly ages: number;
}

/** The beliefs at age 0 for which answers are wanted. */
export interface BeliefRange {
  readonly low: number;
  readonly high: number;
  /** A belief to put on the grid. Where the sd is small, V bends too sharply to interpolate well. */
  readonly exact?: number;
}

/** Matrices have a row for each belief and a column for each goodwill. */
export interface Programme {
  readonly inputs: LaunchInputs;
  readonly beliefs: EvenGrid;
  readonly grid: GoodwillGrid;
  /** At age 0: the period's profit less the fixed cost, plus the discounted value of the next, at each added goodwill. */
  readonly actionValue: Float64Array;
  /** V with nothing left to learn, or zero where life ends. */
  readonly stationaryValue: Float64Array;
  /** By age. The last one also serves for all later ages. */
  readonly policies: readonly Policy[];
  /** The known quality at which an established product with no goodwill is worth nothing. It may be infinite. */
  readonly breakEven: number;
}

/** A fineness of 1 is the usual one, and 2 halves every step. `shown` ages will be reported. */
export function resolutionOf({ sd, discount }: LaunchInputs, fineness: number, shown = 0): Resolution {
  return {
    beliefStep: clamp(sd / 10, 0.0125, 0.07) / fineness,
    mostBeliefs: 400 * fineness,
    goodwill: { step: 0.2 / fineness },
    ages: Math.ceil(Math.max(1.2 * shown + 10, fineness * Math.min(1.5 / (1 - discount), 120))),
  };
}

/** V has a kink at the break-even quality, so by default that is one of the points. */
function beliefAxis(
  { sd, novelty }: LaunchInputs,
  marks: number[],
  cover: BeliefRange,
  resolution: Resolution,
): EvenGrid {
  const finite = [...marks.filter(Number.isFinite), cover.low, cover.high];
  const low = Math.min(...finite) - 4 * sd - 1 - Math.max(0, ...novelty);
  const high = Math.max(...finite) + 5 * sd + 1 - Math.min(0, ...novelty);
  const step = Math.max(resolution.beliefStep, (high - low) / resolution.mostBeliefs);
  const anchor = (sd < 3 * step ? cover.exact : undefined) ?? finite[0];
  const from = anchor - step * Math.ceil((anchor - low) / step);
  return { from, step, count: Math.ceil((high - from) / step) + 1 };
}

/** The variance of the belief's further movement after an age, with each period's part weighed by discounting. */
function learningLeft(inputs: LaunchInputs, age: number): number {
  const { discount } = inputs;
  let left = 0;
  for (let later = 0, weight = 1; weight > 1e-6 && later < 20_000; later++, weight *= discount)
    left += weight * (beliefVariance(inputs, age + later) - beliefVariance(inputs, age + later + 1));
  return discount * left;
}

/** Sets each action value to a period's profit, less the fixed cost. The table has the step of the beliefs. */
function setFlows(
  { floats, run }: ProgrammeWorkspace,
  profit: Table1D,
  beliefs: EvenGrid,
  lifts: Float64Array,
  ageEffect = 0,
): void {
  floats.profits.set(profit.values);
  for (let j = 0; j < lifts.length; j++) {
    const place = (beliefs.from + lifts[j] + ageEffect - profit.from) / profit.step;
    const first = Math.floor(place);
    const weights = cubicWeights(place - first);
    const table = floats.profits.byteOffset + 8 * (first - 1);
    run.setFlow(j, beliefs.count, table, weights[0], weights[1], weights[2], weights[3]);
  }
}

/** A life this short leaves too little time to build goodwill for the stationary problem to be a guide. */
const SHORT_LIFE = 12;

/** Qualities near or above the one at which going ahead just pays, which the beliefs must reach. */
function payingQualities(inputs: LaunchInputs, stationary: StationaryProblem): number[] {
  const { entry, fixed, discount, life } = inputs;
  if (life === undefined) return entry > 0 ? [stationary.qualityWorth(entry)] : [];
  const weights = Array.from({ length: life }, (_, age) => discount ** age);
  const annuity = sum(weights);
  const aged = Math.log(sum(weights.map((weight, age) => weight * Math.exp(ageEffectAt(inputs, age)))) / annuity);
  const needed = fixed + entry / annuity;
  const unadvertised =
    life <= SHORT_LIFE && needed > 0 && needed < largestProfit(inputs)
      ? [shockWhere(inputs, (shock) => profitAt(inputs, shock) - needed)]
      : [];
  return [stationary.qualityWorth(entry / (1 - discount ** life)), ...unadvertised].map((quality) => quality - aged);
}

export interface SolveOptions {
  /** Without it, the firm plans as if its belief would never move (§5, Figure 8). */
  readonly anticipates?: boolean;
  /** One for the same inputs, but for doubt, age and the entry cost. */
  readonly stationary?: StationaryProblem;
  /** How many of the first ages need a policy. */
  readonly policyAges?: number;
}

export function solve(
  inputs: LaunchInputs,
  cover: BeliefRange,
  resolution: Resolution,
  {
    anticipates = true,
    stationary = new StationaryProblem(inputs, resolution.goodwill),
    policyAges = Infinity,
  }: SolveOptions = {},
): Programme {
  const { sd, novelty, life } = inputs;
  const { grid, lifts } = stationary;
  const breakEven = stationary.qualityWorth(0);
  const marks = [breakEven, ...payingQualities(inputs, stationary)];
  const beliefs = beliefAxis(inputs, marks, cover, resolution);
  const [rows, width, { step }] = [beliefs.count, grid.count, beliefs];
  const endless = life === undefined;
  const ages = life ?? (sd === 0 ? novelty.length : Math.max(resolution.ages, 2 * novelty.length));
  const left = anticipates && endless ? learningLeft(inputs, ages) : 0;

  const margin = Math.ceil((3 * sd + Math.max(0, ...novelty.map(Math.abs))) / step) + 3;
  const declined = Math.ceil((Math.min(0, ...novelty) - ageEffectRange(inputs).low) / step);
  const shocks = {
    from: beliefs.from - (margin + declined) * step,
    step,
    count: rows + Math.ceil(lifts[width - 1] / step) + 2 * margin + declined,
  };
  const variance = shockVariance(inputs) + beliefVariance(inputs, ages) - left;
  let profit = tabulated((shock) => profitAt(inputs, shock), variance, shocks);

  const space = stationary.open(Math.max(rows, Math.ceil(shocks.count / 4)));
  const { floats, run } = space;
  const value = floats.value.subarray(0, rows * width).fill(0);
  if (endless) {
    setFlows(space, profit, beliefs, lifts);
    run.settleRows(rows);
  }
  const stationaryValue = value.slice();
  const policies = sd === 0 && endless ? [policyOf(beliefs, width, space)] : [];

  for (let age = ages - 1; age >= 0; age--) {
    const learnt = beliefVariance(inputs, age) - beliefVariance(inputs, age + 1) + (age === ages - 1 ? left : 0);
    profit = convolved(profit, learnt);
    const weights = normalStep(anticipates ? Math.sqrt(learnt) / step : 0);
    floats.weights.set(weights);
    setFlows(space, profit, beliefs, lifts, ageEffectAt(inputs, age));
    run.addFuture(rows, weights.length >> 1);
    run.decide(rows);
    // The last ages are bent by the learning that is taken in one step, so an earlier policy stands in for them.
    if (age < policyAges && (sd === 0 || !endless || age < 0.85 * ages))
      policies.unshift(policyOf(beliefs, width, space));
  }
  const actionValue = floats.actionValue.slice(0, rows * width);
  return { inputs, beliefs, grid, actionValue, stationaryValue, policies, breakEven };
}

export function policyAt({ policies }: Programme, age: number): Policy {
  return policies[Math.min(age, policies.length - 1)];
}
