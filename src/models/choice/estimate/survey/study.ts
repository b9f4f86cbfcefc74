// Leads the fit of a survey: its segments, its respondents' tastes, those who guessed, and the best product.
import { addScaled, rowOf } from '../../../../numerics/matrix';
import { thinned } from '../../../../numerics/statistics';
import { Random } from '../../../../numerics/random';
import type { FitContext } from '../../../../fitting/kind';
import { type BestLine, findBestLine } from '../../decide/market/best-line';
import { range } from '../../model/occasions';
import { memberCount, type Tastes } from '../../model/survey/tastes';
import type { PreparedChoice } from '../../spec/prepare';
import type { ChoiceSettings } from '../../spec/schema';
import { withCommonBends } from '../../spec/survey/further-terms';
import { straightLiners } from '../../spec/survey/places';
import type { Survey } from '../../spec/survey/read-survey';
import type { PanelRows } from '../classes/likelihood';
import type { ClassProblem } from '../classes/mixture';
import { classProblem } from '../classes/problem';
import { type Classes, findClasses, leavesSpread } from '../classes/search';
import type { ChoiceFit } from '../fitted';
import { findMisfits, type Misfit } from './misfits';
import { findGuessing, type Guessing } from './random-responders';
import { respondentTastes } from './respondent-tastes';
import { type Segmented, segmentedTastes } from './segmented-tastes';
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
  /** Where respondents' tastes come in segments: how they were drawn, and the tastes that one normal distribution gave. */
  readonly segmented?: Segmented & { readonly normal: Tastes };
  /** Whether one normal distribution of tastes explains the answers as well as the classes do. */
  readonly smooth?: boolean;
  /** Absent where an unusual respondent cannot be told from a careless one. */
  readonly guessing?: Guessing;
  /** Where a short run was enough to show that terms are missing: those terms. The model must then be fitted again. */
  readonly foreseen?: readonly Misfit[];
}

export interface Study extends SurveyFit {
  /** The respondents that were left out for answering at random, with their chances. */
  readonly dropped: readonly { readonly name: string; readonly chance: number }[];
  /** Those who picked the same place in every task. */
  readonly straight: { readonly names: readonly string[]; readonly leftOut: boolean };
  /** The terms that the answers called for: those that were added, and those that were not. */
  readonly added: readonly Misfit[];
  readonly misfits: readonly Misfit[];
  readonly best?: BestLine;
}

const CHECKED_DRAWS = 12;

/** Each respondent's coefficients in one draw. Classes are mixed by membership. */
export function ownTastes(
  { tastes, classes, basis, rows }: SurveyFit,
  draw: Float32Array | Float64Array,
): Float64Array[] {
  const [all, { size }] = [new Float64Array(draw), tastes];
  return range(0, rows.weights.length).map((h) => {
    if (basis !== 'classes') return rowOf(all, memberCount(tastes) > 1 ? h : 0, size);
    const own = new Float64Array(size);
    classes?.memberships.forEach((membership, c) => addScaled(own, membership[h], rowOf(all, c, size)));
    return own;
  });
}

function misfitsOf(found: SurveyFit): Misfit[] {
  const { draws, point } = found.tastes;
  const some = point ? draws.slice(0, 1) : thinned(draws, CHECKED_DRAWS);
  const own = some.map((draw) => ownTastes(found, draw));
  return findMisfits(found.prepared.ingredients, found.rows, own);
}

export const isGuessing = (chance: number): boolean => chance > 0.5;

type Estimate = ChoiceSettings['estimate']['values'];

const SHORT_RUN: Partial<Estimate> = { chains: 1, draws: 60, holdout: 0, marginalLikelihood: false };

const withSettings = (prepared: PreparedChoice, settings: ChoiceSettings): PreparedChoice => ({
  ...prepared,
  ingredients: { ...prepared.ingredients, settings },
});

function withEstimate(prepared: PreparedChoice, values: Partial<Estimate>): PreparedChoice {
  const { settings } = prepared.ingredients;
  const { estimate } = settings;
  return withSettings(prepared, { ...settings, estimate: { ...estimate, values: { ...estimate.values, ...values } } });
}

/** For a second fit to the same answers. Two chains meet the same targets with half the warm-up. */
function withTwoChains(prepared: PreparedChoice): PreparedChoice {
  const { estimate } = prepared.ingredients.settings;
  return estimate.given('chains') || estimate.given('draws') ? prepared : withEstimate(prepared, { chains: 2 });
}

/** A full run is wasted on a model that will get more terms. Where a cheap fit hints at any, a short run looks for them first. */
async function foresee(
  given: Pick<SurveyFit, 'prepared' | 'survey' | 'rows' | 'classes'>,
  problem: ClassProblem,
  context: FitContext,
  fitModel: FitModel,
  span: Span,
): Promise<SurveyFit | undefined> {
  const { prepared, survey, rows } = given;
  const classes = given.classes ?? (await findClasses(context, problem, { from: 1, to: 1 }, span[0]));
  if (misfitsOf({ ...given, classes, tastes: classes.tastes, basis: 'classes' }).length === 0) return undefined;
  const random = new Random(context.seed, 'choice.short-run');
  const tastes = respondentTastes(await fitModel(withEstimate(prepared, SHORT_RUN), span), survey.weights, random);
  const found = { ...given, tastes, basis: 'respondents' as const };
  const foreseen = misfitsOf(found);
  if (foreseen.length === 0) return undefined;
  const { occasions, outside } = prepared.ingredients.choices;
  return { ...found, foreseen, guessing: findGuessing({ rows, occasions, outside }, tastes, undefined, random) };
}

async function fitSurvey(
  prepared: PreparedChoice,
  survey: Survey,
  context: FitContext,
  fitModel: FitModel,
  [from, until]: Span,
  mayWiden: boolean,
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
  const long =
    mayWiden && hierarchical && problem.coefficients.some(({ varies }) => varies) && !estimate.given('draws');
  const early = long ? start + 0.1 * (until - start) : start;
  const short =
    long && (await foresee({ prepared, survey, rows, classes }, problem, context, fitModel, [start, early]));
  if (short) return short;
  const [second, late] = [withTwoChains(prepared), until - 0.15 * (until - from)];
  const fitted = await fitModel(classes ? second : prepared, [early, late]);
  const normal = respondentTastes(fitted, survey.weights, random);
  const differ = memberCount(normal) > 1 && fitted.model.coefficients.some(({ varies }) => varies);
  // That prior is asked for to repeat another program's model.
  const free = differ && fitted.model.prior !== 'bayesm';
  const sampling = { settings: second.ingredients.settings.estimate.values, progress: [late, until] as const };
  const mixed = free
    ? await segmentedTastes(context, problem, { model: fitted.model, normal }, classes, sampling)
    : undefined;
  const segments = classes?.tastes.segments.map(({ name }, c) => ({
    name,
    membership: Float32Array.from(classes.memberships[c]),
  }));
  const { draws } = mixed ?? normal;
  const weights = normal.weights.slice(0, draws.length);
  const tastes = { ...normal, draws, weights, segments: (differ && segments) || [] };
  // Those who guess hide among normal tastes. Where they make a class of their own, the other classes show them up.
  const others = mixed?.classes.aimless.includes(true) ? mixed.classes : undefined;
  const guessing = differ ? findGuessing(answers, others?.tastes ?? normal, others?.aimless, random) : undefined;
  const segmented = mixed && { ...mixed, normal };
  const basis = differ ? 'respondents' : 'pooled';
  const smooth = free && !mixed && classes !== undefined && leavesSpread(classes.chosen);
  return { prepared, survey, rows, fitted, classes, tastes, basis, segmented, smooth, guessing };
}

export async function studySurvey(
  whole: PreparedChoice,
  survey: Survey,
  context: FitContext,
  fitModel: FitModel,
): Promise<Study> {
  const { settings, choices } = whole.ingredients;
  const { estimate, utility } = settings;
  const households = choices.households ?? [];
  const drop = estimate.values.randomResponders === 'drop';
  const end = survey.goal ? 0.9 : 1;
  const { addTerms = !survey.positional } = utility.values;
  // Only a second fit is given the terms that were added.
  function fitTo(
    prepared: PreparedChoice,
    kept: readonly number[],
    span: Span,
    added?: readonly Misfit[],
  ): Promise<SurveyFit> {
    const fewer = kept.length < households.length ? withRespondents(prepared, kept) : prepared;
    const fitBent: FitModel = (one, progress) =>
      fitModel(added?.length ? withSettings(one, withCommonBends(one.ingredients.settings, added)) : one, progress);
    return fitSurvey(fewer, fewer.survey ?? survey, context, fitBent, span, addTerms && !added);
  }

  const liners = new Set(straightLiners(whole.ingredients));
  const unwanted = drop || !estimate.given('randomResponders');
  const leftOut = unwanted && liners.size < households.length / 2;
  const straight = { names: Array.from(liners, (h) => households[h]), leftOut };
  const earnest = range(0, households.length).filter((h) => !(leftOut && liners.has(h)));
  const middle = (drop ? 0.5 : 0.8) * end;
  let found = await fitTo(whole, earnest, [0, middle]);

  const { guessing } = found;
  const chances = guessing?.chances ?? new Float64Array();
  const kept = range(0, chances.length).filter((h) => !isGuessing(chances[h]));
  // If most seem to guess, it is the file that is at fault.
  const fewer = drop && kept.length < chances.length && kept.length > chances.length / 2;
  const dropped = fewer
    ? earnest.map((h, i) => ({ name: households[h], chance: chances[i] })).filter(({ chance }) => isGuessing(chance))
    : [];
  const wanted = found.foreseen ?? misfitsOf(found);
  // Where the model has no room for all, it takes the clearest.
  let [added, wider]: [readonly Misfit[], PreparedChoice | undefined] = [addTerms ? wanted : [], undefined];
  while (added.length > 0 && !(wider = whole.widened(added))) added = added.slice(0, -1);
  if (fewer || wider || found.foreseen) {
    const from = found.foreseen ? 0.3 * middle : middle;
    found = await fitTo(wider ?? whole, fewer ? kept.map((i) => earnest[i]) : earnest, [from, end], added);
    if (fewer && guessing)
      found = { ...found, guessing: { ...guessing, chances: Float64Array.from(kept, (h) => chances[h]) } };
  }
  const study = { ...found, dropped, straight, added, misfits: wanted.slice(added.length) };
  const { market, goal } = found.survey;
  if (!goal) return study;
  const inputs = [{ market, goal, tastes: found.tastes }];
  const [best] = await context.round({
    stage: 'Looking for the best product',
    task: findBestLine,
    shared: null,
    inputs,
    until: 1,
  });
  return { ...study, best };
}
