// Choices within a nest show contrasts over λ, and choices between nests show levels. So the data fix the coefficients of the
// plain logit that comes closest, whatever λ is. The prior is stated for those, and this maps them to the nested model's own.
// A prior on the nested model's coefficients would favour a large λ, which makes a nest's intercepts look uncorrelated.
import { cholesky, solveCholesky } from '../../../numerics/cholesky';
import { addScaled, dot, identity, rowOf, transpose } from '../../../numerics/matrix';
import { thinned } from '../../../numerics/statistics';
import { type Contrast, contrastsOf, informationOf, scalesOf } from './contrasts';
import { type ChoiceModel, placesOf } from './model';
import { occasionCount, range } from './occasions';
import { populationPriors } from './prior';
import { ShareOffsets } from './share-offsets';
import { nestsOverlap } from './utility';

/** In a larger block, which households cannot differ in, each coefficient is mapped on its own. */
const LARGEST_BLOCK = 40;
/** Roughly the multiplications spent on the information, which need not be exact. */
const INFORMATION_WORK = 4e6;
const DIFFERENCE_STEP = 1e-7;

/** Coefficients mix only with those that are as free, so that a common one stays common. A log has no scale. */
function blocksOf(model: ChoiceModel): number[][] {
  const freedom = (k: number): number =>
    2 * Number(model.coefficients[k].varies) + Number(model.coefficients[k].shifted && model.demographics.length > 0);
  const plain = placesOf(model, ({ sign }) => sign === 0);
  return range(0, 4)
    .map((level) => plain.filter((k) => freedom(k) === level))
    .flatMap((block) => (block.length > LARGEST_BLOCK ? block.map((k) => [k]) : [block]));
}

/** Overwrites each part with the whole's inverse times it, block by block. */
function divideBy(whole: Float64Array, parts: readonly Float64Array[], blocks: readonly number[][]): void {
  let first = 0;
  for (const { length } of blocks) {
    const blockIn = (matrix: Float64Array): Float64Array => matrix.subarray(first, first + length * length);
    // The ridge leaves alone whatever the occasions do not show.
    const ridged = blockIn(whole).map((value, at) => (at % (length + 1) === 0 ? value * (1 + 1e-6) + 1e-9 : value));
    const factor = cholesky(ridged, length);
    for (const part of parts.map(blockIn)) {
      if (factor) for (let i = 0; i < length; i++) solveCholesky(factor, rowOf(part, i, length));
      part.set(factor ? transpose(part, length, length) : part.fill(0));
    }
    first += length * length;
  }
}

/** The map is I + Σ (a contrast's λ − 1)·(its share of the information), in standardised units. */
export class LogitScale {
  /** The row and the column of each entry that may differ from the identity's. A column of −1 is an offset. */
  readonly entries: readonly (readonly [number, number])[];
  private readonly contrasts: readonly Contrast[];
  private readonly shares: readonly Float64Array[];
  private readonly offsets?: ShareOffsets;

  constructor(private readonly model: ChoiceModel) {
    const blocks = blocksOf(model);
    const { occasions, coefficients, utility } = model;
    const entries = blocks.flatMap((block) => block.flatMap((row) => block.map((column) => [row, column] as const)));
    this.contrasts = contrastsOf(model);
    const work = occasions.counts.length * (entries.length + coefficients.length * this.contrasts.length);
    const count = occasionCount(occasions);
    const some = thinned(range(0, count), Math.max(100, Math.floor((count * INFORMATION_WORK) / work)));
    const { whole, parts } = informationOf(model, this.contrasts, entries, some);
    const usual = populationPriors(model)
      .slice(coefficients.length)
      .map(({ mean }) => mean);
    scalesOf(utility, this.contrasts, usual).forEach((lambda, c) => {
      // A contrast's information grows as 1/λ², and the map is linear in λ where it should be so in log λ.
      addScaled(whole, lambda ** -3 - 1, parts[c]);
      parts[c] = parts[c].map((value) => value / lambda ** 3);
    });
    divideBy(whole, parts, blocks);
    this.shares = parts;
    const intercepts = range(utility.columns.length, coefficients.length);
    if (intercepts.length > 0 && nestsOverlap(utility)) this.offsets = new ShareOffsets(model);
    this.entries = [...entries, ...(this.offsets ? intercepts.map((row) => [row, -1] as const) : [])];
  }

  /** The entries of the map less the identity. */
  at(nesting: ArrayLike<number>): Float64Array {
    const { entries, shares, offsets } = this;
    const { utility, coefficients } = this.model;
    const values = new Float64Array(entries.length);
    const linear = values.subarray(0, shares[0].length);
    scalesOf(utility, this.contrasts, nesting).forEach((lambda, c) => addScaled(linear, lambda - 1, shares[c]));
    if (!offsets) return values;
    const first = utility.columns.length;
    const size = coefficients.length - first;
    const map = identity(size);
    for (let i = 0; i < linear.length; i++) {
      const row = entries[i][0] - first;
      const column = entries[i][1] - first;
      if (row >= 0 && column >= 0) map[row * size + column] += linear[i];
    }
    values.set(offsets.at(nesting, map), linear.length);
    return values;
  }

  /** Gives a function that overwrites a logit's coefficients with the nested model's. A difference has no `offset`. */
  mapAt(nesting: ArrayLike<number>): (tastes: Float64Array, offset: boolean) => void {
    const { entries } = this;
    const [values, before] = [this.at(nesting), new Float64Array(this.model.coefficients.length)];
    return (tastes, offset) => {
      before.set(tastes);
      for (let i = 0; i < values.length; i++)
        tastes[entries[i][0]] += values[i] * (entries[i][1] < 0 ? Number(offset) : before[entries[i][1]]);
    };
  }

  /** Carries slopes in the entries back to the nesting parameters, and adds them to `gradient`. */
  addSlopes(nesting: Float64Array, slopes: Float64Array, gradient: Float64Array): void {
    const byContrast = Float64Array.from(this.shares, (share) => dot(share, slopes));
    const valueAt = (point: Float64Array): number =>
      this.offsets ? dot(this.at(point), slopes) : dot(byContrast, scalesOf(this.model.utility, this.contrasts, point));
    const here = valueAt(nesting);
    nesting.forEach((value, i) => {
      gradient[i] += (valueAt(nesting.with(i, value + DIFFERENCE_STEP)) - here) / DIFFERENCE_STEP;
    });
  }
}

/** A plain logit needs none. */
export const logitScaleOf = (model: ChoiceModel): LogitScale | undefined =>
  model.nesting.length > 0 ? new LogitScale(model) : undefined;
