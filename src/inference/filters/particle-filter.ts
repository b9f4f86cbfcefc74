// A particle filter with Gaussian proposals, and backward sampling of a smoothed path (Godsill, Doucet and West 2004).
import type { Random } from '../../numerics/random';
import { type NoisyDynamics, TwistedProposal } from './twisted-proposal';

/** Particles are resampled when their effective number falls below this share. */
const RESAMPLE_BELOW = 0.8;

/** Fills `weights` so that they sum to 1, and returns the log of the sum that they had. */
function normalise(logWeights: Float64Array, weights: Float64Array): number {
  let [most, sum] = [-Infinity, 0];
  for (const one of logWeights) if (one > most) most = one;
  for (let i = 0; i < weights.length; i++) sum += weights[i] = Math.exp(logWeights[i] - most) || 0;
  for (let i = 0; i < weights.length; i++) weights[i] /= sum;
  return most + Math.log(sum);
}

/** Holds its arrays, so that one filter serves many models of a size. */
export class ParticleFilter {
  private readonly proposal: TwistedProposal;
  /** By step and particle: the state, the mean of the one after it, and the log weight given the data so far. */
  private readonly states: Float64Array;
  private readonly means: Float64Array;
  private readonly filtered: Float64Array;

  constructor(
    private readonly size: number,
    private readonly periods: number,
    private readonly particles: number,
  ) {
    this.proposal = new TwistedProposal(size, periods);
    this.states = new Float64Array((periods + 1) * particles * size);
    this.means = new Float64Array(this.states.length);
    this.filtered = new Float64Array((periods + 1) * particles);
  }

  /**
   * The log of an unbiased estimate of the likelihood. With no `passes`, a proposal sees only its own period. Each pass
   * linearises the model about a better path and lets proposals see all later data: after one, a linear model's estimate
   * is exact with a single particle.
   */
  run(model: NoisyDynamics, passes: number, random: Random): number {
    const { size, periods, particles, proposal, states, means, filtered } = this;
    if (!this.twist(model, passes)) return -Infinity;
    const { observed, loading, noise } = model;
    const width = particles * size;
    const [ahead, tilts] = [new Float64Array(width), new Float64Array(width)];
    const [logWeights, weights] = [new Float64Array(particles).fill(-Math.log(particles)), new Float64Array(particles)];
    const shocks = new Float64Array(size);
    const constant = Math.log(2 * Math.PI * noise);
    for (let p = 0; p < particles; p++) ahead.set(model.start, p * size);
    let total = 0;
    for (let step = 0; step <= periods; step++) {
      const sd = step > 0 ? model.shockSd : model.startSd;
      for (let p = 0; p < particles; p++) logWeights[p] += proposal.logMean(step, sd, ahead, p * size, tilts);
      const gained = normalise(logWeights, weights);
      if (!Number.isFinite(gained)) return -Infinity;
      total += gained;
      let squares = 0;
      for (const weight of weights) squares += weight * weight;
      const resample = 1 / squares < RESAMPLE_BELOW * particles;
      const offset = resample ? random.uniform() : 0;
      for (let p = 0, parent = 0, passed = weights[0]; p < particles; p++) {
        if (!resample) parent = p;
        else while (passed * particles < p + offset && parent < particles - 1) passed += weights[++parent];
        for (let i = 0; i < size; i++) shocks[i] = tilts[parent * size + i] + (sd[i] > 0 ? random.normal() : 0);
        proposal.move(step, sd, shocks);
        const at = step * width + p * size;
        let error = step > 0 ? observed[step - 1] : 0;
        for (let i = 0; i < size; i++) error -= loading[i] * (states[at + i] = ahead[parent * size + i] + shocks[i]);
        const seen = step > 0 && !Number.isNaN(observed[step - 1]) ? -(constant + error ** 2 / noise) / 2 : 0;
        const before = resample ? -Math.log(particles) : logWeights[p] - gained;
        filtered[step * particles + p] = logWeights[p] = before + seen - proposal.logValue(step, states, at);
        if (step < periods) model.advance(step, states, at, means, at);
      }
      for (let i = 0; i < width; i++) ahead[i] = means[step * width + i];
    }
    return total + normalise(logWeights, weights) || -Infinity;
  }

  /** After `run`, draws a path given all the data. Its first row is the starting state, and each later row a period's shocks. */
  drawShocks(model: NoisyDynamics, random: Random): Float64Array {
    const { size, periods, particles, states, means, filtered } = this;
    const out = new Float64Array((periods + 1) * size);
    const [logWeights, weights] = [new Float64Array(particles), new Float64Array(particles)];
    let later = -1;
    for (let step = periods; step >= 0; step--) {
      for (let p = 0; p < particles; p++) {
        const at = (step * particles + p) * size;
        logWeights[p] = filtered[step * particles + p];
        for (let i = 0; later >= 0 && i < size; i++) {
          const shock = states[later + i] - means[at + i];
          if (shock !== 0) logWeights[p] -= (shock / model.shockSd[i]) ** 2 / 2;
        }
      }
      normalise(logWeights, weights);
      let chosen = 0;
      for (let left = random.uniform() - weights[0]; left > 0 && chosen < particles - 1;) left -= weights[++chosen];
      const at = (step * particles + chosen) * size;
      for (let i = 0; later >= 0 && i < size; i++) out[(step + 1) * size + i] = states[later + i] - means[at + i];
      later = at;
    }
    out.set(states.subarray(later, later + size));
    return out;
  }

  /** The first pass follows the path without shocks, and each later one the likeliest path of the pass before. */
  private twist(model: NoisyDynamics, passes: number): boolean {
    const { size, periods, proposal } = this;
    if (passes === 0) return proposal.twist(model);
    const path = new Float64Array((periods + 1) * size);
    const [mean, shocks] = [new Float64Array(size), new Float64Array(size)];
    for (let pass = 0; pass < passes; pass++) {
      mean.set(model.start);
      for (let step = 0; step <= periods; step++) {
        if (pass > 0) {
          const sd = step > 0 ? model.shockSd : model.startSd;
          proposal.logMean(step, sd, mean, 0, shocks);
          proposal.move(step, sd, shocks);
        }
        for (let i = 0; i < size; i++) path[step * size + i] = mean[i] + shocks[i];
        if (step < periods) model.advance(step, path, step * size, mean, 0);
      }
      if (!proposal.twist(model, path)) return false;
    }
    return true;
  }
}
