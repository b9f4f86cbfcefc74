// The occasions as predictions need them: with the inputs that their attributes are made from.
import { type Attribute, type Input, inputsOf } from './attributes';
import { occasionCount, type Occasions, someOccasions, weightOf } from './occasions';
import type { Utility } from './utility';

export interface ChoiceMarket {
  readonly occasions: Occasions;
  readonly utility: Utility;
  readonly attributes: readonly Attribute[];
  readonly inputs: readonly Input[];
  readonly price?: string;
}

export const weightsOf = ({ occasions }: ChoiceMarket): Float64Array =>
  new Float64Array(occasionCount(occasions)).map((_, t) => weightOf(occasions, t));

/** Only these occasions, which are listed for each new household. */
export function subsetOf(market: ChoiceMarket, households: readonly (readonly number[])[]): ChoiceMarket {
  const { attributes, inputs } = market;
  const { values, ...rest } = someOccasions(
    { ...market.occasions, values: [...market.occasions.values, ...inputs.map((input) => input.values)] },
    households,
  );
  return {
    ...market,
    occasions: { ...rest, values: values.slice(0, attributes.length) },
    inputs: inputs.map((input, i) => ({ ...input, values: values[attributes.length + i] })),
  };
}

/** The columns and stocks that the utility depends on. */
export const controllableInputs = ({ inputs, attributes }: Pick<ChoiceMarket, 'inputs' | 'attributes'>): string[] =>
  inputs
    .filter(({ name, lever }) => lever && attributes.some((attribute) => inputsOf(attribute).includes(name)))
    .map(({ name }) => name);
