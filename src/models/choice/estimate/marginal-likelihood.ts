// The log marginal likelihood, from the ends of the chains.
import { countWithin } from '../../../common/numbers';
import {
  type PathIntegrals,
  pooledEvidence,
  temperedPasses,
  type ThermodynamicEstimate,
} from '../../../inference/mcmc/thermodynamic-integration';
import type { FitContext, Task } from '../../../fitting/kind';
import type { ChoiceModel } from '../model/model';
import { range } from '../model/occasions';
import { posteriorOf } from '../model/posterior';
import { type ChoiceChainState, hamiltonianOf } from './sampler';

export const integrate: Task<ChoiceModel, ChoiceChainState, PathIntegrals> = {
  name: 'choice.integrate',
  run(model, state, random) {
    const short = { ...state, pathLength: Math.min(state.pathLength, 2) };
    // Small data can afford more temperatures.
    const levels = countWithin(1e5 / model.occasions.counts.length, 12, 80);
    return temperedPasses(hamiltonianOf(posteriorOf(model), state), short, levels, random);
  },
};

export async function evidenceOf(
  context: FitContext,
  model: ChoiceModel,
  states: readonly ChoiceChainState[],
  until: number,
): Promise<ThermodynamicEstimate> {
  const inputs = range(0, Math.max(4, states.length)).map((i) => states[i % states.length]);
  const stage = 'Estimating the marginal likelihood';
  return pooledEvidence(await context.round({ stage, task: integrate, shared: model, inputs, until }));
}
