// The programme once there is nothing left to learn: a stationary problem in goodwill, for each quality on its own.
import { transpose } from '../../../../numerics/matrix';
import { bisect } from '../../../../optimisation/bisection';
import { addedGoodwill, type LaunchInputs, lift, meanCarryover, meanExcess } from '../inputs';
import { averaged, largestProfit, profitAt, shockVariance, shockWhere } from '../market';
import { Bellman } from './bellman';
import { discountedTransition, goodwillGrid, type GoodwillGrid, type Spacing } from './goodwill-grid';
import { type ProgrammeWorkspace, workspace } from './workspace';

const TOLERANCE = 1e-9;
const MOST_STEPS = 60;
/** On the edge of exit, full steps can cycle between keeping and scrapping. After these, a reversal halves them. */
const FULL_STEPS = 4;

export class StationaryProblem {
  readonly grid: GoodwillGrid;
  readonly bellman: Bellman;
  readonly lifts: Float64Array;
  /** The transpose of `transition`, as the kernel takes it. */
  readonly transitionByColumn: Float64Array;
  /** These three are the last row that was solved. */
  readonly value: Float64Array;
  readonly valueOfStaying: Float64Array;
  readonly actionValue: Float64Array;
  private readonly transition: Float64Array;
  private readonly next: Float64Array;
  /** The workspace that holds this problem's matrices. */
  private space?: ProgrammeWorkspace;

  constructor(
    private readonly inputs: LaunchInputs,
    spacing: Spacing,
  ) {
    const grid = (this.grid = goodwillGrid(inputs, spacing));
    this.bellman = new Bellman(inputs, grid);
    this.lifts = grid.added.map((added) => lift(inputs, added));
    this.transition = discountedTransition(inputs, grid, spacing.linear);
    this.transitionByColumn = transpose(this.transition, grid.count, grid.count);
    [this.value, this.valueOfStaying, this.actionValue, this.next] = [0, 1, 2, 3].map(
      () => new Float64Array(grid.count),
    );
  }

  /** Must come before `solve`, and again after anything else has used the workspace. */
  open(rows: number): ProgrammeWorkspace {
    const space = (this.space = workspace(rows, this.grid.count));
    space.floats.transition.set(this.transitionByColumn);
    this.factor(space);
    return space;
  }

  /**
   * Policy iteration from the last row's value, where `flow` is a period's profit less the fixed cost. Neighbouring
   * rows have much the same policy, so the last factors serve until they stop helping.
   *
   * Solve better qualities first. Interpolation across the kink at exit understates V, so just above break-even
   * scrapping can confirm itself, and only a start from above finds the true solution.
   */
  solve(flow: Float64Array): void {
    const { value, actionValue, next, space } = this;
    if (!space) throw new Error('The workspace is not open.');
    const { count } = this.grid;
    const { vector, convolved, transition, system } = space.floats;
    for (let step = 0, before = Infinity, length = 1, lastChange = 0; step < MOST_STEPS; step++) {
      vector.set(value);
      space.run.multiply(convolved.byteOffset, vector.byteOffset, transition.byteOffset, 1, count, 0);
      for (let j = 0; j < count; j++) actionValue[j] = flow[j] + convolved[j];
      this.bellman.step(actionValue, this.valueOfStaying, next, 0);
      let error = 0;
      for (let j = 0; j < count; j++) {
        vector[j] = next[j] - value[j];
        error = Math.max(error, Math.abs(vector[j]) / (next[j] + this.inputs.fixed || 1));
      }
      if (error <= TOLERANCE) return;
      if (error > 0.1 * before) this.factor(space);
      before = error;
      space.run.solve(system.byteOffset, vector.byteOffset, count);
      let change = 0;
      for (let j = 0; j < count; j++) change += vector[j];
      length = step > FULL_STEPS && change * lastChange < 0 ? length / 2 : Math.min(1.2 * length, 1);
      lastChange = change;
      for (let j = 0; j < count; j++) value[j] += length * vector[j];
    }
  }

  /**
   * The known quality at which a product with no goodwill is worth `level`. It is −Infinity where any product is
   * worth more, and Infinity where none is.
   */
  qualityWorth(level: number): number {
    const { inputs, lifts } = this;
    const needed = inputs.fixed + level * (1 - inputs.discount);
    if (needed <= 0) return -Infinity;
    if (needed >= largestProfit(inputs)) return Infinity;
    // Enough with no goodwill at all, and too little even with the most for free.
    const enough = shockWhere(inputs, (shock) => this.profit(shock) - needed);
    this.open(1);
    this.solveFor(enough);
    const above = this.value.slice();
    const surplus = (quality: number): number => {
      this.value.set(above);
      this.solveFor(quality);
      if (this.valueOfStaying[0] > level) above.set(this.value);
      return this.valueOfStaying[0] - level;
    };
    return bisect(surplus, enough - lifts[lifts.length - 1], enough, 24);
  }

  /** What it takes on average to bring a product of known quality back to its target, a period after it was there. */
  steadyAdvertising(quality: number): number {
    const { inputs, bellman } = this;
    this.open(1);
    this.solveFor(quality);
    if (bellman.targetNodes[0] <= 0) return 0;
    const { target } = bellman;
    const added = addedGoodwill(inputs, target);
    return (target - meanCarryover(inputs) * added + meanExcess(inputs, added, target)) / inputs.effectiveness;
  }

  private profit(shock: number): number {
    return averaged((one) => profitAt(this.inputs, one), shock, shockVariance(this.inputs));
  }

  private solveFor(quality: number): void {
    this.solve(this.lifts.map((one) => this.profit(quality + one) - this.inputs.fixed));
  }

  /** I − β·P, where P moves goodwill under the policy of the last Bellman step. */
  private factor({ floats: { system }, run }: ProgrammeWorkspace): void {
    const { transition } = this;
    const { count } = this.grid;
    system.fill(0, 0, count * count);
    for (let j = 0; j < count; j++) {
      const targetNode = this.bellman.targetNodes[j];
      const below = Math.min(targetNode | 0, count - 2);
      for (let k = 0; targetNode >= 0 && k < count; k++) {
        const low = transition[below * count + k];
        system[j * count + k] = -low - (targetNode - below) * (transition[(below + 1) * count + k] - low);
      }
      system[j * count + j] += 1;
    }
    run.factor(system.byteOffset, count);
  }
}
