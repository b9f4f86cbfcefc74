// The best allocation of the past and of the coming periods, and what each would gain.
import { clamp } from '../../../common/numbers';
import { mean, sum } from '../../../numerics/statistics';
import type { FitContext } from '../../../fitting/kind';
import type { Counterfactual } from '../estimate/counterfactuals';
import type { Evidence } from '../estimate/evidence';
import { isMovable, type Plan, type Structure } from '../model/campaign';
import type { Model } from '../model/model';
import { comingOf, type Schedule } from '../model/schedule';
import type { Allocation } from './allocate';
import { factorsOf } from './expected-sales';
import { forecastsOf } from './forecast';
import { gainOf } from './gains';
import { type Freedom, freedomsOf, pastLimits, planLimits } from './limits';
import { ownedOf, ownersOf, regionalLimits, regionalSpend } from './regional-limits';
import { type Found, search, type SearchOptions } from './search';

export interface Budget {
  readonly structure: Structure;
  readonly schedule: Schedule;
  readonly best: Float64Array;
  /** In each draw that did not choose it, in the user's units. */
  readonly gains: Float64Array;
  /** The gain from the best totals alone, with each theme's current timing. */
  readonly untimedGain: number;
}

export interface Planned extends Budget {
  /** For each draw, sales in each coming period under the current plan and under the best. */
  readonly forecasts: { readonly current: Float64Array[]; readonly best: Float64Array[] };
  /** In each draw, what our own spend in the best plan brings for each 1. */
  readonly returns: Float64Array;
  /** By region and theme. */
  readonly regional?: { readonly current: Float64Array; readonly best: Float64Array };
}

interface Explored {
  readonly counterfactuals: readonly Counterfactual[];
  readonly evidence: Evidence;
}

const BISECTIONS = 6;

const totalsOf = (spend: Float64Array, themes: number): number[] =>
  Array.from({ length: themes }, (_, i) => sum(spend.filter((_, cell) => cell % themes === i)));

/** One spend's timing, with another's totals. */
function retimed(timing: Float64Array, totals: Float64Array, themes: number): Float64Array {
  const [now, then] = [timing, totals].map((spend) => totalsOf(spend, themes));
  return timing.map((spend, cell) =>
    now[cell % themes] > 0 ? (spend * then[cell % themes]) / now[cell % themes] : totals[cell],
  );
}

function budgetOf(
  { structure, campaign }: Model,
  schedule: Schedule,
  { best, scoring, gains }: Found,
  factors?: Float64Array,
): Budget {
  const inUnits = (gain: number): number => (Math.abs(gain) < 1e-9 ? 0 : gain * campaign.scale);
  const untimed = scoring.under(retimed(schedule.spend, best, campaign.themes.length), factors);
  const untimedGain = inUnits(
    gainOf(
      structure,
      untimed.map((sales, k) => sales - scoring.current[k]),
    ).estimate,
  );
  return { structure, schedule, best, gains: gains.map(inUnits), untimedGain };
}

export async function reallocate(
  context: FitContext,
  model: Model,
  { counterfactuals, evidence }: Explored,
  until: number,
): Promise<Budget> {
  const { campaign, structure, schedule } = model;
  const limits = pastLimits(campaign, schedule, freedomsOf(evidence));
  const problem = {
    structure,
    schedule,
    draws: counterfactuals.map(({ past }) => past),
    limits,
    start: schedule.spend,
  };
  return budgetOf(model, schedule, await search(context, problem, { stage: 'Reallocating past spend', until }));
}

function returnsOf({ campaign: { themes, scale } }: Model, { best, scoring, gains }: Found): Float64Array {
  const none = best.map((spend, cell) => (isMovable(themes[cell % themes.length]) ? 0 : spend));
  return scoring
    .under(none)
    .map((sales, k) => (scale * (scoring.current[k] + gains[k] - sales)) / (sum(best) - sum(none)));
}

/** The largest budget that meets the target, or else the smallest. With S-shaped curves a larger one may meet it where a smaller does not. */
async function meetingTarget(
  model: Model,
  plan: Plan,
  target: number,
  freedoms: readonly Freedom[],
  within: (plan: Plan) => Promise<Found>,
): Promise<Found> {
  const at = (total: number): Promise<Found> => within({ ...plan, budget: { from: total, to: total } });
  const meets = (found: Found): boolean => mean(returnsOf(model, found)) >= target;
  const { themes, periods, horizon } = model.campaign;
  const reach = (end: 'from' | 'to'): number =>
    sum(
      plan.totals.map((total, i) => {
        // The good themes' surplus is no reason to spend more on one that shows no effect.
        const held = plan.pinned[i] || freedoms[i] === 'kept' || (end === 'to' && freedoms[i] !== 'free');
        return clamp(
          held ? sum(themes[i].spend.subarray(periods)) : plan.perPeriod[i][end] * horizon,
          total.from,
          total.to,
        );
      }),
    );
  let [low, high] = (['from', 'to'] as const).map((end) => clamp(reach(end), plan.budget.from, plan.budget.to));
  const [least, largest] = [low, await at(high)];
  if (meets(largest) || low >= high) return largest;
  let best: Found | undefined;
  for (let step = 0; step < BISECTIONS; step++) {
    const found = await at((low + high) / 2);
    if (meets(found)) [best, low] = [found, (low + high) / 2];
    else high = (low + high) / 2;
  }
  return best ?? at(least);
}

/** Splits a national plan between the regions. Where those have bounds, the themes' totals may have to move too. */
async function splitByRegion(
  context: FitContext,
  model: Model,
  plan: Plan,
  problem: Omit<Allocation, 'limits' | 'start'>,
  national: Found,
  freedoms: readonly Freedom[],
  options: SearchOptions,
): Promise<{ found: Found; factors: Float64Array; best: Float64Array } | undefined> {
  const { campaign } = model;
  const count = campaign.themes.length;
  const [owners, totals] = [ownersOf(campaign), totalsOf(national.best, count)];
  // A theme keeps its current timing if the new one would leave a region no period in which to air it.
  const [now, then] = [undefined, national.best].map((spend) => regionalSpend(campaign, spend));
  const stranded = totals.map((_, i) => now.some((amount, row) => row % count === i && amount > 0 && then[row] === 0));
  const untimed = retimed(problem.schedule.spend, national.best, count);
  const timing = national.best.map((spend, cell) => {
    const i = cell % count;
    return !stranded[i] ? spend : totals[i] > 0 ? untimed[cell] : problem.schedule.spend[cell];
  });
  const byRegion = regionalSpend(campaign, timing);
  const owned = ownedOf(owners, byRegion);
  const wanted = owned.map((amount, row) => (totals[row % count] > 0 ? amount : 0));
  const fixed = (total: number): { from: number; to: number } => ({ from: total, to: total });
  const kept = freedoms.map((freedom) => freedom !== 'free');
  const budget = fixed(sum(totals));
  const bounded =
    regionalLimits(campaign, { ...plan, budget, totals: totals.map(fixed) }, wanted, kept) ??
    regionalLimits(campaign, { ...plan, budget }, owned, kept) ??
    regionalLimits(campaign, plan, owned) ??
    regionalLimits(campaign, plan);
  if (!bounded) return undefined;
  const regional = { timing, owners, amounts: owned.map((_, row) => owned[owners[row]]) };
  const found = await search(
    context,
    { ...problem, regional, ...bounded },
    { ...options, stage: 'Splitting the plan between regions' },
  );
  const factors = factorsOf(regional, found.best);
  const best = byRegion.map((amount, row) => amount * factors[row]);
  const [before, after] = [byRegion, best].map((amounts) => totalsOf(amounts, count));
  const growth = after.map((total, i) => total / before[i] || 0);
  return {
    found: { ...found, best: timing.map((spend, cell) => spend * growth[cell % count]) },
    factors: factors.map((factor, row) => factor / (growth[row % count] || 1)),
    best,
  };
}

export async function planAhead(
  context: FitContext,
  model: Model,
  { counterfactuals, evidence }: Explored,
  until: number,
): Promise<Planned | undefined> {
  const { campaign, structure } = model;
  const { plan } = campaign;
  if (!plan) return undefined;
  const [schedule, freedoms] = [comingOf(model), freedomsOf(evidence)];
  const problem = { structure, schedule, draws: counterfactuals.map(({ coming }) => coming) };
  const options = { cautious: plan.cautious, stage: 'Planning the coming periods', until };
  const within = (bounds: Plan): Promise<Found> =>
    search(context, { ...problem, ...planLimits(campaign, bounds, schedule, freedoms) }, options);
  const national = await (plan.targetReturn
    ? meetingTarget(model, plan, plan.targetReturn, freedoms, within)
    : within(plan));
  const split = campaign.regions && (await splitByRegion(context, model, plan, problem, national, freedoms, options));
  const found = split?.found ?? national;
  const plans = [{ spend: schedule.spend }, { spend: found.best, factors: split?.factors }];
  const [current, best] = forecastsOf(model, plans, counterfactuals, context.seed);
  return {
    ...budgetOf(model, schedule, found, split?.factors),
    forecasts: { current, best },
    returns: returnsOf(model, found),
    regional: split && { current: regionalSpend(campaign), best: split.best },
  };
}
