// The parameters, and whether the sampler that found them can be trusted.
import { counted, listed } from '../../../common/words';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { formatInteger, formatInterval } from '../../../report/format';
import { drawsOf } from '../../../fitting/posterior/chains';
import { reportPosterior } from '../../../fitting/posterior/posterior-report';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import type { ChoiceFit } from '../estimate/fitted';
import { type ChoiceParameter, groupOf } from '../estimate/parameters';
import type { PosteriorSample } from '../estimate/sample';
import { Covariance } from '../model/covariance';
import { logitScaleOf } from '../model/logit-scale';
import { type ChoiceModel, placesOf, shiftsOf, widthOf } from '../model/model';
import { describePopulation } from '../model/population';
import { PopulationPrior, populationPriors, spreadScale } from '../model/prior';
import { type Scaling, standardise } from '../model/scaling';
import type { PreparedChoice } from '../spec/prepare';
import { reportMaximum } from './maximum-likelihood';

/** The parameters whose posterior is nearly as wide as their prior. */
function mostlyPrior(model: ChoiceModel, { scales }: Scaling, parameters: readonly ChoiceParameter[]): string[] {
  const priors = populationPriors(model);
  const left = parameters.filter(({ role, of: [k], sd, estimate }) => {
    if (role === 'lambda') return sd / estimate > 0.6;
    if (role === 'allocation') return sd > 0.2;
    if (role === 'shift' || k >= model.utility.columns.length || model.utility.columns[k].added) return false;
    if (model.coefficients[k].sign) return role === 'mean' && sd > Math.abs(estimate);
    return role === 'mean'
      ? sd * scales[k] > 0.5 * priors[k].sd
      : model.prior === 'weak' && sd * scales[k] > 0.45 * spreadScale(model, k);
  });
  return left.map(({ name }) => name);
}

const PRIOR_DRAWS = 2000;

/** What `describePopulation` gives in draws from the weak prior. They are only drawn as a curve, so any seed will do. */
function priorDraws(model: ChoiceModel, scaling: Scaling): Float64Array[] {
  const [prior, random] = [new PopulationPrior(model), new Random(1, 'choice.prior')];
  const covariance = new Covariance(placesOf(model, ({ varies }) => varies).length);
  const layout = { model, scaling, shifts: shiftsOf(model), width: widthOf(model), logitScale: logitScaleOf(model) };
  return Array.from({ length: PRIOR_DRAWS }, () =>
    Float64Array.from(describePopulation(layout, prior.draw(random, covariance), covariance)),
  );
}

function reportSample(
  model: ChoiceModel,
  { run }: PosteriorSample,
  parameters: readonly ChoiceParameter[],
  naming: Naming,
): Part {
  const advice = `It helps to list weakly measured terms under common${model.nesting.length > 0 ? ', and to use fewer nests' : ''}.`;
  const scaling = standardise(model);
  const before = model.prior === 'weak' ? priorDraws(model, scaling) : undefined;
  const posterior = reportPosterior(
    run,
    parameters.map((one, i) => ({
      name: one.name,
      draws: one.draws,
      group: groupOf(model, one),
      prior: before && drawsOf(before, i),
    })),
    { advice, naming },
  );
  const diverged = sum(run.states.map((state) => state.diverged));
  const vague = mostlyPrior(model, scaling, parameters).map((name) => labelOf(naming, name));
  return merged([
    { ...posterior, checks: [posterior.check], summary: { ...posterior.summary, diverged } },
    diverged > 0.02 * run.iterations * run.chains
      ? verdict('diverged', {
          verdict: 'caution',
          title: 'The sampler met sharp corners',
          text: `${formatInteger(diverged)} of ${counted(run.iterations * run.chains, 'move')} were abandoned, so the tails may be too thin. ${advice}`,
        })
      : {},
    vague.length > 0
      ? verdict('mostly-prior', {
          verdict: 'caution',
          title: 'The data say little about some parameters',
          text: `What is shown for ${listed(vague)} is mostly the prior.`,
          weight: 0.7,
        })
      : {},
  ]);
}

function lambdaCheck(parameters: readonly ChoiceParameter[], naming: Naming): Part {
  const high = parameters.filter(({ role, estimate }) => role === 'lambda' && estimate > 1);
  if (high.length === 0) return {};
  const found = listed(high.map((one) => `${labelOf(naming, one.name)} is ${formatInterval(one)}`));
  const meaning =
    'Above 1, a nest’s alternatives replace each other less readily than they replace the others, which is the opposite of what a nest is for.';
  if (high.every(({ lower }) => !(lower > 1)))
    return verdict('lambda-above-one', {
      verdict: 'caution',
      title: 'The data do not support a nest',
      text: `${found}. ${meaning} Here it may be 1, so the nest can be removed.`,
      weight: 0.5,
    });
  const text = `${found}. ${meaning} Such a model does not follow from choosing the best alternative, and may predict that a dearer product costs its nest-mates sales. Group the alternatives another way.`;
  return verdict('lambda-above-one', { verdict: 'bad', title: 'The data contradict a nest', text });
}

export function reportParameters(
  prepared: PreparedChoice,
  { model, estimates, replaces }: ChoiceFit,
  all: readonly ChoiceParameter[],
  naming = UNNAMED,
): Part {
  const parameters = all.filter(({ role }) => role !== 'correlation');
  const found =
    estimates.method === 'ml'
      ? reportMaximum(prepared, model, estimates, parameters, naming)
      : reportSample(model, estimates, parameters, naming);
  // A nest that the spec does not name is not the user's to remove.
  const named = !replaces || prepared.form.nests.length > 0;
  return merged([found, named ? lambdaCheck(parameters, naming) : {}]);
}
