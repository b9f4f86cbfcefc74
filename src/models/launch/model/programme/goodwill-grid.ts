// The levels of goodwill at which the programme is solved, and how goodwill fades among them.
import { clamp } from '../../../../common/numbers';
import { fundedGoodwill, type LaunchInputs, meanCarryover } from '../inputs';
import { largestProfit } from '../market';

/** Spacings in log(1 + goodwill), counted from zero up to saturation and then from there. */
export interface Spacing {
  readonly step: number;
  /** Fixes the number of steps up to saturation, so that the solution changes smoothly with the inputs. */
  readonly stepsBelow?: number;
  /** Interpolates V by lines. Cubics are closer, but on a coarse grid their solution oscillates on the edge of exit. */
  readonly linear?: boolean;
}

/** Each node is both a goodwill before advertising and a funded goodwill, g + φ·A, to aim at. */
export interface GoodwillGrid {
  /** A multiple of 4. */
  readonly count: number;
  readonly funded: Float64Array;
  readonly added: Float64Array;
}

/** The most funded goodwill that could pay: the return on the last of it, over all later periods, covers its cost. */
function highestTarget(inputs: LaunchInputs): number {
  const { effectiveness, elasticity, saturation, discount } = inputs;
  const steepest = largestProfit(inputs) / 2;
  const bound = (effectiveness * elasticity * steepest) / (1 - discount * meanCarryover(inputs));
  return bound <= saturation + 1 ? bound : saturation + bound / (1 + saturation);
}

export function goodwillGrid(inputs: LaunchInputs, { step, stepsBelow }: Spacing): GoodwillGrid {
  const { saturation, goodwillNoise } = inputs;
  const target = Math.max(highestTarget(inputs), 1);
  const top = Math.max(target, Math.min(target, saturation + Math.log1p(target)) * Math.exp(2.5 * goodwillNoise));
  const [below, above] = [Math.log1p(Math.min(saturation, top)), Math.log1p(Math.max(top - saturation, 0))];
  // Inputs of an unusual scale widen the steps, and do not multiply them.
  const widened = step * Math.max(1, (1.5 * below + above) / 16);
  const lower = below === 0 ? 0 : (stepsBelow ?? Math.ceil((1.5 * below) / widened));
  const count = 4 * Math.ceil((1 + lower + Math.ceil(above / widened)) / 4);
  const added = new Float64Array(count).map((_, j) =>
    lower > 0 && (j <= lower || above === 0) ? Math.expm1((below * j) / lower) : saturation + widened * (j - lower),
  );
  return { count, added, funded: added.map((one) => fundedGoodwill(inputs, one)) };
}

/** The last node at or below a value, but never the last of all. */
function nodeBelow(nodes: Float64Array, value: number): number {
  let low = 0;
  let high = nodes.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** Where a value lies among rising nodes, as a fractional index. */
export function placeAmong(nodes: Float64Array, value: number): number {
  const below = nodeBelow(nodes, value);
  return below + clamp((value - nodes[below]) / (nodes[below + 1] - nodes[below]), 0, 1);
}

/** The weights of four neighbouring nodes in the cubic through them. It is flat beyond the last node. */
export class Stencil {
  first = 0;
  readonly weights = new Float64Array(4);

  at(nodes: Float64Array, point: number, below = nodeBelow(nodes, point)): this {
    const value = Math.min(point, nodes[nodes.length - 1]);
    const i = (this.first = clamp(below - 1, 0, nodes.length - 4));
    const a = value - nodes[i];
    const b = value - nodes[i + 1];
    const c = value - nodes[i + 2];
    const d = value - nodes[i + 3];
    this.weights[0] = (b * c * d) / ((b - a) * (c - a) * (d - a));
    this.weights[1] = (a * c * d) / ((a - b) * (c - b) * (d - b));
    this.weights[2] = (a * b * d) / ((a - c) * (b - c) * (d - c));
    this.weights[3] = (a * b * c) / ((a - d) * (b - d) * (c - d));
    return this;
  }

  of(values: Float64Array, offset: number): number {
    const { weights } = this;
    const i = offset + this.first;
    return (
      weights[0] * values[i] + weights[1] * values[i + 1] + weights[2] * values[i + 2] + weights[3] * values[i + 3]
    );
  }
}

/** Equation 12, discounted: row j has the weight of each node's value next period, given node j's added goodwill. */
export function discountedTransition(
  inputs: LaunchInputs,
  { count, funded, added }: GoodwillGrid,
  linear = false,
): Float64Array {
  const reach = inputs.goodwillNoise === 0 ? 0 : 40;
  const scores = Float64Array.from({ length: 2 * reach + 1 }, (_, i) => (i - reach) / 8);
  const chances = scores.map((score) => Math.exp(-(score ** 2) / 2));
  const scale = inputs.discount / chances.reduce((sum, chance) => sum + chance);
  const rates = scores.map((score) => inputs.carryover * Math.exp(inputs.goodwillNoise * score));
  const transition = new Float64Array(count * count);
  const stencil = new Stencil();
  for (let j = 0; j < count; j++) {
    // The rates rise, and so does the node below what they leave.
    for (let i = 0, below = 0; i < rates.length; i++) {
      const left = rates[i] * added[j];
      const chance = scale * chances[i];
      while (below < count - 2 && funded[below + 1] <= left) below++;
      if (linear) {
        const share = Math.min((left - funded[below]) / (funded[below + 1] - funded[below]), 1);
        transition[j * count + below] += chance * (1 - share);
        transition[j * count + below + 1] += chance * share;
      } else {
        const { first, weights } = stencil.at(funded, left, below);
        for (let k = 0; k < 4; k++) transition[j * count + first + k] += chance * weights[k];
      }
    }
  }
  return transition;
}
