import { type PathTuning, SplitHamiltonian, type Whitening } from '../../../inference/mcmc/split-hamiltonian';
import { curvatureAt, whiteningOf } from '../../../inference/mcmc/whitening';
import type { Random } from '../../../numerics/random';
import { type Chain, chainTask, meanDraw } from '../../../fitting/posterior/chains';
import type { ChoiceModel } from '../model/model';
import { describePopulation } from '../model/population';
import { type ChoicePosterior, posteriorOf } from '../model/posterior';
import {
  addQuadratics,
  localQuadratics,
  meanQuadratics,
  type Quadratics,
  type QuadraticSums,
} from '../model/quadratics';
import { centreOf, firstWhitening, pathLength, singlePrecisionSuffices, startOf, type WindowDraws } from './adaptation';
import { type NestPair, overlappingPairs, shiftAllocations, swapNests } from './nest-moves';

export const WARM_UP = 160;
/** The ends of the adaptation windows, after each of which a chain is reparameterised. The rest of warm-up tunes the step size. */
const WINDOW_ENDS = [8, 18, 36, 66, 126];
const ACCEPTANCE = 0.8;
/** The step size is limited by the households' many z, so the few shared parameters can take steps this much longer. */
const SHARED_STEP_FACTOR = 1.5;

export interface ChoiceChainState extends PathTuning {
  point: Float64Array;
  quadratics: Quadratics;
  whitening: Whitening;
  /** Whether paths follow the gradient in single precision. */
  singlePrecision: boolean;

  /** Paths that diverged after warm-up. */
  diverged: number;
  windowDraws: WindowDraws;
  sums?: QuadraticSums;
}

export function hamiltonianOf(
  posterior: ChoicePosterior,
  { quadratics, singlePrecision, whitening, point }: ChoiceChainState,
): SplitHamiltonian {
  posterior.use(quadratics);
  posterior.singlePrecision = singlePrecision;
  return new SplitHamiltonian(posterior, whitening, point);
}

function firstState(posterior: ChoicePosterior, random: Random): ChoiceChainState {
  const { point, quadratics } = startOf(posterior, random);
  posterior.use(quadratics);
  const whitening = firstWhitening(posterior, point);
  const windowDraws = { points: [], hessians: [] };
  const singlePrecision = singlePrecisionSuffices(posterior, point, whitening);
  const tuning = { stepSize: 0.1, pathLength: Math.PI / 2 };
  return { ...tuning, point, quadratics, whitening, singlePrecision, diverged: 0, windowDraws };
}

class ChoiceChain implements Chain<ChoiceChainState> {
  private hamiltonian: SplitHamiltonian;
  private readonly pairs: readonly NestPair[];

  constructor(
    private readonly posterior: ChoicePosterior,
    private readonly state: ChoiceChainState,
    private readonly random: Random,
  ) {
    this.hamiltonian = hamiltonianOf(posterior, state);
    this.pairs = overlappingPairs(posterior.model);
  }

  step(warmUp?: { readonly done: number }): void {
    const { state } = this;
    const early = warmUp && warmUp.done < WINDOW_ENDS[2];
    const probability = this.hamiltonian.move(state, this.random, early ? { mostSteps: 16 } : {});
    if (this.pairs.length > 0 && !early) this.leap();
    if (!warmUp) return void (state.diverged += Number(Number.isNaN(probability)));
    const done = warmUp.done + 1;
    const settling = Math.max(0, done - WINDOW_ENDS[WINDOW_ENDS.length - 1]);
    state.stepSize = Math.min(
      1,
      state.stepSize * Math.exp((0.8 * ((probability || 0) - ACCEPTANCE)) / (1 + settling / 6)),
    );
    if (settling === 0) this.observe(done);
    if (WINDOW_ENDS.includes(done)) this.adapt(done === WINDOW_ENDS[WINDOW_ENDS.length - 1]);
  }

  record(draw: Float64Array, detail?: Float64Array): void {
    const { posterior } = this;
    const { point } = this.hamiltonian.position;
    draw.set(describePopulation(posterior.likelihood, point, posterior.covarianceAt(point)));
    if (!detail) return;
    posterior.place(point);
    posterior.likelihood.drawAt(posterior.betas, detail);
  }

  save(): ChoiceChainState {
    return { ...this.state, point: this.hamiltonian.position.point };
  }

  private leap(): void {
    const { hamiltonian, pairs, random } = this;
    const { model } = this.posterior;
    const pair = pairs[Math.floor(random.uniform() * pairs.length)];
    const propose = (change: (nesting: Float64Array) => void): void => {
      const point = hamiltonian.position.point.slice();
      change(point.subarray(model.coefficients.length));
      hamiltonian.leap(point, random);
    };
    propose((nesting) => swapNests(model, pair, nesting));
    propose((nesting) => shiftAllocations(pair, nesting, random));
  }

  private observe(done: number): void {
    const { posterior, state } = this;
    const { point } = this.hamiltonian.position;
    // The chain has not converged in the early windows, so only the last quarter of each is used.
    const left = (WINDOW_ENDS.find((end) => end >= done) ?? done) - done;
    if (done <= WINDOW_ENDS[3] && left >= (done + left) / 4) return;
    state.windowDraws.points.push(point.slice(0, posterior.shared));
    if (done > WINDOW_ENDS[3] && left % 12 === 0)
      state.windowDraws.hessians.push(curvatureAt(posterior, point, state.whitening.axes));
    if (left % (done > WINDOW_ENDS[3] ? 4 : 2) !== 0) return;
    posterior.place(point);
    const { likelihood, varying } = posterior;
    const betas = posterior.betas.slice();
    state.sums = addQuadratics(state.sums, localQuadratics(likelihood, varying, betas), betas);
  }

  private adapt(last: boolean): void {
    const { posterior, state } = this;
    const { windowDraws } = state;
    const point = this.hamiltonian.position.point.slice();
    posterior.place(point);
    const betas = posterior.betas.slice();
    if (state.sums) state.quadratics = meanQuadratics(posterior.likelihood, posterior.varying, state.sums);
    posterior.use(state.quadratics);
    posterior.locate(point, betas);
    // The curvature at one point is noisy, so the last window takes the mean of several.
    const hessians = last ? windowDraws.hessians : [curvatureAt(posterior, point, state.whitening.axes)];
    const hessian = meanDraw(hessians);
    const stretch = last && posterior.varying.length > 0 ? SHARED_STEP_FACTOR : 1;
    state.whitening = whiteningOf(hessian, centreOf(windowDraws), stretch);
    if (last) state.pathLength = pathLength(posterior, state.whitening, windowDraws);
    const singlePrecision = singlePrecisionSuffices(posterior, point, state.whitening);
    Object.assign(state, { point, singlePrecision, windowDraws: { points: [], hessians: [] }, sums: undefined });
    this.hamiltonian = hamiltonianOf(posterior, state);
  }
}

export function openChain(
  model: ChoiceModel,
  saved: ChoiceChainState | undefined,
  random: Random,
): Chain<ChoiceChainState> {
  const posterior = posteriorOf(model);
  return new ChoiceChain(posterior, saved ?? firstState(posterior, random), random);
}

export const runChain = chainTask<ChoiceModel, ChoiceChainState>('choice.chain', openChain);
