// One step of the Bellman equation: the best advertising, and whether to stay.
import { fundedGoodwill, type Inputs } from '../inputs';
import { Stencil, type GoodwillGrid } from './goodwill-grid';

/**
 * Works on one belief's row of `worth`: this period's profit less the fixed cost, plus the discounted value of the
 * next, at each node's added goodwill. Only the cost of advertising depends on where goodwill starts, so the best
 * advertising is a running maximum from the top node down. That search is global, as it must be: there are several peaks.
 */
export class Bellman {
  /** After a step: for each node, the fractional node that advertising raises it to; −1 where the product is scrapped. */
  readonly aims: Float64Array;
  /** After a step: the funded goodwill at the highest peak, or where a peak would first appear. */
  target = 0;
  /** What each node's goodwill costs to buy. */
  readonly costs: Float64Array;
  private readonly stencil = new Stencil();

  constructor(
    private readonly inputs: Inputs,
    readonly grid: GoodwillGrid,
  ) {
    this.costs = grid.funded.map((funded) => funded / inputs.effectiveness);
    this.aims = new Float64Array(grid.count);
  }

  /** Writes the value of staying, which may be negative, in `staying`, and V in `value`. All rows start at `offset`. */
  step(worth: Float64Array, staying: Float64Array, value: Float64Array, offset: number): void {
    const { costs, aims, inputs } = this;
    const { count, added, funded } = this.grid;
    let best = -Infinity;
    let aim = 0;
    let highest = -Infinity;
    let steepest = -Infinity;
    let slopeAbove = -Infinity;
    let net = worth[offset + count - 1] - costs[count - 1];
    for (let j = count - 1; j >= 0; j--) {
      const below = j > 0 ? worth[offset + j - 1] - costs[j - 1] : net;
      const slope = j > 0 ? (net - below) / (added[j] - added[j - 1]) : -Infinity;
      let peak = -Infinity;
      let peakPlace = j;
      if (slope > 0 && slopeAbove <= 0) {
        // The slopes hold at the midpoints either side, and the peak is where the line between them is zero.
        const share = slope / (slope - slopeAbove);
        const top = (added[j - 1] + added[j] + share * (added[Math.min(j + 1, count - 1)] - added[j - 1])) / 2;
        const cell = top > added[j] ? j : j - 1;
        const bought = fundedGoodwill(inputs, top);
        peak = this.stencil.at(added, top, cell).of(worth, offset) - bought / inputs.effectiveness;
        peakPlace = cell + (top - added[cell]) / (added[cell + 1] - added[cell]);
        if (peak > highest) {
          highest = peak;
          this.target = bought;
        }
        if (cell === j && peak > best) {
          best = peak;
          aim = peakPlace;
        }
      } else if (highest === -Infinity && slope > steepest) {
        steepest = slope;
        this.target = (funded[j - 1] + funded[j]) / 2;
      }
      if (net >= best) {
        best = net;
        aim = j;
      }
      const stay = (staying[offset + j] = best + costs[j]);
      value[offset + j] = stay > 0 ? stay : 0;
      aims[j] = stay > 0 ? aim : -1;
      if (peak > best) {
        best = peak;
        aim = peakPlace;
      }
      slopeAbove = slope;
      net = below;
    }
  }
}
