// The mean utilities δ at which a market's predicted shares are the observed ones (Berry 1994), by Newton's method.
import { cholesky, solveCholesky } from '../numerics/cholesky';
import built from '../numerics/kernels/built/mixed-shares';
import { Kernel, type Workspace } from '../numerics/kernels/load';
import { addScaled, dot, rowOf } from '../numerics/matrix';
import { sum } from '../numerics/statistics';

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

type Step = 'weigh' | 'predict' | 'differentiate' | 'tasteSlopes';
const kernel = new Kernel<Record<Step, (...sizesAndAddresses: number[]) => void>>(built);

/** In log shares. A looser one moves the optimum of the fit. */
const TOLERANCE = 1e-13;
const MOST_STEPS = 150;
/** Of one step in δ. The odds are computed anew once δ has moved twice as far. */
const LONGEST = 10;

const PER_PRODUCT = ['means', 'factors', 'predicted', 'slopes'] as const;
const PER_CONSUMER = ['weights', 'outside', 'totals', 'scratch'] as const;
const PER_PAIR = ['odds', 'chances', 'weighted'] as const;
type Name =
  | (typeof PER_PRODUCT | typeof PER_CONSUMER | typeof PER_PAIR)[number]
  | 'characteristics'
  | 'tastes'
  | 'draws'
  | 'jacobian';

/** Room to invert any one of some markets. */
export class Inverter {
  private readonly space: Workspace<Record<Step, (...sizesAndAddresses: number[]) => void>, Name>;
  private readonly at: Readonly<Record<Name, number>>;
  private products = 0;
  private consumers = 0;

  constructor(
    shelves: readonly Shelf[],
    crowds: readonly Consumers[],
    private readonly targets: Int32Array,
  ) {
    const products = shelves.reduce((most, { shares }) => Math.max(most, shares.length), 0);
    const consumers = crowds.reduce((most, { weights }) => Math.max(most, weights.length), 0);
    const floats = Object.fromEntries([
      ...PER_PRODUCT.map((name) => [name, products]),
      ...PER_CONSUMER.map((name) => [name, consumers]),
      ...PER_PAIR.map((name) => [name, products * consumers + 1]),
      ['characteristics', targets.length * products],
      ['tastes', targets.length * consumers],
      ['draws', targets.length * consumers],
      ['jacobian', products * products],
    ]) as Record<Name, number>;
    this.space = kernel.open({ floats });
    const addresses = Object.entries(this.space.floats).map(([name, { byteOffset }]) => [name, byteOffset]);
    this.at = Object.fromEntries(addresses) as Record<Name, number>;
  }

  /** Undefined if no δ is found, from the guess or from the plain logit's. */
  invert(shelf: Shelf, crowd: Consumers, parameters: Float64Array, guess?: Float64Array): Float64Array | undefined {
    const { shares, characteristics } = shelf;
    const { floats } = this.space;
    const tastes = tastesOf(crowd, this.targets, parameters);
    [this.products, this.consumers] = [shares.length, crowd.weights.length];
    floats.characteristics.set(characteristics);
    floats.tastes.set(tastes);
    floats.weights.set(crowd.weights);
    floats.draws.set(crowd.draws);
    const count = characteristics.length / shares.length;
    const found = guess && this.search(shares, count, guess);
    if (found) return found;
    const potential = sum(crowd.weights);
    const start = logitUtilities(shares, potential);
    for (let k = 0; k < count; k++) {
      const average = dot(rowOf(tastes, k, this.consumers), crowd.weights) / potential;
      addScaled(start, -average, rowOf(characteristics, k, shares.length));
    }
    return this.search(shares, count, start);
  }

  /** Writes ∂δ/∂θ of the market last inverted into each parameter's column, from `first` on. False if it is singular. */
  writeSlopes(columns: readonly Float64Array[], first: number): boolean {
    const { at, products, consumers } = this;
    const factor = this.factorise();
    if (!factor) return false;
    const slopes = this.space.floats.slopes.subarray(0, products);
    this.targets.forEach((k, p) => {
      const [characteristic, draws] = [at.characteristics + 8 * k * products, at.draws + 8 * p * consumers];
      this.space.run.tasteSlopes(
        products,
        consumers,
        at.chances,
        at.weighted,
        characteristic,
        draws,
        at.scratch,
        at.slopes,
      );
      solveCholesky(factor, slopes);
      for (let j = 0; j < products; j++) columns[p][first + j] = -slopes[j];
    });
    return true;
  }

  private factorise(): Float64Array | undefined {
    const { odds, factors, weights, totals, predicted, chances, weighted, jacobian } = this.at;
    const { run, floats } = this.space;
    run.differentiate(
      this.products,
      this.consumers,
      odds,
      factors,
      weights,
      totals,
      predicted,
      chances,
      weighted,
      jacobian,
    );
    return cholesky(floats.jacobian, this.products, floats.jacobian);
  }

  private search(shares: Float64Array, count: number, start: Float64Array): Float64Array | undefined {
    const { at, products, consumers } = this;
    const { run, floats } = this.space;
    const { means, factors, predicted } = floats;
    // δ is means + shift. A shift costs an exponential for each product, and new means one for each consumer too.
    const [shift, direction, gaps] = [0, 1, 2].map(() => new Float64Array(products));
    const weigh = (): void =>
      run.weigh(products, consumers, count, at.means, at.characteristics, at.tastes, at.odds, at.outside);
    const errorAfter = (length: number): number => {
      for (let j = 0; j < products; j++) factors[j] = Math.exp(shift[j] + length * direction[j]);
      run.predict(
        products,
        consumers,
        at.odds,
        at.outside,
        at.factors,
        at.weights,
        at.totals,
        at.scratch,
        at.predicted,
      );
      for (let j = 0; j < products; j++) gaps[j] = Math.log(shares[j] / predicted[j]);
      return largest(gaps);
    };
    means.set(start);
    weigh();
    let error = errorAfter(0);
    let factor: Float64Array | undefined;
    for (let step = 0; !(error < TOLERANCE); step++) {
      if (step === MOST_STEPS || Number.isNaN(error)) return undefined;
      // Factorising costs many steps, so a factor is kept while it serves.
      const fresh = !factor;
      factor ??= error < Infinity ? this.factorise() : undefined;
      let [length, next] = [0, Infinity];
      if (factor) {
        for (let j = 0; j < products; j++) direction[j] = predicted[j] * gaps[j];
        length = Math.min(1, LONGEST / largest(solveCholesky(factor, direction)));
        next = errorAfter(length);
        for (let tries = 0; fresh && tries < 5 && !(next < error); tries++) next = errorAfter((length /= 3));
      }
      if (!(next < 0.05 * error)) factor = undefined;
      if (next < error) {
        addScaled(shift, length, direction);
        error = next;
      } else {
        direction.fill(0);
        errorAfter(0);
        if (!fresh) continue;
        if (error < 100 * TOLERANCE) break;
        // The contraction of Berry, Levinsohn and Pakes (1995) is slow, but never goes wrong.
        for (let j = 0; j < products; j++) shift[j] += Math.max(-LONGEST, Math.min(gaps[j], LONGEST));
        error = errorAfter(0);
      }
      if (largest(shift) > 2 * LONGEST) {
        for (let j = 0; j < products; j++) means[j] += shift[j];
        shift.fill(0);
        weigh();
        error = errorAfter(0);
      }
    }
    return shift.map((change, j) => means[j] + change);
  }
}

function largest(values: Float64Array): number {
  let most = 0;
  for (let j = 0; j < values.length; j++) most = Math.max(most, Math.abs(values[j]));
  return most;
}
