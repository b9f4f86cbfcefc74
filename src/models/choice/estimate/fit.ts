import type { FitContext, Fitted } from '../../../fitting/kind';
import { startingMarket } from '../decide/market/starting';
import { marketState } from '../decide/market/state';
import { stateOf } from '../decide/state';
import { subsetOf } from '../model/market';
import type { ChoiceModel } from '../model/model';
import { householdCount, type Occasions, occasionsOf, range } from '../model/occasions';
import { withClasses } from '../report/classes/of-panel';
import { reportOf } from '../report/report';
import { reportSurvey } from '../report/survey/report';
import { buildModel, type Ingredients, type ModelForm, nameOf } from '../spec/build-model';
import { marketOf, type PreparedChoice } from '../spec/prepare';
import type { Survey } from '../spec/survey/read-survey';
import { assess } from './assess';
import { searchCarryovers } from './carryover';
import { classProblem } from './classes/problem';
import { findClasses } from './classes/search';
import { withFirstAnswer } from './first-answer';
import type { ChoiceFit } from './fitted';
import { evidenceOf } from './marginal-likelihood';
import { maximise, type MaximumLikelihood } from './maximum-likelihood';
import { asksForNests, testNests } from './nest-test';
import { type PosteriorSample, sample } from './sample';
import { asksForSpillovers, testSpillovers } from './spillover-test';
import { withStockDoubt } from './stock-doubt';
import { perturbationsOf } from './substitution';
import { studySurvey } from './survey/study';

/** Each household's last occasions. Fractions are carried from one to the next, so that single choices take part too. */
function heldOut(occasions: Occasions, share: number): number[][] {
  let owed = 0;
  return range(0, householdCount(occasions)).map((h) => {
    const own = occasionsOf(occasions, h);
    owed += share * own.length;
    const count = Math.max(0, Math.round(owed));
    owed -= count;
    return own.slice(own.length - count);
  });
}

function without({ occasions, ...model }: ChoiceModel, held: readonly number[][]): ChoiceModel {
  const counts = occasions.counts.slice();
  for (const t of held.flat()) counts.fill(0, occasions.starts[t], occasions.starts[t + 1]);
  return { ...model, occasions: { ...occasions, counts } };
}

interface ChoiceJob {
  readonly model: ChoiceModel;
  readonly focus: number;
  readonly subject: string;
  /** Whether to leave out where gains come from. */
  readonly untraced?: boolean;
  /** The run's progress when a part of this job is done. */
  readonly at: (part: number) => number;
}

async function fitOne(
  context: FitContext,
  ingredients: Ingredients,
  { model, focus, subject, untraced, at }: ChoiceJob,
): Promise<ChoiceFit> {
  const settings = ingredients.settings.estimate.values;
  const estimate = (
    one: ChoiceModel,
    from: number,
    until: number,
    about: string,
  ): Promise<MaximumLikelihood | PosteriorSample> =>
    settings.method === 'ml'
      ? maximise(context, one, settings.errors, { subject: about, until: at(until) })
      : sample(context, one, { settings, progress: [at(from), at(until)], subject: about || undefined });
  const share = settings.holdout > 0 ? 0.5 : 1;
  const estimates = await estimate(model, 0, 0.8 * share, subject);
  const market = marketOf(ingredients, model);
  const perturbations = untraced ? { instruments: [], movers: [] } : perturbationsOf(market, focus);
  const stage = untraced ? 'Checking the fit' : 'Working out where gains come from';
  const asked = { perturbations, leaveOut: true };
  const assessment = await assess(context, market, estimates.draws, asked, { stage, until: at(0.9 * share) });
  const wanted = settings.marginalLikelihood ?? settings.compare;
  const evidence =
    estimates.method === 'bayes' && wanted && !context.stopping('the marginal likelihood')
      ? await evidenceOf(context, model, estimates.run.states, at(share))
      : undefined;
  const fitted = { name: nameOf(model), model, market, estimates, perturbations, assessment, evidence };
  if (settings.holdout === 0 || context.stopping('the holdout test')) return fitted;

  const held = heldOut(model.occasions, settings.holdout);
  const { draws } = await estimate(without(model, held), share, 0.95, `${subject || 'the model'} without the holdout`);
  const later = subsetOf(market, held);
  const request = { perturbations: { instruments: [], movers: [] }, leaveOut: false };
  const { scores } = await assess(context, later, draws, request, { stage: 'Predicting the holdout', until: at(1) });
  return { ...fitted, holdout: { scores, counts: later.occasions.counts.filter((count) => count > 0) } };
}

async function fitSurvey(given: PreparedChoice, survey: Survey, context: FitContext): Promise<Fitted> {
  const study = await studySurvey(given, survey, context, ({ ingredients, form, focus }, [from, until]) =>
    fitOne(context, ingredients, {
      model: buildModel(ingredients, form),
      focus,
      subject: '',
      untraced: !survey.positional,
      at: (part) => from + (until - from) * part,
    }),
  );
  const report = reportSurvey(study, context.naming);
  const unwritten = study.survey.market.products.length === 0;
  // A spec that asks with scenario blocks gets a what-if that writes them.
  if (study.fitted && unwritten && given.scenarios.length > 0)
    return { report, state: stateOf(study.fitted, given.focus) };
  const market = (unwritten && study.best?.market) || startingMarket(study.survey);
  return { report, state: marketState({ market, tastes: study.tastes, unwritten }) };
}

export async function fit(given: PreparedChoice, plain: FitContext): Promise<Fitted> {
  const context = await withFirstAnswer(plain, given);
  if (given.survey) return fitSurvey(given, given.survey, context);
  const counts = given.ingredients.settings.estimate.values.classes;
  const early = given.stocks.length > 0 ? 0.05 : 0;
  const start = early + (counts ? 0.2 : 0);
  const { ingredients: searched, carryovers } = await searchCarryovers(context, given, early);
  const segmented = { ...given, ingredients: searched };
  const classes = counts && (await findClasses(context, classProblem(segmented), counts, start));
  const prepared = withStockDoubt(segmented, carryovers);
  const { ingredients, focus } = prepared;
  const end = asksForSpillovers(prepared) || asksForNests(prepared) ? 0.8 : 1;
  const forms = [prepared.form, ...prepared.benchmarks];
  const fits: ChoiceFit[] = [];
  for (const [index, form] of forms.entries()) {
    if (index > 0 && context.stopping(index === 1 ? 'the comparison of models' : 'some of the models to compare'))
      break;
    const model = buildModel(ingredients, form);
    fits.push(
      await fitOne(context, ingredients, {
        model,
        focus,
        subject: index === 0 ? '' : `the ${nameOf(model)}`,
        at: (part) => start + ((end - start) * (index + part)) / forms.length,
      }),
    );
  }
  const at = (part: number): number => end + (1 - end) * part;
  const refit = (form: ModelForm): Promise<ChoiceFit> =>
    fitOne(context, ingredients, { model: buildModel(ingredients, form), focus, subject: '', at });
  const { better, ...nests } = await testNests(context, prepared, fits[0], end);
  const [answer, ...others] = better
    ? [{ ...(await refit(better)), replaces: fits[0].name }]
    : await testSpillovers(context, prepared, fits, { refit, until: end });
  const tested = [{ ...answer, ...nests }, ...others];
  const report = reportOf(prepared, tested, carryovers, context.naming);
  return {
    report: classes ? withClasses(report, segmented, classes, context.naming) : report,
    state: stateOf(tested[0], focus),
  };
}
