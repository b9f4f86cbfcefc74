import { clamp } from '../../common/numbers';
import { type Interval, intervalOf } from '../../inference/diagnostics';
import { addScaled } from '../../numerics/matrix';
import type { FitContext, Fitted } from '../kind';
import { type Budget, planAhead, type Planned, reallocate, thinned } from './budgets';
import type { Campaign } from './campaign';
import { compare, type Rival } from './compare';
import { counterfactuals, type Outcome } from './counterfactuals';
import { type Evidence, evidenceOf } from './evidence';
import { type Model, modelOf } from './model';
import type { Prepared } from './prepare';
import { reportOf } from './report';
import { type Sample, sample } from './sampler';
import { type Saved, savedOf } from './saved';
import { sideFit, type SideQuestion } from './side-fits';

/** All that a report is written from. */
export interface Results {
  readonly seed: number;
  readonly campaign: Campaign;
  readonly model: Model;
  readonly run: Sample;
  readonly outcomes: readonly Outcome[];
  /** The mean of each of an outcome's parts in each period, in the user's units. */
  readonly paths: readonly Float64Array[];
  readonly evidence: Evidence;
  /** Absent if no theme has a cost. */
  readonly allocation?: Budget;
  readonly plan?: Planned;
  readonly holdout?: readonly Interval[];
  readonly otherBaseline?: readonly Interval[];
  readonly rivals?: readonly Rival[];
  readonly saved: Saved;
}

const BATCHES = 8;
const MOST_ITERATIONS = 8000;

async function explore(
  context: FitContext,
  model: Model,
  run: Sample,
  until: number,
): Promise<Pick<Results, 'outcomes' | 'paths' | 'evidence'>> {
  const { campaign, shape } = model;
  // Each outcome keeps its paths, so long data get fewer.
  const most = clamp(Math.floor(3e6 / (campaign.periods * shape.size)), 120, 600);
  const points = thinned(run.points, most);
  const edge = (k: number): number => Math.round((k * points.length) / BATCHES);
  const inputs = Array.from({ length: BATCHES }, (_, k) => points.slice(edge(k), edge(k + 1)));
  const batches = await context.round({
    stage: 'Replaying the past without each theme',
    task: counterfactuals,
    shared: model,
    inputs,
    until,
  });
  const paths = batches[0].paths.map((path) => new Float64Array(path.length));
  for (const batch of batches)
    batch.paths.forEach((path, part) => addScaled(paths[part], campaign.scale / points.length, path));
  const readings = batches.flatMap((batch) => batch.readings);
  const outcomes = batches.flatMap((batch) => batch.outcomes);
  const contributions = campaign.themes.map((_, i) => intervalOf(outcomes.map(({ parts }) => parts[0][i])));
  return { outcomes, paths, evidence: evidenceOf(model, readings, contributions) };
}

async function sideFits(
  context: FitContext,
  { campaign, holdout, sensitivity }: Prepared,
  until: number,
): Promise<Pick<Results, 'holdout' | 'otherBaseline'>> {
  const inputs: SideQuestion[] = [];
  if (holdout > 0) inputs.push({ ask: 'holdout', until: campaign.periods - holdout });
  if (sensitivity) inputs.push({ ask: 'baseline' });
  if (inputs.length === 0 || context.stopping()) return {};
  const answers = await Promise.all(
    context.start({ stage: 'Testing the fit', task: sideFit, shared: campaign, inputs, until }),
  );
  return {
    holdout: holdout > 0 ? answers[0].intervals : undefined,
    otherBaseline: sensitivity ? answers.at(-1)?.intervals : undefined,
  };
}

export async function fit(prepared: Prepared, context: FitContext): Promise<Fitted> {
  const { campaign } = prepared;
  const model = modelOf(campaign);
  const own = prepared.compare ? 0.2 : 1;
  const run = await sample(context, model, {
    settings: prepared.sampling,
    cap: MOST_ITERATIONS,
    progress: [0, 0.7 * own],
  });
  const explored = await explore(context, model, run, 0.77 * own);
  const budgets = async (): Promise<Pick<Results, 'allocation' | 'plan'>> => ({
    allocation: campaign.themes.some(({ paid }) => paid)
      ? await reallocate(context, model, explored.outcomes, 0.96 * own)
      : undefined,
    plan: await planAhead(context, model, explored.outcomes, own),
  });
  const [tests, allocations] = await Promise.all([sideFits(context, prepared, 0.91 * own), budgets()]);
  const results: Results = {
    seed: context.seed,
    campaign,
    model,
    run,
    ...explored,
    ...allocations,
    ...tests,
    rivals: prepared.compare && !context.stopping() ? await compare(context, campaign, [own, 1]) : undefined,
    saved: savedOf(model, explored.outcomes, explored.evidence),
  };
  return { report: reportOf(results), state: { version: 1, value: results.saved } };
}
