// A fit sees each column centred and scaled, so that neither its prior nor its path depends on the data's units.
import { dot } from '../../../numerics/matrix';
import type { ChoiceModel } from './model';
import { occasionCount } from './occasions';
import { designOf } from './utility';

export interface Scaling {
  /** Of each coefficient's column; 1 for an intercept. */
  readonly scales: Float64Array;
  /** By column and coefficient: what is taken off the column in the rows that have that intercept. */
  readonly centres: readonly Float64Array[];
}

/** Intercepts can take up a column's level only if they are free to move wherever its coefficient does. */
function canCentre({ coefficients, utility, demographics }: ChoiceModel, column: number): boolean {
  const { varies, shifted } = coefficients[column];
  const intercepts = coefficients.slice(utility.columns.length);
  return (
    intercepts.length > 0 &&
    intercepts.every((one) => (one.varies || !varies) && (one.shifted || !shifted || demographics.length === 0))
  );
}

function addBySlot(
  alternatives: Int32Array,
  intercepts: Int32Array,
  values: Float64Array,
  sums: Float64Array,
  rows: Int32Array,
): void {
  for (let row = 0; row < values.length; row++) {
    const slot = intercepts[alternatives[row]] + 1;
    sums[slot] += values[row];
    rows[slot]++;
  }
}

/** Each alternative's mean, less that of the one without an intercept. */
function centresOf({ occasions, utility, coefficients }: ChoiceModel, values: Float64Array): Float64Array {
  const sums = new Float64Array(coefficients.length + 1);
  const rows = new Int32Array(sums.length);
  addBySlot(occasions.alternatives, Int32Array.from(utility.intercepts), values, sums, rows);
  const base = sums[0] / rows[0] || 0;
  return sums.map((sum, slot) => (rows[slot] > 0 ? sum / rows[slot] - base : 0)).slice(1);
}

/** Overwrites values with their distance from their occasion's mean, which is all that a choice depends on. */
export function withinOccasions(values: Float64Array, starts: Int32Array): Float64Array {
  for (let t = 0; t + 1 < starts.length; t++) {
    const start = starts[t];
    const end = starts[t + 1];
    const first = values[start];
    let sum = 0;
    // By way of the first, so that equal values come out as exactly 0.
    for (let row = start; row < end; row++) sum += values[row] - first;
    const mean = sum / (end - start);
    for (let row = start; row < end; row++) values[row] = values[row] - first - mean;
  }
  return values;
}

function lessCentres(
  { occasions, utility }: ChoiceModel,
  raw: Float64Array,
  centres: Float64Array,
  out: Float64Array,
): void {
  const { alternatives } = occasions;
  const byAlternative = Float64Array.from(utility.intercepts, (slot) => (slot >= 0 ? centres[slot] : 0));
  for (let row = 0; row < out.length; row++) out[row] = raw[row] - byAlternative[alternatives[row]];
}

/** `take` gets each column in turn, centred but not yet divided by its scale. They share one array. */
export function standardise(
  model: ChoiceModel,
  take?: (column: number, values: Float64Array, scale: number) => void,
): Scaling {
  const { occasions, utility, coefficients } = model;
  // bayesm's prior is stated in the data's units.
  const asGiven = model.prior === 'bayesm';
  const scales = new Float64Array(coefficients.length).fill(1);
  const values = new Float64Array(occasions.counts.length);
  const centres = designOf(occasions, utility).map((raw, column) => {
    const centre = !asGiven && canCentre(model, column) ? centresOf(model, raw) : new Float64Array(scales.length);
    lessCentres(model, raw, centre, values);
    withinOccasions(values, occasions.starts);
    if (!asGiven) scales[column] = Math.sqrt(dot(values, values) / (values.length - occasionCount(occasions))) || 1;
    take?.(column, values, scales[column]);
    return centre;
  });
  return { scales, centres };
}

/** Overwrites coefficients of the standardised columns with those of the data's own. The map is linear. */
export function toDataUnits({ scales, centres }: Scaling, tastes: Float64Array): Float64Array {
  for (let column = 0; column < centres.length; column++) {
    tastes[column] /= scales[column];
    for (let slot = centres.length; slot < scales.length; slot++)
      tastes[slot] -= tastes[column] * centres[column][slot];
  }
  return tastes;
}
