// The best allocation of the past and of the coming periods, and what each would gain.
import { rowOf } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import { sum, thinned } from '../../../numerics/statistics';
import type { FitContext } from '../../../fitting/kind';
import { isAdditive, type Structure } from '../model/campaign';
import type { Counterfactual } from '../estimate/counterfactuals';
import { linearPart, type Model } from '../model/model';
import { comingOf, type Schedule, wholeOf } from '../model/schedule';
import { Simulator } from '../model/simulator';
import { allocate, type Allocation } from './allocate';
import { ExpectedSales } from './expected-sales';
import { ceilingOf, gainOf, meritOf, runsAway } from './gains';
import { pastLimits, planLimits } from './limits';

export interface Budget {
  readonly structure: Structure;
  readonly schedule: Schedule;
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
  const { structure, limits, start, draws } = problem;
  const objective = new ExpectedSales(structure, problem.schedule, draws);
  const current = objective.each(problem.schedule.spend);
  // Mean sales count as 1.
  const allSales = problem.schedule.periods + problem.schedule.tail;
  const judge = (best: Float64Array): Judged => {
    const gains = objective.each(best).map((sales, k) => sales - current[k]);
    return { best, gains, score: meritOf(structure, gains, allSales) - limits.price * sum(best) };
  };
  async function improved(kept: Judged, seen: Allocation['draws'], until: number): Promise<Judged> {
    const shared = { ...problem, draws: thinned(seen, limits.switches.length > 0 ? 40 : 120) };
    const inputs = isAdditive(structure) ? [0] : [...Array(start.length <= 30 ? 8 : 3).keys()];
    const found = await context.round({ stage, task: allocate, shared, inputs, until });
    const judged = found.flatMap((one) => (one ? [judge(one.spend)] : []));
    return judged.reduce((best, other) => (other.score > best.score + 1e-9 ? other : best), kept);
  }

  let chosen = await improved(judge(start), draws, until);
  if (structure.pooling !== 'none' && runsAway(chosen.gains)) {
    // The search has chased the draws that explode, so it is made again without them.
    const { gains } = chosen;
    const ceiling = ceilingOf(structure, gains);
    chosen = await improved(
      chosen,
      draws.filter((_, k) => gains[k] <= ceiling),
      until,
    );
  }
  const inUnits = (gain: number): number => (Math.abs(gain) < 1e-9 ? 0 : gain * scale);
  const untimedGain = inUnits(gainOf(structure, judge(untimed(problem, chosen.best)).gains).estimate);
  return { structure, schedule: problem.schedule, best: chosen.best, gains: chosen.gains.map(inUnits), untimedGain };
}

export function reallocate(
  context: FitContext,
  { campaign, structure, schedule }: Model,
  counterfactuals: readonly Counterfactual[],
  until: number,
): Promise<Budget> {
  const problem = {
    structure,
    schedule,
    draws: counterfactuals.map(({ past }) => past),
    limits: pastLimits(campaign, schedule),
    start: schedule.spend,
  };
  return bestOf(context, problem, campaign.scale, 'Reallocating past spend', until);
}

/** The past goes on into the coming periods, with new shocks and noise, which the same seed repeats for another plan. */
function forecastsOf(
  model: Model,
  spend: Float64Array,
  counterfactuals: readonly Counterfactual[],
  seed: number,
): Float64Array[] {
  const { periods, horizon, scale } = model.campaign;
  const whole = wholeOf(model.campaign);
  const simulator = new Simulator(model.structure, whole, counterfactuals[0].past);
  const random = new Random(seed, 'advertising.forecast');
  function continued(past: Float64Array, sd: number): Float64Array {
    const shocks = new Float64Array((past.length / periods) * whole.periods);
    for (let row = 0; row * periods < past.length; row++) {
      shocks.set(rowOf(past, row, periods), row * whole.periods);
      for (let t = periods; t < whole.periods; t++) shocks[row * whole.periods + t] = sd * random.normal();
    }
    return shocks;
  }
  const planned = whole.spend.slice();
  planned.set(spend, planned.length - spend.length);
  simulator.buy(planned);
  return counterfactuals.map(({ past: { parameters, shocks }, noise }) => {
    const level = continued(shocks.level, Math.sqrt(parameters.shockVariance[0]));
    simulator.enter({ parameters, shocks: { level, quality: continued(shocks.quality, parameters.qualitySd[0]) } });
    simulator.run();
    const [linear, goodwill] = [linearPart(model, parameters), simulator.response.goodwill.value];
    return new Float64Array(horizon).map(
      (_, k) => scale * (linear[periods + k] + goodwill[periods + k] + noise * random.normal()),
    );
  });
}

/** The best totals, on the current schedule. */
function untimed({ schedule }: Allocation, best: Float64Array): Float64Array {
  const themes = schedule.weights.length;
  const totalsOf = (spend: Float64Array): number[] =>
    Array.from({ length: themes }, (_, i) => sum(spend.filter((_, cell) => cell % themes === i)));
  const [now, then] = [schedule.spend, best].map(totalsOf);
  return schedule.spend.map((spend, cell) => {
    const i = cell % themes;
    return now[i] > 0 ? (spend * then[i]) / now[i] : best[cell];
  });
}

export async function planAhead(
  context: FitContext,
  model: Model,
  counterfactuals: readonly Counterfactual[],
  until: number,
): Promise<Planned | undefined> {
  const { campaign, structure } = model;
  if (!campaign.plan) return undefined;
  const schedule = comingOf(campaign);
  const problem = {
    structure,
    schedule,
    draws: counterfactuals.map(({ coming }) => coming),
    ...planLimits(campaign, campaign.plan, schedule),
  };
  const budget = await bestOf(context, problem, campaign.scale, 'Planning the coming periods', until);
  const [current, best] = [schedule.spend, budget.best].map((spend) =>
    forecastsOf(model, spend, counterfactuals, context.seed),
  );
  return { ...budget, forecasts: { current, best } };
}
