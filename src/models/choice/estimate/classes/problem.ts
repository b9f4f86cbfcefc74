import { buildModel } from '../../spec/build-model';
import type { PreparedChoice } from '../../spec/prepare';
import { panelRows } from './likelihood';
import type { ClassProblem } from './mixture';

/** Within a class the model is a logit, with any spillovers. Classes differ in whatever households would. */
export function classProblem({ ingredients, form, survey }: PreparedChoice): ClassProblem {
  const model = buildModel({ ...ingredients, hierarchical: true }, form);
  return { rows: panelRows(model, survey?.weights, !ingredients.hierarchical), coefficients: model.coefficients };
}
