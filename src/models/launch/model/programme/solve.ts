// The dynamic programme. The variance of the belief depends on age alone, so it is solved by backward induction.
import { clamp } from '../../../../common/numbers';
import { sum } from '../../../../numerics/statistics';
import { ageEffectAt, ageEffectRange, beliefVariance, type LaunchInputs } from '../inputs';
import { largestProfit, profitAt, shockVariance, shockWhere, tabulated } from '../market';
import { convolved, cubicWeights, type EvenGrid, normalStep, type Table1D } from './axis';
import type { GoodwillGrid, Spacing } from './goodwill-grid';
import { type Policy, policyOf } from './policy';
import { StationaryProblem } from './stationary';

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
  /** At age 0, as `Bellman` defines it. */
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

/** Adds a period's profit, less the fixed cost, to each cell. The table has the step of the beliefs. */
function addFlow(cells: Float64Array, profit: Table1D, beliefs: EvenGrid, lifts: Float64Array, fixed: number): void {
  const { values } = profit;
  const width = lifts.length;
  for (let j = 0; j < width; j++) {
    const place = (beliefs.from + lifts[j] - profit.from) / profit.step;
    const first = Math.floor(place);
    const [a, b, c, d] = cubicWeights(place - first);
    for (let row = 0, i = first; row < beliefs.count; row++, i++)
      cells[row * width + j] += a * values[i - 1] + b * values[i] + c * values[i + 1] + d * values[i + 2] - fixed;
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

/** Without `anticipates`, the firm plans as if its belief would never move (§5, Figure 8). */
export function solve(inputs: LaunchInputs, cover: BeliefRange, resolution: Resolution, anticipates = true): Programme {
  const { sd, novelty, fixed, life } = inputs;
  const stationary = new StationaryProblem(inputs, resolution.goodwill);
  const { grid, bellman, lifts } = stationary;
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

  const { floats, run } = stationary.open(rows);
  const [value, actionValue] = [floats.value, floats.actionValue].map((cells) => cells.subarray(0, rows * width));
  const valueOfStaying = new Float64Array(rows * width);
  const target = new Float64Array(rows);
  addFlow(actionValue.fill(0), profit, beliefs, lifts, fixed);
  value.fill(0);
  for (let row = rows - 1; endless && row >= 0; row--) {
    stationary.solve(actionValue.subarray(row * width, (row + 1) * width));
    actionValue.set(stationary.actionValue, row * width);
    bellman.step(actionValue, valueOfStaying, value, row * width);
    target[row] = bellman.target;
  }
  const stationaryValue = value.slice();
  const policies = sd === 0 && endless ? [policyOf(beliefs, bellman, { actionValue, valueOfStaying, target })] : [];

  for (let age = ages - 1; age >= 0; age--) {
    const learnt = beliefVariance(inputs, age) - beliefVariance(inputs, age + 1) + (age === ages - 1 ? left : 0);
    profit = convolved(profit, learnt);
    const weights = normalStep(anticipates ? Math.sqrt(learnt) / step : 0);
    floats.weights.set(weights);
    run.convolve(
      floats.convolved.byteOffset,
      value.byteOffset,
      floats.weights.byteOffset,
      weights.length >> 1,
      rows,
      width,
    );
    run.multiply(actionValue.byteOffset, floats.convolved.byteOffset, floats.transition.byteOffset, rows, width, 0);
    const lifted = lifts.map((one) => one + ageEffectAt(inputs, age));
    addFlow(actionValue, profit, beliefs, lifted, fixed);
    for (let row = 0; row < rows; row++) {
      bellman.step(actionValue, valueOfStaying, value, row * width);
      target[row] = bellman.target;
    }
    // The last ages are bent by the learning that is taken in one step, so an earlier policy stands in for them.
    if (sd === 0 || !endless || age < 0.85 * ages)
      policies.unshift(policyOf(beliefs, bellman, { actionValue, valueOfStaying, target }));
  }
  return { inputs, beliefs, grid, actionValue: actionValue.slice(), stationaryValue, policies, breakEven };
}

export function policyAt({ policies }: Programme, age: number): Policy {
  return policies[Math.min(age, policies.length - 1)];
}
