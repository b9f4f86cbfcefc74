// The parameters as a user reads them: in the data's units, and for the population of households.
import { identity, multiply, multiplyTransposed, rowOf, transpose } from '../../../numerics/matrix';
import type { Covariance } from './covariance';
import type { LogitLikelihood } from './likelihood';
import { type ChoiceModel, placesOf, shiftsOf } from './model';
import { toDataUnits } from './scaling';
import { lambdaOf, logAllocations } from './utility';

type ParameterRole = 'mean' | 'shift' | 'lambda' | 'allocation' | 'sd' | 'correlation';

export interface ParameterLabel {
  readonly name: string;
  readonly role: ParameterRole;
  /** The coefficients that it is about. */
  readonly of: readonly number[];
}

function pairsOf(places: readonly number[]): number[][] {
  const pairs = [];
  for (let i = 1; i < places.length; i++) for (let j = 0; j < i; j++) pairs.push([places[j], places[i]]);
  return pairs;
}

/** What `describePopulation` gives, in its order. The correlations come last. */
export function populationNames(model: ChoiceModel): ParameterLabel[] {
  const { coefficients, utility, nesting, nests } = model;
  const varying = placesOf(model, ({ varies }) => varies);
  const named = (role: ParameterRole, name: string, ...of: number[]): ParameterLabel => ({ name, role, of });
  return [
    ...coefficients.map(({ name }, k) => named('mean', name, k)),
    ...shiftsOf(model).map(({ coefficient: k, demographic }) =>
      named('shift', `${coefficients[k].name} * ${demographic.name}`, k),
    ),
    ...nesting.slice(0, Math.max(...utility.lambdas) + 1).map((name) => named('lambda', name)),
    ...utility.memberships.flatMap((places, j) =>
      places.length > 1
        ? places.map(({ nest }) => named('allocation', `allocation[${utility.alternatives[j]}, ${nests[nest]}]`))
        : [],
    ),
    ...varying.map((k) => named('sd', `sd[${coefficients[k].name}]`, k)),
    ...pairsOf(varying).map((pair) => named('correlation', pair.map((k) => coefficients[k].name).join(', '), ...pair)),
  ];
}

/** The covariance of the standardised coefficients among households with average demographics, whose means are given. */
function covarianceOf(
  model: ChoiceModel,
  varying: readonly number[],
  means: Float64Array,
  normal: Float64Array,
): Float64Array {
  const size = means.length;
  const out = new Float64Array(size * size);
  varying.forEach((a, i) =>
    varying.forEach((b, j) => {
      const [first, second] = [model.coefficients[a].sign, model.coefficients[b].sign];
      const own = normal[i * varying.length + j];
      out[a * size + b] = (first ? means[a] : 1) * (second ? means[b] : 1) * (first && second ? Math.expm1(own) : own);
    }),
  );
  return out;
}

/** Means and spreads are those of households with average demographics, and a shift is the slope of that mean. */
export function describePopulation(
  likelihood: Pick<LogitLikelihood, 'model' | 'scaling' | 'shifts' | 'width' | 'logitScale'>,
  population: Float64Array,
  covariance?: Covariance,
): number[] {
  const { model, scaling, shifts } = likelihood;
  const { coefficients, utility } = model;
  const size = coefficients.length;
  const varying = placesOf(model, ({ varies }) => varies);
  const count = varying.length;
  const factor = covariance?.factor ?? new Float64Array(0);
  const normal = multiplyTransposed(factor, factor, count, count, count);
  const nesting = population.subarray(size, likelihood.width);
  const toNested = likelihood.logitScale?.mapAt(nesting);
  const asRead = (tastes: Float64Array, offset = false): Float64Array => {
    toNested?.(tastes, offset);
    return toDataUnits(scaling, tastes);
  };
  const means = Float64Array.from(coefficients, ({ sign, varies }, k) =>
    sign ? sign * Math.exp(population[k] + (varies ? normal[varying.indexOf(k) * (count + 1)] / 2 : 0)) : population[k],
  );

  const slopes = model.demographics.map(() => new Float64Array(size));
  for (const { coefficient: k, demographic, parameter } of shifts)
    slopes[model.demographics.indexOf(demographic)][k] =
      (population[parameter] * (coefficients[k].sign ? means[k] : 1)) / demographic.spread;
  slopes.forEach((slope) => asRead(slope));

  // A·Σ·A′, for the linear map A to the data's units.
  const standard = covarianceOf(model, varying, means, normal);
  const map = identity(size);
  for (let k = 0; k < size && count > 0; k++) asRead(rowOf(map, k, size));
  const spread = multiply(transpose(map, size, size), multiply(standard, map, size, size, size), size, size, size);
  const sd = (k: number): number => Math.sqrt(spread[k * size + k]);

  return [
    ...asRead(means, true),
    ...shifts.map(({ coefficient, demographic }) => slopes[model.demographics.indexOf(demographic)][coefficient]),
    ...nesting.subarray(0, Math.max(...utility.lambdas) + 1).map(lambdaOf),
    ...utility.memberships.flatMap((places) =>
      places.length > 1 ? logAllocations(places, nesting).map(Math.exp) : [],
    ),
    ...varying.map(sd),
    ...pairsOf(varying).map(([a, b]) => spread[a * size + b] / (sd(a) * sd(b))),
  ];
}
