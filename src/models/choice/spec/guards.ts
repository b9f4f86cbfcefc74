// What is wrong with a model, found before it is fitted and reported at the setting at fault.
import { error, type Problem, refuse, type Span, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { type ChoiceModel, placesOf, populationSize } from '../model/model';
import { choicesByAlternative, occasionCount } from '../model/occasions';
import { designOf } from '../model/utility';
import type { Ingredients } from './build-model';
import { type Dependence, dependences, separation } from './identification';

const MOST_PARAMETERS = 400;
/** A step of the sampler takes time as the cube of this. */
const MOST_VARYING = 40;
/** Rows times columns. Each thread holds them about twice. */
const MOST_CELLS = 6e7;

function spanOf({ settings, read }: Ingredients, { utility }: ChoiceModel, coefficient: number): Span {
  const column = utility.columns.at(coefficient);
  if (!column) return settings.utility.spanOf('intercepts');
  return column.spillover ? settings.utility.spanOf('spillover') : read.attributes[column.attribute].term.span;
}

export function checkSize({ settings }: Ingredients, model: ChoiceModel): void {
  const span = settings.utility.spanOf('terms');
  const [size, varying] = [populationSize(model), placesOf(model, ({ varies }) => varies).length];
  const { alternatives, columns } = model.utility;
  const fewer = `Use fewer terms or demographics${model.coefficients.length > columns.length ? `, or describe the ${counted(alternatives.length, 'alternative')} by attributes and set intercepts = false` : ''}.`;
  if (model.coefficients.length === 0)
    refuse('missing-key', 'The utility has no terms and no intercepts. Add terms = […].', { span });
  if (size > MOST_PARAMETERS)
    refuse(
      'too-many-terms',
      `The model has ${counted(size, 'parameter')}, and at most ${MOST_PARAMETERS} can be fitted. ${fewer}`,
      { span },
    );
  if (varying > MOST_VARYING) {
    const message = `${varying} coefficients would differ between households, and at most ${MOST_VARYING} can. List some under common (1 stands for the intercepts), or set method = "ml".`;
    refuse('too-many-terms', message, { span });
  }
  if (model.occasions.counts.length * (columns.length + 2) > MOST_CELLS) {
    const message = `${counted(model.occasions.counts.length, 'row')} of ${counted(columns.length, 'term')} are too many to hold. Keep a sample of the households with where.`;
    refuse('too-many-rows', message, { span });
  }
  const choices = model.occasions.counts.reduce((sum, count) => sum + count, 0);
  if (choices <= size) {
    const message = `${counted(occasionCount(model.occasions), 'occasion')} cannot tell ${counted(size, 'parameter')} apart. Add data, or use fewer terms.`;
    refuse('too-few-occasions', message, { span: settings.data.spanOf('occasion') });
  }
}

function dependenceText({ coefficients, utility }: ChoiceModel, { coefficient, on }: Dependence): string {
  const name = quoted(coefficients[coefficient].name);
  const column = utility.columns.at(coefficient);
  if (!column)
    return `${name} cannot be found, because its alternative is never compared with the base, even by way of others. Leave it out with where, or set intercepts = false.`;
  if (on.length === 0 && column.spillover) {
    const why =
      utility.outside < 0
        ? 'A spillover over every alternative cancels out. Add an outside option or nests, or remove it.'
        : 'Remove it.';
    return `${name} is the same for all alternatives of an occasion, so its effect cannot be found. ${why}`;
  }
  if (on.length === 0)
    return `${name} is the same for all alternatives of an occasion, so it cannot explain a choice between them. Remove it, multiply it by something that differs, or list it under demographics.`;
  const others = on.filter((k) => k < utility.columns.length).map((k) => quoted(coefficients[k].name));
  const intercepts = others.length < on.length;
  return `${name} cannot be told from ${listed([...others, ...(intercepts ? ['the intercepts'] : [])], { most: 12 })}. Remove it${intercepts ? ', or set intercepts = false' : ''}.`;
}

export function problemsOf(ingredients: Ingredients, model: ChoiceModel): Problem[] {
  const { settings, choices } = ingredients;
  const { occasions, utility, coefficients } = model;
  const problems = dependences(model).map((found) =>
    error('not-identified', dependenceText(model, found), { span: spanOf(ingredients, model, found.coefficient) }),
  );
  if (problems.length > 0) return problems;

  // A prior keeps an estimate finite where the likelihood does not.
  const sampled = settings.estimate.values.method === 'bayes';
  const unbounded = (code: string, fault: string, advice: string, span: Span, fatal = false): number =>
    problems.push(
      sampled && !fatal
        ? warning(code, `${fault}, so only the prior sets how large its effect is. ${advice}`, { span })
        : error(code, `${fault}, so its effect has no finite estimate. ${advice}`, { span }),
    );
  designOf(occasions, utility).forEach((values, k) => {
    const found = separation(occasions, (row) => values[row]);
    if (!found) return;
    const fault = `${quoted(coefficients[k].name)} predicts choice perfectly${found.complete ? '' : ' wherever it differs'}: the chosen alternative always has the ${found.side} value`;
    const advice = 'Remove it; it may have been recorded after the choice.';
    unbounded('perfect-prediction', fault, advice, spanOf(ingredients, model, k), found.complete);
  });

  const span = settings.data.spanOf('alternative');
  const totals = choicesByAlternative(occasions, utility.alternatives.length);
  const never = utility.alternatives.filter((_, one) => totals[one] === 0 && one !== utility.outside).map(quoted);
  const { intercepts } = settings.utility.values;
  const neverText = `${listed(never)} ${never.length > 1 ? 'are' : 'is'} never chosen`;
  if (never.length > 0 && intercepts)
    unbounded('never-chosen', neverText, 'Leave it out with where, or merge it with another.', span);
  else if (never.length > 0 && never.length < totals.length / 2)
    problems.push(warning('never-chosen', `${neverText}. Check that it was really on offer.`, { span }));
  if (totals[utility.outside] === 0) {
    const message =
      'The outside option is never chosen, so nothing can be learnt about growing the category. Add the occasions without a purchase, or remove outside.';
    problems.push(error('never-chosen', message, { span: settings.utility.spanOf('outside') }));
  }
  if (intercepts && problems.length === 0) {
    utility.alternatives.forEach((name, one) => {
      if (!separation(occasions, (row) => Number(occasions.alternatives[row] === one))) return;
      const fault = `${quoted(name)} is chosen whenever it is on offer`;
      unbounded('perfect-prediction', fault, 'Leave out those occasions with where.', span);
    });
  }
  const sameSets = occasions.counts.length === occasionCount(occasions) * choices.alternatives.length;
  if (model.nesting.length > 0 && utility.columns.length === 0 && sameSets)
    problems.push(
      error(
        'not-identified',
        'With intercepts alone, nothing shows how alternatives replace each other, so λ cannot be found. Add a term, such as price.',
        { span: settings.utility.spanOf('terms') },
      ),
    );
  return problems;
}
