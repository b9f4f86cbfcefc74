// NUTS, with the states integrated out. With dynamic forgetting that posterior is approximate, so each move is then accepted or
// refused on the particle filter's unbiased likelihood, which makes the chain exact (Andrieu and Roberts 2009).
import { Nuts } from '../../../inference/mcmc/nuts';
import { type NutsState, retune, untuned, warmUp } from '../../../inference/mcmc/nuts-warm-up';
import type { Random } from '../../../numerics/random';
import { type Chain, chainTask, sampleChains, type Posterior } from '../../../fitting/posterior/chains';
import type { FitContext } from '../../../fitting/kind';
import { isAdditive, isSeparable } from '../model/campaign';
import type { Model } from '../model/model';
import { errorPriorOf } from '../model/parameters';
import { newSeed, type Point } from './point';
import { statesOf } from './states';

export interface ChainState extends NutsState, Point {
  readonly logWeight: number;
  /** Counts of iterations. */
  readonly divergent: number;
  readonly refused: number;
}

const WARM_UP = 300;
const QUICK_WARM_UP = 150;
const RETUNING = { iterations: 40, acceptance: 0.8 };
/** Where themes act on each other the posterior has sharp edges, at which the usual step diverges. */
const ACCEPTANCE = { separable: 0.85, otherwise: 0.93 };

function started(model: Model, random: Random): ChainState {
  const { parameters, logDensity } = statesOf(model).likelihood;
  const point = new Float64Array(parameters.size);
  const { noise, drift } = model.rough.drift;
  const { mean, sd } = errorPriorOf(model);
  for (let reach = 0.5; reach > 1e-3; reach /= 2) {
    point.set(parameters.drawPoint(random, reach));
    point[parameters.placeOf('errorSd')] = (Math.log(1.5 * Math.sqrt(noise + drift)) - mean) / sd;
    if (Number.isFinite(logDensity(point))) break;
  }
  return { ...untuned(logDensity, point), seed: 0, logWeight: 0, divergent: 0, refused: 0 };
}

/** A draw is the reported parameters, and then the log posterior, the filter's seed and the coordinates. */
function openChain(model: Model, saved: ChainState | undefined, random: Random): Chain<ChainState> {
  const states = statesOf(model);
  const { likelihood } = states;
  const { quantities } = likelihood.parameters;
  let state = saved ?? started(model, random);
  const sampler = new Nuts(likelihood.logDensity, state.metric, random);
  // Recording a draw works out the density that the next move starts from.
  let known: number | undefined;
  return {
    step(warm) {
      if (warm) {
        const options = {
          iterations: warm.total,
          dense: likelihood.ownSize,
          acceptance: isSeparable(model.structure) ? ACCEPTANCE.separable : ACCEPTANCE.otherwise,
        };
        state = { ...state, ...warmUp(likelihood.logDensity, state, warm.done, options, random) };
        sampler.metric = state.metric;
        if (warm.done < warm.total - 1) return;
        const seed = newSeed(random);
        state = { ...state, seed, logWeight: states.logWeight({ point: state.point, seed }) };
        return;
      }
      const point = state.point.slice();
      const divergent = state.divergent + Number(sampler.move(point, state.stepSize, undefined, known).divergent);
      known = undefined;
      const seed = newSeed(random);
      const logWeight = model.structure.dynamic ? states.logWeight({ point, seed }) : 0;
      const refused = Math.log(random.uniform()) > logWeight - state.logWeight || Number.isNaN(logWeight);
      state = refused
        ? { ...state, divergent, refused: state.refused + 1 }
        : { ...state, point, seed, logWeight, divergent };
    },
    record(draw) {
      known = likelihood.logDensity(state.point, sampler.gradient);
      draw[quantities.length] = known + state.logWeight;
      quantities.forEach((quantity, k) => (draw[k] = quantity.read()));
      draw[quantities.length + 1] = state.seed;
      draw.set(state.point, quantities.length + 2);
    },
    save: () => state,
  };
}

export const chain = chainTask<Model, ChainState>('advertising.chain', openChain);

export interface Sample extends Posterior<ChainState> {
  readonly points: readonly (Point & { readonly logDensity: number })[];
}

export async function sample(
  context: FitContext,
  model: Model,
  run: {
    settings: { chains: number; draws: number | undefined };
    cap: number;
    progress: [number, number];
    subject?: string;
  },
): Promise<Sample> {
  const { parameters } = statesOf(model).likelihood;
  const names = parameters.quantities.map(({ name }) => name);
  const watched = names.length;
  const width = watched + 2 + parameters.size;
  const perTask = isAdditive(model.structure) ? 500 : 125;
  const posterior = await sampleChains(context, {
    ...run,
    task: chain,
    shared: model,
    width,
    watched,
    names,
    warmUp: WARM_UP,
    perTask,
    least: 500,
  });
  const points = posterior.draws.map((draw) => ({
    logDensity: draw[watched],
    seed: draw[watched + 1],
    point: draw.slice(watched + 2),
  }));
  return { ...posterior, points };
}

/** What a side fit takes from the main one: a chain's state, less the coordinates of the regressors, which may differ. */
export type Tuning = NutsState;

export function tuningOf(model: Model, { point, metric, stepSize }: NutsState): Tuning {
  const size = point.length - model.leastSquares.prior.length;
  return { point: point.slice(0, size), metric: { ...metric, scales: metric.scales.slice(0, size) }, stepSize };
}

/** One short chain, for a side question whose answer need only be rough. */
export function quickSample(model: Model, random: Random, tuning?: Tuning): Point[] {
  const { logDensity, parameters } = statesOf(model).likelihood;
  let state: ChainState | undefined;
  if (tuning?.point.length === parameters.size - model.leastSquares.prior.length) {
    const [point, scales] = [0, 1].map((fill) => new Float64Array(parameters.size).fill(fill));
    point.set(tuning.point);
    scales.set(tuning.metric.scales);
    const tuned = retune(logDensity, { ...tuning, point, metric: { ...tuning.metric, scales } }, RETUNING, random);
    state = { ...tuned, seed: 0, logWeight: 0, divergent: 0, refused: 0 };
  }
  const short = openChain(model, state, random);
  for (let done = 0; !state && done < QUICK_WARM_UP; done++) short.step({ done, total: QUICK_WARM_UP });
  return Array.from({ length: 120 }, () => {
    for (let step = state ? 1 : 0; step < 2; step++) short.step();
    const { point, seed } = short.save();
    return { point, seed };
  });
}
