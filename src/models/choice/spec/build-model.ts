// From what was read, and a form of model, to the model.
import { Refusal, refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { misspelt } from '../../../language/misspelt';
import type { Term } from '../../../language/value-types';
import type { ChoiceModel, Coefficient, Demographic } from '../model/model';
import type { UtilityColumn } from '../model/utility';
import { groupsOf, type Nest, type Nesting, structureOf } from './nests';
import type { Attributes } from './read-attributes';
import type { ChoiceData } from './read-choices';
import type { ChoiceSettings } from './schema';

/** What the logit, the nested logits and the flexible substitution logit differ in. */
export interface ModelForm {
  readonly columns: readonly UtilityColumn[];
  readonly nests: readonly Nest[];
  readonly nesting: Nesting;
  /** Whether spillovers reach the whole category, whatever the nests. */
  readonly spillsOverAll?: boolean;
}

export interface Ingredients {
  readonly settings: ChoiceSettings;
  readonly choices: ChoiceData;
  readonly read: Attributes;
  readonly demographics: readonly Demographic[];
  /** The alternative without an intercept. */
  readonly base: number;
  /** Whether households differ in their coefficients. */
  readonly hierarchical: boolean;
}

export function columnsOf({
  settings,
  choices,
  read,
}: Pick<Ingredients, 'settings' | 'choices' | 'read'>): UtilityColumn[] {
  const { terms, spillover, spilloverAs } = settings.utility.values;
  const placesOf = ({ name }: Term): number[] =>
    [...read.attributes.keys()].filter((i) => read.attributes[i].term.name === name);
  const spilling = choices.frame.expand(spillover);
  if (spilloverAs.length !== 1 && spilloverAs.length !== spilling.length) {
    const message = `spilloverAs takes one value, or one for each of the ${spilling.length} spillovers.`;
    refuse('wrong-type', message, { span: settings.utility.spanOf('spilloverAs') });
  }
  const all: UtilityColumn[] = [
    ...choices.frame
      .expand(terms)
      .flatMap(placesOf)
      .map((attribute) => ({ attribute })),
    ...spilling.flatMap((term, i) =>
      placesOf(term).map((attribute) => ({ attribute, spillover: spilloverAs[i] ?? spilloverAs[0] })),
    ),
  ];
  return all.filter(
    (one, i) =>
      all.findIndex((other) => other.attribute === one.attribute && !other.spillover === !one.spillover) === i,
  );
}

/** The names in a list that picks among the terms. `1` stands for the intercepts. */
function picked(
  { settings, choices, read }: Ingredients,
  key: 'common' | 'positive' | 'negative' | 'shifted',
): Set<string> {
  const known = [
    ...new Set(read.attributes.map(({ term }) => term.name)),
    ...(key === 'common' || key === 'shifted' ? ['1'] : []),
  ];
  const terms = choices.frame.expand(settings.utility.values[key] ?? []);
  const stray = terms.find(({ name }) => !known.includes(name));
  if (!stray) return new Set(terms.map(({ name }) => name));
  throw new Refusal(
    misspelt(
      'unknown-term',
      `${quoted(stray.label)} is not among the terms.`,
      { text: stray.name, span: stray.span },
      known,
      String,
    ),
  );
}

export function buildModel(ingredients: Ingredients, form: ModelForm): ChoiceModel {
  const { columns, nests, nesting, spillsOverAll } = form;
  const { settings, choices, read, demographics, base, hierarchical } = ingredients;
  const { alternatives, outside } = choices;
  const [common, positive, negative, shifted] = (['common', 'positive', 'negative', 'shifted'] as const).map((key) =>
    picked(ingredients, key),
  );
  const torn = [...positive].find((name) => negative.has(name));
  if (torn)
    refuse('wrong-sign', `${torn} cannot be both positive and negative. Remove it from one.`, {
      span: settings.utility.spanOf('negative'),
    });
  const coefficient = (name: string, term: string, own: boolean): Coefficient => ({
    name,
    varies: hierarchical && !common.has(term),
    sign: own ? Number(positive.has(term)) - Number(negative.has(term)) : 0,
    shifted: settings.utility.given('shifted') ? shifted.has(term) : !common.has(term),
  });
  const coefficients = columns.map(({ attribute, spillover, added }) => {
    const { name, term } = read.attributes[attribute];
    const own = coefficient(spillover ? `spillover[${name}]` : name, term.name, !spillover);
    return added ? { ...own, varies: false, sign: 0, shifted: false } : own;
  });
  const intercepts = alternatives.map((name, one) =>
    settings.utility.values.intercepts && one !== base
      ? coefficients.push(coefficient(`intercept[${name}]`, '1', false)) - 1
      : -1,
  );
  const { lambdas, memberships, ...names } = structureOf(choices, nests, nesting);
  return {
    ...names,
    occasions: { ...choices.occasions, values: read.values },
    utility: {
      alternatives,
      outside,
      columns,
      intercepts,
      groups: groupsOf(spillsOverAll ? [] : nests, alternatives),
      lambdas,
      memberships,
    },
    coefficients,
    demographics,
    anonymous: !choices.households,
    prior: settings.estimate.values.method === 'ml' ? 'weak' : settings.estimate.values.prior,
  };
}

/** What the paper would call it. */
export function nameOf({ utility }: ChoiceModel): string {
  const spills = utility.columns.some(({ spillover }) => spillover);
  if (utility.memberships.some(({ length }) => length > 1))
    return `generalized nested logit${spills ? ' with spillovers' : ''}`;
  return spills ? 'flexible substitution logit' : utility.lambdas.length > 1 ? 'nested logit' : 'logit';
}
