// The levels of goodwill over which the likelihood sums, and the chances of moving among them.
import { addedGoodwill, type LaunchInputs, meanCarryover, meanExcess } from './inputs';

export interface GoodwillChain {
  /** A multiple of 4. */
  readonly count: number;
  /** The spacing of the levels in log(1 + g). */
  readonly step: number;
  readonly levels: Float64Array;
  /** Equation 12. Row j has the chance of each level next period, where level j is the added goodwill. */
  readonly moves: Float64Array;
}

/** A goodwill between two levels is split between them, which keeps its mean. */
export function goodwillChain(inputs: LaunchInputs, mostAdvertising: number): GoodwillChain {
  const { carryover, goodwillNoise: noise } = inputs;
  const kept = meanCarryover(inputs);
  const most = addedGoodwill(inputs, (inputs.effectiveness * mostAdvertising) / (1 - kept));
  const top = Math.log1p(most * Math.max(1, carryover * Math.exp(2.75 * noise)));
  const step = Math.max(0.125, top / 64);
  const count = 4 * Math.ceil((top / step + 2) / 4);
  const levels = new Float64Array(count).map((_, k) => Math.expm1(k * step));

  const moves = new Float64Array(count * count);
  levels.forEach((added, j) => {
    const excesses = levels.map((level) => meanExcess(inputs, added, level));
    for (let k = 0, atLeast = 1; k < count; k++) {
      const above = k + 1 < count ? (excesses[k] - excesses[k + 1]) / (levels[k + 1] - levels[k]) : 0;
      moves[j * count + k] = Math.max(atLeast - above, 0);
      atLeast = above;
    }
  });
  return { count, step, levels, moves };
}
