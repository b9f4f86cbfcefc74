// The decision, and what would follow from going ahead.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { mean, quantileOfSorted } from '../../../numerics/statistics';
import { netMargin } from '../model/inputs';
import { stratum } from '../model/programme/axis';
import type { Programme } from '../model/programme/solve';
import { type AdvertisingChoice, choose, threshold } from './choice';
import { type PathObserver, PolicySimulator } from './paths';
import { type Situation, solveFor } from './situation';

export interface Decision extends AdvertisingChoice {
  /** The mean belief at which the value is zero. */
  readonly threshold: number;
}

export interface Outlook extends Decision {
  /** The share that is scrapped by each age, from today's. */
  readonly exited: number[];
  /** The discounted profit of each path, net of the entry cost, in rising order. */
  readonly profits: Float64Array;
  /** Their mean, which should be the value. */
  readonly simulated: { readonly mean: number; readonly error: number };
  /** The mean discounted profit so far at the end of each period, net of the entry cost. */
  readonly cumulative: number[];
  /** For each age, among the paths still on the market: the median of sales, and the mean of advertising. */
  readonly sales: Interval[];
  readonly spends: Interval[];
}

/** With fewer paths on the market, their band is not shown. */
const LEAST_SURVIVORS = 40;
const MOST_OBSERVED = 5000;
/** Neighbouring Fibonacci numbers, by which a second unknown is spread evenly over the qualities. */
const [GOLDEN_STRIDE, STRATA] = [89, 144];

export function decide(programme: Programme, { start }: Situation): Decision {
  return { ...choose(programme, start), threshold: threshold(programme, start) };
}

/** Qualities are spread evenly over the belief, in rising order. */
function followAll(
  programme: Programme,
  situation: Situation,
  advertising: number,
  count: number,
  key: number,
  observer?: (path: number) => PathObserver | undefined,
): { profits: Float64Array; scrapped: Float64Array; earned: Float64Array } {
  const { start, inputs, periods } = situation;
  const simulator = new PolicySimulator(programme, periods);
  const scrapped = new Float64Array(count);
  // The firm never learns its cannibalization, so only the mean guides it. Pairs of paths share a value.
  const factorOf = (i: number): number =>
    inputs.cannibalization?.sd && netMargin(inputs) > 0
      ? netMargin(inputs, stratum(((i >> 1) * GOLDEN_STRIDE) % STRATA, STRATA)) / netMargin(inputs)
      : 1;
  const profits = scrapped.map((_, i) => {
    const point = start[(i >> 1) % start.length];
    const path = {
      mean: point.mean,
      goodwill: point.goodwill,
      key: key + i,
      quality: point.mean + inputs.sd * stratum(i, count),
      advertising,
      marginFactor: factorOf(i),
    };
    const profit = simulator.follow(path, observer?.(i));
    scrapped[i] = simulator.scrapped;
    return profit - inputs.entry;
  });
  return { profits, scrapped, earned: simulator.earned };
}

function bandOf(values: number[], centre: 'mean' | 'median'): Interval {
  const sorted = values.length < LEAST_SURVIVORS ? [] : Float64Array.from(values).sort();
  const [lower, median, upper] = [0.05, 0.5, 0.95].map((chance) => quantileOfSorted(sorted, chance));
  return { estimate: centre === 'mean' ? mean(sorted) : median, lower, upper };
}

/** `count` is even. */
export function outlookOf(programme: Programme, situation: Situation, count: number, key: number): Outlook {
  const { periods } = situation;
  const decision = decide(programme, situation);
  const [sold, spent] = [0, 1].map(() => Array.from({ length: periods }, (): number[] => []));
  const observe: PathObserver = (age, advertising, sales) => {
    spent[age]?.push(advertising);
    sold[age]?.push(sales);
  };
  const stride = Math.ceil(count / MOST_OBSERVED) | 1;
  const { profits, scrapped, earned } = followAll(programme, situation, decision.advertising, count, key, (i) =>
    i % stride === 0 ? observe : undefined,
  );
  // Neighbouring paths have all but the same quality, so their difference is simulation noise alone.
  let squares = 0;
  for (let i = 0; i < count; i += 2) squares += (profits[i] - profits[i + 1]) ** 2;
  const byAge = Array.from({ length: periods + 1 }, () => 0);
  for (const age of scrapped) if (age <= periods) byAge[age]++;
  let [soFar, gone] = [-situation.inputs.entry, 0];
  return {
    ...decision,
    cumulative: Array.from(earned, (total) => (soFar += total / count)),
    exited: byAge.map((exits) => (gone += exits) / count),
    simulated: { mean: mean(profits), error: Math.sqrt(squares) / count },
    profits: profits.sort(),
    sales: sold.map((values) => bandOf(values, 'median')),
    spends: spent.map((values) => bandOf(values, 'mean')),
  };
}

/** After how many periods the mean profit has made up the entry cost and any losses, for good. Undefined if not within those simulated. */
export function paybackOf({ cumulative }: Outlook): number | undefined {
  const periods = cumulative.findLastIndex((profit) => profit < 0) + 2;
  return periods <= cumulative.length ? periods : undefined;
}

/** What is lost by planning as if sales would teach nothing (§5, Figure 8), and whether such a planner goes ahead. */
export function myopicLoss(
  programme: Programme,
  situation: Situation,
  count: number,
  key: number,
): { goes: boolean; loss: number } {
  const best = choose(programme, situation.start);
  if (situation.inputs.sd === 0 || best.value <= 0) return { goes: best.value > 0, loss: 0 };
  const myopic = solveFor(situation, 1, { anticipates: false });
  const { value, advertising } = choose(myopic, situation.start);
  if (value <= 0) return { goes: false, loss: best.value };
  const earned = (plan: Programme, first: number): number =>
    mean(followAll(plan, situation, first, count, key).profits);
  return { goes: true, loss: Math.max(0, earned(programme, best.advertising) - earned(myopic, advertising)) };
}
