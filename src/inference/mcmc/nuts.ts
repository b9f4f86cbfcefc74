// The No-U-Turn sampler, with multinomial sampling along the trajectory (Hoffman and Gelman 2014; Betancourt 2017).
import { addScaled, dot } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';
import { type Metric, transformGradient, transformStep } from './nuts-metric';

/** The log density at a point, up to a constant; it also fills in the gradient. Not finite outside the support. */
export type LogDensity = (point: Float64Array, gradient: Float64Array) => number;

export interface Transition {
  /** The mean Metropolis probability over the trajectory, which tunes the step. */
  readonly acceptance: number;
  readonly steps: number;
  readonly divergent: boolean;
}

const MOST_DEPTH = 9;
/** An error in energy beyond this shows that the integrator has lost the trajectory. */
const DIVERGENT = 1000;

/** One end of a trajectory. Momentum and force are in the metric's coordinates, where the mass is the identity. */
interface End {
  readonly point: Float64Array;
  readonly momentum: Float64Array;
  readonly force: Float64Array;
}

/** A run of steps: the momenta at its ends, their sum over all of it, and the point drawn from it. */
interface Subtree {
  readonly first: Float64Array;
  readonly last: Float64Array;
  readonly sum: Float64Array;
  readonly drawn: Float64Array;
  weight: number;
}

/** Whether two adjoining subtrees make a U-turn, as a whole or where they join. */
function isUTurn(outer: Float64Array, inner: Float64Array, sum: Float64Array, next: Subtree): boolean {
  const { first, last, sum: more } = next;
  let [a, b, c, d, e, f] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < sum.length; i++) {
    const whole = sum[i] + more[i];
    const before = sum[i] + first[i];
    const after = inner[i] + more[i];
    a += whole * outer[i];
    b += whole * last[i];
    c += before * outer[i];
    d += before * first[i];
    e += after * inner[i];
    f += after * last[i];
  }
  return Math.min(a, b, c, d, e, f) <= 0;
}

export class Nuts {
  /** The log density's gradient at the point that the last transition started from. */
  readonly gradient: Float64Array;
  private readonly ends: End[];
  private readonly trees: Subtree[];
  private readonly sum: Float64Array;
  private readonly innerMomentum: Float64Array;
  private readonly work: Float64Array;
  private energy = 0;
  private steps = 0;
  private accepted = 0;
  private divergent = false;

  constructor(
    private readonly density: LogDensity,
    public metric: Metric,
    private readonly random: Random,
  ) {
    const vector = (): Float64Array => new Float64Array(metric.scales.length);
    this.ends = [0, 1].map(() => ({ point: vector(), momentum: vector(), force: vector() }));
    this.trees = Array.from({ length: MOST_DEPTH + 1 }, () => ({
      first: vector(),
      last: vector(),
      sum: vector(),
      drawn: vector(),
      weight: 0,
    }));
    [this.gradient, this.sum, this.innerMomentum, this.work] = [vector(), vector(), vector(), vector()];
  }

  /** Overwrites the point with the chain's next one. Give its log density as `known` if `gradient` is already its. */
  move(point: Float64Array, stepSize: number, mostDepth = MOST_DEPTH, known?: number): Transition {
    const { ends, sum, innerMomentum, random } = this;
    const { momentum, force } = ends[0];
    for (let i = 0; i < momentum.length; i++) momentum[i] = random.normal();
    this.energy = dot(momentum, momentum) / 2 - (known ?? this.density(point, this.gradient));
    transformGradient(this.metric, this.gradient, force);
    for (const end of ends) end.point.set(point);
    ends[1].momentum.set(momentum);
    ends[1].force.set(force);
    sum.set(momentum);
    [this.steps, this.accepted, this.divergent] = [0, 0, false];

    const tree = this.trees[MOST_DEPTH];
    for (let depth = 0, weight = 1; depth < mostDepth; depth++) {
      const side = random.integer(2);
      innerMomentum.set(ends[side].momentum);
      if (!this.buildTree(tree, depth, ends[side], side === 1 ? stepSize : -stepSize)) break;
      // Favouring the new half moves further, and leaves the distribution as it is.
      if (random.uniform() * weight < tree.weight) point.set(tree.drawn);
      weight += tree.weight;
      if (isUTurn(ends[1 - side].momentum, innerMomentum, sum, tree)) break;
      addScaled(sum, 1, tree.sum);
    }
    return { acceptance: this.accepted / this.steps, steps: this.steps, divergent: this.divergent };
  }

  /** Takes 2^depth steps from an end. False if they diverge or turn, and so must not be used. */
  private buildTree(tree: Subtree, depth: number, end: End, step: number): boolean {
    if (depth === 0) return this.leapfrog(tree, end, step);
    const next = this.trees[depth - 1];
    if (!this.buildTree(tree, depth - 1, end, step) || !this.buildTree(next, depth - 1, end, step)) return false;
    if (isUTurn(tree.first, tree.last, tree.sum, next)) return false;
    tree.weight += next.weight;
    if (this.random.uniform() * tree.weight < next.weight) tree.drawn.set(next.drawn);
    tree.last.set(next.last);
    addScaled(tree.sum, 1, next.sum);
    return true;
  }

  private leapfrog(tree: Subtree, { point, momentum, force }: End, step: number): boolean {
    const { work, metric } = this;
    addScaled(momentum, step / 2, force);
    transformStep(metric, momentum, work);
    addScaled(point, step, work);
    const logDensity = this.density(point, work);
    transformGradient(metric, work, force);
    const { first, last, sum, drawn } = tree;
    let kinetic = 0;
    for (let i = 0; i < point.length; i++) {
      const value = momentum[i] + (step / 2) * force[i];
      momentum[i] = first[i] = last[i] = sum[i] = value;
      drawn[i] = point[i];
      kinetic += value * value;
    }
    this.steps++;
    const error = kinetic / 2 - logDensity - this.energy;
    if (!(error < DIVERGENT && error > -Infinity)) {
      this.divergent = true;
      return false;
    }
    // Only the first moves from a poor start can gain so much that the weight would overflow.
    tree.weight = Math.exp(Math.min(-error, 600));
    this.accepted += Math.min(1, tree.weight);
    return true;
  }
}
