// Hamiltonian Monte Carlo for a density that is nearly a standard normal. That part of the motion is a rotation, and is
// done exactly; only the rest is integrated in steps (Shahbaba, Lan, Johnson and Neal 2014).
import { dot } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';

export interface NearNormalDensity {
  readonly size: number;
  logDensity(point: Float64Array): number;
  /** Writes the gradient, which may be approximate: it only steers the paths, and acceptance rests on `logDensity`. */
  pathGradient(point: Float64Array, gradient: Float64Array): void;
}

/** The first coordinates of a point are centre + Σ x[i]·axes[i], for nearly standard normal x. The rest are so already. */
export interface Whitening {
  readonly centre: Float64Array;
  /** Orthogonal. */
  readonly axes: readonly Float64Array[];
}

export interface PathTuning {
  stepSize: number;
  pathLength: number;
}

/** A path whose energy is off by this much has left the region where its steps are stable. */
const DIVERGED = 1000;

interface WhitenedPoint {
  readonly whitened: Float64Array;
  readonly point: Float64Array;
  /** The log density less that of a standard normal (without its constant), and its approximate gradient. */
  logRatio: number;
  readonly force: Float64Array;
}

export class SplitHamiltonian {
  private current: WhitenedPoint;
  private proposal: WhitenedPoint;
  private readonly momentum: Float64Array;
  private readonly gradient: Float64Array;

  constructor(
    private readonly density: NearNormalDensity,
    readonly whitening: Whitening,
    start: Float64Array,
  ) {
    const vector = (): Float64Array => new Float64Array(density.size);
    [this.current, this.proposal] = [0, 0].map((logRatio) => ({
      whitened: vector(),
      point: vector(),
      force: vector(),
      logRatio,
    }));
    this.momentum = vector();
    this.gradient = vector();
    this.whiten(start, this.current);
    this.updateLogRatio(this.current);
  }

  get position(): Readonly<WhitenedPoint> {
    return this.current;
  }

  /**
   * One transition. Gives its acceptance probability, or NaN if it diverged. An inverse temperature below 1 samples a
   * density part of the way to the standard normal.
   */
  move(tuning: PathTuning, random: Random, { mostSteps = 64, inverseTemperature = 1 } = {}): number {
    // Jitter keeps the paths from resonating with an oscillation, and lets a chain leave a region of high curvature.
    const stepSize = tuning.stepSize * (0.7 + 0.6 * random.uniform());
    const steps = Math.min(Math.ceil((tuning.pathLength * (0.4 + 1.2 * random.uniform())) / stepSize), mostSteps);
    const { current, proposal, momentum } = this;
    const { whitened, force } = proposal;
    const [cos, sin] = [Math.cos(stepSize), Math.sin(stepSize)];
    for (let i = 0; i < momentum.length; i++) momentum[i] = random.normal();
    const energyAt = (position: WhitenedPoint): number =>
      (dot(momentum, momentum) + dot(position.whitened, position.whitened)) / 2 -
      inverseTemperature * position.logRatio;
    const before = energyAt(current);
    whitened.set(current.whitened);
    force.set(current.force);
    for (let step = 0; step < steps; step++) {
      const kick = inverseTemperature * stepSize * (step === 0 ? 0.5 : 1);
      for (let i = 0; i < whitened.length; i++) {
        const speed = momentum[i] + kick * force[i];
        momentum[i] = cos * speed - sin * whitened[i];
        whitened[i] = cos * whitened[i] + sin * speed;
      }
      this.updateForce(proposal);
      if (!Number.isFinite(force[0])) return NaN;
    }
    this.updateLogRatio(proposal);
    for (let i = 0; i < whitened.length; i++) momentum[i] += (inverseTemperature * stepSize * force[i]) / 2;
    const gained = energyAt(proposal) - before;
    if (!Number.isFinite(gained) || gained > DIVERGED) return NaN;
    const probability = Math.min(1, Math.exp(-gained));
    if (random.uniform() < probability) [this.current, this.proposal] = [proposal, current];
    return probability;
  }

  /** A Metropolis step to a point that was as likely to be proposed as its reverse. */
  leap(point: Float64Array, random: Random): void {
    const { current } = this;
    const before = current.logRatio - dot(current.whitened, current.whitened) / 2;
    const after = this.density.logDensity(point);
    if (!(Math.log(random.uniform()) < after - before)) return;
    this.whiten(point, current);
    current.logRatio = after + dot(current.whitened, current.whitened) / 2;
  }

  private whiten(point: Float64Array, position: WhitenedPoint): void {
    const { centre, axes } = this.whitening;
    const offset = centre.map((middle, i) => point[i] - middle);
    position.whitened.set(point);
    position.whitened.set(axes.map((axis) => dot(axis, offset) / dot(axis, axis)));
    this.updateForce(position);
  }

  private updateForce(position: WhitenedPoint): void {
    const { whitened, point, force } = position;
    const { gradient } = this;
    const { centre, axes } = this.whitening;
    point.set(whitened);
    point.set(centre);
    for (let i = 0; i < axes.length; i++) {
      const axis = axes[i];
      const along = whitened[i];
      for (let j = 0; j < axis.length; j++) point[j] += along * axis[j];
    }
    this.density.pathGradient(point, gradient);
    for (let i = 0; i < axes.length; i++) force[i] = whitened[i] + dot(axes[i], gradient);
    for (let i = axes.length; i < whitened.length; i++) force[i] = whitened[i] + gradient[i];
  }

  private updateLogRatio(position: WhitenedPoint): void {
    position.logRatio = this.density.logDensity(position.point) + dot(position.whitened, position.whitened) / 2;
  }
}
