// A fit's draws as the tastes of the population that its respondents stand for.
import { countWithin } from '../../../../common/numbers';
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { sum, thinned } from '../../../../numerics/statistics';
import type { Draws } from '../../model/draws';
import { householdCount, range } from '../../model/occasions';
import type { Tastes } from '../../model/survey/tastes';
import type { ChoiceFit } from '../fitted';

/** Coefficients in all, which a result keeps for its what-ifs. */
const MOST_NUMBERS = 1e6;
const [FEWEST_DRAWS, MOST_DRAWS] = [120, 400];

/** The estimate, and then pairs of draws from the normal distribution of its error. */
function scattered({ rows }: Draws, stepsPerError: Float64Array, count: number, random: Random): Float32Array[] {
  const [estimate, ...others] = rows.map((row) => new Float64Array(row));
  const axes = others.map((row, axis) => row.map((value, i) => (value - estimate[i]) * stepsPerError[axis]));
  const draws = range(0, count >> 1).flatMap(() => {
    const error = new Float64Array(estimate.length);
    for (const axis of axes) addScaled(error, random.normal(), axis);
    return [1, -1].map((side) => new Float32Array(estimate.map((value, i) => value + side * error[i])));
  });
  return [new Float32Array(estimate), ...draws];
}

/** Each draw weighs the respondents anew, by the Bayesian bootstrap (Rubin 1981), as they are only a sample. */
export function respondentTastes(
  { model, estimates: { draws } }: Pick<ChoiceFit, 'model' | 'estimates'>,
  given: Float64Array | undefined,
  random: Random,
): Tastes {
  const size = model.coefficients.length;
  const members = draws.stride > 0 ? householdCount(model.occasions) : 1;
  const count = countWithin(MOST_NUMBERS / (members * size), FEWEST_DRAWS, MOST_DRAWS);
  const { stepsPerError } = draws;
  const rows = stepsPerError
    ? scattered(draws, stepsPerError, count, random)
    : thinned(draws.rows, count).map((row) => new Float32Array(row));
  const point = stepsPerError !== undefined;
  const base = members > 1 && given ? given : new Float64Array(members).fill(1);
  const weights = rows.map((_, draw) => {
    const own = point && draw === 0 ? base : base.map((weight) => -weight * Math.log(random.uniform()));
    const total = sum(own);
    return new Float32Array(own.map((weight) => weight / total));
  });
  return { size, draws: rows, weights, point, segments: [] };
}
