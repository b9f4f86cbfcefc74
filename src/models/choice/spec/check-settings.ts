// Whether the data can bear what the spec asks of segments and of a survey.
import { refuse, warning } from '../../../common/problem';
import { counted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import type { ChoiceModel } from '../model/model';
import { householdCount } from '../model/occasions';
import { sum } from '../../../numerics/statistics';
import type { Ingredients } from './build-model';
import type { Survey } from './survey/read-survey';

const HOUSEHOLDS_FOR_A_CLASS = 10;
const MOST_PARAMETERS = 400;
/** Rows times coefficients. */
const MOST_CELLS = 3e7;

export function checkClasses({ settings, choices }: Ingredients, { occasions, coefficients }: ChoiceModel): void {
  const most = settings.estimate.values.classes?.to;
  if (most === undefined) return;
  const where = { span: settings.estimate.spanOf('classes') };
  const households = householdCount(occasions);
  if (!choices.households || sum(occasions.counts) < 2 * households)
    refuse(
      'no-households',
      'Segments need several choices by each household or respondent. Set household, or remove classes.',
      where,
    );
  if (households < HOUSEHOLDS_FOR_A_CLASS * most) {
    const message = `${counted(households, 'household')} are too few for ${counted(most, 'class', 'classes')}: each needs ${HOUSEHOLDS_FOR_A_CLASS}. Ask for fewer.`;
    refuse('too-few-households', message, where);
  }
  if (most * coefficients.length > MOST_PARAMETERS) {
    const message = `${counted(most, 'class', 'classes')} have ${counted(most * coefficients.length, 'coefficient')}, and at most ${MOST_PARAMETERS} can be fitted. Use fewer classes or terms.`;
    refuse('too-many-terms', message, where);
  }
  if (occasions.counts.length * coefficients.length > MOST_CELLS)
    refuse(
      'too-many-rows',
      'These are too many rows to find segments in. Keep a sample of the households with where.',
      where,
    );
}

export function checkSurveySettings(
  { settings, hierarchical }: Ingredients,
  survey: Survey | undefined,
  context: PrepareContext,
): void {
  const { estimate, simulator, scenario, utility } = settings;
  if (estimate.values.randomResponders === 'drop' && !(survey && (hierarchical || estimate.values.classes))) {
    const message = survey
      ? 'Where all share one set of tastes, an unusual respondent cannot be told from a careless one. Let tastes differ, with household and method = "bayes" or with classes.'
      : 'Only a survey’s respondents are tested for random answers. Remove randomResponders, or set survey = true in the data block.';
    refuse('unused-setting', message, { span: estimate.spanOf('randomResponders') });
  }
  if (!survey && utility.values.addTerms)
    context.report(
      warning(
        'unused-setting',
        'Terms are added only for a survey. Remove addTerms, or set survey = true in the data block.',
        {
          span: utility.spanOf('addTerms'),
        },
      ),
    );
  if (!survey && (['none', 'buyers', 'cost', 'without'] as const).some((key) => simulator.given(key)))
    context.report(
      warning('unused-block', 'There is nothing to simulate. Add products, or remove this block.', {
        span: simulator.span,
      }),
    );
  if (survey && settings.data.values.alternative === undefined && scenario.length > 0)
    refuse(
      'unused-block',
      'A scenario changes named alternatives, and a survey’s profiles have no names. Use product blocks.',
      { span: scenario[0].span },
    );
}
