// The best allocation of the past and of the coming periods, and what each would gain.
import { Random } from '../../../numerics/random';
import { sum, thinned } from '../../../numerics/statistics';
import type { FitContext } from '../../kind';
import { isAdditive } from '../campaign';
import type { Outcome } from '../estimate/counterfactuals';
import type { Model } from '../model/model';
import { Replay } from '../model/replay';
import { DRIFT, QUALITY_NOISE, type Shape } from '../model/response';
import { comingOf, type Stage } from '../model/stage';
import { allocate, type Allocation } from './allocate';
import { ExpectedSales } from './expected-sales';
import { ceilingOf, gainOf, meritOf, runsAway } from './gains';
import { pastLimits, planLimits } from './limits';

export interface Budget {
  readonly shape: Shape;
  readonly stage: Stage;
  readonly best: Float64Array;
  /** In each draw, in the user's units. */
  readonly gains: Float64Array;
  /** The gain from the best totals alone, with each theme's current timing. */
  readonly untimedGain: number;
}

export interface Planned extends Budget {
  /** For each draw, sales in each coming period under the current plan and under the best. */
  readonly forecasts: { readonly current: Float64Array[]; readonly best: Float64Array[] };
}

interface Judged {
  readonly best: Float64Array;
  readonly gains: Float64Array;
  readonly score: number;
}

/** The search sees some of the draws, and its answer is judged on all. If it is no better there, the start stands. */
async function bestOf(
  context: FitContext,
  problem: Allocation,
  scale: number,
  stage: string,
  until: number,
): Promise<Budget> {
  const { shape, limits, start, worlds } = problem;
  const objective = new ExpectedSales(shape, problem.stage, worlds);
  const current = objective.each(problem.stage.spend);
  const judge = (best: Float64Array): Judged => {
    const gains = objective.each(best).map((sales, k) => sales - current[k]);
    return { best, gains, score: meritOf(shape, gains) - limits.price * sum(best) };
  };
  async function improved(kept: Judged, seen: Allocation['worlds'], until: number): Promise<Judged> {
    const shared = { ...problem, worlds: thinned(seen, limits.switches.length > 0 ? 40 : 120) };
    const inputs = isAdditive(shape) ? [0] : [...Array(start.length <= 30 ? 8 : 3).keys()];
    const found = await context.round({ stage, task: allocate, shared, inputs, until });
    const judged = found.flatMap((one) => (one ? [judge(one.spend)] : []));
    return judged.reduce((best, other) => (other.score > best.score + 1e-9 ? other : best), kept);
  }

  let chosen = await improved(judge(start), worlds, until);
  if (shape.pooling !== 'none' && runsAway(chosen.gains)) {
    // The search has chased the draws that explode, so it is made again without them.
    const { gains } = chosen;
    const ceiling = ceilingOf(shape, gains);
    chosen = await improved(
      chosen,
      worlds.filter((_, k) => gains[k] <= ceiling),
      until,
    );
  }
  const inUnits = (gain: number): number => (Math.abs(gain) < 1e-9 ? 0 : gain * scale);
  const untimedGain = inUnits(gainOf(shape, judge(untimed(problem, chosen.best)).gains).estimate);
  return { shape, stage: problem.stage, best: chosen.best, gains: chosen.gains.map(inUnits), untimedGain };
}

export function reallocate(
  context: FitContext,
  { campaign, shape, stage }: Model,
  outcomes: readonly Outcome[],
  until: number,
): Promise<Budget> {
  const problem = {
    shape,
    stage,
    worlds: outcomes.map(({ past }) => past),
    limits: pastLimits(campaign, stage),
    start: stage.spend,
  };
  return bestOf(context, problem, campaign.scale, 'Reallocating past spend', until);
}

/** With new shocks and noise, which the same seed repeats for another plan. */
function forecastsOf(
  { shape, campaign }: Model,
  stage: Stage,
  spend: Float64Array,
  outcomes: readonly Outcome[],
  seed: number,
): Float64Array[] {
  const replay = new Replay(shape, stage);
  const random = new Random(seed, 'advertising.forecast');
  const { scalars } = replay.dynamics.response;
  replay.buy(spend);
  return outcomes.map(({ coming, ahead, noise }) => {
    const shocks = new Float64Array((stage.periods + 1) * shape.size);
    replay.enter({ values: coming.values, shocks });
    shocks.set(coming.shocks);
    for (let at = shape.size; at < shocks.length; at += shape.size) {
      shocks[at] = Math.sqrt(scalars[DRIFT]) * random.normal();
      for (let k = shape.stocks; k < shape.size; k++)
        shocks[at + k] = Math.sqrt(scalars[QUALITY_NOISE]) * random.normal();
    }
    replay.run();
    return ahead.map((linear, t) => campaign.scale * (linear + replay.goodwill[t] + noise * random.normal()));
  });
}

/** The best totals, on the current schedule. */
function untimed({ shape, stage }: Allocation, best: Float64Array): Float64Array {
  const totalsOf = (spend: Float64Array): number[] =>
    Array.from({ length: shape.themes }, (_, i) => sum(spend.filter((_, cell) => cell % shape.themes === i)));
  const [now, then] = [stage.spend, best].map(totalsOf);
  return stage.spend.map((spend, cell) => {
    const i = cell % shape.themes;
    return now[i] > 0 ? (spend * then[i]) / now[i] : best[cell];
  });
}

export async function planAhead(
  context: FitContext,
  model: Model,
  outcomes: readonly Outcome[],
  until: number,
): Promise<Planned | undefined> {
  const { campaign, shape } = model;
  if (!campaign.plan) return undefined;
  const stage = comingOf(campaign);
  const problem = {
    shape,
    stage,
    worlds: outcomes.map(({ coming }) => coming),
    ...planLimits(campaign, campaign.plan, stage),
  };
  const budget = await bestOf(context, problem, campaign.scale, 'Planning the coming periods', until);
  const [current, best] = [stage.spend, budget.best].map((spend) =>
    forecastsOf(model, stage, spend, outcomes, context.seed),
  );
  return { ...budget, forecasts: { current, best } };
}
