import { drawsOf } from '../../chains';
import { summarise, type Summary } from '../model/draws';
import type { Outcome } from './fit';
import type { Model } from '../model/model';
import { type Described, populationNames } from '../model/population';

export type Parameter = Described & Summary & { readonly draws: Float64Array };

/** With the correlations. */
export function parametersOf({ model, estimates }: Outcome): Parameter[] {
  return populationNames(model).map((described, i) => {
    const draws = drawsOf(estimates.described, i);
    return { ...described, ...summarise(estimates.draws, draws), draws };
  });
}

/** Parameters of one group share a picture. */
export function groupOf({ utility }: Model, { role, of }: Described): string {
  if (role === 'mean') return of[0] < utility.columns.length ? 'Terms' : 'Intercepts';
  return role === 'shift' ? 'Demographics' : role === 'sd' ? 'Spread of tastes' : 'Nests';
}
