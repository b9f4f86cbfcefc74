// The log posterior under Bruce's dynamics, and its gradient, with goodwill and quality integrated out by the Kalman filter.
import { add, constant, divide, dot, series, slice, square, subtract, type Tensor } from '../../../../autodiff';
import { autoregression } from '../../../../components/autoregression';
import { normal } from '../../../../components/distributions';
import { sum } from '../../../../numerics/statistics';
import { type Experiment, isAdditive, isSeparable, unitFree } from '../campaign';
import { contrastOf } from '../experiments';
import type { Goodwill } from '../goodwill';
import type { Model } from '../model';
import { declareBaseline, declareHeld, type Likelihood } from '../parameters';
import type { Setting } from '../response';
import { parametersOf } from './parameters';
import { goodwillOf, mediaOf, ownStocksOf, pathsOf } from './response';
import { byTheme, shapeOf } from '../schedule';
import { SharePrior } from '../share-prior';

export interface BruceLikelihood extends Likelihood {
  /** Absent for an additive model, whose only state is the baseline's drift. */
  readonly goodwill?: Goodwill;
}

/** The sales that the tested advertising brings, on the path with no shocks. Only what can bear on them is computed. */
function liftOf({ structure, schedule, parameter }: Setting, { campaign }: Model, experiment: Experiment): Tensor {
  const { theme, from, until } = experiment;
  const own = (x: Tensor): Tensor =>
    isSeparable(structure) && x.shape.columns > 1 ? slice(x, 'columns', theme, 1) : x;
  const counted = schedule.counted.map((one, t) => (t < from ? 0 : one)).subarray(0, until);
  const setting: Setting = {
    structure,
    schedule: { ...schedule, periods: until, counted, rivals: schedule.rivals.subarray(0, until) },
    parameter: (name) => own(parameter(name)),
  };
  const { exposures, portion } = contrastOf(campaign, schedule, experiment);
  const [tested, untested] = exposures.map(
    (one) =>
      pathsOf(setting, mediaOf(setting, slice(own(constant(one, shapeOf(schedule))), 'periods', 0, until))).goodwill,
  );
  return dot(subtract(tested, untested), series(counted.map((one) => one * portion)));
}

export function bruceLikelihood(model: Model): BruceLikelihood {
  const { campaign, structure, schedule } = model;
  const { periods, counted } = schedule;
  const sharePrior = new SharePrior(campaign);
  const parameters = parametersOf(model, sharePrior);
  const held = declareHeld(parameters, model);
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
  const baseline = declareBaseline(parameters, model, unadvertised, held);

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
    normal(liftOf(setting, model, one), unitFree(one.lift / campaign.scale), unitFree(one.se / campaign.scale)),
  );
  const logDensity = parameters.posterior(add(logLikelihood, ...experiments));
  return { parameters, sharePrior, logDensity, ownSize, logLikelihood, residuals, goodwill };
}
