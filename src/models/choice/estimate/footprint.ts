import { mostDraws } from '../../../fitting/posterior/chains';
import type { Footprint } from '../../../fitting/kind';
import { layoutOf } from '../model/draws';
import { placesOf, widthOf } from '../model/model';
import { householdCount } from '../model/occasions';
import { populationNames } from '../model/population';
import { buildModel } from '../spec/build-model';
import type { PreparedChoice } from '../spec/prepare';
import { detailsKept } from './sample';

export function footprint({ ingredients, form, benchmarks }: PreparedChoice): Footprint {
  const settings = ingredients.settings.estimate.values;
  const model = buildModel(ingredients, form);
  const sampled = settings.method === 'bayes';
  const parameters = populationNames(model).length;
  const { width } = layoutOf(model);
  const draws = sampled ? mostDraws(settings) * parameters + detailsKept(model) * width : (parameters + 1) * width;
  const rows = model.occasions.counts.length * (model.utility.columns.length + 4);
  const quadratics = householdCount(model.occasions) * placesOf(model, ({ varies }) => varies).length * widthOf(model);
  // Draws are also in tables; a chain's state goes to and fro; rows are held as read, standardised and in two precisions.
  return {
    result: 8 * (1 + benchmarks.length) * (2 * draws + (sampled ? 4 * settings.chains * quadratics : 0)),
    thread: 8 * (5 * rows + 10 * quadratics),
    advice: 'Use fewer draws or chains, list some terms under common, or keep a sample of the households with where.',
  };
}
