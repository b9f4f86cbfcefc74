// Leads the fit of a survey: its segments, its respondents' tastes, those who guessed, and the best product.
import { Random } from '../../../../numerics/random';
import type { FitContext } from '../../../../fitting/kind';
import { type BestLine, findBestLine } from '../../decide/market/best-line';
import { range } from '../../model/occasions';
import { memberCount, type Tastes } from '../../model/survey/tastes';
import type { PreparedChoice } from '../../spec/prepare';
import type { Survey } from '../../spec/survey/read-survey';
import type { PanelRows } from '../classes/likelihood';
import { classProblem } from '../classes/problem';
import { type Classes, findClasses, leavesSpread } from '../classes/search';
import type { ChoiceFit } from '../fitted';
import { findGuessing, type Guessing } from './random-responders';
import { respondentTastes } from './respondent-tastes';
import { withRespondents } from './subset';

type Span = readonly [from: number, until: number];
type FitModel = (prepared: PreparedChoice, progress: Span) => Promise<ChoiceFit>;

interface SurveyFit {
  readonly prepared: PreparedChoice;
  readonly survey: Survey;
  readonly rows: PanelRows;
  /** Absent where the classes are the whole model. */
  readonly fitted?: ChoiceFit;
  readonly classes?: Classes;
  /** What part-worths and the simulator rest on. */
  readonly tastes: Tastes;
  readonly basis: 'classes' | 'respondents' | 'pooled';
  /** Absent where an unusual respondent cannot be told from a careless one. */
  readonly guessing?: Guessing;
}

export interface Study extends SurveyFit {
  /** The respondents that were left out for answering at random, with their chances. */
  readonly dropped: readonly { readonly name: string; readonly chance: number }[];
  readonly best?: BestLine;
}

export const isGuessing = (chance: number): boolean => chance > 0.5;

/** Where classes were asked for, respondents' own tastes are a second fit. Two chains meet the same targets with half the warm-up. */
function withTwoChains(prepared: PreparedChoice): PreparedChoice {
  const { ingredients } = prepared;
  const { estimate } = ingredients.settings;
  if (estimate.given('chains') || estimate.given('draws')) return prepared;
  const settings = { ...ingredients.settings, estimate: { ...estimate, values: { ...estimate.values, chains: 2 } } };
  return { ...prepared, ingredients: { ...ingredients, settings } };
}

async function fitSurvey(
  prepared: PreparedChoice,
  survey: Survey,
  context: FitContext,
  fitModel: FitModel,
  [from, until]: Span,
): Promise<SurveyFit> {
  const { settings, choices, hierarchical } = prepared.ingredients;
  const { estimate } = settings;
  const random = new Random(context.seed, 'choice.survey');
  const problem = classProblem(prepared);
  const { rows } = problem;
  const start = estimate.values.classes ? from + 0.2 * (until - from) : from;
  const classes = estimate.values.classes && (await findClasses(context, problem, estimate.values.classes, start));
  const answers = { rows, occasions: choices.occasions, outside: choices.outside };
  const suffice = classes && !leavesSpread(classes.chosen);

  if (classes && (!hierarchical || (suffice && !estimate.given('method')))) {
    const needed = prepared.scenarios.length > 0 || estimate.values.holdout > 0;
    const fitted = needed ? await fitModel(prepared, [start, until]) : undefined;
    const guessing = suffice ? findGuessing(answers, classes.tastes, classes.aimless, random) : undefined;
    return { prepared, survey, rows, fitted, classes, tastes: classes.tastes, basis: 'classes', guessing };
  }
  const fitted = await fitModel(classes ? withTwoChains(prepared) : prepared, [start, until]);
  const own = respondentTastes(fitted, survey.weights, random);
  const segments = classes?.tastes.segments.map(({ name }, c) => ({
    name,
    membership: Float32Array.from(classes.memberships[c]),
  }));
  const differ = memberCount(own) > 1 && fitted.model.coefficients.some(({ varies }) => varies);
  const tastes = { ...own, segments: (differ && segments) || [] };
  const guessing = differ ? findGuessing(answers, tastes, undefined, random) : undefined;
  return { prepared, survey, rows, fitted, classes, tastes, basis: differ ? 'respondents' : 'pooled', guessing };
}

export async function studySurvey(
  prepared: PreparedChoice,
  survey: Survey,
  context: FitContext,
  fitModel: FitModel,
): Promise<Study> {
  const { settings, choices } = prepared.ingredients;
  const drop = settings.estimate.values.randomResponders === 'drop';
  const end = survey.goal ? 0.9 : 1;
  let found = await fitSurvey(prepared, survey, context, fitModel, [0, drop ? end / 2 : end]);
  const { guessing } = found;
  const chances = guessing?.chances ?? new Float64Array();
  const kept = range(0, chances.length).filter((h) => !isGuessing(chances[h]));
  // If most seem to guess, it is the file that is at fault.
  const again = drop && kept.length < chances.length && kept.length > chances.length / 2;
  const dropped = again
    ? (choices.households ?? [])
        .map((name, h) => ({ name, chance: chances[h] }))
        .filter(({ chance }) => isGuessing(chance))
    : [];
  if (again) {
    const fewer = withRespondents(prepared, kept);
    const refitted = await fitSurvey(fewer, fewer.survey ?? survey, context, fitModel, [end / 2, end]);
    found = { ...refitted, guessing: guessing && { ...guessing, chances: Float64Array.from(kept, (h) => chances[h]) } };
  }
  const { market, goal } = survey;
  if (!goal) return { ...found, dropped };
  const inputs = [{ market, goal, tastes: found.tastes }];
  const [best] = await context.round({
    stage: 'Looking for the best product',
    task: findBestLine,
    shared: null,
    inputs,
    until: 1,
  });
  return { ...found, dropped, best };
}
