// A survey with only some of its respondents.
import { picked } from '../../../../common/arrays';
import { mean } from '../../../../numerics/statistics';
import { occasionsOf, someOccasions } from '../../model/occasions';
import type { PreparedChoice } from '../../spec/prepare';

export function withRespondents(prepared: PreparedChoice, kept: readonly number[]): PreparedChoice {
  const { ingredients, survey, traits } = prepared;
  const { choices, read, demographics } = ingredients;
  const {
    values: [places],
    ...occasions
  } = someOccasions(
    { ...choices.occasions, values: [Float64Array.from(choices.rows, (_, row) => row)] },
    kept.map((h) => occasionsOf(choices.occasions, h)),
  );
  const inRows = (values: Float64Array): Float64Array => picked(values, places);
  const centred = (values: Float64Array): Float64Array => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  };
  return {
    ...prepared,
    traits: traits.map((trait) => ({ ...trait, values: picked(trait.values, kept) })),
    survey: survey && { ...survey, weights: survey.weights && picked(survey.weights, kept) },
    ingredients: {
      ...ingredients,
      choices: {
        ...choices,
        occasions: { ...occasions, values: [] },
        rows: Int32Array.from(places, (row) => choices.rows[row]),
        signs: choices.signs && inRows(choices.signs),
        households: choices.households && kept.map((h) => choices.households?.[h] ?? ''),
      },
      read: {
        ...read,
        values: read.values.map(inRows),
        inputs: read.inputs.map((input) => ({ ...input, values: inRows(input.values) })),
      },
      demographics: demographics.map((one) => ({ ...one, values: centred(picked(one.values, kept)) })),
    },
  };
}
