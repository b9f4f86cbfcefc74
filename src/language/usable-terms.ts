// Finds the terms of a regression that the data cannot tell from a constant or from each other.
import { picked } from '../common/arrays';
import { error, warning, type Problem } from '../common/problem';
import { listed, quoted } from '../common/words';
import { addScaled, dot } from '../numerics/matrix';
import { sum } from '../numerics/statistics';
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

/** Scales a vector to length 1, and gives the length that it had. */
function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  for (let row = 0; row < vector.length; row++) vector[row] /= length;
  return length;
}

/** Keeps the earlier of any terms that are collinear. Rows with a blank in any term are not looked at. */
export function usableTerms<T extends Regressor>(all: readonly T[], options: UsableOptions): T[] {
  const { role, intercept, remedy } = options;
  const complete: number[] = [];
  for (let row = 0; row < (all[0]?.values.length ?? 0); row++)
    if (all.every(({ values }) => !Number.isNaN(values[row]))) complete.push(row);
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
    const values = picked(regressor.values, complete);
    const centre = intercept ? sum(values) / values.length : 0;
    if (values.every((value) => Math.abs(value - centre) <= 1e-12 * Math.abs(centre))) {
      leaveOut(
        regressor,
        'constant-column',
        values.length > 0 ? `is always ${values[0]}` : 'has no row without a blank',
      );
      continue;
    }
    const rest = values;
    for (let row = 0; row < rest.length; row++) rest[row] -= centre;
    normalise(rest);
    const weights = kept.map(() => 0);
    for (const { vector, weights: parts } of basis) {
      const overlap = dot(rest, vector);
      addScaled(rest, -overlap, vector);
      parts.forEach((part, index) => (weights[index] += overlap * part));
    }
    const left = normalise(rest);
    if (left > TOLERANCE) {
      basis.push({
        vector: rest,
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
