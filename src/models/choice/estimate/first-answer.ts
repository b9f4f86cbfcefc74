// What maximum likelihood says, with everyone alike, for a reader who is waiting for the chains.
import { Random } from '../../../numerics/random';
import { labelOf, type Naming } from '../../../report/naming';
import { merged } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import type { FitContext } from '../../../fitting/kind';
import { answering } from '../../../fitting/posterior/answering';
import { gainsOf } from '../decide/gains';
import { levelRows } from '../model/survey/profiles';
import { Narrator } from '../report/findings';
import { headlineGains } from '../report/headline';
import { figuresOf } from '../report/verdicts';
import { buildModel } from '../spec/build-model';
import { marketOf, type PreparedChoice } from '../spec/prepare';
import type { Survey } from '../spec/survey/read-survey';
import { assess } from './assess';
import type { ChoiceFit } from './fitted';
import { allAlike } from './flexible';
import { maximise } from './maximum-likelihood';
import { perturbationsOf } from './substitution';
import { importancesOf } from './survey/importances';
import { respondentTastes } from './survey/respondent-tastes';

/** In rows times coefficients. The chains of a smaller file end before a reader has waited. */
const LEAST_WORK = 5e4;
const MOST_FIGURES = 3;
const ROUGH = 'A first, rough answer, as if everyone had the same tastes.';

function ofSurvey(
  { market: { space }, shown }: Survey,
  fitted: Pick<ChoiceFit, 'model' | 'estimates'>,
  naming: Naming,
): HeadlineFigure[] {
  const tastes = respondentTastes(fitted, undefined, new Random(0));
  return importancesOf(tastes, levelRows(space, shown.slice(0, 1)))
    .map(({ estimate }, a): HeadlineFigure => {
      return { label: `Importance of ${labelOf(naming, space.attributes[a].name)}`, estimate, format: 'percent' };
    })
    .sort((a, b) => b.estimate - a.estimate);
}

function ofPanel(prepared: PreparedChoice, fitted: ChoiceFit, naming: Naming): HeadlineFigure[] {
  const gains = headlineGains(fitted.market, gainsOf(fitted));
  const { first, rest } = figuresOf(new Narrator(prepared, fitted, naming), gains, prepared.focus);
  // Its intervals would be too narrow.
  return [...first, ...rest].map(({ label, estimate, format }) => ({ label, estimate, format }));
}

/** A context that shows it, where the wait is long enough. */
export async function withFirstAnswer(context: FitContext, prepared: PreparedChoice): Promise<FitContext> {
  const { form, survey, focus } = prepared;
  const ingredients = allAlike(prepared.ingredients);
  const model = buildModel(ingredients, form);
  const work = model.occasions.counts.length * model.coefficients.length;
  if (ingredients.settings.estimate.values.method === 'ml' || work < LEAST_WORK) return context;
  const estimates = await maximise(context, model, 'ordinary', { subject: 'a first answer', until: 0, starts: 1 });
  if (!estimates.converged) return context;
  const showing = (figures: () => HeadlineFigure[]): FitContext => {
    let headline: HeadlineFigure[] | undefined;
    return answering(context, () =>
      merged([{ headline: (headline ??= figures().slice(0, MOST_FIGURES)), findings: [ROUGH] }]),
    );
  };
  if (survey) return showing(() => ofSurvey(survey, { model, estimates }, context.naming));
  const market = marketOf(ingredients, model);
  const perturbations = { ...perturbationsOf(market, focus), movers: [focus] };
  const request = { perturbations, leaveOut: false };
  const assessment = await assess(context, market, estimates.draws, request, { stage: 'A first answer', until: 0 });
  const fitted = { name: '', model, market, estimates, perturbations, assessment };
  return showing(() => ofPanel(prepared, fitted, context.naming));
}
