// The search for a maximum of the likelihood, where all households are alike.
import { minimise, type Minimum, type Objective } from '../../../optimisation/bfgs';
import { minimiseFromScores } from '../../../optimisation/score-bfgs';
import type { Task } from '../../../fitting/kind';
import { likelihoodOf, type LogitLikelihood } from '../model/likelihood';
import { type ChoiceModel, populationSize } from '../model/model';
import { choicesByAlternative } from '../model/occasions';

export type LocalMaximum = Pick<Minimum, 'point' | 'value' | 'status'>;

/** Two searches whose log likelihoods are this close have found the same maximum. */
export const SAME_MAXIMUM = 1e-3;

/** Minus the log likelihood. It caches its last point, at which the next stage of a search starts. */
export function objectiveOf(likelihood: LogitLikelihood): Objective {
  const [last, slopes] = [0, 0].map(() => new Float64Array(populationSize(likelihood.model)).fill(NaN));
  let value = NaN;
  return (population, gradient) => {
    if (population.some((one, i) => one !== last[i])) value = likelihood.pooled(population, slopes);
    last.set(population);
    for (let i = 0; i < gradient.length; i++) gradient[i] = -slopes[i];
    return -value;
  };
}

/** No term has an effect, and the intercepts give the observed shares. */
function plainStart(model: ChoiceModel): Float64Array {
  const { intercepts } = model.utility;
  const start = new Float64Array(populationSize(model));
  const logs = choicesByAlternative(model.occasions, intercepts.length).map((count) => Math.log(count + 0.5));
  const base = logs[intercepts.indexOf(-1)];
  intercepts.forEach((place, one) => place >= 0 && (start[place] = logs[one] - base));
  return start;
}

/**
 * Without the value of a `known` maximum, it starts from the logit. With one, it starts from random nesting parameters, and ends
 * early if it levels off at the same height.
 */
export const findMaximum: Task<ChoiceModel, number | null, LocalMaximum> = {
  name: 'choice.climb',
  run(model, known, random) {
    const likelihood = likelihoodOf(model);
    const objective = objectiveOf(likelihood);
    const start = plainStart(model);
    const size = start.length;
    if (known !== null)
      start.set(
        model.nesting.map(() => random.normal() - 0.7),
        model.coefficients.length,
      );
    const options = { tolerance: 1e-10, maxStep: 2, maxIterations: 300 + 20 * size };
    const products = (): Float64Array | undefined =>
      likelihood.offsets.length < 3 * size ? undefined : likelihood.scoreProducts();
    const tolerance = known === null ? options.tolerance : 1e-4;
    let maximum = minimiseFromScores(objective, products, start, { ...options, tolerance });
    if (known !== null && !(maximum.value >= known && maximum.value < known + SAME_MAXIMUM))
      maximum = minimise(objective, maximum.point, { ...options, inverseHessian: maximum.inverseHessian });
    return { point: maximum.point, value: maximum.value, status: maximum.status };
  },
};
