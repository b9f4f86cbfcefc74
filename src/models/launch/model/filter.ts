// One product's likelihood (Hitsch 2006, §4). The firm knows its belief μ and its goodwill g, and we do not. So a
// point-mass filter carries a lattice of both through the periods, and each decision and each signal reweighs it.
import { clamp } from '../../../common/numbers';
import type { GoodwillChain } from './goodwill-chain';
import { addedGoodwill, beliefVariance, learningRate, lift, ageEffectAt, signalVariance } from './inputs';
import { beliefError, type FirmModel, type PastProduct } from './past-products';
import { between, type EvenGrid, placeOn } from './programme/axis';
import { placeAmong } from './programme/goodwill-grid';
import { policyAt, type Programme } from './programme/solve';
import { type ProgrammeWorkspace, workspace } from './programme/workspace';

/** The lapse rate: the chance that a decision has nothing to do with the policy. It keeps the likelihood above 0. */
export const LAPSE = 0.002;
const NEGLIGIBLE = 1e-7;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
const DECAY = new Float64Array(40 * 128 + 1).map((_, i) => Math.exp(-i / 128));

/** exp(−x), to 8 parts in a million. */
function decay(x: number): number {
  if (!(x < 40)) return Math.exp(-x);
  const below = (128 * x) | 0;
  return DECAY[below] + (128 * x - below) * (DECAY[below + 1] - DECAY[below]);
}

function logistic(x: number): number {
  if (x > 16) return 1;
  if (x < -16) return 0;
  return x >= 0 ? 1 / (1 + decay(x)) : 1 - 1 / (1 + decay(-x));
}

export class BeliefFilter {
  private readonly space: ProgrammeWorkspace;
  /** A row for each belief and a column for each goodwill. Rows from `first` to `last` are in use. */
  private readonly mass: Float64Array;
  private first = 0;
  private last: number;
  /** The firm's error of belief, and that of the programme's thresholds. */
  private readonly decisionScale: number;
  /** Where each level of goodwill lies on the programme's grid. */
  private readonly nodes: Float64Array;

  /** Starts flat over the beliefs, which is the paper's μ₀ ~ N(λ, σ₀²) with λ integrated out. */
  constructor(
    private readonly model: FirmModel,
    private readonly programme: Programme,
    private readonly chain: GoodwillChain,
    private readonly beliefs: EvenGrid,
    private age: number,
    private fresh: boolean,
  ) {
    const { count, levels, moves } = chain;
    this.space = workspace(beliefs.count, count);
    this.space.floats.transition.set(moves);
    this.mass = this.space.floats.value.fill(0, 0, beliefs.count * count);
    this.last = beliefs.count - 1;
    this.nodes = levels.map((goodwill) => placeAmong(programme.grid.funded, goodwill));
    this.decisionScale = Math.hypot(beliefError(model), 0.02);
    const added = this.space.floats.actionValue.fill(0, 0, beliefs.count * count);
    const policy = policyAt(programme, age);
    const supportedAbove = policy.advertiseAbove[policy.advertiseAbove.length - 1];
    for (let row = 0; row <= this.last; row++) {
      // A product that is already on the market was at its target in the period before.
      const supported = fresh ? 0 : logistic((this.beliefAt(row) - supportedAbove) / this.decisionScale);
      const place = supported === 0 ? 0 : placeAmong(levels, addedGoodwill(model, this.targetAt(row)));
      const node = Math.min(place | 0, count - 2);
      added[row * count] = beliefs.step * (1 - supported);
      added[row * count + node] += beliefs.step * supported * (node + 1 - place);
      added[row * count + node + 1] += beliefs.step * supported * (place - node);
    }
    this.depreciate(0);
  }

  /** That the product is scrapped now. */
  chanceOfExit(): number {
    const scrapBelow = this.onChain('scrapBelow');
    return (
      LAPSE + (1 - 2 * LAPSE) * this.average((belief, k) => logistic((scrapBelow[k] - belief) / this.decisionScale))
    );
  }

  /** If the product stays. */
  expectedAdvertising(): number {
    const [scrapBelow, advertiseAbove] = [this.onChain('scrapBelow'), this.onChain('advertiseAbove')];
    const stays = (belief: number, k: number): number =>
      LAPSE + logistic((belief - scrapBelow[k]) / this.decisionScale);
    const bought = (belief: number, k: number, row: number): number =>
      stays(belief, k) *
      logistic((belief - advertiseAbove[k]) / this.decisionScale) *
      Math.max(this.targetAt(row) - this.chain.levels[k], 0);
    return this.average(bought) / this.average(stays) / this.model.effectiveness;
  }

  /** Given all that has been seen. */
  quality(): { mean: number; sd: number } {
    const mean = this.average((belief) => belief);
    const spread = this.average((belief) => (belief - mean) ** 2);
    return { mean, sd: Math.sqrt(spread + beliefVariance(this.programme.inputs, this.age)) };
  }

  /**
   * Moves on by a period, and returns the density of what was seen in it: that the product stayed, its advertising
   * and its shock. `lapseDensity` is the density of that advertising in a lapse, and `lapsed` the chance that it was one.
   */
  observe(product: PastProduct, period: number, lapseDensity: number): { density: number; lapsed: number } {
    const { model, chain, beliefs, mass, age } = this;
    const { inputs } = this.programme;
    const { count, levels } = chain;
    const spent = product.advertising[period];
    const [scrapBelow, advertiseAbove] = [this.onChain('scrapBelow'), this.onChain('advertiseAbove')];
    const funded = levels.map((goodwill) => goodwill + model.effectiveness * spent);
    const logFunded = funded.map(Math.log1p);
    // Each level stands for those around it, which adds to the residual’s variance.
    const inverseSd = funded.map((one, k) => {
      const width = this.fresh ? 0 : (0.55 * chain.step * (1 + levels[k])) / (1 + one);
      return 1 / Math.sqrt(model.advertisingError ** 2 + width ** 2);
    });
    const heights = funded.map((one, k) => (inverseSd[k] * model.effectiveness) / ((1 + one) * ROOT_TWO_PI));
    const places = funded.map((one) => Math.min(placeAmong(levels, addedGoodwill(model, one)), count - 1.000001));
    const unlifted = product.shocks[period] - ageEffectAt(inputs, age);
    const signals = funded.map((one) => unlifted - lift(model, addedGoodwill(model, one)));
    const variance = beliefVariance(inputs, age) + signalVariance(model, product.markets[period]);
    const rate = learningRate(inputs, age) / beliefs.step;
    const lapse = LAPSE * lapseDensity;
    const steepness = 1 / this.decisionScale;
    const halfPrecision = 0.5 / variance;

    const added = this.space.floats.actionValue;
    const updatedRow = (row: number, signal: number): number =>
      clamp(Math.floor(row + rate * (signal - this.beliefAt(row))), 0, beliefs.count - 2);
    const lowest = updatedRow(this.first, signals[count - 1]);
    const highest = updatedRow(this.last, signals[0]) + 1;
    added.fill(0, lowest * count, (highest + 1) * count);
    let total = 0;
    let lapsed = 0;
    for (let row = this.first; row <= this.last; row++) {
      const belief = this.beliefAt(row);
      const logTarget = Math.log1p(this.targetAt(row));
      for (let k = 0; k < count; k++) {
        const probability = mass[row * count + k];
        if (probability < NEGLIGIBLE / 1000) continue;
        const residual = (logTarget - logFunded[k]) * inverseSd[k];
        let follows = spent > 0 ? 0 : 1;
        if (spent === 0 || residual * residual < 36) {
          const active = logistic((belief - advertiseAbove[k]) * steepness);
          follows =
            spent > 0 ? active * heights[k] * decay(0.5 * residual * residual) : 1 - active * logistic(1.7 * residual);
        } else if (probability < 10 * NEGLIGIBLE) continue;
        const innovation = signals[k] - belief;
        const stays = LAPSE + (1 - 2 * LAPSE) * logistic((belief - scrapBelow[k]) * steepness);
        const rest = probability * stays * (decay(innovation * innovation * halfPrecision) + 1e-200);
        const weight = rest * ((1 - LAPSE) * follows + lapse);
        total += weight;
        lapsed += rest * lapse;

        const node = places[k] | 0;
        const upper = weight * (places[k] - node);
        const moved = rate === 0 ? row : clamp(row + rate * innovation, lowest, highest - 1e-9);
        const share = moved - (moved | 0);
        const cell = (moved | 0) * count + node;
        added[cell] += (1 - share) * (weight - upper);
        added[cell + 1] += (1 - share) * upper;
        if (share === 0) continue;
        added[cell + count] += share * (weight - upper);
        added[cell + count + 1] += share * upper;
      }
    }
    this.keep(lowest, highest, total, places[0] | 0);
    this.age++;
    this.fresh = false;
    return { density: total / (ROOT_TWO_PI * Math.sqrt(variance)), lapsed: lapsed / total };
  }

  /** Rescales the added goodwill to a total of 1, drops the rows at either end that hold next to none, and fades it. */
  private keep(lowest: number, highest: number, total: number, firstNode: number): void {
    const { count } = this.chain;
    const added = this.space.floats.actionValue;
    [this.first, this.last] = [highest, lowest];
    for (let row = lowest; row <= highest; row++) {
      let sum = 0;
      for (let cell = row * count + firstNode; cell < (row + 1) * count; cell++) sum += added[cell] *= 1 / total;
      if (sum < NEGLIGIBLE) continue;
      this.first = Math.min(this.first, row);
      this.last = row;
    }
    this.depreciate(firstNode);
  }

  private depreciate(firstNode: number): void {
    const { floats, run } = this.space;
    const { count } = this.chain;
    const [out, added] = [this.mass, floats.actionValue].map((cells) => cells.byteOffset + 8 * count * this.first);
    run.multiply(out, added, floats.transition.byteOffset, this.last - this.first + 1, count, firstNode);
  }

  private beliefAt(row: number): number {
    return this.beliefs.from + row * this.beliefs.step;
  }

  private targetAt(row: number): number {
    return between(policyAt(this.programme, this.age).target, placeOn(this.programme.beliefs, this.beliefAt(row)));
  }

  private onChain(curve: 'scrapBelow' | 'advertiseAbove'): Float64Array {
    const values = policyAt(this.programme, this.age)[curve];
    return this.nodes.map((place) => between(values, place));
  }

  private average(of: (belief: number, k: number, row: number) => number): number {
    const { count } = this.chain;
    let [sum, total] = [0, 0];
    for (let row = this.first; row <= this.last; row++) {
      for (let k = 0; k < count; k++) {
        sum += this.mass[row * count + k] * of(this.beliefAt(row), k, row);
        total += this.mass[row * count + k];
      }
    }
    return sum / total;
  }
}
