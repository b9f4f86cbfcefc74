// The particle filter on goodwill and quality, for a draw of the parameters.
import { ParticleFilter } from '../../../inference/filters/particle-filter';
import type { NoisyDynamics } from '../../../inference/filters/twisted-proposal';
import { Random } from '../../../numerics/random';
import { type Goodwill, stateOf } from '../model/goodwill';
import { type BruceLikelihood, bruceLikelihood } from '../model/bruce/likelihood';
import type { Model } from '../model/model';
import { type Draw, Simulator } from '../model/simulator';
import type { Point } from './point';

/** Proposals that see the later data leave so little variance that few particles are needed. */
const PARTICLES = 8;

export class BruceStates {
  readonly likelihood: BruceLikelihood;
  /** Of the past. */
  readonly simulator: Simulator;
  /** From the last `logWeight` or `draw`. */
  logDensity = 0;
  /** Every period that is seen has the same. */
  readonly weights: Float64Array;
  private readonly steps?: ReturnType<Goodwill['steps']>;
  private readonly stocks: number;
  private readonly size: number;
  private readonly filter: ParticleFilter;

  constructor(readonly model: Model) {
    const { campaign, structure, schedule } = model;
    this.likelihood = bruceLikelihood(model);
    this.weights = model.seen;
    this.simulator = new Simulator(structure, schedule, { parameters: this.likelihood.parameters.values() });
    this.steps = this.likelihood.goodwill?.steps();
    // Of an additive model, only the drift is left.
    ({ stocks: this.stocks, size: this.size } = this.steps
      ? stateOf(structure, campaign.themes.length)
      : { stocks: 1, size: 1 });
    this.filter = new ParticleFilter(this.size, schedule.periods, structure.dynamic ? PARTICLES : 1);
  }

  /** The log of the particle filter's likelihood over the extended Kalman filter's, which is 0 for a linear model. */
  logWeight({ point, seed }: Point): number {
    this.logDensity = this.likelihood.logDensity(point);
    if (!this.model.structure.dynamic || !Number.isFinite(this.logDensity)) return 0;
    return this.filter.run(this.dynamicsAt(), 2, new Random(seed)) - this.likelihood.logLikelihood.value[0];
  }

  /** The parameters, with a smoothed path. `hide` gets the sales that the path is to be drawn from, and may change them. */
  draw({ point, seed }: Point, hide?: (observed: Float64Array) => void): Required<Draw> {
    this.logDensity = this.likelihood.logDensity(point);
    const dynamics = this.dynamicsAt();
    hide?.(dynamics.observed);
    const random = new Random(seed);
    this.filter.run(dynamics, this.model.structure.dynamic ? 2 : 1, random);
    return this.drawWith(dynamics, this.filter.drawShocks(dynamics, random));
  }

  /** The parameters at the last point, with a starting state and then each period's shocks as the particle filter has them. */
  drawWith({ start }: NoisyDynamics, rows: Float64Array): Required<Draw> {
    const { stocks, size } = this;
    const { periods } = this.model.schedule;
    const [level, quality] = [new Float64Array(periods), new Float64Array((size - stocks) * periods)];
    for (let t = 0, row = size; t < periods; t++, row += size) {
      level[t] = rows[row];
      for (let k = stocks; k < size; k++) quality[(k - stocks) * periods + t] = rows[row + k];
    }
    return {
      parameters: { ...this.likelihood.parameters.values(), startLevel: [rows[0] - start[0]] },
      shocks: { level, quality },
    };
  }

  /** The state-space model at the likelihood's last point. */
  dynamicsAt(): NoisyDynamics {
    const { likelihood, steps, stocks, size } = this;
    const scalar = (name: string): number => likelihood.parameters.get(name).value[0];
    const vector = (level: number, stock: number, quality: number): Float64Array =>
      new Float64Array(size).map((_, k) => (k === 0 ? level : k < stocks ? stock : quality));
    const noisy = {
      observed: this.model.seen.map((seen, t) => (seen === 1 ? likelihood.residuals.value[t] : NaN)),
      loading: vector(1, 1, 0),
      noise: scalar('noiseVariance'),
      startSd: vector(Math.sqrt(scalar('startVariance')), 0, 0),
      shockSd: vector(Math.sqrt(scalar('shockVariance')), 0, scalar('qualitySd')),
    };
    if (steps) return { ...noisy, ...steps, start: steps.start() };
    const persistence = scalar('persistence');
    return {
      ...noisy,
      start: new Float64Array(1),
      advance: (_, states, from, out, to) => void (out[to] = persistence * states[from]),
      jacobian: (_, _states, _from, out) => void (out[0] = persistence),
    };
  }
}
