// Which alternatives are closer substitutes than a logit allows. Groupings are ranked by the score test for λ < 1.
import { addScaled, dot } from '../../../numerics/matrix';
import { thinned } from '../../../numerics/statistics';
import type { Task } from '../../../fitting/kind';
import type { ChoiceModel } from '../model/model';
import { choicesByAlternative, occasionCount, range, someOccasions } from '../model/occasions';
import { Probabilities } from '../model/probabilities';
import { designOf } from '../model/utility';

/** The most chosen alternatives, among which nests are sought. */
const MOST_SOUGHT = 12;
const MOST_ROWS = 60_000;

export interface Grouping {
  /** Each has two alternatives or more. */
  readonly nests: readonly (readonly number[])[];
  /** Positive where their members are closer substitutes than the rest. */
  readonly z: number;
}

/** The choice among brands, given a purchase, as a weighted regression with a row for each brand on offer. */
class BrandChoice {
  private readonly starts = [0];
  private readonly alternatives: number[] = [];
  private readonly shares: number[] = [];
  private readonly weights: number[] = [];
  private readonly residuals: Float64Array;
  /** Orthonormal, and spanning all that the model's own coefficients can explain. */
  private readonly basis: Float64Array[] = [];

  constructor({ occasions: all, utility }: ChoiceModel, draw: Float64Array, nesting: number) {
    const most = Math.ceil((MOST_ROWS * occasionCount(all)) / all.counts.length);
    const occasions = someOccasions(all, [thinned(range(0, occasionCount(all)), most)]);
    const { starts, alternatives, counts } = occasions;
    const probabilities = new Probabilities(occasions, utility);
    probabilities.use(draw);
    const rows: number[] = [];
    for (let t = 0; t + 1 < starts.length; t++) {
      probabilities.at(t, draw, nesting);
      const chanceOf = (row: number): number => probabilities.byRow[row - starts[t]];
      const brands = range(starts[t], starts[t + 1]).filter(
        (row) => alternatives[row] !== utility.outside && chanceOf(row) > 1e-9,
      );
      const bought = brands.reduce((total, row) => total + counts[row], 0);
      if (bought === 0) continue;
      const buying = brands.reduce((total, row) => total + chanceOf(row), 0);
      for (const row of brands) {
        rows.push(row);
        this.alternatives.push(alternatives[row]);
        this.shares.push(chanceOf(row) / buying);
        this.weights.push(Math.sqrt((bought * chanceOf(row)) / buying));
      }
      this.starts.push(rows.length);
    }
    this.residuals = Float64Array.from(rows, (row, i) => counts[row] / this.weights[i] - this.weights[i]);
    const columns = [
      ...designOf(occasions, utility).map((values) => (row: number) => values[row]),
      ...utility.intercepts.flatMap((place, one) =>
        place < 0 ? [] : [(row: number) => Number(alternatives[row] === one)],
      ),
    ];
    for (const valueAt of columns) {
      const left = this.unexplained(Float64Array.from(rows, valueAt));
      const size = Math.sqrt(dot(left, left));
      if (size > 0) this.basis.push(left.map((value) => value / size));
    }
  }

  /** In place. All 0 where only rounding is left. */
  private unexplained(values: Float64Array): Float64Array {
    const { starts, shares, weights } = this;
    const whole = values.reduce((total, value, row) => total + (weights[row] * value) ** 2, 0);
    for (let t = 0; t + 1 < starts.length; t++) {
      let centre = 0;
      for (let row = starts[t]; row < starts[t + 1]; row++) centre += shares[row] * values[row];
      for (let row = starts[t]; row < starts[t + 1]; row++) values[row] = weights[row] * (values[row] - centre);
    }
    for (const axis of this.basis) addScaled(values, -dot(axis, values), axis);
    return dot(values, values) > 1e-12 * whole ? values : values.fill(0);
  }

  /** Near λ = 1, a nest acts as one more term: the log of a member's share of it. */
  termOf(members: readonly number[]): Float64Array {
    const { starts, shares, alternatives } = this;
    const values = new Float64Array(shares.length);
    for (let t = 0; t + 1 < starts.length; t++) {
      let total = 0;
      for (let row = starts[t]; row < starts[t + 1]; row++)
        if (members.includes(alternatives[row])) total += values[row] = shares[row];
      for (let row = starts[t]; row < starts[t + 1]; row++) values[row] &&= Math.log(values[row] / total);
    }
    return this.unexplained(values);
  }

  /** For one λ that these nests share. NaN where the data cannot say. */
  zOf(terms: readonly Float64Array[]): number {
    const total = new Float64Array(this.residuals.length);
    for (const term of terms) addScaled(total, 1, term);
    return dot(total, this.residuals) / Math.sqrt(dot(total, total));
  }
}

/** Joins the best two groups, again and again. Gives every grouping that it tried, the best first. */
export const rankGroupings: Task<ChoiceModel, { draw: Float64Array; nesting: number }, Grouping[]> = {
  name: 'choice.rank-groupings',
  run(model, { draw, nesting }) {
    const { alternatives, outside } = model.utility;
    const choice = new BrandChoice(model, draw, nesting);
    const totals = choicesByAlternative(model.occasions, alternatives.length);
    const terms = new Map<string, Float64Array>();
    const termOf = (members: readonly number[]): Float64Array => {
      const term = terms.get(members.join()) ?? choice.termOf(members);
      terms.set(members.join(), term);
      return term;
    };
    let groups = range(0, alternatives.length)
      .filter((one) => one !== outside)
      .sort((a, b) => totals[b] - totals[a])
      .slice(0, MOST_SOUGHT)
      .map((one) => [one]);
    const tried: Grouping[] = [];
    while (groups.length > 2) {
      const before = groups;
      const joins = before
        .flatMap((one, i) =>
          before.slice(0, i).map((other) => {
            const joined = [...one, ...other].sort((a, b) => a - b);
            const after = [...before.filter((group) => group !== one && group !== other), joined];
            const nests = after.filter(({ length }) => length > 1);
            return { after, nests, z: choice.zOf(nests.map(termOf)) };
          }),
        )
        .filter(({ z }) => Number.isFinite(z))
        .sort((a, b) => b.z - a.z);
      tried.push(...joins.map(({ nests, z }) => ({ nests, z })));
      groups = joins[0]?.after ?? [];
    }
    return tried.sort((a, b) => b.z - a.z);
  },
};
