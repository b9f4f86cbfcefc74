// The search for a budget. Half of the draws choose it and the other half score it, since a choice flatters the draws that made it.
import { quantile, standardDeviation, sum, thinned } from '../../../numerics/statistics';
import type { FitContext } from '../../../fitting/kind';
import { isAdditive } from '../model/campaign';
import { allocate, type Allocation } from './allocate';
import { type Caution, ExpectedSales } from './expected-sales';
import { ceilingOf, meritOf, runsAway } from './gains';

/** Standard deviations. Of two plans with much the same gain, the surer one is taken. */
const CAUTION = 0.5;

export interface Found {
  readonly best: Float64Array;
  /** Of the draws that did not choose it. */
  readonly scoring: ExpectedSales;
  readonly gains: Float64Array;
}

export interface SearchOptions {
  readonly cautious?: boolean;
  readonly stage: string;
  readonly until: number;
}

function startsOf({ structure, schedule, regional, start }: Allocation): number {
  if (regional || (schedule.panel?.regions ?? 1) > 1 || (isAdditive(structure) && !structure.form)) return 1;
  return start.length <= 30 ? 8 : 3;
}

/** The start stands unless both halves find something better. */
export async function search(
  context: FitContext,
  problem: Allocation,
  { cautious, stage, until }: SearchOptions,
): Promise<Found> {
  const { structure, schedule, limits, start } = problem;
  const [choosing, others] = [0, 1].map((half) => problem.draws.filter((_, k) => k % 2 === half));
  const [objective, scoring] = [choosing, others].map((draws) => new ExpectedSales({ ...problem, draws }));
  const caution = structure.form ? CAUTION : 0;
  // Mean sales count as 1.
  const allSales = schedule.periods + schedule.tail;
  const scoreOf = (spend: Float64Array, gains: Float64Array, risk = caution): number =>
    (cautious ? quantile(gains, 0.1) : meritOf(structure, gains, allSales) - risk * standardDeviation(gains)) -
    limits.price * sum(spend);
  const judge = (spend: Float64Array): { spend: Float64Array; gains: Float64Array; score: number } => {
    const gains = objective.gains(spend);
    return { spend, gains, score: scoreOf(spend, gains) };
  };
  async function improved(kept: ReturnType<typeof judge>, seen: Allocation['draws']): Promise<typeof kept> {
    const shared = { ...problem, draws: thinned(seen, limits.switches.length > 0 ? 50 : 120) };
    const cautions: Caution[] = cautious ? ['worst', caution] : [caution];
    const inputs = cautions.flatMap((one) =>
      Array.from({ length: startsOf(problem) }, (_, k) => ({ start: k, caution: one })),
    );
    const found = await context.round({ stage, task: allocate, shared, inputs, until });
    const judged = found.flatMap((one) => (one ? [judge(one.spend)] : []));
    return judged.reduce((best, other) => (other.score > best.score + 1e-9 ? other : best), kept);
  }

  let chosen = await improved(judge(start), choosing);
  if (structure.pooling !== 'none' && runsAway(chosen.gains)) {
    // The search has chased the draws that explode, so it is made again without them.
    const { gains } = chosen;
    const ceiling = ceilingOf(structure, gains);
    chosen = await improved(
      chosen,
      choosing.filter((_, k) => gains[k] <= ceiling),
    );
  }
  const [first, last] = [start, chosen.spend].map((best) => ({ best, scoring, gains: scoring.gains(best) }));
  return scoreOf(last.best, last.gains, 0) > scoreOf(first.best, first.gains, 0) ? last : first;
}
