// Choice probabilities, one occasion at a time, in the data's units (Wen and Koppelman 2001).
import { largestSet, type Occasions, startsOf } from './occasions';
import { designOf, lambdasOf, logAllocations, type Utility } from './utility';

export class Probabilities {
  /** By the occasion's rows, after `at`. */
  readonly byRow: Float64Array;
  private readonly design: Float64Array;
  private readonly intercepts: Int32Array;
  private readonly memberStarts: Int32Array;
  private readonly memberNests: Int32Array;
  private lambdas: Float64Array = new Float64Array(0);
  private logShares: Float64Array = new Float64Array(0);
  /** The occasion's memberships: the row, the nest and P(row | nest) of each. */
  private readonly rowOf: Int32Array;
  private readonly nestOf: Int32Array;
  private readonly within: Float64Array;
  private readonly tops: Float64Array;
  private readonly sums: Float64Array;
  private readonly nestProbabilities: Float64Array;

  constructor(
    private readonly occasions: Occasions,
    private readonly utility: Utility,
  ) {
    const columns = designOf(occasions, utility);
    const size = largestSet(occasions);
    this.design = new Float64Array(columns.length * occasions.counts.length);
    columns.forEach((values, k) => values.forEach((value, row) => (this.design[row * columns.length + k] = value)));
    this.byRow = new Float64Array(size);
    this.intercepts = Int32Array.from(utility.intercepts);
    this.memberStarts = startsOf(utility.memberships.map(({ length }) => length));
    this.memberNests = Int32Array.from(utility.memberships.flat(), ({ nest }) => nest);
    [this.rowOf, this.nestOf] = [0, 0].map(() => new Int32Array(this.memberNests.length));
    this.within = new Float64Array(this.memberNests.length);
    [this.tops, this.sums, this.nestProbabilities] = [0, 0, 0].map(() => new Float64Array(utility.lambdas.length));
  }

  /** Takes the nesting parameters from the start of a draw. */
  use(draw: ArrayLike<number>): void {
    this.lambdas = lambdasOf(this.utility, draw);
    this.logShares = Float64Array.from(this.utility.memberships.flatMap((places) => logAllocations(places, draw)));
  }

  /** The household's coefficients start at `offset`. Gives the number of rows. */
  at(occasion: number, draw: Float64Array, offset: number): number {
    const { design, intercepts, lambdas, logShares, memberStarts, memberNests } = this;
    const { rowOf, nestOf, within, tops, sums, nestProbabilities, byRow } = this;
    const { starts, alternatives } = this.occasions;
    const columns = this.utility.columns.length;
    const first = starts[occasion];
    const size = starts[occasion + 1] - first;
    for (let n = 0; n < tops.length; n++) {
      tops[n] = -Infinity;
      sums[n] = 0;
    }
    let members = 0;
    for (let j = 0; j < size; j++) {
      const one = alternatives[first + j];
      let utility = intercepts[one] < 0 ? 0 : draw[offset + intercepts[one]];
      for (let k = 0; k < columns; k++) utility += draw[offset + k] * design[(first + j) * columns + k];
      for (let m = memberStarts[one]; m < memberStarts[one + 1]; m++, members++) {
        const nest = (nestOf[members] = memberNests[m]);
        rowOf[members] = j;
        within[members] = (utility + logShares[m]) / lambdas[nest];
        if (within[members] > tops[nest]) tops[nest] = within[members];
      }
      byRow[j] = 0;
    }
    for (let m = 0; m < members; m++) sums[nestOf[m]] += within[m] = Math.exp(within[m] - tops[nestOf[m]]);
    let top = -Infinity;
    let total = 0;
    if (tops.length === 1) total = nestProbabilities[0] = 1;
    else {
      for (let n = 0; n < tops.length; n++) top = Math.max(top, (tops[n] = lambdas[n] * (tops[n] + Math.log(sums[n]))));
      for (let n = 0; n < tops.length; n++) total += nestProbabilities[n] = Math.exp(tops[n] - top);
    }
    for (let n = 0; n < tops.length; n++) nestProbabilities[n] /= total;
    for (let m = 0; m < members; m++) byRow[rowOf[m]] += nestProbabilities[nestOf[m]] * (within[m] /= sums[nestOf[m]]);
    return size;
  }
}
