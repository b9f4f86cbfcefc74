// A respondent's weight says how many people they stand for, and not that they answered more often.
import { usableTerms } from '../../../../language/usable-terms';
import { mean, standardDeviation } from '../../../../numerics/statistics';
import { FEWEST_CLUSTERS } from '../../model/model';
import { householdCount } from '../../model/occasions';
import type { Ingredients } from '../build-model';
import { firstRowOf } from '../read-choices';
import { isSurveySpec } from './terms';

/** Errors that treat a respondent's tasks as independent leave out the sampling of respondents. */
function clustered(given: Ingredients): Ingredients {
  const { settings, choices } = given;
  const { estimate } = settings;
  if (estimate.values.errors || !choices.households || choices.households.length < FEWEST_CLUSTERS) return given;
  return {
    ...given,
    settings: { ...settings, estimate: { ...estimate, values: { ...estimate.values, errors: 'clustered' } } },
  };
}

/**
 * Maximum likelihood keeps the weights in its counts, with a mean of 1. Where tastes differ, each respondent counts once, and
 * the weight becomes a demographic: else all would be shrunk towards the unweighted mean.
 */
export function withRespondentWeights(given: Ingredients): { ingredients: Ingredients; weights?: Float64Array } {
  const { choices, settings, demographics, hierarchical } = given;
  const { occasions, rows, weights: byRow } = choices;
  const { starts, householdStarts } = occasions;
  const term = settings.data.values.weight;
  const unweighted = { ingredients: isSurveySpec(settings, choices) ? clustered(given) : given };
  if (!byRow || !term || !choices.households) return unweighted;
  const own = new Float64Array(householdCount(occasions)).map((_, h) => byRow[firstRowOf(choices, h)]);
  const rowsOf = <T extends Int32Array | Float64Array>(all: T, h: number): T =>
    all.subarray(starts[householdStarts[h]], starts[householdStarts[h + 1]]) as T;
  if (own.some((weight, h) => rowsOf(rows, h).some((row) => row >= 0 && byRow[row] !== weight))) return unweighted;

  const average = mean(own);
  const weights = own.map((weight) => weight / average);
  const counts = occasions.counts.slice();
  own.forEach((weight, h) =>
    rowsOf(counts, h).set(rowsOf(counts, h).map((count) => count / (hierarchical ? weight : average))),
  );
  const spread = standardDeviation(weights);
  const shift = { name: term.name, values: weights.map((weight) => (weight - 1) / spread), spread: spread * average };
  const candidates = [...demographics, shift].map(({ values }) => ({ term, values }));
  const options = { role: 'weight', intercept: true, remedy: 'drop', report: () => undefined } as const;
  const adds = hierarchical && spread > 1e-9 && usableTerms(candidates, options).length === candidates.length;
  const ingredients = {
    ...given,
    choices: { ...choices, occasions: { ...occasions, counts } },
    demographics: adds ? [...demographics, shift] : demographics,
  };
  return spread > 1e-9 ? { ingredients: clustered(ingredients), weights } : { ingredients: clustered(ingredients) };
}
