import { countWithin } from '../../../common/numbers';
import { type Posterior, sampleChains, type SamplingPlan } from '../../../fitting/posterior/chains';
import type { FitContext } from '../../../fitting/kind';
import { type Draws, layoutOf } from '../model/draws';
import { type ChoiceModel, placesOf } from '../model/model';
import { largestSet } from '../model/occasions';
import { populationNames } from '../model/population';
import { nestsOverlap } from '../model/utility';
import { type ChoiceChainState, runChain, WARM_UP } from './sampler';

export interface PosteriorSample {
  readonly method: 'bayes';
  readonly run: Posterior<ChoiceChainState>;
  /** What `describePopulation` gives in each of the run's draws. */
  readonly described: readonly Float64Array[];
  /** Fewer than the run's. */
  readonly draws: Draws;
}

type ChoiceSampling = Pick<SamplingPlan<ChoiceModel, ChoiceChainState>, 'settings' | 'progress' | 'subject'>;

/** The most draws of the households' coefficients that are kept. */
export function detailsKept(model: ChoiceModel): number {
  const { occasions, utility } = model;
  // A rough count of the multiplications in working out what follows from a draw.
  const assessing = occasions.counts.length * Math.min(40, largestSet(occasions)) * (utility.columns.length + 4);
  return countWithin(Math.min(8e6 / layoutOf(model).width, 1e9 / assessing), 200, 512);
}

/** A `brief` run is not worth as long a wait. */
export function paceOf(model: ChoiceModel, brief: boolean): Record<'warmUp' | 'perTask' | 'least' | 'cap', number> {
  const { occasions, utility } = model;
  // A rough count of the multiplications in a step of the sampler.
  const step =
    occasions.counts.length * (utility.columns.length + 10 + 25 * Math.min(2, model.nesting.length)) +
    layoutOf(model).width * placesOf(model, ({ varies }) => varies).length ** 2;
  return {
    warmUp: WARM_UP,
    perTask: countWithin(2e8 / step, 8, 400),
    least: 250,
    cap: countWithin((brief ? 3e9 : 1.2e10) / step, brief ? 500 : 750, 4000),
  };
}

export async function sample(context: FitContext, model: ChoiceModel, plan: ChoiceSampling): Promise<PosteriorSample> {
  const names = populationNames(model);
  const { width, ...layout } = layoutOf(model);
  // A benchmark or a holdout is brief, unless its overlapping nests need a long run.
  const brief = Boolean(plan.subject) && !nestsOverlap(model.utility);
  const run = await sampleChains(context, {
    ...plan,
    task: runChain,
    shared: model,
    width: names.length,
    names: names.map(({ name }) => name),
    watched: names.filter(({ role }) => role !== 'correlation').length,
    detail: { width, most: detailsKept(model) },
    ...paceOf(model, brief),
  });
  return { method: 'bayes', run, described: run.draws, draws: { ...layout, rows: run.details } };
}
