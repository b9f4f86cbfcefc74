// What more or less uncertainty about quality does to this product, and to a firm's whole
// flow of new products (Hitsch 2006, §5). Results call that uncertainty doubt.
import { mean as average } from '../../../numerics/statistics';
import { bisect } from '../../../optimisation/bisection';
import { stratum } from '../model/programme/axis';
import type { Programme } from '../model/programme/solve';
import { choose, threshold } from './choice';
import { PolicySimulator } from './paths';
import { ROUGH, type Situation, solveFor } from './situation';

export type LaunchRule = 'best' | 'no-entry-cost' | 'ignore-learning' | 'cap-failures';

interface Flow {
  readonly rule: LaunchRule;
  /** For each opportunity, whether or not it is launched. */
  readonly profit: number;
  readonly launched: number;
  /** Of those that are launched, by the last reported age. */
  readonly exited: number;
}

export interface UncertaintyCase {
  readonly sd: number;
  /** Of going ahead, with today's mean belief. */
  readonly value: number;
  readonly flows: readonly Flow[];
}

export interface InformationStudy {
  readonly situation: Situation;
  /** The spread of true qualities. None for a product that is on the market. */
  readonly opportunities?: { readonly mean: number; readonly sd: number };
  readonly failureCap: number;
  readonly key: number;
}

/** As multiples of today's. */
export const SD_MULTIPLES = [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1, 1.25, 1.5];
const OPPORTUNITIES = 3001;
/** Steps through the opportunities by the golden ratio, so that errors of belief are spread evenly over qualities. */
const STRIDE = 1855;
const NEW = [{ mean: 0, goodwill: 0 }];

/** The belief above which a launch's chance of being scrapped is within the cap. */
function cautiousThreshold(
  programme: Programme,
  { situation: { periods }, failureCap, key }: InformationStudy,
  least: number,
): number {
  const { beliefs, inputs } = programme;
  const simulator = new PolicySimulator(programme, periods);
  const scores = new Float64Array(600).map((_, i) => stratum(i, 600));
  const margin = (mean: number): number => {
    const failed = scores.map((score, i) => {
      simulator.follow({ key: key + i, quality: mean + inputs.sd * score, mean, goodwill: 0 }, undefined, periods + 1);
      return Number(simulator.scrapped <= periods);
    });
    return failureCap - average(failed);
  };
  if (!Number.isFinite(least) || margin(least) > 0) return least;
  return bisect(margin, least, beliefs.from + beliefs.step * beliefs.count, 11);
}

/** Equation 26. Each opportunity's first belief is its quality plus an error, and the firm takes that at face value. */
function flowsOf(
  programme: Programme,
  myopic: Programme,
  study: InformationStudy,
  spread: { mean: number; sd: number },
): Flow[] {
  const { sd, entry } = programme.inputs;
  const { periods } = study.situation;
  const paths = Array.from({ length: OPPORTUNITIES }, (_, i) => {
    const quality = spread.mean + spread.sd * stratum(i, OPPORTUNITIES);
    const mean = quality + sd * stratum((i * STRIDE) % OPPORTUNITIES, OPPORTUNITIES);
    return { key: study.key + i, quality, mean, goodwill: 0 };
  });
  const launch = (plan: Programme, least: number): { mean: number; profit: number; failed: number }[] => {
    const simulator = new PolicySimulator(plan, periods);
    return paths
      .filter(({ mean }) => mean > least)
      .map((path) => ({
        mean: path.mean,
        profit: simulator.follow(path),
        failed: Number(simulator.scrapped <= periods),
      }));
  };
  const flow = (rule: LaunchRule, all: ReturnType<typeof launch>, least: number, cost: number): Flow => {
    const launched = all.filter(({ mean }) => mean > least);
    return {
      rule,
      profit: launched.reduce((sum, { profit }) => sum + profit - cost, 0) / OPPORTUNITIES,
      launched: launched.length / OPPORTUNITIES,
      exited: average(launched.map(({ failed }) => failed)),
    };
  };
  const [best, free, myopicBest] = [
    threshold(programme, NEW),
    threshold(programme, NEW, -entry),
    threshold(myopic, NEW),
  ];
  const all = launch(programme, free);
  return [
    flow('best', all, best, entry),
    ...(entry > 0 ? [flow('no-entry-cost', all, free, 0)] : []),
    flow('ignore-learning', sd === 0 ? all : launch(myopic, myopicBest), myopicBest, entry),
    flow('cap-failures', all, cautiousThreshold(programme, study, best), entry),
  ];
}

export function uncertaintyCase(study: InformationStudy, sd: number): UncertaintyCase {
  const { situation, opportunities } = study;
  const other = { ...situation, inputs: { ...situation.inputs, sd } };
  const also = opportunities && {
    low: opportunities.mean - 3 * opportunities.sd,
    high: opportunities.mean + 4.5 * opportunities.sd,
  };
  const programme = solveFor(other, ROUGH, { also });
  return {
    sd,
    value: choose(programme, situation.start).value,
    flows: opportunities
      ? flowsOf(
          programme,
          sd === 0 ? programme : solveFor(other, ROUGH, { also, anticipates: false }),
          study,
          opportunities,
        )
      : [],
  };
}
