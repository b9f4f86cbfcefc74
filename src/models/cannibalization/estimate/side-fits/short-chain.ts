import type { Random } from '../../../../numerics/random';
import type { GibbsSampler } from '../gibbs/sampler';
import { type GibbsState, startingState } from '../gibbs/state';

export const SHORT_WARM_UP = 40;
export const SHORT_DRAWS = 160;

/** One short chain, for the checks on the main fit. They need means and rough intervals only. */
export function runShortChain(sampler: GibbsSampler, random: Random, visit: (state: GibbsState) => void): void {
  const state = startingState(sampler.model, random);
  for (let i = -SHORT_WARM_UP; i < SHORT_DRAWS; i++) {
    sampler.sweep(state, random);
    if (i >= 0) visit(state);
  }
}
