import { drawsOf } from '../../../fitting/posterior/chains';
import { type DrawSummary, summarise } from '../model/draws';
import type { ChoiceModel } from '../model/model';
import { type ParameterLabel, populationNames } from '../model/population';
import type { ChoiceFit } from './fitted';

export type ChoiceParameter = ParameterLabel & DrawSummary & { readonly draws: Float64Array };

/** With the correlations. */
export function parametersOf({ model, estimates }: ChoiceFit): ChoiceParameter[] {
  return populationNames(model).map((described, i) => {
    const draws = drawsOf(estimates.described, i);
    return { ...described, ...summarise(estimates.draws, draws), draws };
  });
}

/** Parameters of one group share a picture. */
export function groupOf({ utility }: ChoiceModel, { role, of }: ParameterLabel): string {
  if (role === 'mean') return of[0] < utility.columns.length ? 'Terms' : 'Intercepts';
  return role === 'shift' ? 'Demographics' : role === 'sd' ? 'Spread of tastes' : 'Nests';
}
