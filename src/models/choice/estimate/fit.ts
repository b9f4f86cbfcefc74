import type { FitContext, Fitted } from '../../kind';
import { assess, type Assessment, partOf } from './assess';
import { buildModel, type Ingredients, nameOf } from '../spec/build-model';
import { searchCarryovers } from './carryover';
import { type Evidence, evidenceOf } from './marginal-likelihood';
import { maximise, type Maximised } from './maximum-likelihood';
import type { Model } from '../model/model';
import { householdCount, type Occasions, occasionsOf, range } from '../model/occasions';
import { marketOf, type Prepared } from '../spec/prepare';
import { reportOf } from '../report/report';
import { sample, type Sampled } from './sample';
import type { Market } from '../model/scenario';
import { stateOf } from '../decide/state';
import { type Experiments, experimentsOf } from './substitution';

/** The log predictive probabilities of some choices, and how often each was made. */
export interface Scores {
  readonly scores: Float64Array;
  readonly counts: Float64Array;
}

/** One model, fitted. */
export interface Outcome {
  readonly name: string;
  readonly model: Model;
  readonly market: Market;
  readonly estimates: Maximised | Sampled;
  readonly experiments: Experiments;
  readonly assessment: Assessment;
  readonly holdout?: Scores;
  readonly evidence?: Evidence;
}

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

function without({ occasions, ...model }: Model, held: readonly number[][]): Model {
  const counts = occasions.counts.slice();
  for (const t of held.flat()) counts.fill(0, occasions.starts[t], occasions.starts[t + 1]);
  return { ...model, occasions: { ...occasions, counts } };
}

interface Job {
  readonly model: Model;
  readonly scenarios: Prepared['scenarios'];
  readonly focus: number;
  readonly subject: string;
  /** The run's progress when a part of this job is done. */
  readonly at: (part: number) => number;
}

async function fitOne(
  context: FitContext,
  ingredients: Ingredients,
  { model, scenarios, focus, subject, at }: Job,
): Promise<Outcome> {
  const settings = ingredients.settings.estimate.values;
  const estimate = (one: Model, from: number, until: number, about: string): Promise<Maximised | Sampled> =>
    settings.method === 'ml'
      ? maximise(context, one, settings.errors === 'clustered', { subject: about, until: at(until) })
      : sample(context, one, { settings, progress: [at(from), at(until)], subject: about || undefined });
  const share = settings.holdout > 0 ? 0.5 : 1;
  const estimates = await estimate(model, 0, 0.8 * share, subject);
  const market = marketOf(ingredients, model);
  const experiments = experimentsOf(market, focus);
  const stage = 'Working out where gains come from';
  const assessment = await assess(
    context,
    market,
    estimates.draws,
    { experiments, scenarios, leaveOut: true },
    { stage, until: at(0.9 * share) },
  );
  const wanted = (settings.marginalLikelihood ?? settings.compare) && !context.stopping();
  const evidence =
    estimates.method === 'bayes' && wanted
      ? await evidenceOf(context, model, estimates.run.states, at(share))
      : undefined;
  const outcome = { name: nameOf(model), model, market, estimates, experiments, assessment, evidence };
  if (settings.holdout === 0 || context.stopping()) return outcome;

  const held = heldOut(model.occasions, settings.holdout);
  const { draws } = await estimate(without(model, held), share, 0.95, `${subject || 'the model'} without the holdout`);
  const later = partOf(market, held);
  const questions = { experiments: { instruments: [], movers: [] }, scenarios: [], leaveOut: false };
  const { scores } = await assess(context, later, draws, questions, { stage: 'Predicting the holdout', until: at(1) });
  return { ...outcome, holdout: { scores, counts: later.occasions.counts.filter((count) => count > 0) } };
}

export async function fit(given: Prepared, context: FitContext): Promise<Fitted> {
  const start = given.stocks.length > 0 ? 0.05 : 0;
  const { ingredients, carryovers } = await searchCarryovers(context, given, start);
  const prepared = { ...given, ingredients };
  const forms = [prepared.form, ...prepared.benchmarks];
  const outcomes: Outcome[] = [];
  for (const [index, form] of forms.entries()) {
    if (index > 0 && context.stopping()) break;
    const model = buildModel(ingredients, form);
    outcomes.push(
      await fitOne(context, ingredients, {
        model,
        scenarios: index === 0 ? prepared.scenarios : [],
        focus: prepared.focus,
        subject: index === 0 ? '' : `the ${nameOf(model)}`,
        at: (part) => start + ((1 - start) * (index + part)) / forms.length,
      }),
    );
  }
  return { report: reportOf(prepared, outcomes, carryovers), state: stateOf(outcomes[0], prepared.focus) };
}
