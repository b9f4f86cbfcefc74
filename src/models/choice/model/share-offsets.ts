// Where nests overlap, an alternative's allocations change its share, and its intercept must make up for that along a curve
// that no chain could follow quickly. So the intercepts are moved by what keeps the shares of some typical households.
import { cholesky, inverseFromCholesky } from '../../../numerics/cholesky';
import { identity, multiply, multiplyTransposed } from '../../../numerics/matrix';
import { thinned } from '../../../numerics/statistics';
import type { ChoiceModel } from './model';
import { choicesByAlternative, householdCount, range } from './occasions';
import { Probabilities } from './probabilities';

const TYPICAL_HOUSEHOLDS = 12;
/** A household's shares are drawn towards the market's by so many choices. */
const MARKET_WEIGHT = 2;

/** In order of how much they choose the base, so that a few of them span the rest. */
function typicalShares({ occasions, utility, coefficients }: ChoiceModel, base: number): Float64Array[] {
  const { householdStarts, starts, alternatives, counts } = occasions;
  const normalised = (all: Float64Array): Float64Array => {
    const total = all.reduce((a, b) => a + b);
    return all.map((count) => count / total);
  };
  const market = normalised(choicesByAlternative(occasions, utility.alternatives.length).map((count) => count + 0.5));
  if (!coefficients.some(({ varies }) => varies)) return [market];
  const shares = range(0, householdCount(occasions)).map((h) => {
    const own = market.map((share) => MARKET_WEIGHT * share);
    for (let row = starts[householdStarts[h]]; row < starts[householdStarts[h + 1]]; row++)
      own[alternatives[row]] += counts[row];
    return normalised(own);
  });
  return thinned(
    shares.sort((a, b) => a[base] - b[base]),
    TYPICAL_HOUSEHOLDS,
  );
}

export class ShareOffsets {
  /** The alternatives with an intercept, in the order of those. */
  private readonly others: readonly number[];
  private readonly base: number;
  /** Each typical household's intercepts in a logit, and the log odds against the base of their shares together. */
  private readonly households: readonly Float64Array[];
  private readonly target: Float64Array;
  /** How the logit's intercepts must move for a change in those log odds. */
  private readonly response: Float64Array;
  private readonly probabilities: Probabilities;

  constructor(model: ChoiceModel) {
    const { intercepts, columns } = model.utility;
    const all = [...intercepts.keys()];
    const base = (this.base = intercepts.indexOf(-1));
    const others = (this.others = all.filter((one) => one !== base));
    const typical = typicalShares(model, base);
    this.households = typical.map((shares) => Float64Array.from(others, (one) => Math.log(shares[one] / shares[base])));
    const total = (of: (shares: Float64Array) => number): number => typical.reduce((sum, own) => sum + of(own), 0);
    this.target = Float64Array.from(others, (one) => Math.log(total((own) => own[one]) / total((own) => own[base])));
    // The slopes of the shares in the intercepts, and in the log odds of the shares together.
    const square = (entry: (one: number, by: number) => number): Float64Array =>
      Float64Array.from(others.flatMap((one) => others.map((by) => entry(one, by))));
    const byIntercepts = square((one, by) => total((own) => own[one] * (Number(one === by) - own[by])));
    const together = all.map((one) => total((own) => own[one]));
    const byOdds = square((one, by) => together[one] * (Number(one === by) - together[by] / typical.length));
    const size = others.length;
    const factor = cholesky(byIntercepts, size);
    this.response = factor ? multiply(inverseFromCholesky(factor, size), byOdds, size, size, size) : identity(size);
    this.probabilities = new Probabilities(
      {
        householdStarts: Int32Array.of(0, 1),
        starts: Int32Array.of(0, all.length),
        alternatives: Int32Array.from(all),
        counts: new Float64Array(all.length),
        values: [],
      },
      { ...model.utility, columns: [], intercepts: intercepts.map((place) => Math.max(-1, place - columns.length)) },
    );
  }

  /** One Newton step, which is close enough. `map` is the square that turns a logit's intercepts into the nested model's. */
  at(nesting: ArrayLike<number>, map: Float64Array): Float64Array {
    const { others, base, households, probabilities, response, target } = this;
    const size = others.length;
    const [tastes, shares] = [new Float64Array(size), new Float64Array(size + 1).fill(Number.MIN_VALUE)];
    probabilities.use(nesting);
    for (const own of households) {
      probabilities.at(0, multiplyTransposed(map, own, size, size, 1, tastes), 0);
      for (let one = 0; one <= size; one++) shares[one] += probabilities.byRow[one];
    }
    const gaps = target.map((odds, i) => odds - Math.log(shares[others[i]] / shares[base]));
    return multiplyTransposed(map, multiplyTransposed(response, gaps, size, size, 1), size, size, 1);
  }
}
