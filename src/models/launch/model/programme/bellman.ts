// One step of the Bellman equation: the best advertising, and whether to stay.
import { fundedGoodwill, type LaunchInputs } from '../inputs';
import { type GoodwillGrid, Stencil } from './goodwill-grid';

/**
 * Works on one belief's row of `actionValue`: this period's profit less the fixed cost, plus the discounted value of the
 * next, at each node's added goodwill. Only the cost of advertising depends on where goodwill starts, so the best
 * advertising is a running maximum from the top node down. That search is global, as it must be: there are several peaks.
 */
export class Bellman {
  /** After a step: for each node, the fractional node that advertising raises it to; −1 where the product is scrapped. */
  readonly targetNodes: Float64Array;
  /** After a step: the funded goodwill at the highest peak, or NaN where no advertising pays at any goodwill. */
  target = NaN;
  /** What each node's goodwill costs to buy. */
  readonly costs: Float64Array;
  /** Where the slope from the node below to each node holds, in log(1 + added goodwill). It is exact for a square root. */
  private readonly middles: Float64Array;
  private readonly stencil = new Stencil();

  constructor(
    private readonly inputs: LaunchInputs,
    readonly grid: GoodwillGrid,
  ) {
    this.costs = grid.funded.map((funded) => funded / inputs.effectiveness);
    this.targetNodes = new Float64Array(grid.count);
    const roots = grid.added.map((added) => Math.sqrt(1 + added));
    this.middles = roots.map((root, j) => 2 * Math.log((roots[Math.max(j - 1, 0)] + root) / 2));
  }

  /** Writes `valueOfStaying`, which may be negative, and V in `value`. All rows start at `offset`. */
  step(actionValue: Float64Array, valueOfStaying: Float64Array, value: Float64Array, offset: number): void {
    const { costs, targetNodes, inputs, middles } = this;
    const { count, added } = this.grid;
    let best = -Infinity;
    let targetNode = 0;
    let highest = -Infinity;
    let returnAbove = 0;
    this.target = NaN;
    for (let j = count - 1; j >= 0; j--) {
      const net = actionValue[offset + j] - costs[j];
      const returned = j > 0 ? (actionValue[offset + j] - actionValue[offset + j - 1]) / (costs[j] - costs[j - 1]) : 0;
      let peak = -Infinity;
      let peakPlace = j;
      if (returned > 1 && returnAbove <= 1) {
        // The return on a unit of money is nearly a power of goodwill, so its passage through 1 is found in logarithms.
        const share = returnAbove > 0 ? Math.log(returned) / Math.log(returned / returnAbove) : 0;
        const top = Math.expm1(middles[j] + share * (middles[Math.min(j + 1, count - 1)] - middles[j]));
        const cell = top > added[j] ? j : j - 1;
        const bought = fundedGoodwill(inputs, top);
        peak = this.stencil.at(added, top, cell).of(actionValue, offset) - bought / inputs.effectiveness;
        peakPlace = cell + (top - added[cell]) / (added[cell + 1] - added[cell]);
        if (peak > highest) {
          highest = peak;
          this.target = bought;
        }
        if (cell === j && peak > best) {
          best = peak;
          targetNode = peakPlace;
        }
      }
      if (net >= best) {
        best = net;
        targetNode = j;
      }
      const stay = (valueOfStaying[offset + j] = best + costs[j]);
      value[offset + j] = stay > 0 ? stay : 0;
      targetNodes[j] = stay > 0 ? targetNode : -1;
      if (peak > best) {
        best = peak;
        targetNode = peakPlace;
      }
      returnAbove = returned;
    }
  }
}
