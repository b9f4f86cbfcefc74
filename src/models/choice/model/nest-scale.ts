// Choices within a nest identify coefficients divided by λ. The nest scale, a product of powers of the λs, allows for that.
import { sum } from '../../../numerics/statistics';
import { type ChoiceModel, shiftsOf } from './model';

/** Each λ's power in the nest scale: the share of all contrasts between alternatives that lie within its nests. */
export function nestScalePowers({ nesting, utility: { lambdas, memberships } }: ChoiceModel): number[] {
  const powers = nesting.map(() => 0);
  lambdas.forEach((parameter, nest) => {
    const size = sum(memberships.map((places) => Number(places.some((place) => place.nest === nest)) / places.length));
    if (parameter >= 0) powers[parameter] += Math.max(0, size - 1) / (memberships.length - 1);
  });
  return powers;
}

function differsWithinNests(
  { occasions: { starts, alternatives }, utility }: ChoiceModel,
  values: Float64Array,
): boolean {
  for (let t = 0; t + 1 < starts.length; t++) {
    const seen = new Map<number, number>();
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      const [{ nest }] = utility.memberships[alternatives[row]];
      if (utility.lambdas[nest] < 0) continue;
      if ((seen.get(nest) ?? values[row]) !== values[row]) return true;
      seen.set(nest, values[row]);
    }
  }
  return false;
}

/** Whether each population parameter is on that scale. Spillovers act between nests, and a log has no scale. */
export function scaledByLambda(model: ChoiceModel): boolean[] {
  const { coefficients, nesting, utility, occasions } = model;
  const own = coefficients.map(({ sign }, k) => {
    const column = utility.columns.at(k);
    if (nesting.length === 0 || sign !== 0 || column?.spillover) return false;
    return !column || differsWithinNests(model, occasions.values[column.attribute]);
  });
  return [...own, ...nesting.map(() => false), ...shiftsOf(model).map(({ coefficient }) => own[coefficient])];
}
