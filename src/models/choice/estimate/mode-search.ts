// The search for a peak of the likelihood, where all households are alike.
import { cholesky, inverseFromCholesky } from '../../../numerics/cholesky';
import { type Minimum, minimise, type MinimiseOptions, type Objective } from '../../../optimisation/bfgs';
import type { Task } from '../../kind';
import { type Likelihood, likelihoodOf } from '../model/likelihood';
import { type Model, populationSize } from '../model/model';
import { choicesByAlternative } from '../model/occasions';

export type Peak = Pick<Minimum, 'point' | 'value' | 'status'>;

/** Two searches whose log likelihoods are this close have found the same peak. */
export const SAME_PEAK = 1e-3;
/** In standardised units. It keeps the steps short in a direction that no score shows yet. */
const RIDGE = 1;

/** It remembers its last point, which is where the next stage of a search starts. */
export function objectiveOf(likelihood: Likelihood): Objective {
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
function plainStart(model: Model): Float64Array {
  const { intercepts } = model.utility;
  const start = new Float64Array(populationSize(model));
  const logs = choicesByAlternative(model.occasions, intercepts.length).map((count) => Math.log(count + 0.5));
  const base = logs[intercepts.indexOf(-1)];
  intercepts.forEach((place, one) => place >= 0 && (start[place] = logs[one] - base));
  return start;
}

/** At the last point evaluated, from the spread of the scores (Berndt, Hall, Hall and Hausman 1974). */
function inverseCurvature(likelihood: Likelihood, size: number): Float64Array | undefined {
  if (likelihood.offsets.length < 3 * size) return undefined;
  const spread = likelihood.scoreSpread();
  for (let i = 0; i < size; i++) spread[i * (size + 1)] += RIDGE;
  const factor = cholesky(spread, size);
  return factor && inverseFromCholesky(factor, size);
}

/**
 * Without a `known` peak's value, it starts from the logit. With one, it starts from random nesting parameters, and ends
 * early if it levels off at the same height.
 */
export const climb: Task<Model, number | null, Peak> = {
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
    const maxIterations = 300 + 20 * size;
    const onwards = (from: Pick<Minimum, 'point'>, options: MinimiseOptions): Minimum =>
      minimise(objective, from.point, { tolerance: 1e-10, maxStep: 2, maxIterations, ...options });
    const afresh = (from: Pick<Minimum, 'point'>, options: MinimiseOptions): Minimum =>
      onwards(from, { inverseHessian: inverseCurvature(likelihood, size), ...options });
    objective(start, new Float64Array(size));
    // The curvature changes fast at first, so it is measured anew.
    const near = afresh(afresh({ point: start }, { maxIterations: 2 }), { maxIterations: 2 });
    let peak = afresh(near, known === null ? {} : { tolerance: 1e-4 });
    if (known !== null && !(peak.value >= known && peak.value < known + SAME_PEAK))
      peak = onwards(peak, { inverseHessian: peak.inverseHessian });
    return { point: peak.point, value: peak.value, status: peak.status };
  },
};
