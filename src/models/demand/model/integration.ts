// Integration nodes: the simulated consumers that shares are averaged over (Hitsch 2006, equation 6).
import { normalQuantile } from '../../../numerics/distributions';
import { dot } from '../../../numerics/matrix';
import { productRule, quasiRandomRule, type Rule } from '../../../numerics/quadrature';
import { Random } from '../../../numerics/random';
import { concatenated } from './design';
import type { IntegrationNodes } from './inversion';

/** One market's sampled consumers. */
export interface Agents {
  readonly weights: Float64Array;
  /** For each taste parameter, its demographic or the user's nodes. Undefined where nodes are to be made. */
  readonly draws: readonly (Float64Array | undefined)[];
}

export interface Integration {
  readonly method: 'auto' | 'quadrature' | 'quasi-random';
  /** The most consumers in a market. */
  readonly draws: number;
  /** Twice as many, to see whether that changes anything. */
  readonly finer?: boolean;
}

const [FEWEST_NODES, MOST_NODES] = [7, 25];

/** Gauss-Hermite nodes for each dimension, or 0 for quasi-random draws. */
function nodesPerDimension({ weights }: Agents, dimensions: number, { method, draws, finer }: Integration): number {
  const side = Math.min(Math.floor((draws / weights.length) ** (1 / dimensions) + 1e-9), MOST_NODES);
  if (method === 'quasi-random' || (method === 'auto' && side < FEWEST_NODES)) return 0;
  return Math.ceil(Math.max(side, 3) * (finer ? 2 ** (1 / dimensions) : 1));
}

export const dimensionsOf = ({ draws }: Agents): number => draws.filter((column) => !column).length;

/** At most how many simulated consumers each agent becomes. */
export function copiesOf(agents: Agents, integration: Integration): number {
  const dimensions = dimensionsOf(agents);
  if (dimensions === 0) return 1;
  const side = nodesPerDimension(agents, dimensions, integration);
  if (side > 0) return side ** dimensions;
  return (integration.finer ? 4 : 2) * Math.max(1, Math.floor(integration.draws / agents.weights.length / 2));
}

/**
 * Each point beside its mirror image, so that a standard deviation's sign hardly matters. In each dimension they are
 * moved, in order, onto evenly spaced quantiles of variance 1, as chance in the tails is most of the error.
 */
function antitheticNodes(count: number, dimensions: number, random: Random): Float64Array {
  const half = quasiRandomRule(count / 2, dimensions, random).nodes;
  const quantiles = Float64Array.from({ length: count / 2 }, (_, rank) => normalQuantile(0.5 + (rank + 0.5) / count));
  const size = Math.sqrt(dot(quantiles, quantiles) / quantiles.length);
  const nodes = new Float64Array(count * dimensions);
  for (let k = 0; k < dimensions; k++) {
    const column = half.filter((_, at) => at % dimensions === k);
    const order = Array.from(column.keys()).sort((a, b) => Math.abs(column[a]) - Math.abs(column[b]));
    order.forEach((i, rank) => {
      const node = (column[i] < 0 ? -quantiles[rank] : quantiles[rank]) / size;
      nodes[2 * i * dimensions + k] = node;
      nodes[(2 * i + 1) * dimensions + k] = -node;
    });
  }
  return nodes;
}

/** A Gauss-Hermite product rule, without the nodes of negligible weight. */
function gridOf(side: number, dimensions: number): Rule {
  const { nodes, weights } = productRule(side, dimensions);
  const counts = (node: number): boolean => weights[node] > 1e-12;
  return {
    nodes: nodes.filter((_, at) => counts(Math.floor(at / dimensions))),
    weights: weights.filter((_, node) => counts(node)),
  };
}

export function integrationNodesOf(
  groups: readonly Agents[],
  integration: Integration,
  seed: number,
): IntegrationNodes[] {
  const rules = new Map<number, Rule>();
  return groups.map((agents, group) => {
    const dimensions = dimensionsOf(agents);
    if (dimensions === 0)
      return { weights: agents.weights, draws: concatenated(agents.draws.filter((column) => column !== undefined)) };
    const side = nodesPerDimension(agents, dimensions, integration);
    const rule = side > 0 ? (rules.get(side) ?? gridOf(side, dimensions)) : undefined;
    if (rule) rules.set(side, rule);
    const copies = rule?.weights.length ?? copiesOf(agents, integration);
    const count = agents.weights.length * copies;
    const nodes = rule?.nodes ?? antitheticNodes(count, dimensions, new Random(seed, 'demand.nodes', group, count));
    const [weights, draws] = [new Float64Array(count), new Float64Array(agents.draws.length * count)];
    for (let i = 0; i < count; i++) {
      const agent = Math.floor(i / copies);
      weights[i] = agents.weights[agent] * (rule ? rule.weights[i % copies] : 1 / copies);
      // Standard deviations come first, so a parameter's place is its dimension.
      for (let p = 0; p < agents.draws.length; p++)
        draws[p * count + i] = agents.draws[p]?.[agent] ?? nodes[(rule ? i % copies : i) * dimensions + p];
    }
    return { weights, draws };
  });
}
