// Score tests of the terms that a survey's model leaves out. They use each respondent's own tastes, since tastes that
// differ would pass for bends and interactions in a pooled model.
import { chiSquareTail } from '../../../../numerics/distributions';
import { addScaled, dot } from '../../../../numerics/matrix';
import { sum, thinned } from '../../../../numerics/statistics';
import { range, startsOf } from '../../model/occasions';
import type { Ingredients } from '../../spec/build-model';
import { type FurtherTerm, furtherTerms } from '../../spec/survey/further-terms';
import type { PanelRows } from '../classes/likelihood';

const LEVEL = 0.001;
const MOST_TASKS = 6000;
const MOST_FOUND = 5;
/** A large survey shows up departures that move no share. These are of the chi-square, for each task. */
const LEAST_SIZE = { bend: 0.003, place: 0.003, interaction: 0.01 };

export interface Misfit extends FurtherTerm {
  /** The chi-square beyond its degrees of freedom, for each task. */
  readonly size: number;
}

/** Each row's chance, averaged over draws of every respondent's tastes. */
function chancesOf(rows: PanelRows, draws: readonly (readonly Float64Array[])[]): Float64Array {
  const { householdStarts, starts, profiles, profileOf, scales, size } = rows;
  const [chances, odds] = [0, 0].map(() => new Float64Array(profileOf.length));
  for (const draw of draws)
    draw.forEach((own, h) => {
      const scaled = own.map((value, k) => value * scales[k]);
      for (let t = householdStarts[h]; t < householdStarts[h + 1]; t++) {
        let total = 0;
        for (let row = starts[t]; row < starts[t + 1]; row++) {
          let utility = 0;
          for (let k = 0; k < size; k++) utility += scaled[k] * profiles[profileOf[row] * size + k];
          total += odds[row] = Math.exp(utility);
        }
        for (let row = starts[t]; row < starts[t + 1]; row++) chances[row] += odds[row] / (total * draws.length);
      }
    });
  return chances;
}

/** Adds to an orthonormal basis what is new in a vector, if anything. */
function extend(basis: Float64Array[], vector: Float64Array): boolean {
  const before = dot(vector, vector);
  for (const one of basis) addScaled(vector, -dot(one, vector), one);
  const after = dot(vector, vector);
  if (!(after > 1e-8 * before)) return false;
  basis.push(vector.map((value) => value / Math.sqrt(after)));
  return true;
}

/** The clearest first. Each is tested beside those before it, and keeps only the columns that the design can tell apart. */
export function findMisfits(
  given: Ingredients,
  rows: PanelRows,
  draws: readonly (readonly Float64Array[])[],
): Misfit[] {
  let open = furtherTerms(given);
  if (open.length === 0) return [];
  const { occasions, outside } = given.choices;
  const { starts, totals, counts, profiles, profileOf, size } = rows;
  const chances = chancesOf(rows, draws);
  const tasks = thinned(range(0, totals.length), MOST_TASKS);
  const firsts = startsOf(tasks.map((t) => starts[t + 1] - starts[t]));
  const used = Int32Array.from(tasks.flatMap((t) => range(starts[t], starts[t + 1])));
  const expected = Float64Array.from(
    tasks.flatMap((t) => range(starts[t], starts[t + 1]).map((row) => totals[t] * chances[row])),
  );
  const roots = expected.map(Math.sqrt);
  const residuals = expected.map((value, i) => (counts[used[i]] - value) / Math.max(roots[i], 1e-6));
  function weighted(at: (row: number) => number): Float64Array {
    const values = new Float64Array(used.length);
    for (let t = 0; t < tasks.length; t++) {
      let centre = 0;
      for (let i = firsts[t]; i < firsts[t + 1]; i++) centre += chances[used[i]] * (values[i] = at(used[i]));
      for (let i = firsts[t]; i < firsts[t + 1]; i++) values[i] = roots[i] * (values[i] - centre);
    }
    return values;
  }
  let basis: Float64Array[] = [];
  for (let k = 0; k < size; k++)
    extend(
      basis,
      weighted((row) => profiles[profileOf[row] * size + k]),
    );

  const answers = sum(tasks.map((t) => totals[t]));
  const found: Misfit[] = [];
  while (found.length < MOST_FOUND) {
    const tests = open.map((term) => {
      const wider = [...basis];
      const columns = term.columns.filter((column) =>
        extend(
          wider,
          weighted((row) => (occasions.alternatives[row] === outside ? 0 : column.at(row))),
        ),
      );
      const statistic = sum(wider.slice(basis.length).map((one) => dot(one, residuals) ** 2));
      const misfit = { ...term, columns, size: (statistic - columns.length) / answers };
      const rivals = open.filter(({ kind }) => kind === term.kind).length;
      const clear = misfit.size > LEAST_SIZE[term.kind] && chiSquareTail(statistic, columns.length) < LEVEL / rivals;
      return clear ? { term, misfit, wider } : undefined;
    });
    const best = tests
      .filter((test) => test !== undefined)
      .sort((a, b) => b.misfit.size - a.misfit.size)
      .at(0);
    if (!best) break;
    found.push(best.misfit);
    basis = best.wider;
    open = open.filter((term) => term !== best.term);
  }
  return found;
}
