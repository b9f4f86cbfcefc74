// Finds the terms of a regression that the data cannot tell from a constant or from each other.
import { error, warning, type Problem } from '../common/problem';
import { listed, quoted } from '../common/words';
import type { Term } from './value-types';

export interface Regressor {
  readonly term: Term;
  readonly values: Float64Array;
}

export interface UsableOptions {
  /** What the terms are to the user: "control", "instrument". */
  readonly role: string;
  /** Whether the model has a constant of its own. */
  readonly intercept: boolean;
  /** `drop` leaves such a term out with a warning, which suits controls. `refuse` makes it an error. */
  readonly remedy: 'drop' | 'refuse';
  report(problem: Problem): void;
}

/** The share of a term's length that the earlier ones must leave unexplained. Data saved to six digits leave 1e-6. */
const TOLERANCE = 1e-5;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < a.length; row++) sum += a[row] * b[row];
  return sum;
}

/** Keeps the earlier of any terms that are collinear. Rows with a blank in any term are not looked at. */
export function usableTerms<T extends Regressor>(all: readonly T[], options: UsableOptions): T[] {
  const { role, intercept, remedy } = options;
  const complete = all[0]?.values.map((_, row) => Number(all.every(({ values }) => !Number.isNaN(values[row]))));
  const kept: T[] = [];
  /** Orthonormal, each with its make-up from the kept terms (scaled to length 1). */
  const basis: { vector: Float64Array; weights: number[] }[] = [];

  function leaveOut({ term }: T, code: string, fault: string): void {
    const text = `The ${role} ${quoted(term.label)} ${fault}`;
    const where = { span: term.span };
    options.report(
      remedy === 'drop'
        ? warning(code, `${text}, so it is left out.`, where)
        : error(code, `${text}, so its effect cannot be found. Remove it.`, where),
    );
  }

  for (const regressor of all) {
    const values = regressor.values.filter((_, row) => complete[row] === 1);
    const centre = intercept ? values.reduce((sum, value) => sum + value, 0) / values.length : 0;
    if (values.every((value) => Math.abs(value - centre) <= 1e-12 * Math.abs(centre))) {
      leaveOut(
        regressor,
        'constant-column',
        values.length > 0 ? `is always ${values[0]}` : 'has no row without a blank',
      );
      continue;
    }
    const centred = values.map((value) => value - centre);
    const size = Math.sqrt(dot(centred, centred));
    const rest = centred.map((value) => value / size);
    const weights = kept.map(() => 0);
    for (const { vector, weights: parts } of basis) {
      const overlap = dot(rest, vector);
      for (let row = 0; row < rest.length; row++) rest[row] -= overlap * vector[row];
      parts.forEach((part, index) => (weights[index] += overlap * part));
    }
    const left = Math.sqrt(dot(rest, rest));
    if (left > TOLERANCE) {
      basis.push({
        vector: rest.map((value) => value / left),
        weights: [...weights.map((weight) => -weight / left), 1 / left],
      });
      kept.push(regressor);
      continue;
    }
    const others = kept
      .filter((_, index) => Math.abs(weights[index]) > 100 * TOLERANCE)
      .map(({ term }) => quoted(term.label));
    leaveOut(
      regressor,
      'collinear-columns',
      `${others.length > 1 ? 'is a combination of' : 'only repeats'} ${listed(others, { most: 12 })}`,
    );
  }
  return kept;
}
