// The log posterior and its gradient, with goodwill and quality integrated out by the Kalman filter.
import {
  add,
  constant,
  divide,
  dot,
  linearPredictor,
  series,
  slice,
  square,
  subtract,
  type Tensor,
} from '../../../autodiff';
import { autoregression } from '../../../components/autoregression';
import { normal } from '../../../components/distributions';
import type { Density, Parameters } from '../../../components/parameters';
import { sum } from '../../../numerics/statistics';
import { type Experiment, isAdditive, isSeparable, unitFree } from './campaign';
import { aroundLeastSquares } from './coefficients';
import type { Goodwill } from './goodwill';
import type { Model } from './model';
import { parametersOf } from './parameters';
import { goodwillOf, mediaOf, ownStocksOf, responseOf, type Setting } from './response';
import { byTheme } from './schedule';
import { SharePrior } from './share-prior';

export interface Likelihood {
  readonly parameters: Parameters;
  readonly sharePrior: SharePrior;
  /** With all its constants, for sales in units of their mean. */
  readonly logDensity: Density;
  /** How many coordinates come before those of the regressors. */
  readonly ownSize: number;
  /** At the last point: the Kalman log likelihood alone, and what it was given. */
  readonly logLikelihood: Tensor;
  /** Sales less the regressors' part, and for an additive model the themes' too. */
  readonly residuals: Tensor;
  /** Absent for an additive model, whose only state is the baseline's drift. */
  readonly goodwill?: Goodwill;
}

const GROUPS = { control: 'Controls', level: 'Baseline', season: 'Seasons' };

/** The sales that the tested advertising brings, on the path with no shocks. Only what can bear on them is computed. */
function liftOf({ structure, schedule, parameter }: Setting, exposure: Tensor, experiment: Experiment): Tensor {
  const { theme, tested, from, to, until } = experiment;
  const own = (x: Tensor): Tensor =>
    isSeparable(structure) && x.shape.columns > 1 ? slice(x, 'columns', theme, 1) : x;
  const counted = schedule.counted.map((one, t) => (t < from ? 0 : one)).subarray(0, until);
  const setting: Setting = {
    structure,
    schedule: { ...schedule, periods: until, counted, rivals: schedule.rivals.subarray(0, until) },
    parameter: (name) => own(parameter(name)),
  };
  const untested = exposure.value.slice();
  for (let t = from; t < to; t++) untested[theme * schedule.periods + t] *= 1 - tested;
  const [actual, without] = [exposure, constant(untested, exposure.shape)].map(
    (one) => responseOf(setting, mediaOf(setting, slice(own(one), 'periods', 0, until))).goodwill,
  );
  return dot(subtract(actual, without), series(counted));
}

export function likelihoodOf(model: Model): Likelihood {
  const { campaign, structure, schedule, regressors } = model;
  const { periods, counted } = schedule;
  const sharePrior = new SharePrior(campaign);
  const parameters = parametersOf(model, sharePrior);
  const [parameter, ownSize] = [parameters.get, parameters.size];

  const setting = { structure, schedule, parameter };
  const media = mediaOf(
    setting,
    constant(byTheme(schedule, schedule.exposure), { columns: campaign.themes.length, periods }),
  );
  const rows = sum(counted);
  parameters.define(
    'amplitude',
    divide(parameter('share'), dot(media.adstock, series(counted.map((one) => one / rows)), 'periods')),
  );

  const [sales, seen] = [model.sales, model.seen].map(series);
  const unadvertised = subtract(sales, ownStocksOf(setting, media).total);
  const coefficients = parameters.declare('coefficients', {
    shape: { columns: regressors.length },
    prior: { logDensity: (value) => normal(value, 0, constant(regressors.map(({ priorSd }) => priorSd))) },
    bijection: aroundLeastSquares(model.leastSquares, unadvertised, parameter),
    rows: regressors.map(({ name, role, perUnit }) =>
      role === 'correction' ? undefined : { name, group: GROUPS[role], factor: campaign.scale * perUnit },
    ),
  });
  const baseline = linearPredictor(
    regressors.map(({ values }) => values),
    periods,
    coefficients,
  );

  const goodwill = isAdditive(structure) ? undefined : goodwillOf(setting, media);
  const residuals = subtract(goodwill ? sales : unadvertised, baseline);
  const noise = {
    noiseVariance: parameter('noiseVariance'),
    shockVariance: parameter('shockVariance'),
    startVariance: parameter('startVariance'),
  };
  const logLikelihood =
    goodwill?.logLikelihood({ ...noise, observed: residuals, seen, qualityVariance: square(parameter('qualitySd')) }) ??
    autoregression(residuals, seen, { ...noise, persistence: parameter('persistence') });
  const experiments = campaign.experiments.map((one) =>
    normal(
      liftOf(setting, media.exposure, one),
      unitFree(one.lift / campaign.scale),
      unitFree(one.se / campaign.scale),
    ),
  );
  const logDensity = parameters.posterior(add(logLikelihood, ...experiments));
  return { parameters, sharePrior, logDensity, ownSize, logLikelihood, residuals, goodwill };
}
