// How regions differ, in their response and their noise, and the likelihood of how they depart from the path that they share.
import {
  add,
  constant,
  divide,
  dot,
  exp,
  log,
  multiply,
  type Operand,
  reciprocal,
  series,
  sqrt,
  square,
  subtract,
  sum,
  type Tensor,
  zeros,
} from '../../../../autodiff';
import { autoregression } from '../../../../components/autoregression';
import { above, POSITIVE, UNIT_INTERVAL } from '../../../../components/constraints';
import { LOG_ROOT_TWO_PI, normal } from '../../../../components/distributions';
import type { Parameters } from '../../../../components/parameters';
import { rowOf } from '../../../../numerics/matrix';
import { mean, sum as total } from '../../../../numerics/statistics';
import type { Regions } from '../campaign';
import type { Model } from '../model';
import { declareSigned, perTheme } from '../parameters';
import type { RegionalFit } from './regional-fit';

/** Of the logarithm of a region's noise: roughly its standard error, and the least that regions differ by. */
const NOISE_ERROR = 0.08;

const byRegion = (values: Float64Array): Tensor => constant(values, { regions: values.length });

/** The logarithm of each region's sales per head, against the nation's. */
export const logSalesPerHead = ({ sizes, heads }: Regions): Float64Array =>
  sizes.map((size, g) => Math.log(size / heads[g]));

export function centredLogSizes({ sizes }: Regions): Float64Array {
  const logs = sizes.map(Math.log);
  return logs.map((one) => one - mean(logs));
}

/** What all regions share. These may be correlated with the response's parameters. */
export function declarePooling(parameters: Parameters, model: Model, regions: Regions, fit: RegionalFit): void {
  const row = (name: string): { rows: { name: string; group: string }[] } => ({ rows: [{ name, group: 'Regions' }] });
  const spread = { prior: { mean: Math.log(0.2), sd: 0.7 }, constraint: POSITIVE };
  parameters.declare('regionalSpread', { ...perTheme(model, 'regionalSpread', 'Regions'), ...spread });
  if (logSalesPerHead(regions).some((one) => Math.abs(one) > 1e-6))
    parameters.declare('withSalesPerHead', { prior: { mean: 0.5, sd: 0.5 }, ...row('withSalesPerHead') });
  else parameters.define('withSalesPerHead', constant([1]));
  parameters.declare('regionalNoise', { prior: { mean: mean(fit.sds.map(Math.log)), sd: 1.5 } });
  parameters.declare('noiseBySize', { prior: { mean: -0.3, sd: 0.4 }, ...row('noiseBySize') });
  parameters.declare('noiseSpread', {
    prior: { mean: -1.8, sd: 0.9 },
    constraint: above(NOISE_ERROR),
    ...row('noiseSpread'),
  });
  parameters.declare('regionalDriftShare', {
    prior: { mean: -1, sd: 1.5 },
    constraint: UNIT_INTERVAL,
    ...row('regionalDriftShare'),
  });
  parameters.declare('regionalPersistence', {
    prior: { mean: 1.2, sd: 1.3 },
    constraint: UNIT_INTERVAL,
    ...row('carryover[regional drift]'),
  });
  if (fit.terms.length > 0)
    parameters.define(
      'regionalCoefficients',
      declareSigned(parameters, model, 'regionalTerms', fit.terms, fit.termErrors),
    );
}

/**
 * By region and theme: its effect against the other regions', which is log-normal. Each coordinate is in units of its rough posterior
 * deviation, so that neither weak nor strong data make a funnel.
 */
export function declareResponses(parameters: Parameters, regions: Regions, fit: RegionalFit): Tensor {
  const [spread, count] = [parameters.get('regionalSpread'), regions.names.length];
  const shape = { regions: count, columns: spread.shape.columns };
  const precisions = add(
    reciprocal(square(spread)),
    multiply(square(parameters.get('share')), constant(fit.information, shape)),
  );
  const logDensity = (value: Tensor): Tensor => {
    const z = divide(subtract(value, divide(sum(value, 'regions'), count)), spread);
    // A shift of all regions changes nothing, since the share is fixed. It gets a distribution that suits the sampler.
    const all = sum(precisions, 'regions');
    const shift = normal(divide(dot(value, precisions, 'regions'), all), 0, reciprocal(sqrt(all)));
    const volume = multiply(sum(add(log(spread), LOG_ROOT_TWO_PI)), 1 - count);
    return add(multiply(dot(z, z), -0.5), volume, shift);
  };
  const departures = parameters.declare('regionalResponse', {
    shape,
    prior: { logDensity },
    bijection: {
      apply: (z) => ({ value: divide(z, sqrt(precisions)), logJacobian: multiply(sum(log(precisions)), -0.5) }),
    },
  });
  return exp(
    add(departures, multiply(subtract(parameters.get('withSalesPerHead'), 1), byRegion(logSalesPerHead(regions)))),
  );
}

export function declareRegionalNoise(parameters: Parameters, regions: Regions, fit: RegionalFit): void {
  const { get } = parameters;
  const expected = add(get('regionalNoise'), multiply(get('noiseBySize'), byRegion(centredLogSizes(regions))));
  parameters.declare('logNoise', {
    shape: { regions: fit.sds.length },
    prior: { logDensity: (value) => normal(value, expected, get('noiseSpread')) },
    bijection: {
      apply: (z) => ({
        value: add(byRegion(fit.sds.map(Math.log)), multiply(z, NOISE_ERROR)),
        logJacobian: constant([fit.sds.length * Math.log(NOISE_ERROR)]),
      }),
    },
  });
}

/**
 * Splits what the themes leave of each region's sales into a national series and each region's departures from it. With weights in
 * proportion to precision the two are independent, so neither the shared path nor the regions' levels need be sampled.
 */
export function splitRegions(
  parameters: Parameters,
  regions: Regions,
  fit: RegionalFit,
  unadvertised: Tensor,
  noise: { readonly perSize: Tensor; readonly degreesOfFreedom?: Tensor },
): { national: Tensor; nationalOf: (cells: Tensor) => Tensor; logLikelihood: Tensor } {
  const { get } = parameters;
  const { regions: count, periods } = unadvertised.shape;
  const seen = constant(fit.seen, unadvertised.shape);
  const counts = Float64Array.from(regions.names, (_, g) => total(rowOf(fit.seen, g, periods)));
  const anySeen = new Float64Array(periods).map((_, t) => Number(counts.some((_, g) => fit.seen[g * periods + t] > 0)));
  function designOf(columns: readonly Float64Array[]): Tensor {
    const design = new Float64Array(count * columns.length * periods);
    columns.forEach((values, k) => {
      for (let g = 0; g < count; g++) design.set(rowOf(values, g, periods), (g * columns.length + k) * periods);
    });
    return constant(design, { regions: count, columns: columns.length, periods });
  }
  const controls =
    fit.terms.length > 0 &&
    dot(designOf(fit.terms.map(({ values }) => values)), get('regionalCoefficients'), 'columns');
  const rest = controls ? subtract(unadvertised, controls) : unadvertised;

  const [perSd, precisions] = [-1, -2].map((power) => exp(multiply(get('logNoise'), power)));
  const precision = add(dot(seen, precisions, 'regions'), series(anySeen.map((one) => 1 - one)));
  function split(cells: Tensor, offsets: Operand): Record<'centred' | 'shared' | 'national', Tensor> {
    const levels = subtract(divide(dot(cells, seen, 'periods'), byRegion(counts.map((one) => one || 1))), offsets);
    const centred = multiply(subtract(cells, levels), seen);
    const shared = divide(dot(centred, precisions, 'regions'), precision);
    return { centred, shared, national: add(shared, dot(levels, byRegion(regions.sizes))) };
  }
  const { centred, shared, national } = split(rest, byRegion(fit.offsets));

  const [persistence, shockVariance] = [get('regionalPersistence'), get('regionalDriftShare')];
  const startVariance = divide(shockVariance, subtract(1.0001, square(persistence)));
  const { degreesOfFreedom } = noise;
  const about = {
    persistence,
    shockVariance,
    startVariance,
    noiseVariance: subtract(1, shockVariance),
    degreesOfFreedom,
  };
  const [apart, patterns] = [subtract(centred, shared), fit.patterns.length > 0 && designOf(fit.patterns)];
  const own = patterns ? subtract(apart, dot(patterns, dot(patterns, apart, 'periods'), 'columns')) : apart;
  const departures = autoregression(multiply(own, perSd, noise.perSize), seen, about);
  // The departures add up to zero, so they are one series fewer than they look.
  const oneFewer = add(autoregression(zeros({ periods }), series(anySeen), about), multiply(sum(log(precision)), 0.5));
  return {
    national,
    nationalOf: (cells) => split(cells, 0).national,
    logLikelihood: subtract(
      departures,
      add(dot(get('logNoise'), byRegion(counts.map((one) => Math.max(0, one - fit.patterns.length)))), oneFewer),
    ),
  };
}
