// Hamiltonian Monte Carlo for a density that is nearly a standard normal. That part of the motion is a rotation, and is
// done exactly; only the rest is integrated in steps (Shahbaba, Lan, Johnson and Neal 2014).
import { dot } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';

export interface Density {
  readonly size: number;
  logDensity(point: Float64Array): number;
  /** Writes the gradient. It may be rough: paths only follow it, and the density alone decides on their ends. */
  guide(point: Float64Array, gradient: Float64Array): void;
}

/** The first coordinates of a point are centre + Σ x[i]·axes[i], for nearly standard normal x. The rest are so already. */
export interface Whitening {
  readonly centre: Float64Array;
  /** Orthogonal. */
  readonly axes: readonly Float64Array[];
}

/** A path whose energy is off by this much has left the region where its steps are stable. */
const DIVERGED = 1000;

interface Place {
  readonly white: Float64Array;
  readonly point: Float64Array;
  /** The log density less that of a standard normal (without its constant), and its rough gradient. */
  rest: number;
  readonly force: Float64Array;
}

export class Hamiltonian {
  private here: Place;
  private there: Place;
  private readonly momentum: Float64Array;
  private readonly gradient: Float64Array;

  constructor(
    private readonly density: Density,
    private readonly whitening: Whitening,
    start: Float64Array,
  ) {
    const vector = (): Float64Array => new Float64Array(density.size);
    [this.here, this.there] = [0, 0].map((rest) => ({
      white: vector(),
      point: vector(),
      force: vector(),
      rest,
    }));
    this.momentum = vector();
    this.gradient = vector();
    const offset = whitening.centre.map((centre, i) => start[i] - centre);
    this.here.white.set(start);
    this.here.white.set(whitening.axes.map((axis) => dot(axis, offset) / dot(axis, axis)));
    this.visit(this.here);
    this.weigh(this.here);
  }

  get place(): Readonly<Place> {
    return this.here;
  }

  /**
   * Gives the chance that it had of being accepted, or NaN if it diverged. A `heat` below 1 samples a density part of the
   * way to the standard normal.
   */
  move(steps: number, stepSize: number, random: Random, heat = 1): number {
    const { here, there, momentum } = this;
    const { white, force } = there;
    const [cos, sin] = [Math.cos(stepSize), Math.sin(stepSize)];
    for (let i = 0; i < momentum.length; i++) momentum[i] = random.normal();
    const energyAt = (place: Place): number =>
      (dot(momentum, momentum) + dot(place.white, place.white)) / 2 - heat * place.rest;
    const before = energyAt(here);
    white.set(here.white);
    force.set(here.force);
    for (let step = 0; step < steps; step++) {
      const kick = heat * stepSize * (step === 0 ? 0.5 : 1);
      for (let i = 0; i < white.length; i++) {
        const speed = momentum[i] + kick * force[i];
        momentum[i] = cos * speed - sin * white[i];
        white[i] = cos * white[i] + sin * speed;
      }
      this.visit(there);
      if (!Number.isFinite(force[0])) return NaN;
    }
    this.weigh(there);
    for (let i = 0; i < white.length; i++) momentum[i] += (heat * stepSize * force[i]) / 2;
    const gained = energyAt(there) - before;
    if (!Number.isFinite(gained) || gained > DIVERGED) return NaN;
    const chance = Math.min(1, Math.exp(-gained));
    if (random.uniform() < chance) [this.here, this.there] = [there, here];
    return chance;
  }

  private visit(place: Place): void {
    const { white, point, force } = place;
    const { gradient } = this;
    const { centre, axes } = this.whitening;
    point.set(white);
    point.set(centre);
    for (let i = 0; i < axes.length; i++) {
      const axis = axes[i];
      const along = white[i];
      for (let j = 0; j < axis.length; j++) point[j] += along * axis[j];
    }
    this.density.guide(point, gradient);
    for (let i = 0; i < axes.length; i++) force[i] = white[i] + dot(axes[i], gradient);
    for (let i = axes.length; i < white.length; i++) force[i] = white[i] + gradient[i];
  }

  private weigh(place: Place): void {
    place.rest = this.density.logDensity(place.point) + dot(place.white, place.white) / 2;
  }
}
