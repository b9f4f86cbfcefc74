// What the choices can and cannot say about each coefficient, before any fit.
import { dot } from '../../../numerics/matrix';
import type { ChoiceModel } from '../model/model';
import { range } from '../model/occasions';
import { withinOccasions } from '../model/scaling';
import { designOf } from '../model/utility';

/** The share of a column's sum of squares that earlier ones must leave unexplained. Six digits of data leave 1e-12. */
const TOLERANCE = 1e-10;

export interface Dependence {
  readonly coefficient: number;
  /** Those that it is a combination of. None, if it never differs between the alternatives of an occasion. */
  readonly on: readonly number[];
}

/** The cross products of all columns, intercepts included, as distances from their occasions' means. */
function crossProducts({ occasions, utility, coefficients }: ChoiceModel): Float64Array {
  const { starts, alternatives } = occasions;
  const size = coefficients.length;
  const products = new Float64Array(size * size);
  const design = designOf(occasions, utility).map((values) => {
    const within = withinOccasions(values.slice(), starts);
    // A sum over a nest may differ by rounding alone.
    return dot(within, within) > 1e-24 * dot(values, values) ? within : within.fill(0);
  });
  design.forEach((values, a) => {
    for (let b = 0; b <= a; b++) products[a * size + b] = products[b * size + a] = dot(values, design[b]);
    for (let row = 0; row < values.length && size > design.length; row++) {
      const b = utility.intercepts[alternatives[row]];
      if (b >= 0) products[b * size + a] = products[a * size + b] += values[row];
    }
  });
  for (let t = 0; t + 1 < starts.length && size > design.length; t++) {
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      const a = utility.intercepts[alternatives[row]];
      for (let other = starts[t]; other < starts[t + 1] && a >= 0; other++) {
        const b = utility.intercepts[alternatives[other]];
        if (b >= 0) products[a * size + b] += Number(row === other) - 1 / (starts[t + 1] - starts[t]);
      }
    }
  }
  return products;
}

/** Intercepts are kept before columns, and earlier columns before later ones. */
export function dependences(model: ChoiceModel): Dependence[] {
  const size = model.coefficients.length;
  const columns = model.utility.columns.length;
  const products = crossProducts(model);
  const norms = range(0, size).map((k) => Math.sqrt(products[k * size + k]));
  const cosine = (a: number, b: number): number => products[a * size + b] / (norms[a] * norms[b]);
  const kept: number[] = [];
  const found: Dependence[] = [];
  /** The Cholesky factor of the kept columns' cosines, row by row. */
  const factor: number[][] = [];
  for (const coefficient of [...range(columns, size), ...range(0, columns)]) {
    if (!(norms[coefficient] > 0)) {
      found.push({ coefficient, on: [] });
      continue;
    }
    const row: number[] = [];
    kept.forEach((other, i) =>
      row.push(row.reduce((rest, value, j) => rest - value * factor[i][j], cosine(coefficient, other)) / factor[i][i]),
    );
    const left = row.reduce((rest, value) => rest - value * value, 1);
    if (left > TOLERANCE) {
      kept.push(coefficient);
      factor.push([...row, Math.sqrt(left)]);
      continue;
    }
    for (let i = row.length - 1; i >= 0; i--) {
      row[i] /= factor[i][i];
      for (let j = 0; j < i; j++) row[j] -= factor[i][j] * row[i];
    }
    found.push({ coefficient, on: kept.filter((_, i) => Math.abs(row[i]) > 1e-3) });
  }
  return found;
}

interface Separation {
  /** Whether the chosen alternative never has less of it than another, or never more. */
  readonly side: 'highest' | 'lowest';
  /** Whether it never ties, either. */
  readonly complete: boolean;
}

/** Complete or quasi-complete separation, under which the likelihood rises without bound in the column's coefficient. */
export function separation(
  { starts, counts }: ChoiceModel['occasions'],
  valueAt: (row: number) => number,
): Separation | undefined {
  let [highest, lowest, complete, varies] = [true, true, true, false];
  for (let t = 0; t + 1 < starts.length && (highest || lowest); t++) {
    let [low, high] = [Infinity, -Infinity];
    for (let row = starts[t]; row < starts[t + 1]; row++)
      [low, high] = [Math.min(low, valueAt(row)), Math.max(high, valueAt(row))];
    varies ||= high > low;
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      if (counts[row] === 0) continue;
      highest &&= valueAt(row) === high;
      lowest &&= valueAt(row) === low;
      for (let other = starts[t]; other < starts[t + 1] && complete; other++)
        complete = other === row || valueAt(other) !== valueAt(row);
    }
  }
  return varies && highest !== lowest ? { side: highest ? 'highest' : 'lowest', complete } : undefined;
}
