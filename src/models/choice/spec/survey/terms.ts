// The terms that a survey needs and its spec need not spell out.
import { warning } from '../../../../common/problem';
import { quoted, wordsIn } from '../../../../common/words';
import { asFactor, measureNamed } from '../../../../language/levels';
import { columnsOf, looseNumbers } from '../../../../language/screening/table-columns';
import { type Term, wrapFix } from '../../../../language/value-types';
import { buildModel, columnsOf as utilityColumns, type Ingredients } from '../build-model';
import { dependences } from '../identification';
import type { ChoiceData } from '../read-choices';
import type { ChoiceSettings } from '../schema';
import { namedLevels } from './level-names';
import { asksForSurvey } from './screens';

const MOST_CODES = 50;

export const isPriceName = (name: string): boolean =>
  wordsIn(name).some((word) => /^(?:prices?|cost|fee|fare|premium|preis|precio|prix)$/.test(word));

/** Whole numbers in a row, from 0 or 1. */
export function countsLevels(values: Iterable<number>): boolean {
  const seen = [...new Set(values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  return (
    seen.length > 2 &&
    seen.length <= MOST_CODES &&
    seen[0] <= 1 &&
    seen.every((one, i) => one === Math.max(0, seen[0]) + i)
  );
}

/** Whether nothing but a survey can be meant. Other specs keep the terms and tables that any choice model has. */
export function isSurveySpec(settings: ChoiceSettings, { frame, places }: ChoiceData): boolean {
  const { alternative } = settings.data.values;
  const [column] = columnsOf(frame.table, [alternative]);
  const fromDesign = column !== undefined && settings.join.length > 0 && column.placeOf(0).file !== frame.file;
  const more = !alternative || fromDesign || settings.levels !== undefined || settings.estimate.given('classes');
  return asksForSurvey(settings) || (places && more && settings.data.values.survey !== false);
}

/** One slope through the codes of levels would be a sure, wrong answer, where a part-worth for each costs little. */
function asLevels(term: Term, { frame }: ChoiceData, { utility }: ChoiceSettings): Term {
  const [column] = term.expr.kind === 'column' ? columnsOf(frame.table, [term]) : [];
  const price = utility.values.price?.name === term.name || (!utility.values.price && isPriceName(term.label));
  if (!column?.isNumeric() || price) return term;
  if (namedLevels(column)) return asFactor(term);
  if (measureNamed(term.label) === 'quantity' || !countsLevels(looseNumbers(column, frame.table.rows))) return term;
  const message = `${quoted(term.label)} holds codes, so each is a level with an effect of its own. If it is a quantity, write number(${term.name}).`;
  const fixes = [wrapFix(term, 'factor', '', 'They are levels'), wrapFix(term, 'number', '', 'It is a quantity')];
  frame.report(warning('coded-levels', message, { span: term.span, fixes: term.pattern ? [] : fixes }));
  return asFactor(term);
}

export const withUtility = (
  settings: ChoiceSettings,
  values: Partial<ChoiceSettings['utility']['values']>,
): ChoiceSettings => ({
  ...settings,
  utility: { ...settings.utility, values: { ...settings.utility.values, ...values } },
});

export function withSurveyTerms(settings: ChoiceSettings, choices: ChoiceData): ChoiceSettings {
  if (!isSurveySpec(settings, choices)) return settings;
  const { alternative, worst } = settings.data.values;
  const { utility } = settings;
  const terms = choices.frame.expand(utility.values.terms).map((term) => asLevels(term, choices, settings));
  // An intercept cannot change sign for the worst, and a dummy can.
  const items = worst && alternative && utility.values.intercepts && (terms.length === 0 || !choices.places);
  const listed = terms.some(({ name }) => name === alternative?.name);
  return withUtility(settings, {
    terms: items && !listed ? [asFactor(alternative), ...terms] : terms,
    intercepts: utility.values.intercepts && !worst && (alternative !== undefined || utility.given('intercepts')),
  });
}

/** Without a constant, choosing nothing would be held equal to a product whose attributes are all 0. */
export function withConstant(given: Ingredients): Ingredients {
  const { settings, choices, read } = given;
  const { intercepts, terms } = settings.utility.values;
  if (intercepts || choices.outside < 0 || read.attributes.some(({ dummy }) => dummy)) return given;
  const { span } = settings.utility;
  const term: Term = {
    name: 'intercept',
    label: 'any product',
    span,
    expr: { kind: 'number', value: 1, text: '1', span },
  };
  const ones = new Float64Array(choices.occasions.alternatives).map((one) => Number(one !== choices.outside));
  const more = {
    ...given,
    settings: withUtility(settings, { terms: [...terms, term] }),
    read: {
      ...read,
      attributes: [...read.attributes, { name: term.name, label: term.label, formula: '1', term, dummy: true }],
      values: [...read.values, ones],
    },
  };
  const model = buildModel(more, { columns: utilityColumns(more), nests: [], nesting: 'none' });
  return dependences(model).length > 0 ? given : more;
}
