// What a survey's terms may leave out: a bend in a quantity, an interaction, or the pull of a profile that is always there.
import { parseExpression } from '../../../../language/parse-expression';
import { TokenCursor } from '../../../../language/token-cursor';
import { tokenize } from '../../../../language/tokens';
import type { Term } from '../../../../language/value-types';
import { writeName, writeText } from '../../../../language/write';
import { range } from '../../model/occasions';
import { testedRange } from '../../model/survey/profiles';
import type { Ingredients } from '../build-model';
import type { ChoiceSettings } from '../schema';
import { readShown, type ShownAttribute } from './attributes';
import { steadyPlaces } from './places';
import { withUtility } from './terms';

export interface FurtherColumn {
  readonly name: string;
  readonly label: string;
  readonly formula: string;
  /** In a row of the occasions that is no none option. */
  at(row: number): number;
}

/** Columns that are tested, and added, together. */
export interface FurtherTerm {
  readonly kind: 'bend' | 'interaction' | 'place';
  readonly attributes: readonly string[];
  readonly columns: readonly FurtherColumn[];
}

/** Each is 1 at an inner amount and falls to 0 at its neighbours, so that utility stays linear between them and past the ends. */
function bendOf({ name, columns, levels, values }: ShownAttribute): FurtherTerm {
  const amount = writeName(columns[0].name);
  const tents = range(1, levels.length - 1).map((l): FurtherColumn => {
    const [low, peak, high] = [l - 1, l, l + 1].map((one) => levels[one].value);
    return {
      name: `${name}[${peak}]`,
      label: `${name} at ${peak}`,
      formula: `max(0, min((${amount} - (${low})) / ${peak - low}, (${high} - ${amount}) / ${high - peak}))`,
      at: (row) => Math.max(0, Math.min((values[row] - low) / (peak - low), (high - values[row]) / (high - peak))),
    };
  });
  return { kind: 'bend', attributes: [name], columns: tents };
}

/** An amount about its middle, or a dummy for each level but the first. */
function contrastsOf(attribute: ShownAttribute): FurtherColumn[] {
  const { name, columns, scale, levels, values } = attribute;
  if (scale !== 'levels' && columns[0].numeric) {
    const [low, high] = testedRange(attribute);
    const middle = (low + high) / 2;
    const formula = `(${writeName(columns[0].name)} - (${middle}))`;
    return [{ name, label: name, formula, at: (row) => values[row] - middle }];
  }
  // A column that only spells out the flags is not among the terms.
  const used = columns.length > 1 ? columns.filter(({ numeric }) => numeric) : columns;
  return levels.slice(1).map(({ name: level, cells, value }) => {
    const tests = used.map((one, c) => `${writeName(one.name)} == ${one.numeric ? cells[c] : writeText(cells[c])}`);
    return {
      name: `${name}[${level}]`,
      label: `${name} ${level}`,
      formula: `(${tests.join(' and ')})`,
      at: (row) => Number(values[row] === value),
    };
  });
}

function interactionOf(one: ShownAttribute, other: ShownAttribute): FurtherTerm {
  const columns = contrastsOf(one).flatMap((left) =>
    contrastsOf(other).map((right) => ({
      name: `${left.name} * ${right.name}`,
      label: `${left.label} with ${right.label}`,
      formula: `${left.formula} * ${right.formula}`,
      at: (row: number) => left.at(row) * right.at(row),
    })),
  );
  return { kind: 'interaction', attributes: [one.name, other.name], columns };
}

export function furtherTerms(given: Ingredients): FurtherTerm[] {
  const { choices, settings } = given;
  if (choices.signs) return [];
  const { attributes } = readShown(given, undefined);
  const places = (settings.utility.values.intercepts ? [] : steadyPlaces(given)).map((place) => ({
    name: choices.alternatives[place],
    label: choices.alternatives[place],
    formula: '',
    at: (row: number) => Number(choices.occasions.alternatives[row] === place),
  }));
  return [
    { kind: 'place' as const, attributes: [], columns: places },
    ...attributes.filter(({ scale }) => scale === 'quantity').map(bendOf),
    ...attributes.flatMap((one, a) => attributes.slice(a + 1).map((other) => interactionOf(one, other))),
  ].filter(({ columns }) => columns.length > 0);
}

/** Classes differ in a bend as they do in its slope. A dozen tasks say nothing of one person's interactions. */
export function withFurtherTerms(settings: ChoiceSettings, further: readonly FurtherTerm[]): ChoiceSettings {
  const { utility } = settings;
  const { terms, common, intercepts } = utility.values;
  const termsOf = (test: (one: FurtherTerm) => boolean): Term[] =>
    further
      .filter((one) => one.kind !== 'place' && test(one))
      .flatMap(({ columns }) => columns)
      .map(({ name, label, formula }) => {
        const expr = parseExpression(new TokenCursor(tokenize(formula)));
        return { name, label, expr, span: utility.spanOf('terms') };
      });
  const isCommon = ({ kind, attributes }: FurtherTerm): boolean =>
    kind === 'interaction' || common.some(({ label }) => label === attributes[0]);
  return withUtility(settings, {
    terms: [...terms, ...termsOf(() => true)],
    common: [...common, ...termsOf(isCommon)],
    intercepts: intercepts || further.some(({ kind }) => kind === 'place'),
  });
}

/** For respondents' own tastes. The spread of a bend is so weakly known that it would take most of a run to settle. */
export function withCommonBends(settings: ChoiceSettings, added: readonly FurtherTerm[]): ChoiceSettings {
  const { terms, common } = settings.utility.values;
  const names = added.flatMap(({ kind, columns }) => (kind === 'bend' ? columns.map(({ name }) => name) : []));
  const bends = terms.filter(({ name }) => names.includes(name));
  return withUtility(settings, { common: [...common, ...bends] });
}
