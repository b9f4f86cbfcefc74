// The proposal of a twisted particle filter. It conditions on this period's observation, or on all those still to come.
import { cholesky, solveLowerTransposed } from '../../numerics/cholesky';
import { addScaled, rowOf } from '../../numerics/matrix';

/** state[t] = advance(state[t−1]) + independent normal shocks; observed[t] = loading·state[t] + N(0, noise). */
export interface NoisyDynamics {
  /** NaN where missing. */
  readonly observed: Float64Array;
  readonly loading: Float64Array;
  readonly noise: number;
  /** The mean and standard deviations of the state before the first period. Any deviation may be zero. */
  readonly start: Float64Array;
  readonly startSd: Float64Array;
  readonly shockSd: Float64Array;
  /** Reads the state at `from`, and writes the next one's mean at `to`. */
  advance(period: number, states: Float64Array, from: number, out: Float64Array, to: number): void;
  /** Row-major, into zeros. */
  jacobian(period: number, states: Float64Array, from: number, out: Float64Array): void;
}

/**
 * For each step, a twisting function ψ(x) = exp(−½·x′Ωx + ω′x) that tilts the shocks (Guarniero, Johansen and Lee
 * 2017). Step 0 draws the starting state, and step t + 1 that of period t.
 */
export class TwistedProposal {
  readonly size: number;
  readonly steps: number;
  private readonly precisions: Float64Array[];
  private readonly slopes: Float64Array[];
  /** L, where L·L′ = I + S·Ω·S and S has the shocks' deviations. */
  private readonly factors: Float64Array[];
  private readonly logDeterminants: Float64Array;
  private readonly work: Float64Array;

  constructor(size: number, periods: number) {
    [this.size, this.steps] = [size, periods + 1];
    const rows = (width: number): Float64Array[] => {
      const all = new Float64Array(this.steps * width);
      return Array.from({ length: this.steps }, (_, step) => rowOf(all, step, width));
    };
    [this.precisions, this.slopes, this.factors] = [rows(size * size), rows(size), rows(size * size)];
    this.logDeterminants = new Float64Array(this.steps);
    this.work = new Float64Array(size);
  }

  /**
   * Without a path, ψ is the period's own likelihood, which gives the usual optimal proposal. With one, ψ is the
   * likelihood of all later data too, in the model linearised along that path. False if the arithmetic breaks down.
   */
  twist(model: NoisyDynamics, path?: Float64Array): boolean {
    const { size, precisions, slopes, factors } = this;
    const { observed, loading, noise } = model;
    const scratch = [0, 1, 2].map(() => new Float64Array(size * size));
    for (let step = this.steps - 1; step >= 0; step--) {
      const [precision, slope, factor] = [precisions[step].fill(0), slopes[step].fill(0), factors[step]];
      if (path && step < this.steps - 1) this.backwardStep(model, path, step, scratch);
      if (step > 0 && !Number.isNaN(observed[step - 1])) {
        addScaled(slope, observed[step - 1] / noise, loading);
        for (let i = 0; i < size; i++)
          for (let j = 0; j < size; j++) precision[i * size + j] += (loading[i] * loading[j]) / noise;
      }
      const sd = step > 0 ? model.shockSd : model.startSd;
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < i; j++) factor[i * size + j] = sd[i] * sd[j] * precision[i * size + j];
        factor[i * size + i] = 1 + sd[i] * sd[i] * precision[i * size + i];
      }
      if (!cholesky(factor, size, factor)) return false;
      let determinant = 1;
      for (let i = 0; i < size; i++) determinant *= factor[i * size + i];
      this.logDeterminants[step] = Math.log(determinant);
    }
    return true;
  }

  /** ln ψ(x), which leaves ω − Ω·x in `work`. */
  logValue(step: number, states: Float64Array, at: number): number {
    const { size, work } = this;
    const precision = this.precisions[step];
    const slope = this.slopes[step];
    let value = 0;
    for (let i = 0; i < size; i++) {
      let rest = slope[i];
      for (let j = 0; j < size; j++) rest -= precision[i * size + j] * states[at + j];
      work[i] = rest;
      value += (rest + slope[i]) * states[at + i];
    }
    return value / 2;
  }

  /** The log of ψ's mean over the shocks around a mean state. It notes their tilt, at `at` in `tilts`, for `move`. */
  logMean(step: number, sd: Float64Array, means: Float64Array, at: number, tilts: Float64Array): number {
    const { size, work } = this;
    const factor = this.factors[step];
    let value = this.logValue(step, means, at) - this.logDeterminants[step];
    for (let i = 0; i < size; i++) {
      let rest = sd[i] * work[i];
      for (let k = 0; k < i; k++) rest -= factor[i * size + k] * tilts[at + k];
      tilts[at + i] = rest / factor[i * size + i];
      value += tilts[at + i] ** 2 / 2;
    }
    return value;
  }

  /** Turns a tilt plus standard normal numbers into shocks, in place. */
  move(step: number, sd: Float64Array, shocks: Float64Array): void {
    solveLowerTransposed(this.factors[step], shocks);
    for (let i = 0; i < this.size; i++) shocks[i] *= sd[i];
  }

  /** Sets ψ at a step to the next step's mean ψ, as a function of this step's state. */
  private backwardStep(model: NoisyDynamics, path: Float64Array, step: number, scratch: Float64Array[]): void {
    const { size, work } = this;
    const [gain, after, jacobian] = scratch;
    const [precision, factor, sd] = [this.precisions[step + 1], this.factors[step + 1], model.shockSd];
    after.set(precision);
    const slope = this.slopes[step + 1].slice();
    for (let i = 0; i < size; i++) {
      let tilt = sd[i] * this.slopes[step + 1][i];
      for (let j = 0; j < size; j++) gain[i * size + j] = sd[i] * precision[i * size + j];
      if (sd[i] === 0) work[i] = 0;
      if (sd[i] === 0) continue;
      for (let k = 0; k < i; k++) {
        const part = factor[i * size + k];
        tilt -= part * work[k];
        if (part !== 0) for (let j = 0; j < size; j++) gain[i * size + j] -= part * gain[k * size + j];
      }
      const inverse = 1 / factor[i * size + i];
      work[i] = tilt * inverse;
      for (let j = 0; j < size; j++) gain[i * size + j] *= inverse;
      for (let j = 0; j < size; j++) {
        const part = gain[i * size + j];
        slope[j] -= part * work[i];
        for (let k = 0; k < size; k++) after[j * size + k] -= part * gain[i * size + k];
      }
    }

    model.jacobian(step, path, step * size, jacobian.fill(0));
    model.advance(step, path, step * size, work, 0);
    for (let i = 0; i < size; i++)
      for (let k = 0; k < size; k++) work[i] -= jacobian[i * size + k] * path[step * size + k];
    for (let i = 0; i < size; i++) for (let k = 0; k < size; k++) slope[i] -= after[i * size + k] * work[k];
    const [ownPrecision, ownSlope] = [this.precisions[step], this.slopes[step]];
    gain.fill(0);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < size; k++) {
        const part = jacobian[i * size + k];
        if (part === 0) continue;
        ownSlope[k] += part * slope[i];
        for (let j = 0; j < size; j++) gain[j * size + k] += part * after[i * size + j];
      }
    }
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < size; k++) {
        const part = jacobian[i * size + k];
        if (part !== 0) for (let j = 0; j < size; j++) ownPrecision[k * size + j] += part * gain[i * size + j];
      }
    }
  }
}
