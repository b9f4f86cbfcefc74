// The parameters of the default model's response.
import { add, constant, divide, exp, log, multiply, subtract, sum, type Tensor, tensorOf } from '../../../../autodiff';
import { LAGS } from '../../../../components/adstock';
import { between, type Bijection, POSITIVE, throughLinks, UNIT_INTERVAL } from '../../../../components/constraints';
import { IDENTITY, POSITIVE_PART, SOFTPLUS } from '../../../../components/links';
import { Parameters } from '../../../../components/parameters';
import { quantile } from '../../../../numerics/statistics';
import { exposureByRegion, type Form, unitFree } from '../campaign';
import type { Model } from '../model';
import { declareCarryover, declareMedia, kneesOf, perTheme } from '../parameters';
import { curveOf } from '../response';
import type { SharePrior } from '../share-prior';
import { DRIFT_WAVES } from './response';

/** Of the exposure before the data, as a multiple of the early exposure. */
const MOST_OPENING = 2.5;
/** Of the logarithm of a drifting theme's effectiveness, in its slowest wave. */
const DRIFT = 0.35;

export interface Contrasts {
  /** Each theme's exposure when it is low and when it is high. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** From 0, where the prior sets the theme's share, to 1, where the data do. */
  readonly informed: readonly number[];
}

export function contrastsOf({ campaign, rough }: Model, prior: SharePrior): Contrasts {
  const ends = campaign.themes.map((theme) => {
    const values = exposureByRegion(theme).map((value) => unitFree(value / theme.typical));
    const high = Math.max(quantile(values, 0.85), 1);
    return [Math.min(quantile(values, 0.15), 0.9 * high), high];
  });
  return {
    low: ends.map(([low]) => low),
    high: ends.map(([, high]) => high),
    informed: rough.errors.map((error, i) => 1 / (1 + ((3 * error) / prior.standardDeviation(i)) ** 2)),
  };
}

/**
 * A theme's share of sales is sampled, and its amplitude follows, which takes out the ridge between amplitude and curve. But of a
 * theme that is always on, the data see only the part that comes and goes. So that part is the coordinate.
 */
function shareBijection(parameters: Parameters, model: Model, prior: SharePrior): Bijection {
  const links = prior.themes.map(
    ({ kind }) => ({ normal: IDENTITY, 'log-normal': SOFTPLUS })[kind as string] ?? POSITIVE_PART,
  );
  const linked = throughLinks(links, kneesOf(model, prior));
  const { low, high, informed } = contrastsOf(model, prior);
  const [less, more] = [low, high].map((at) => curveOf(model.structure).apply(constant(at), parameters.get));
  const usual = constant(low.map((one, i) => 1 - (one * (high[i] + 1)) / (high[i] * (one + 1))));
  const logFactor = multiply(log(divide(usual, subtract(1, divide(less, more)))), constant(informed));
  return {
    ...linked,
    apply(coordinates) {
      const { value, logJacobian } = linked.apply(coordinates);
      return { value: multiply(value, exp(logFactor)), logJacobian: add(logJacobian, sum(logFactor)) };
    },
  };
}

function declareShapes(parameters: Parameters, model: Model, form: Form): void {
  declareCarryover(parameters, model);
  for (const [group, part] of Object.entries({ 'Carry-over': LAGS[form.lag], Saturation: curveOf(model.structure) }))
    for (const [name, about] of Object.entries(part.parameters)) declareMedia(parameters, model, name, group, about);
  if (!form.order) {
    const prior = { mean: 0, sd: 2.7 };
    parameters.declare('saturationFirst', {
      ...perTheme(model, 'saturationFirst', 'Saturation'),
      prior,
      constraint: UNIT_INTERVAL,
    });
  }
  if (form.withFrequency.length === 0) return;
  const about = (name: string): ReturnType<typeof perTheme> => ({
    shape: { columns: form.withFrequency.length },
    rows: form.withFrequency.map((theme) => perTheme(model, name, 'Frequency').rows[theme]),
  });
  parameters.declare('frequencyHalf', { ...about('frequencyHalf'), prior: { mean: 0, sd: 0.8 }, constraint: POSITIVE });
  parameters.declare('frequencySlope', {
    ...about('frequencySlope'),
    prior: { mean: 0, sd: 0.9 },
    constraint: between(0.4, 4),
  });
}

/** A power of 1 is in proportion, and 0 is not at all. One that the spec fixes, or that has nothing to act on, is not sampled. */
export function declarePower(
  parameters: Parameters,
  name: string,
  group: string,
  index: Float64Array,
  fixed?: boolean,
): Tensor {
  if (fixed !== undefined || index.every((value) => Math.abs(value) < 1e-9))
    return parameters.define(name, tensorOf(Number(fixed ?? 0)));
  return parameters.declare(name, { prior: { mean: 0.5, sd: 0.4 }, rows: [{ name, group }] });
}

/** All but the amplitudes, which depend on the response. */
export function responseParameters(
  model: Model,
  form: Form,
  prior: SharePrior,
  indices: NonNullable<Model['indices']>,
): Parameters {
  const parameters = new Parameters();
  declareShapes(parameters, model, form);
  const bijection = shareBijection(parameters, model, prior);
  parameters.declare('share', { ...perTheme(model, 'share', 'Share of sales'), prior, bijection });
  parameters.declare('opening', { prior: { mean: -0.7, sd: 1.6 }, constraint: between(0, MOST_OPENING) });
  declarePower(parameters, 'withSeason', 'Growth of effects', indices.season, form.proportional);
  declarePower(parameters, 'withBaseline', 'Growth of effects', indices.baseline, form.proportional);
  for (const [k, name] of form.drifting.length > 0 ? DRIFT_WAVES.entries() : []) {
    const { shape, rows } = perTheme(model, name, 'Drift in effectiveness');
    const sd = rows.map((_, i) => (form.drifting.includes(i) ? DRIFT / (k + 1) : 0));
    parameters.declare(name, {
      shape,
      prior: { mean: 0, sd },
      rows: rows.map((row, i) => (sd[i] > 0 ? row : undefined)),
    });
  }
  return parameters;
}
