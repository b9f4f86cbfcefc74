// The mean utilities δ at which a market's predicted shares are the observed ones (Berry 1994), by Newton's method.
import { Kernel, type Workspace } from '../../../numerics/kernels/load';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import built from './kernels/built/mixed-shares';

export interface IntegrationNodes {
  readonly weights: Float64Array;
  /** A row for each taste parameter: the normal draw or the demographic that it multiplies. */
  readonly draws: Float64Array;
}

interface ObservedShares {
  readonly shares: Float64Array;
  /** A row for each characteristic in which tastes differ. */
  readonly characteristics: Float64Array;
}

/** Π·d + Σ·v (Hitsch 2006, equation 3), a row for each characteristic. `targets` gives each parameter's row. */
export function tastesOf(
  { weights, draws }: IntegrationNodes,
  targets: Int32Array,
  parameters: Float64Array,
): Float64Array {
  const { length } = weights;
  const tastes = new Float64Array((Math.max(-1, ...targets) + 1) * length);
  targets.forEach((k, p) => addScaled(rowOf(tastes, k, length), parameters[p], rowOf(draws, p, length)));
  return tastes;
}

/** δ of the plain logit. `potential` is the part of the market that might buy. */
export function logitUtilities(shares: Float64Array, potential = 1): Float64Array {
  const outside = potential - sum(shares);
  return shares.map((share) => Math.log(share / outside));
}

type SharesKernel = Record<'loadMarket' | 'search' | 'searchWithSlopes', (...sizes: number[]) => number>;
const kernel = new Kernel<SharesKernel & Record<string, { value: number }>>(built);

/** The kernel's arrays that are read or written after `Inverter` has set it up. */
type InverterArray = 'shares' | 'means' | 'characteristics' | 'weights' | 'draws' | 'tastes' | 'theta' | 'slopes';

/** Where ∂δ/∂θ goes: a column for each parameter, and a factor for each column. */
interface UtilitySlopes {
  readonly columns: readonly Float64Array[];
  readonly factors: Float64Array;
}

/** A workspace large enough to invert any one of these markets. */
export class Inverter {
  private readonly space: Workspace<SharesKernel, InverterArray, 'targets'>;

  constructor(markets: readonly ObservedShares[], nodeSets: readonly IntegrationNodes[], targets: Int32Array) {
    const products = markets.reduce((most, { shares }) => Math.max(most, shares.length), 0);
    const consumers = nodeSets.reduce((most, { weights }) => Math.max(most, weights.length), 0);
    const parameters = targets.length;
    const sized = <Key extends string>(length: number, ...names: Key[]): Record<Key, number> =>
      Object.fromEntries(names.map((name) => [name, length + 1])) as Record<Key, number>;
    const { run, floats, ints } = (this.space = kernel.open({
      floats: {
        ...sized(products, 'shares', 'means', 'shift', 'direction', 'factors', 'predicted', 'gaps'),
        ...sized(consumers, 'weights', 'outside', 'totals', 'scratch'),
        ...sized(products * consumers, 'odds', 'probabilities', 'weighted'),
        ...sized(parameters * consumers, 'tastes', 'averages'),
        ...sized(2 * parameters * consumers, 'draws'),
        ...sized(parameters * products, 'characteristics', 'slopes'),
        ...sized(2 * parameters * products, 'sums'),
        ...sized(products * products, 'jacobian'),
        ...sized(parameters, 'theta'),
      },
      ints: { targets: parameters },
    }));
    ints.targets.set(targets);
    run.parameters.value = parameters;
    for (const [name, { byteOffset }] of Object.entries({ ...floats, ...ints })) run[name].value = byteOffset;
  }

  /** Undefined if no δ is found, from the guess or from the plain logit's. */
  invert(
    observed: ObservedShares,
    nodeSet: IntegrationNodes,
    parameters: Float64Array,
    guess?: Float64Array,
  ): Float64Array | undefined {
    const means = guess?.slice() ?? new Float64Array(observed.shares.length);
    return this.invertAt(observed, nodeSet, parameters, means, 0, guess !== undefined) ? means : undefined;
  }

  /**
   * The same in place: δ goes into `utilities` from `first` on, where the guess is, if there is one. So do any slopes
   * into their columns, and then it fails too where they are singular.
   */
  invertAt(
    { shares, characteristics }: ObservedShares,
    nodeSet: IntegrationNodes,
    parameters: Float64Array,
    utilities: Float64Array,
    first: number,
    guessed: boolean,
    slopes?: UtilitySlopes,
  ): boolean {
    const { run, floats } = this.space;
    const { means, tastes } = floats;
    const products = shares.length;
    const search = slopes ? run.searchWithSlopes : run.search;
    const consumers = nodeSet.weights.length;
    const count = characteristics.length / products;
    floats.shares.set(shares);
    floats.characteristics.set(characteristics);
    floats.theta.set(parameters);
    floats.weights.set(nodeSet.weights);
    floats.draws.set(nodeSet.draws);
    run.loadMarket(products, consumers, count);
    for (let j = 0; j < products; j++) means[j] = utilities[first + j];
    if (!guessed || !search()) {
      const potential = sum(nodeSet.weights);
      means.set(logitUtilities(shares, potential));
      for (let k = 0; k < count; k++) {
        const average = dot(nodeSet.weights, rowOf(tastes, k, consumers)) / potential;
        for (let j = 0; j < products; j++) means[j] -= average * characteristics[k * products + j];
      }
      if (!search()) return false;
    }
    for (let j = 0; j < products; j++) utilities[first + j] = means[j];
    if (slopes) this.writeSlopes(slopes, first, products);
    return true;
  }

  private writeSlopes({ columns, factors }: UtilitySlopes, first: number, products: number): void {
    const { slopes } = this.space.floats;
    const count = columns.length;
    for (let p = 0; p < count; p++) {
      const column = columns[p];
      const factor = factors[p];
      for (let j = 0; j < products; j++) column[first + j] = factor * slopes[j * count + p];
    }
  }
}
