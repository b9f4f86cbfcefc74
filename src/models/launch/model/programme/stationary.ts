// The programme once there is nothing left to learn: a stationary problem in goodwill, for each quality on its own.
import { addedGoodwill, type LaunchInputs, lift, meanCarryover, meanExcess } from '../inputs';
import { averaging, averagingBetween, largestProfit, profitAt, shockGiving, shockVariance } from '../market';
import { discountedTransition, goodwillGrid, type GoodwillGrid, type Spacing } from './goodwill-grid';
import { type ProgrammeWorkspace, workspace } from './workspace';

/** In V, relative to V plus the fixed cost. */
const TOLERANCE = 1e-6;
const QUALITY_TOLERANCE = 5e-7;
/** V grows about exponentially, so chords are a poor guide until the root is this near. */
const CHORD_RANGE = 0.5;

export class StationaryProblem {
  readonly grid: GoodwillGrid;
  readonly lifts: Float64Array;
  private readonly transition: Float64Array;
  private readonly profit: (shock: number) => number;
  private readonly qualities = new Map<number, number>();

  constructor(
    private readonly inputs: LaunchInputs,
    spacing: Spacing,
  ) {
    const grid = (this.grid = goodwillGrid(inputs, spacing));
    this.lifts = grid.added.map((added) => lift(inputs, added));
    this.transition = discountedTransition(inputs, grid, spacing.linear);
    this.profit = averaging((shock) => profitAt(inputs, shock), shockVariance(inputs));
  }

  /** The workspace with this problem loaded, until anything else opens it. */
  open(rows: number): ProgrammeWorkspace {
    const { count, added, funded } = this.grid;
    const { saturation, effectiveness, fixed, discount } = this.inputs;
    const space = workspace(rows, count);
    const { floats } = space;
    floats.transition.set(this.transition);
    floats.added.set(added);
    for (let j = 0; j < count; j++) {
      floats.costs[j] = funded[j] / effectiveness;
      // In log(1 + added goodwill). It is exact for a square root.
      floats.middles[j] = 2 * Math.log((Math.sqrt(1 + added[Math.max(j - 1, 0)]) + Math.sqrt(1 + added[j])) / 2);
    }
    space.run.loadProblem(count, saturation, effectiveness, fixed, TOLERANCE * (1 - discount));
    return space;
  }

  /**
   * The known quality at which a product with no goodwill is worth `level`. It is −Infinity where any product is
   * worth more, and Infinity where none is.
   */
  qualityWorth(level: number): number {
    const quality = this.qualities.get(level) ?? this.findQuality(level);
    this.qualities.set(level, quality);
    return quality;
  }

  /** What it takes on average to bring a product of known quality back to its target, a period after it was there. */
  steadyAdvertising(quality: number): number {
    const { inputs } = this;
    const space = this.open(1);
    const target = this.solveFor(space, quality);
    if (space.floats.targetNodes[0] <= 0) return 0;
    const added = addedGoodwill(inputs, target);
    return (target - meanCarryover(inputs) * added + meanExcess(inputs, added, target)) / inputs.effectiveness;
  }

  /** V is convex in quality, so the chord through two points above the root leads to a third. Bisection guards it. */
  private findQuality(level: number): number {
    const { inputs, lifts } = this;
    const needed = inputs.fixed + level * (1 - inputs.discount);
    if (needed <= 0) return -Infinity;
    if (needed >= largestProfit(inputs)) return Infinity;
    // Enough with no goodwill at all, and too little even with the most for free.
    let high = shockGiving(inputs, this.profit, needed);
    let low = high - lifts[lifts.length - 1];
    const profit = averagingBetween((shock) => profitAt(inputs, shock), shockVariance(inputs), low, 2 * high - low);
    const space = this.open(1);
    const { settled, settledStaying } = space.floats;
    this.solveFor(space, high, profit);
    const above = settled.slice(0, lifts.length);
    let [surplus, chord] = [settledStaying[0] - level, NaN];
    while (high - low > QUALITY_TOLERANCE) {
      const quality = high - low < CHORD_RANGE && chord > low && chord < high ? chord : (low + high) / 2;
      settled.set(above);
      this.solveFor(space, quality, profit);
      const found = settledStaying[0] - level;
      if (!(found > 0)) {
        low = quality;
        continue;
      }
      const next = quality - (found * (high - quality)) / (surplus - found);
      if (Math.abs(next - chord) < QUALITY_TOLERANCE && next > low - QUALITY_TOLERANCE) return next;
      [high, surplus, chord] = [quality, found, next];
      above.set(settled.subarray(0, above.length));
    }
    return (low + high) / 2;
  }

  /** Gives the target. */
  private solveFor(
    { floats: { actionValue }, run }: ProgrammeWorkspace,
    quality: number,
    profit = this.profit,
  ): number {
    this.lifts.forEach((one, j) => (actionValue[j] = profit(quality + one) - this.inputs.fixed));
    return run.settle(actionValue.byteOffset);
  }
}
