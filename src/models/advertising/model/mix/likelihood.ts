// The default model's log posterior.
import {
  add,
  constant,
  divide,
  dot,
  exp,
  multiply,
  type Operand,
  series,
  slice,
  subtract,
  type Tensor,
} from '../../../../autodiff';
import { autoregression } from '../../../../components/autoregression';
import { above } from '../../../../components/constraints';
import { normal } from '../../../../components/distributions';
import type { Parameters } from '../../../../components/parameters';
import { sum } from '../../../../numerics/statistics';
import { type Experiment, unitFree } from '../campaign';
import { contrastOf } from '../experiments';
import type { Model } from '../model';
import { declareBaseline, declareHeld, declareNoise, type Likelihood } from '../parameters';
import type { Setting } from '../response';
import { byTheme, shapeOf } from '../schedule';
import { SharePrior } from '../share-prior';
import { declarePooling, declareRegionalNoise, declareResponses, splitRegions } from './hierarchy';
import { declarePower, responseParameters } from './parameters';
import { effectsOf, mediaOf, multiplierOf, sizesIn, totalsOf } from './response';

const FEWEST_DEGREES = 2.5;

/** `weights` turn an effect into sales that count. */
function liftOf(setting: Setting, { campaign, schedule }: Model, weights: Tensor, experiment: Experiment): Tensor {
  const { theme, from, until } = experiment;
  const { exposures, portion } = contrastOf(campaign, schedule, experiment);
  const measured = multiply(weights, series(schedule.counted.map((_, t) => (t >= from && t < until ? portion : 0))));
  const own = (x: Tensor): Tensor => slice(x, 'columns', theme, 1);
  const [tested, untested] = exposures.map((one) =>
    totalsOf(mediaOf(setting, own(constant(one, shapeOf(schedule))), theme), measured),
  );
  return dot(subtract(tested, untested), own(setting.parameter('amplitude')));
}

/** Returns 1 over the size of each period's noise, and the degrees of freedom of its tails. */
function declareErrors(
  parameters: Parameters,
  model: Model,
  logSales: Float64Array,
): { perSize: Tensor; degreesOfFreedom?: Tensor } {
  const { heavyTails, grows } = model.campaign.noise;
  declareNoise(parameters, model);
  const power = declarePower(parameters, 'noiseWithSales', 'Noise', logSales, grows);
  // The index has a mean of 0 over the periods that are seen, so their sizes add nothing to the log density.
  const perSize = exp(multiply(power, series(logSales.subarray(0, model.campaign.periods).map((one) => -one))));
  if (heavyTails === false) return { perSize };
  const degreesOfFreedom = parameters.declare('degreesOfFreedom', {
    prior: heavyTails ? { mean: 0.5, sd: 0.5 } : { mean: 2, sd: 1.2 },
    constraint: above(FEWEST_DEGREES),
    rows: [{ name: 'degreesOfFreedom', group: 'Noise' }],
  });
  return { perSize, degreesOfFreedom };
}

export function mixLikelihood(model: Model): Likelihood {
  const { campaign, structure, schedule, indices, regional } = model;
  const { regions } = campaign;
  if (!structure.form || !schedule.panel || !indices) throw new Error('This is not the default model.');
  const sharePrior = new SharePrior(campaign);
  const parameters = responseParameters(model, structure.form, sharePrior, indices);
  const parameter = parameters.get;
  const noise = declareErrors(parameters, model, indices.sales);
  const held = declareHeld(parameters, model);
  if (regions && regional) declarePooling(parameters, model, regions, regional);
  const ownSize = parameters.size;
  const relative = regions && regional ? declareResponses(parameters, regions, regional) : 1;
  if (regions && regional) declareRegionalNoise(parameters, regions, regional);

  const setting = { structure, schedule, parameter };
  const media = mediaOf(setting, constant(byTheme(schedule, schedule.exposure), shapeOf(schedule)));
  const multiplier = multiplierOf(setting);
  const weights = multiply(multiply(sizesIn(schedule.panel), series(schedule.counted)), multiplier);
  const perShare = divide(sum(schedule.counted), dot(totalsOf(media, weights), relative, 'regions'));
  const amplitude = parameters.define('amplitude', multiply(parameter('share'), perShare, relative));

  const sales = regional ? constant(regional.sales, { ...shapeOf(schedule), columns: 1 }) : series(model.sales);
  const unadvertised = subtract(sales, multiply(effectsOf(media, amplitude), multiplier));
  const split = regions && regional && splitRegions(parameters, regions, regional, unadvertised, noise);
  const national = split?.national ?? unadvertised;
  const own = (x: Operand, theme: number): Operand =>
    typeof x === 'number' || x.shape.columns === 1 ? x : slice(x, 'columns', theme, 1);
  const target = add(
    national,
    ...model.standIns.map(({ theme, stock }) => {
      const parts = media.orders.map(({ effect, weight }) =>
        multiply(own(effect, theme), multiply(own(amplitude, theme), own(weight, theme))),
      );
      const effect = multiply(add(...parts), multiplier);
      const standIn = multiply(own(parameter('share'), theme), series(stock.subarray(0, schedule.periods)));
      return subtract(split?.nationalOf(effect) ?? effect, standIn);
    }),
  );
  const baseline = declareBaseline(parameters, model, target, held);
  const residuals = subtract(national, baseline);
  const errors = target === national ? residuals : subtract(target, baseline);
  const filtered = autoregression(multiply(errors, noise.perSize), series(model.seen), {
    persistence: parameter('persistence'),
    noiseVariance: parameter('noiseVariance'),
    shockVariance: parameter('shockVariance'),
    startVariance: parameter('startVariance'),
    degreesOfFreedom: noise.degreesOfFreedom,
  });
  const logLikelihood = split ? add(filtered, split.logLikelihood) : filtered;
  const experiments = campaign.experiments.map((one) =>
    normal(
      liftOf(setting, model, weights, one),
      unitFree(one.lift / campaign.scale),
      unitFree(one.se / campaign.scale),
    ),
  );
  const logDensity = parameters.posterior(add(logLikelihood, ...experiments), [residuals]);
  return { parameters, sharePrior, logDensity, ownSize, logLikelihood, residuals };
}
