// One product's likelihood (Hitsch 2006, §4). The firm knows its belief μ and its goodwill g, and we do not. So a
// point-mass filter carries a lattice of both through the periods, and each decision and each signal reweighs it.
import { logistic } from '../../../common/numbers';
import { Kernel, type Workspace } from '../../../numerics/kernels/load';
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import type { GoodwillChain } from './goodwill-chain';
import { addedGoodwill, beliefVariance, learningRate, ageEffectAt, signalVariance } from './inputs';
import built from './kernels/built/belief-lattice';
import { beliefError, type FirmModel, type PastProduct } from './past-products';
import { between, type EvenGrid, placeOn } from './programme/axis';
import { placeAmong } from './programme/goodwill-grid';
import { policyAt, type Programme } from './programme/solve';

/** The lapse rate: the chance that a decision has nothing to do with the policy. It keeps the likelihood above 0. */
export const LAPSE = 0.002;
export const MOST_BELIEFS = 1200;
const MOST_LEVELS = 68;

const [LINE, SHEET] = [MOST_BELIEFS + 8, (MOST_BELIEFS + 8) * MOST_LEVELS];
const FLOATS = {
  // A line of beliefs for each level of goodwill: before advertising, and after.
  ...{ mass: SHEET, added: SHEET, moves: MOST_LEVELS ** 2 },
  // For each level: its goodwill, and the beliefs below which the firm scraps and above which it advertises.
  ...{ levels: MOST_LEVELS, scrapLimits: MOST_LEVELS, advertiseLimits: MOST_LEVELS },
  // For each belief: itself, the goodwill that it aims at, and its mass over all levels.
  ...{ beliefs: LINE, targets: LINE, totals: LINE },
  ...{ logTargets: LINE, odds: LINE, weights: LINE, line: LINE },
};
type Exports = Record<
  'loadLattice' | 'loadGoodwill' | 'placeOf' | 'begin' | 'reweighLevels' | 'conclude' | 'fade',
  (...numbers: number[]) => number
> &
  Record<string, { value: number }>;
type Lattice = Workspace<Exports, keyof typeof FLOATS>;

const kernel = new Kernel<Exports>(built);
const lattices = new WorkspaceCache<object, Lattice>(1);

function openLattice(): Lattice {
  const space = kernel.open({ floats: FLOATS });
  for (const [name, { byteOffset }] of Object.entries(space.floats)) space.run[name].value = byteOffset;
  return space;
}

/** Only the latest can be used, as all share one workspace. */
export class BeliefFilter {
  private readonly space = lattices.get(kernel, openLattice);
  /** The firm's error of belief, and that of the programme's thresholds. */
  private readonly decisionScale: number;
  /** Where each level of goodwill lies on the programme's grid. */
  private readonly nodes: Float64Array;
  private readonly rows: number;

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
    const { floats, run } = this.space;
    const rows = (this.rows = beliefs.count + (beliefs.count % 2));
    this.nodes = levels.map((goodwill) => placeAmong(programme.grid.funded, goodwill));
    this.decisionScale = Math.hypot(beliefError(model), 0.02);
    run.loadLattice(count, rows, this.decisionScale, LAPSE);
    run.loadGoodwill(chain.step, model.saturation, model.elasticity, model.effectiveness, model.advertisingError);
    floats.levels.set(levels);
    floats.moves.set(moves);
    for (let row = 0; row < rows; row++) floats.beliefs[row] = beliefs.from + row * beliefs.step;
    const added = floats.added.fill(0, 0, (fresh ? 1 : count) * rows);
    if (fresh) added.fill(1, 0, beliefs.count);
    else this.startAtTargets();
    run.fade(0, fresh ? 0 : count - 1, beliefs.step);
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
    const targets = this.aim();
    const stays = (belief: number, k: number): number =>
      LAPSE + logistic((belief - scrapBelow[k]) / this.decisionScale);
    const bought = (belief: number, k: number, row: number): number =>
      stays(belief, k) *
      logistic((belief - advertiseAbove[k]) / this.decisionScale) *
      Math.max(targets[row] - this.chain.levels[k], 0);
    return this.average(bought) / this.average(stays) / this.model.effectiveness;
  }

  /** Given all that has been seen, which is at least one period. */
  quality(): { mean: number; sd: number } {
    const { floats, run } = this.space;
    const { beliefs, totals } = floats;
    const [first, end] = [run.first.value, run.end.value];
    let [total, sum, squares] = [0, 0, 0];
    for (let row = first; row < end; row++) {
      total += totals[row];
      sum += totals[row] * beliefs[row];
    }
    const mean = sum / total;
    for (let row = first; row < end; row++) squares += totals[row] * (beliefs[row] - mean) ** 2;
    return { mean, sd: Math.sqrt(squares / total + beliefVariance(this.programme.inputs, this.age)) };
  }

  /**
   * Moves on by a period, and returns the density of what was seen in it: that the product stayed, its advertising
   * and its shock. `lapseDensity` is the density of that advertising in a lapse, and `lapsed` the chance that it was one.
   */
  observe(product: PastProduct, period: number, lapseDensity: number): { density: number; lapsed: number } {
    const { model, chain, age, nodes } = this;
    const { run, floats } = this.space;
    const { inputs } = this.programme;
    const { count, levels } = chain;
    const { effectiveness, elasticity } = model;
    const { scrapBelow, advertiseAbove } = policyAt(this.programme, age);
    const bought = effectiveness * product.advertising[period];
    const unlifted = product.shocks[period] - ageEffectAt(inputs, age);
    const used = this.fresh ? 1 : count;
    const [low, high] = [0, used - 1].map((k) => Math.log1p(addedGoodwill(model, levels[k] + bought)));
    this.aim();
    run.begin(
      Number(bought > 0),
      lapseDensity,
      beliefVariance(inputs, age) + signalVariance(model, product.markets[period]),
      learningRate(inputs, age) / this.beliefs.step,
      unlifted - elasticity * high,
      unlifted - elasticity * low,
      run.placeOf(addedGoodwill(model, bought), low),
      run.placeOf(addedGoodwill(model, levels[used - 1] + bought), high),
    );
    for (let k = 0; k < used; k++) {
      floats.scrapLimits[k] = between(scrapBelow, nodes[k]);
      floats.advertiseLimits[k] = between(advertiseAbove, nodes[k]);
    }
    run.reweighLevels(used, bought, unlifted, Number(this.fresh));
    this.age++;
    this.fresh = false;
    return { density: run.conclude(), lapsed: run.lapsed.value };
  }

  /** A product that is already on the market was at its target in the period before. */
  private startAtTargets(): void {
    const { rows, model } = this;
    const { added, beliefs } = this.space.floats;
    const { advertiseAbove } = policyAt(this.programme, this.age);
    const targets = this.aim();
    for (let row = 0; row < this.beliefs.count; row++) {
      const supported = logistic((beliefs[row] - advertiseAbove[advertiseAbove.length - 1]) / this.decisionScale);
      const goodwill = addedGoodwill(model, targets[row]);
      const place = this.space.run.placeOf(goodwill, Math.log1p(goodwill));
      const node = place | 0;
      added[row] = 1 - supported;
      added[node * rows + row] += supported * (node + 1 - place);
      added[(node + 1) * rows + row] += supported * (place - node);
    }
  }

  /** Sets the target of each belief in use. */
  private aim(): Float64Array {
    const { floats, run } = this.space;
    const { targets, beliefs } = floats;
    const { programme } = this;
    const { target } = policyAt(programme, this.age);
    for (let row = run.first.value, end = run.end.value; row < end; row++)
      targets[row] = between(target, placeOn(programme.beliefs, beliefs[row]));
    return targets;
  }

  private onChain(curve: 'scrapBelow' | 'advertiseAbove'): Float64Array {
    const values = policyAt(this.programme, this.age)[curve];
    return this.nodes.map((place) => between(values, place));
  }

  private average(of: (belief: number, k: number, row: number) => number): number {
    const { floats, run } = this.space;
    const { mass, beliefs } = floats;
    const [first, end] = [run.first.value, run.end.value];
    let [sum, total] = [0, 0];
    for (let k = 0; k < this.chain.count; k++) {
      for (let row = first; row < end; row++) {
        const probability = mass[k * this.rows + row];
        total += probability;
        if (probability > 1e-12) sum += probability * of(beliefs[row], k, row);
      }
    }
    return sum / total;
  }
}
