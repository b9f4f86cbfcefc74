// What a fit knows of each household's tastes, in one form for both methods.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../numerics/distributions';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { type ChoiceModel, shiftsOf } from './model';
import { householdCount } from './occasions';

export interface Uncertainty {
  /**
   * Absent for posterior draws. With maximum likelihood, the first draw is the estimate, and each other is a tiny step
   * along an axis of its error; these are the number of such steps in one standard error.
   */
  readonly stepsPerError?: Float64Array;
}

export interface Draws extends Uncertainty {
  /** Each has the nesting parameters, and then each household's coefficients in the data's units. */
  readonly rows: readonly (Float64Array | Float32Array)[];
  readonly nesting: number;
  /** The distance between two households' coefficients: 0 if all have the same, which are then given once. */
  readonly stride: number;
}

export function layoutOf(model: ChoiceModel): Pick<Draws, 'nesting' | 'stride'> & { width: number } {
  const { coefficients, nesting, occasions } = model;
  const stride = coefficients.some(({ varies }) => varies) || shiftsOf(model).length > 0 ? coefficients.length : 0;
  return {
    nesting: nesting.length,
    stride,
    width: nesting.length + (stride * householdCount(occasions) || coefficients.length),
  };
}

export function drawsFor(draws: Draws, households: readonly number[]): Draws {
  const { nesting, stride } = draws;
  if (stride === 0) return draws;
  const rows = draws.rows.map((all) => {
    const row = all.slice(0, nesting + stride * households.length);
    households.forEach((h, i) =>
      row.set(all.subarray(nesting + h * stride, nesting + (h + 1) * stride), nesting + i * stride),
    );
    return row;
  });
  return { ...draws, rows };
}

export interface DrawSummary extends Interval {
  readonly sd: number;
}

/** Of a quantity that is given for each draw. With maximum likelihood, this is the delta method. */
export function summarise({ stepsPerError }: Uncertainty, values: Float64Array): DrawSummary {
  if (!stepsPerError) return { ...intervalOf(values), sd: standardDeviation(values) };
  const [estimate] = values;
  const sd = Math.sqrt(
    stepsPerError.reduce((sum, steps, axis) => sum + (steps * (values[axis + 1] - estimate)) ** 2, 0),
  );
  return { estimate, sd, lower: estimate - Z_90 * sd, upper: estimate + Z_90 * sd };
}

/**
 * The ratios that a test would not reject (Fieller 1954). Unlike the delta method's, the interval reaches far out on one
 * side where the denominator is uncertain. If that may be 0, it has no ends.
 */
function fieller(
  stepsPerError: Float64Array,
  above: Float64Array,
  below: Float64Array,
): Omit<Interval, 'estimate'> | undefined {
  const ratio = above[0] / below[0];
  // The 90% margins of above − ratio·below and of below, each over below: their squares and their product.
  let [gaps, both, spreads] = [0, 0, 0];
  stepsPerError.forEach((steps, axis) => {
    const spread = (Z_90 * steps * (below[axis + 1] - below[0])) / below[0];
    const gap = (Z_90 * steps * (above[axis + 1] - above[0])) / below[0] - ratio * spread;
    [gaps, both, spreads] = [gaps + gap * gap, both + gap * spread, spreads + spread * spread];
  });
  if (!(spreads < 1)) return undefined;
  const root = Math.sqrt(both * both + gaps * (1 - spreads));
  return { lower: ratio - (both + root) / (1 - spreads), upper: ratio - (both - root) / (1 - spreads) };
}

/** The estimate is the ratio of the two means: a denominator near 0 leaves the ratio itself without a mean. */
export function summariseRatio(uncertainty: Uncertainty, above: Float64Array, below: Float64Array): DrawSummary {
  const found = summarise(
    uncertainty,
    above.map((value, i) => value / below[i]),
  );
  const { stepsPerError } = uncertainty;
  return {
    ...found,
    ...(stepsPerError ? fieller(stepsPerError, above, below) : { estimate: mean(above) / mean(below) }),
  };
}

/** With an interval that also spans another model's. */
export function spanning<T extends Interval>(own: T, other?: Interval): T {
  if (!other || Number.isNaN(other.lower + other.upper)) return own;
  return { ...own, lower: Math.min(own.lower, other.lower), upper: Math.max(own.upper, other.upper) };
}

export const isClear = ({ lower, upper }: Interval): boolean => lower > 0 || upper < 0;
