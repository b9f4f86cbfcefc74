import { attempt, type Problem, refuse, warning } from '../../../common/problem';
import { indexNamed } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import { inputsOf } from '../model/attributes';
import type { ChoiceMarket } from '../model/market';
import { type ChoiceModel, FEWEST_CLUSTERS } from '../model/model';
import { choicesByAlternative, householdCount, occasionCount, weightOf } from '../model/occasions';
import type { ChoiceScenario } from '../model/scenario';
import { benchmarksOf } from './benchmarks';
import { buildModel, columnsOf, type Ingredients, type ModelForm } from './build-model';
import { checkClasses, checkSurveySettings } from './check-settings';
import { checkSize, problemsOf } from './guards';
import { lacks } from './in-group';
import { readNests } from './nests';
import { readAttributes, warnOfOutsideValues } from './read-attributes';
import { type ChoiceData, readChoices } from './read-choices';
import { demographicsOf, readTraits, type Trait } from './read-households';
import { readScenarios } from './read-scenarios';
import { readStocks, type Stock } from './read-stocks';
import type { ChoiceSettings } from './schema';
import { type FurtherTerm, withFurtherTerms } from './survey/further-terms';
import { readSurvey, type Survey } from './survey/read-survey';
import { withSurveyTerms } from './survey/terms';

export interface PreparedChoice {
  /** With each stock at its middle carry-over. */
  readonly ingredients: Ingredients;
  readonly form: ModelForm;
  readonly benchmarks: readonly ModelForm[];
  readonly stocks: readonly Stock[];
  readonly scenarios: readonly ChoiceScenario[];
  /** The alternative that the findings are about. */
  readonly focus: number;
  readonly traits: readonly Trait[];
  readonly survey?: Survey;
  /** The same with more terms; nothing if the model cannot take them. */
  readonly widened: (further: readonly FurtherTerm[]) => PreparedChoice | undefined;
}

/** Fewer households say too little about a distribution of tastes. */
const FEWEST_HOUSEHOLDS = 5;

export function marketOf({ read }: Ingredients, { occasions, utility }: ChoiceModel): ChoiceMarket {
  const attributes = read.attributes.map(({ name, label, formula, follows }) => ({ name, label, formula, follows }));
  return { occasions, utility, attributes, inputs: read.inputs, price: read.price };
}

function householdsDiffer(
  { occasions, households }: ChoiceData,
  { data, estimate }: ChoiceSettings,
  context: PrepareContext,
): boolean {
  if (estimate.values.method === 'ml') return false;
  const count = householdCount(occasions);
  const repeated =
    occasionCount(occasions) > count ||
    Array.from({ length: count }).some((_, t) => weightOf(occasions, t) > 1 && !data.values.weight);
  if (households && count >= FEWEST_HOUSEHOLDS && repeated) return true;
  const why = !households
    ? 'No household column is named'
    : count < FEWEST_HOUSEHOLDS
      ? `There are fewer than ${FEWEST_HOUSEHOLDS} households`
      : 'Each household chooses only once';
  const message = `${why}, so differences in taste cannot be found, and all share one set of coefficients. ${households ? 'method = "ml" fits the same model faster.' : 'Set household, or method = "ml".'}`;
  context.report(warning('no-households', message, { span: data.spanOf('household') }));
  return false;
}

function baseOf({ alternatives, outside }: ChoiceData, { utility }: ChoiceSettings, context: PrepareContext): number {
  const { base } = utility.values;
  const known = base && !lacks(alternatives, base, context, 'another alternative is the base');
  const named = known ? indexNamed(alternatives, base, 'alternative') : 0;
  if (known && outside >= 0 && named !== outside)
    context.report(
      warning('unused-setting', 'With an outside option, that is the base. Remove base.', { span: base.span }),
    );
  return outside >= 0 ? outside : named;
}

function focusOf(
  { alternatives, outside, occasions }: ChoiceData,
  { estimate }: ChoiceSettings,
  context: PrepareContext,
): number {
  const { focus } = estimate.values;
  const totals = choicesByAlternative(occasions, alternatives.length).map((total, one) =>
    one === outside ? -1 : total,
  );
  const one =
    focus && !lacks(alternatives, focus, context, 'the findings are about the most chosen')
      ? indexNamed(alternatives, focus, 'alternative')
      : totals.indexOf(totals.reduce((a, b) => Math.max(a, b)));
  return one !== outside
    ? one
    : refuse('wrong-value', 'The outside option has no instruments. Name another alternative.', { span: focus?.span });
}

function checkEstimate({ choices, settings }: Ingredients, context: PrepareContext): void {
  const { estimate } = settings;
  const ml = estimate.values.method === 'ml';
  for (const key of ml ? (['prior', 'marginalLikelihood', 'chains', 'draws'] as const) : (['errors'] as const)) {
    if (estimate.given(key))
      context.report(
        warning('unused-setting', `${key} does nothing with method = "${estimate.values.method}". Remove it.`, {
          span: estimate.spanOf(key),
        }),
      );
  }
  if (ml && estimate.values.errors === 'clustered' && householdCount(choices.occasions) < FEWEST_CLUSTERS)
    refuse('too-few-households', `Clustered errors need at least ${FEWEST_CLUSTERS} households. Remove errors.`, {
      span: estimate.spanOf('errors'),
    });
  if (estimate.values.holdout > 0 && estimate.values.holdout * occasionCount(choices.occasions) < 10)
    refuse('too-few-occasions', 'That holds out fewer than 10 occasions. Raise holdout, or remove it.', {
      span: estimate.spanOf('holdout'),
    });
}

function prepareModel(
  { stocks, choices }: ReturnType<typeof readStocks>,
  own: ChoiceSettings,
  further: readonly FurtherTerm[],
  context: PrepareContext,
): Omit<PreparedChoice, 'widened'> {
  const settings = withFurtherTerms(own, further);
  const read = readAttributes(choices, settings);
  warnOfOutsideValues(choices, read, settings, context);
  const used = stocks.filter(({ name }, i) => {
    if (read.attributes.some((attribute) => inputsOf(attribute).includes(name))) return true;
    context.report(
      warning('unused-block', 'No term uses this stock. Add its name to terms or spillover.', {
        span: settings.stock[i].label.span,
      }),
    );
    return false;
  });
  const traits = readTraits(choices, settings);
  const plain: Ingredients = {
    settings,
    choices,
    read,
    demographics: demographicsOf(traits, context),
    base: baseOf(choices, settings, context),
    hierarchical: householdsDiffer(choices, settings, context),
  };
  checkEstimate(plain, context);
  const { ingredients = plain, survey } = readSurvey(plain, context, !own.utility.values.intercepts) ?? {};
  checkSurveySettings(ingredients, survey, context);
  const form = {
    columns: columnsOf(ingredients),
    nests: readNests(choices, settings, context),
    nesting: settings.utility.values.nesting,
  };
  const model = buildModel(ingredients, form);
  checkSize(ingredients, model);
  checkClasses(ingredients, model);
  problemsOf(ingredients, model).forEach((problem) => context.report(problem));

  const benchmarks = settings.estimate.values.compare ? benchmarksOf(ingredients, form) : [];
  if (settings.estimate.values.compare && benchmarks.length === 0)
    refuse(
      'not-identified',
      'The models differ only where there are nests or an outside option. Add one, or remove compare.',
      { span: settings.estimate.spanOf('compare') },
    );
  for (const other of benchmarks) checkSize(ingredients, buildModel(ingredients, other));
  const scenarios = readScenarios(settings.scenario, marketOf(ingredients, model), context);
  return {
    ingredients,
    form,
    benchmarks,
    stocks: used,
    scenarios,
    focus: focusOf(choices, settings, context),
    traits,
    survey,
  };
}

export function prepare(given: ChoiceSettings, context: PrepareContext): PreparedChoice {
  const data = readStocks(readChoices(given, context), given, context);
  const settings = withSurveyTerms(given, data.choices);
  function widened(further: readonly FurtherTerm[]): PreparedChoice | undefined {
    const problems: Problem[] = [];
    const quiet: PrepareContext = {
      group: context.group,
      frame: (block, layout) => context.frame(block, layout),
      result: (path) => context.result(path),
      report: (problem) => void problems.push(problem),
    };
    const wider = attempt(problems, () => prepareModel(data, settings, further, quiet));
    return wider?.survey && problems.every(({ severity }) => severity !== 'error') ? { ...wider, widened } : undefined;
  }
  return { ...prepareModel(data, settings, [], context), widened };
}
