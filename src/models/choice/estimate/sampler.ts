import type { Random } from '../../../numerics/random';
import { mean } from '../../../numerics/statistics';
import { type Chain, chainTask, drawsOf } from '../../chains';
import { Hamiltonian, type Whitening } from '../../../inference/mcmc/split-hamiltonian';
import type { Model } from '../model/model';
import { describePopulation } from '../model/population';
import { type Posterior, posteriorOf } from '../model/posterior';
import { type Gathered, gathered, type Quadratics, settled, touching } from '../model/quadratics';
import {
  centreOf,
  pathLength,
  roughWillDo,
  startOf,
  type Trail,
  whiteningOf,
  curvatureAt,
  firstWhitening,
} from './adaptation';

export const WARM_UP = 160;
/** The iterations after which a chain relearns its coordinates. What is left of warm-up settles the step size. */
const LESSONS = [8, 18, 36, 66, 126];
const ACCEPTANCE = 0.8;
const MOST_STEPS = 64;
/** The thousands of z limit the step size, so the few shared parameters can move this much faster at no cost. */
const STRETCH = 1.5;

export interface ChainState {
  point: Float64Array;
  quadratics: Quadratics;
  whitening: Whitening;
  /** Whether paths follow the gradient in single precision. */
  rough: boolean;
  stepSize: number;
  pathLength: number;
  /** Paths that diverged after warm-up. */
  diverged: number;
  trail: Trail;
  gathered?: Gathered;
}

/** Both the step and the path vary, so that no oscillation keeps time with them, and a stiff spot can be left. */
export function advance(
  motion: Hamiltonian,
  state: ChainState,
  random: Random,
  { mostSteps = MOST_STEPS, heat = 1 } = {},
): number {
  const stepSize = state.stepSize * (0.7 + 0.6 * random.uniform());
  const steps = Math.ceil((state.pathLength * (0.4 + 1.2 * random.uniform())) / stepSize);
  return motion.move(Math.min(steps, mostSteps), stepSize, random, heat);
}

export function motionOf(posterior: Posterior, { quadratics, rough, whitening, point }: ChainState): Hamiltonian {
  posterior.use(quadratics);
  posterior.rough = rough;
  return new Hamiltonian(posterior, whitening, point);
}

function firstState(posterior: Posterior, random: Random): ChainState {
  const { point, quadratics } = startOf(posterior, random);
  posterior.use(quadratics);
  const whitening = firstWhitening(posterior, point);
  const trail = { points: [], hessians: [] };
  const rough = roughWillDo(posterior, point, whitening);
  return { point, quadratics, whitening, rough, stepSize: 0.1, pathLength: Math.PI / 2, diverged: 0, trail };
}

class ChoiceChain implements Chain<ChainState> {
  private motion: Hamiltonian;

  constructor(
    private readonly posterior: Posterior,
    private readonly state: ChainState,
    private readonly random: Random,
  ) {
    this.motion = motionOf(posterior, state);
  }

  step(warmUp?: { readonly done: number }): void {
    const { state } = this;
    const early = warmUp && warmUp.done < LESSONS[2];
    const chance = advance(this.motion, state, this.random, early ? { mostSteps: 16 } : {});
    if (!warmUp) return void (state.diverged += Number(Number.isNaN(chance)));
    const done = warmUp.done + 1;
    const settling = Math.max(0, done - LESSONS[LESSONS.length - 1]);
    state.stepSize = Math.min(1, state.stepSize * Math.exp((0.8 * ((chance || 0) - ACCEPTANCE)) / (1 + settling / 6)));
    if (settling === 0) this.observe(done);
    if (LESSONS.includes(done)) this.learn(done === LESSONS[LESSONS.length - 1]);
  }

  record(draw: Float64Array, detail?: Float64Array): void {
    const { posterior } = this;
    const { point } = this.motion.place;
    draw.set(describePopulation(posterior.likelihood, point, posterior.covarianceAt(point)));
    if (!detail) return;
    posterior.place(point);
    posterior.likelihood.drawAt(posterior.leanings, detail);
  }

  save(): ChainState {
    return { ...this.state, point: this.motion.place.point };
  }

  private observe(done: number): void {
    const { posterior, state } = this;
    const { point } = this.motion.place;
    // The chain is still on its way at first, so only the end of an early stretch says where it is.
    const left = (LESSONS.find((lesson) => lesson >= done) ?? done) - done;
    if (done <= LESSONS[3] && left >= (done + left) / 4) return;
    state.trail.points.push(point.slice(0, posterior.shared));
    if (done > LESSONS[3] && left % 12 === 0)
      state.trail.hessians.push(curvatureAt(posterior, point, state.whitening.axes));
    if (left % (done > LESSONS[3] ? 4 : 2) !== 0) return;
    posterior.place(point);
    const { likelihood, varying } = posterior;
    const leanings = posterior.leanings.slice();
    state.gathered = gathered(state.gathered, touching(likelihood, varying, leanings), leanings);
  }

  private learn(last: boolean): void {
    const { posterior, state } = this;
    const { trail } = state;
    const point = this.motion.place.point.slice();
    posterior.place(point);
    const leanings = posterior.leanings.slice();
    if (state.gathered) state.quadratics = settled(posterior.likelihood, posterior.varying, state.gathered);
    posterior.use(state.quadratics);
    posterior.locate(point, leanings);
    // The curvature at one point is noisy, so the last lesson takes the mean of several.
    const hessians = last ? trail.hessians : [curvatureAt(posterior, point, state.whitening.axes)];
    const hessian = hessians[0].map((_, i) => mean(drawsOf(hessians, i)));
    state.whitening = whiteningOf(hessian, centreOf(trail), last && posterior.varying.length > 0 ? STRETCH : 1);
    if (last) state.pathLength = pathLength(posterior, state.whitening, trail);
    const rough = roughWillDo(posterior, point, state.whitening);
    Object.assign(state, { point, rough, trail: { points: [], hessians: [] }, gathered: undefined });
    this.motion = motionOf(posterior, state);
  }
}

export const runChain = chainTask<Model, ChainState>('choice.chain', (model, saved, random) => {
  const posterior = posteriorOf(model);
  return new ChoiceChain(posterior, saved ?? firstState(posterior, random), random);
});
