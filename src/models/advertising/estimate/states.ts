// The particle filter on goodwill and quality, for a draw of the parameters.
import { ParticleFilter } from '../../../inference/particle-filter';
import type { NoisyDynamics } from '../../../inference/particle-guide';
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { isAdditive } from '../campaign';
import { Likelihood } from '../model/likelihood';
import type { Model } from '../model/model';
import { Replay, type World } from '../model/replay';
import { DRIFT, NOISE, OPENING_VARIANCE, PERSISTENCE, QUALITY_NOISE } from '../model/response';

/** Proposals that see the later data leave so little variance that few particles are needed. */
const PARTICLES = 8;

export interface Draw extends World {
  readonly coefficients: Float64Array;
}

/** The sampler's coordinates, and the seed from which the particle filter draws that point's path. */
export interface Point {
  readonly point: Float64Array;
  readonly seed: number;
}

export const newSeed = (random: Random): number => random.integer(2 ** 48);

export class States {
  readonly likelihood: Likelihood;
  /** From the last `weigh` or `draw`. */
  logDensity = 0;
  private readonly replay: Replay;
  private readonly filter: ParticleFilter;
  private readonly gradient: Float64Array;

  constructor(readonly model: Model) {
    const { shape, stage } = model;
    this.likelihood = new Likelihood(model);
    this.replay = new Replay(shape, stage);
    this.filter = new ParticleFilter(isAdditive(shape) ? 1 : shape.size, stage.periods, shape.dynamic ? PARTICLES : 1);
    this.gradient = new Float64Array(this.likelihood.size);
  }

  /** The log of the particle filter's likelihood over the extended Kalman filter's, which is 0 for a linear model. */
  weigh({ point, seed }: Point): number {
    const { likelihood } = this;
    this.logDensity = likelihood.logDensity(point, this.gradient);
    if (!this.model.shape.dynamic || !Number.isFinite(this.logDensity)) return 0;
    return this.filter.run(this.dynamicsAt(), 2, new Random(seed)) - likelihood.logLikelihood;
  }

  /** The parameters, with a smoothed path. `hide` gets the sales that the path is to be drawn from, and may change them. */
  draw({ point, seed }: Point, hide?: (observed: Float64Array) => void): Draw {
    const { likelihood, filter } = this;
    const { shape, stage } = this.model;
    this.logDensity = likelihood.logDensity(point, this.gradient);
    const dynamics = this.dynamicsAt();
    hide?.(dynamics.observed);
    const random = new Random(seed);
    filter.run(dynamics, shape.dynamic ? 2 : 1, random);
    let shocks = filter.drawShocks(dynamics, random);
    if (isAdditive(shape)) {
      const drift = shocks;
      shocks = new Float64Array((stage.periods + 1) * shape.size);
      shocks.set(this.opening());
      drift.forEach((shock, step) => (shocks[step * shape.size] += shock));
    }
    return { values: likelihood.response.values.slice(), coefficients: likelihood.coefficients.slice(), shocks };
  }

  /** The state-space model at the likelihood's last point. Of an additive model, only the drift is left. */
  dynamicsAt(): NoisyDynamics {
    const { likelihood, replay } = this;
    const { shape } = this.model;
    const { scalars, values } = likelihood.response;
    const size = isAdditive(shape) ? 1 : shape.size;
    const vector = (first: number, stock: number, quality: number): Float64Array =>
      new Float64Array(size).map((_, k) => (k === 0 ? first : k < shape.stocks ? stock : quality));
    const noisy = {
      observed: likelihood.residuals(),
      loading: vector(1, 1, 0),
      noise: scalars[NOISE],
      startSd: vector(Math.sqrt(scalars[OPENING_VARIANCE]), 0, 0),
      shockSd: vector(Math.sqrt(scalars[DRIFT]), 0, Math.sqrt(scalars[QUALITY_NOISE])),
    };
    if (isAdditive(shape)) {
      const persistence = scalars[PERSISTENCE];
      return {
        ...noisy,
        start: new Float64Array(1),
        advance: (_, states, from, out, to) => void (out[to] = persistence * states[from]),
        jacobian: (_, _states, _from, out) => void (out[0] = persistence),
      };
    }
    const start = this.opening();
    const { dynamics } = replay;
    replay.enter({ values, shocks: start });
    return { ...noisy, start, advance: dynamics.advance.bind(dynamics), jacobian: dynamics.jacobian.bind(dynamics) };
  }

  /** The mean state before the data. */
  opening(): Float64Array {
    const { size, stocks, shared } = this.model.shape;
    const { opening } = this.likelihood.response;
    const start = new Float64Array(size).fill(1, stocks);
    if (shared) start[0] = sum(opening);
    else start.set(opening, 1);
    return start;
  }
}

const opened = new WorkspaceCache<Model, States>();

export function statesOf(model: Model): States {
  return opened.get(model, () => new States(model));
}
