import { clamp } from '../../../common/numbers';
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { addScaled } from '../../../numerics/matrix';
import { thinned } from '../../../numerics/statistics';
import type { FitContext, Fitted } from '../../../fitting/kind';
import { answering } from '../../../fitting/posterior/answering';
import { planAhead, reallocate } from '../decide/budgets';
import { savedOf, VERSION } from '../decide/saved';
import { compare } from './compare';
import { counterfactualTask } from './counterfactuals';
import { evidenceOf } from './evidence';
import { type Sample, sample, type Tuning, tuningOf } from './sampler';
import { sideFit, type SideQuestion } from './side-fits';
import { isMovable, regionCount } from '../model/campaign';
import { stateOf } from '../model/goodwill';
import { type Model, modelOf } from '../model/model';
import type { Prepared } from '../spec/prepare';
import { firstAnswerOf } from '../report/first-answer';
import { draftOf } from '../report/report';
import type { Results } from '../report/results';

const BATCHES = 8;
const MOST_ITERATIONS = 8000;

async function explore(
  context: FitContext,
  model: Model,
  run: Sample,
  until: number,
): Promise<Pick<Results, 'counterfactuals' | 'paths' | 'regionalPaths' | 'evidence'>> {
  const { campaign, structure } = model;
  // Each outcome keeps its paths, so long data get fewer.
  const size = regionCount(campaign) * stateOf(structure, campaign.themes.length).size;
  const most = clamp(Math.floor(3e6 / (campaign.periods * size)), campaign.regions ? 320 : 120, 600);
  const points = thinned(run.points, most);
  const edge = (k: number): number => Math.round((k * points.length) / BATCHES);
  const inputs = Array.from({ length: BATCHES }, (_, k) => points.slice(edge(k), edge(k + 1)));
  const batches = await context.round({
    stage: 'Replaying the past without each theme',
    task: counterfactualTask,
    shared: model,
    inputs,
    until,
  });
  const paths = batches[0].paths.map((path) => new Float64Array(path.length));
  for (const batch of batches)
    batch.paths.forEach((path, part) => addScaled(paths[part], campaign.scale / points.length, path));
  const regionalPaths = new Float64Array(batches[0].regional.length);
  for (const batch of batches) addScaled(regionalPaths, campaign.scale / points.length, batch.regional);
  const readings = batches.flatMap((batch) => batch.readings);
  const counterfactuals = batches.flatMap((batch) => batch.counterfactuals);
  const contributions = campaign.themes.map((_, i) => intervalOf(counterfactuals.map(({ parts }) => parts[0][i])));
  return { counterfactuals, paths, regionalPaths, evidence: evidenceOf(campaign, readings, contributions) };
}

async function sideFits(
  context: FitContext,
  { campaign, holdout, origins, sensitivity }: Prepared,
  tuning: Tuning | undefined,
  until: number,
): Promise<Pick<Results, 'holdouts' | 'otherBaseline'>> {
  const inputs: SideQuestion[] = origins.map((origin) => ({ ask: 'holdout', until: origin, count: holdout, tuning }));
  if (sensitivity) inputs.push({ ask: 'baseline', tuning });
  const names = new Set(
    inputs.map(({ ask }) => (ask === 'holdout' ? 'the holdout test' : 'the test of another baseline')),
  );
  if (inputs.length === 0 || context.stopping(...names)) return {};
  const answers = await Promise.all(
    context.start({ stage: 'Testing the fit', task: sideFit, shared: campaign, inputs, until }),
  );
  return {
    holdouts: origins.map((first, k) => ({ first, forecasts: answers[k].intervals })),
    otherBaseline: sensitivity ? answers.at(-1)?.intervals : undefined,
  };
}

export async function fit(prepared: Prepared, context: FitContext): Promise<Fitted> {
  const { campaign } = prepared;
  const model = modelOf(campaign);
  const own = prepared.compare ? 0.2 : 1;
  const waiting = answering(context, () => firstAnswerOf(model, context.naming));
  const run = await sample(waiting, model, {
    settings: prepared.sampling,
    cap: MOST_ITERATIONS,
    progress: [0, 0.7 * own],
  });
  const explored = await explore(context, model, run, 0.77 * own);
  const budgets = async (): Promise<Pick<Results, 'allocation' | 'plan'>> => ({
    allocation: campaign.themes.some(isMovable) ? await reallocate(context, model, explored, 0.96 * own) : undefined,
    plan: await planAhead(context, model, explored, own),
  });
  const tuning = model.structure.form && tuningOf(model, run.states[0]);
  const testing = sideFits(context, prepared, tuning, 0.91 * own);
  const saved = savedOf(model, explored.counterfactuals, explored.evidence);
  const reportOf = draftOf({ seed: context.seed, naming: context.naming, campaign, model, run, ...explored, saved });
  context.preview(() => reportOf({}));
  const [tests, allocations] = await Promise.all([testing, budgets()]);
  const compares = prepared.compare && !context.stopping('the comparison of models');
  const comparison = compares ? await compare(context, campaign, [own, 1]) : undefined;
  return { report: reportOf({ ...tests, ...allocations, comparison }), state: { version: VERSION, value: saved } };
}
