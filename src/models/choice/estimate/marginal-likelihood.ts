// The log marginal likelihood, by thermodynamic integration from the posterior to the normal that the sampler takes it for.
import { countWithin } from '../../../common/numbers';
import { dot } from '../../../numerics/matrix';
import { mean, sum, variance } from '../../../numerics/statistics';
import { drawsOf } from '../../chains';
import type { FitContext, Task } from '../../kind';
import type { Model } from '../model/model';
import { range } from '../model/occasions';
import { posteriorOf } from '../model/posterior';
import { LOG_ROOT_TWO_PI } from '../model/prior';
import { advance, type ChainState, motionOf } from './sampler';

export interface Evidence {
  readonly estimate: number;
  /** Its Monte Carlo standard error. Null where the passes disagree, and the estimate is only a lower bound. */
  readonly error: number | null;
}

interface Integrals {
  readonly constant: number;
  readonly passes: Float64Array[];
}

const STRETCHES = 10;
const MOST_ERROR = 10;

/** Down to the normal and up again, so that the chain's lag cancels. Each pass gives its integral over each stretch. */
export const integrate: Task<Model, ChainState, Integrals> = {
  name: 'choice.integrate',
  run(model, state, random) {
    const posterior = posteriorOf(model);
    const motion = motionOf(posterior, state);
    const brisk = { ...state, pathLength: Math.min(state.pathLength, 2) };
    // Small data can afford a finer path.
    const count = STRETCHES * countWithin(1e5 / model.occasions.counts.length, 12, 80);
    // Levels crowd towards the normal, where the integrand is steepest.
    const passes = [range(0, count).reverse(), range(0, count)].map((levels) => {
      const parts = new Float64Array(STRETCHES);
      for (const level of levels) {
        const middle = (level + 0.5) / count;
        advance(motion, brisk, random, { heat: middle ** 2 });
        parts[Math.floor(middle * STRETCHES)] += (2 * middle * motion.place.rest) / count;
      }
      return parts;
    });
    const volume = sum(state.whitening.axes.map((axis) => Math.log(dot(axis, axis)) / 2));
    return { constant: posterior.size * LOG_ROOT_TWO_PI + volume, passes };
  },
};

export async function evidenceOf(
  context: FitContext,
  model: Model,
  states: readonly ChainState[],
  until: number,
): Promise<Evidence> {
  const inputs = range(0, Math.max(4, states.length)).map((i) => states[i % states.length]);
  const runs = await context.round({
    stage: 'Estimating the marginal likelihood',
    task: integrate,
    shared: model,
    inputs,
    until,
  });
  return combined(runs);
}

export function combined(runs: readonly Integrals[]): Evidence {
  const totals = runs.map(({ constant, passes }) => constant + mean(passes.map(sum)));
  // Each chain has a normal of its own, so only its two passes compare stretch by stretch. The chains' totals are a check.
  const within = sum(runs.flatMap(({ passes }) => range(0, STRETCHES).map((i) => variance(drawsOf(passes, i)) / 2)));
  const error = Math.sqrt(Math.max(within / runs.length, variance(totals)) / runs.length);
  if (error <= MOST_ERROR) return { estimate: mean(totals), error };
  // A pass down from a far corner of the posterior is far too high. A pass up can only miss such corners.
  return { estimate: mean(runs.map(({ constant, passes }) => constant + sum(passes[1]))), error: null };
}
