// The mean utilities δ at which a market's predicted shares are the observed ones (Berry 1994), by Newton's method.
import built from './kernels/built/mixed-shares';
import { Kernel, type Workspace } from '../../../numerics/kernels/load';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';

export interface Consumers {
  readonly weights: Float64Array;
  /** A row for each taste parameter: the normal draw or the demographic that it multiplies. */
  readonly draws: Float64Array;
}

export interface Shelf {
  readonly shares: Float64Array;
  /** A row for each characteristic in which tastes differ. */
  readonly characteristics: Float64Array;
}

/** Π·d + Σ·v (Hitsch 2006, equation 3), a row for each characteristic. `targets` gives each parameter's row. */
export function tastesOf({ weights, draws }: Consumers, targets: Int32Array, parameters: Float64Array): Float64Array {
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

type Step = `bind${'Products' | 'Consumers' | 'Matrices' | 'Parameters'}` | 'enter' | 'search' | 'searchWithSlopes';
type Exports = Record<Step, (...sizesAndAddresses: number[]) => number>;
const kernel = new Kernel<Exports>(built);

const PER_PRODUCT = ['shares', 'means', 'shift', 'direction', 'factors', 'predicted', 'gaps'] as const;
const PER_CONSUMER = ['weights', 'outside', 'totals', 'scratch'] as const;
const PER_PAIR = ['odds', 'chances', 'weighted'] as const;
type Name =
  | (typeof PER_PRODUCT | typeof PER_CONSUMER | typeof PER_PAIR)[number]
  | ('characteristics' | 'tastes' | 'draws' | 'jacobian' | 'parameters' | 'averages' | 'sums' | 'slopes');

/** Where ∂δ/∂θ goes: a column for each parameter, and a factor for each column. */
export interface Slopes {
  readonly columns: readonly Float64Array[];
  readonly factors: Float64Array;
}

/** Room to invert any one of some markets. */
export class Inverter {
  private readonly space: Workspace<Exports, Name, 'targets'>;

  constructor(shelves: readonly Shelf[], crowds: readonly Consumers[], targets: Int32Array) {
    const products = shelves.reduce((most, { shares }) => Math.max(most, shares.length), 0);
    const consumers = crowds.reduce((most, { weights }) => Math.max(most, weights.length), 0);
    const parameters = targets.length;
    const lengths = Object.entries({
      ...Object.fromEntries(PER_PRODUCT.map((name) => [name, products])),
      ...Object.fromEntries(PER_CONSUMER.map((name) => [name, consumers])),
      ...Object.fromEntries(PER_PAIR.map((name) => [name, products * consumers])),
      ...{ tastes: parameters * consumers, averages: parameters * consumers, draws: 2 * parameters * consumers },
      ...{ characteristics: parameters * products, slopes: parameters * products, sums: 2 * parameters * products },
      ...{ jacobian: products * products, parameters },
    });
    this.space = kernel.open({
      floats: Object.fromEntries(lengths.map(([name, length]) => [name, length + 1])) as Record<Name, number>,
      ints: { targets: parameters },
    });
    const { run, floats, ints } = this.space;
    const at = (...names: Name[]): number[] => names.map((name) => floats[name].byteOffset);
    ints.targets.set(targets);
    run.bindProducts(...at(...PER_PRODUCT));
    run.bindConsumers(...at(...PER_CONSUMER, 'tastes', 'draws'));
    run.bindMatrices(...at(...PER_PAIR, 'jacobian', 'characteristics'));
    run.bindParameters(parameters, ints.targets.byteOffset, ...at('averages', 'sums', 'slopes'));
  }

  /** Undefined if no δ is found, from the guess or from the plain logit's. */
  invert(shelf: Shelf, crowd: Consumers, parameters: Float64Array, guess?: Float64Array): Float64Array | undefined {
    const means = guess?.slice() ?? new Float64Array(shelf.shares.length);
    return this.invertAt(shelf, crowd, parameters, means, 0, guess !== undefined) ? means : undefined;
  }

  /**
   * The same in place: δ goes into `utilities` from `first` on, where the guess is, if there is one. So do any slopes
   * into their columns, and then it fails too where they are singular.
   */
  invertAt(
    { shares, characteristics }: Shelf,
    crowd: Consumers,
    parameters: Float64Array,
    utilities: Float64Array,
    first: number,
    guessed: boolean,
    slopes?: Slopes,
  ): boolean {
    const { run, floats } = this.space;
    const { means, tastes } = floats;
    const products = shares.length;
    const search = slopes ? run.searchWithSlopes : run.search;
    const consumers = crowd.weights.length;
    const count = characteristics.length / products;
    floats.shares.set(shares);
    floats.characteristics.set(characteristics);
    floats.parameters.set(parameters);
    floats.weights.set(crowd.weights);
    floats.draws.set(crowd.draws);
    run.enter(products, consumers, count, floats.parameters.byteOffset);
    for (let j = 0; j < products; j++) means[j] = utilities[first + j];
    if (!guessed || !search()) {
      const potential = sum(crowd.weights);
      means.set(logitUtilities(shares, potential));
      for (let k = 0; k < count; k++) {
        const average = dot(crowd.weights, rowOf(tastes, k, consumers)) / potential;
        for (let j = 0; j < products; j++) means[j] -= average * characteristics[k * products + j];
      }
      if (!search()) return false;
    }
    for (let j = 0; j < products; j++) utilities[first + j] = means[j];
    if (slopes) this.writeSlopes(slopes, first, products);
    return true;
  }

  private writeSlopes({ columns, factors }: Slopes, first: number, products: number): void {
    const { slopes } = this.space.floats;
    const count = columns.length;
    for (let p = 0; p < count; p++) {
      const column = columns[p];
      const factor = factors[p];
      for (let j = 0; j < products; j++) column[first + j] = factor * slopes[j * count + p];
    }
  }
}
