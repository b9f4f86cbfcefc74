// Builds the equations of a market: for the real launch, or for one of the variants that test it.
import { median, standardDeviation, sum } from '../../../numerics/statistics';
import {
  bendColumn,
  controlColumns,
  eventColumns,
  type ProductContext,
  pulseAt,
  responsesOf,
  seasonColumns,
  stepAt,
  stepFor,
} from './columns';
import { type EquationColumn, type MarketModel, type ProductEquation, SHRUNK } from './equation';
import { horizonOf, isMeasured, known, type LaunchMarket, type MarketProduct, meanKnown } from './market';
import { arrivedBy, riseTimeOf } from './ramp-up';
import { noiseOf, scaleOf, toModel } from './scale';
import { peaksOf, wavesOf } from './seasons';

const SHARED_WAVES = 6;

export const BENCHMARKS = ['diagonal-errors', 'instant-adjustment', 'fixed-effects'] as const;

/** A period from which the long-run effect of a product's own instrument may differ. */
export interface Break {
  readonly product: number;
  readonly instrument: number;
  readonly period: number;
}

export interface ModelVariant {
  readonly benchmark?: (typeof BENCHMARKS)[number];
  /** A pretended launch in this period. The data then stop before the real one. */
  readonly placebo?: number;
  readonly breaks?: readonly Break[];
}

export const breakName = ({ product, instrument, period }: Break): string =>
  `break[${product}, ${instrument}, ${period}]`;

/** The prior standard deviation, in units, of what a product loses. Those of one source add up to the prior's `effect`. */
function lossPrior(market: LaunchMarket, product: MarketProduct): number {
  const { launch, products } = market;
  const horizon = horizonOf(market);
  const sold = sum(
    products
      .filter(({ role }) => role === 'launch')
      .map(({ sales }) => meanKnown(sales, launch, launch + horizon) || 0),
  );
  const sizeOf = ({ sales }: MarketProduct): number => meanKnown(sales, launch - horizon, launch) || 0;
  const peers = products.filter((other) => other.role === product.role && isMeasured(other, launch));
  // Half by size and half evenly: a small product may be the closest substitute.
  const share = ((sizeOf(product) / sum(peers.map(sizeOf)) || 0) + 1 / Math.max(1, peers.length)) / 2;
  return market.prior.effect * sold * Math.sqrt(Math.min(1, share));
}

/** In the proportional form most of an effect is expected to follow the launch's own rise, and this much of it its own λ. */
const GRADUAL_SHARE = 0.4;

/** The launch's steps and pulse, and the rise of a product that arrives within the data. */
function onsetColumns(
  subject: ProductContext,
  onset: number,
  effect: number | undefined,
  arrives: boolean,
): EquationColumn[] {
  const { product, values, scale } = subject;
  const { length } = values;
  const step = stepAt(onset, length);
  const rise = step.map((on, t) => on && arrivedBy(t - onset, subject.riseTime));
  const arrival: EquationColumn[] = [
    { route: 'base', values: stepAt(product.start, length), sd: arrives ? (scale.proportional ? 1 : 3) : 0 },
    { route: 'gap', values: pulseAt(product.start, length), sd: arrives ? 2 : 0 },
  ];
  if (effect === undefined) return arrival;
  return [
    { route: 'base', values: step, sd: scale.proportional ? GRADUAL_SHARE * effect : effect, ofLaunch: true },
    ...(scale.proportional ? [{ route: 'sales' as const, values: rise, sd: effect, ofLaunch: true }] : []),
    { route: 'gap', values: pulseAt(onset, length), sd: effect / 2, ofLaunch: true },
    ...(arrives ? arrival : []),
  ];
}

/** How fast a series was rising or falling in the year before a period, by the year. Zero if the data do not show it. */
function growthBefore(values: Float64Array, period: number, year: number): number {
  // A whole year apart, the season cancels.
  const lag = period >= 1.25 * year ? Math.max(1, Math.round(year)) : Math.ceil(period / 2);
  const changes = values.map((value, t) => value - values[t - lag]);
  return (meanKnown(changes, period - lag, period) * year) / lag || 0;
}

function equationOf(subject: ProductContext, peaks: Float64Array | undefined, variant: ModelVariant): ProductEquation {
  const { market, product, scale, values, wide } = subject;
  const { baseline, prior, year } = market;
  const index = market.products.indexOf(product);
  const launch = variant.placebo ?? market.launch;
  const stop = variant.placebo === undefined ? values.length : market.launch;
  const measured = isMeasured(product, launch, stop);
  const onset = measured ? launch : product.start;
  const arrives = product.entered || product.role === 'launch';
  const effect = measured ? stepFor(subject, lossPrior(market, product), market.launch) : undefined;
  const bends = baseline.trend && scale.proportional && product.role !== 'launch';
  const growth = growthBefore(values, launch, year);
  const { responses, exposure } = responsesOf(subject);
  const breaks = (variant.breaks ?? []).flatMap((one): EquationColumn[] => {
    const own = responses.find(({ from, instrument }) => from === index && instrument === one.instrument);
    if (one.product !== index || !own) return [];
    return [
      {
        route: 'target',
        values: own.later.values.slice().fill(0, 0, one.period),
        sd: wide,
        name: breakName(one),
        isBreak: true,
      },
    ];
  });
  const order = ({ shrunk }: EquationColumn): number => (shrunk ? 1 + SHRUNK.indexOf(shrunk) : 0);
  const columns = [
    ...onsetColumns(subject, onset, effect, arrives),
    ...controlColumns(subject),
    ...eventColumns(subject),
    ...seasonColumns(subject, peaks),
    ...responses.flatMap(({ shortRun, later }) => [shortRun, later]),
    ...breaks,
    ...(bends ? [bendColumn(subject)] : []),
  ].sort((a, b) => order(a) - order(b));
  const noise = noiseOf(values, baseline.season ? Math.round(year) : undefined);
  const end = product.replaced ? stop : Math.min(stop, product.end);
  const years = Math.max(1, (end - product.start) / year);
  return {
    product: index,
    scale,
    values,
    start: product.start,
    end,
    measured,
    onset,
    columns,
    responses,
    exposure,
    prior: {
      noise,
      level: arrives && !scale.proportional ? 0 : 3 * Math.max(1, wide),
      slope: baseline.trend ? Math.max(0.3, (2 * wide) / years) / year : 0,
      drift: prior.drift * noise,
      // A product on the move is somewhere on its life cycle, so its growth will change too.
      trend: baseline.trend ? prior.trend * Math.hypot(noise, 2 * growth) : 0,
      effectDrift:
        effect === undefined || variant.benchmark === 'fixed-effects' ? 0 : Math.min(0.05 * effect, noise / 4),
      season: wide / 6,
      cross: prior.crossEffects * noise,
      bend: prior.trend * Math.hypot(0.5, 4 * growth),
    },
  };
}

export function modelOf(market: LaunchMarket, variant: ModelVariant = {}): MarketModel {
  const { baseline, year } = market;
  const length = variant.placebo === undefined ? market.periods.length : market.launch;
  const gradual = variant.benchmark !== 'instant-adjustment';
  const riseTime = gradual ? riseTimeOf(market) : 0;
  const subjects = market.products.flatMap((product): ProductContext[] => {
    if (known(product.sales, 0, length).length === 0) return [];
    const scale = scaleOf(product.sales, baseline.proportional, product.entered || product.role === 'launch');
    const values = product.sales.map((sales, t) => (t < length ? toModel(scale, sales) : NaN));
    return [{ market, product, scale, values, riseTime, wide: Math.max(0.1, standardDeviation(known(values)) || 0) }];
  });
  const established = subjects.filter(({ product }) => product.role !== 'launch' && !product.entered);
  const peaks =
    baseline.season && established.length > 0
      ? peaksOf(
          established.map(({ values }) => values),
          year,
        )
      : undefined;
  const equations = subjects.map((subject) => equationOf(subject, peaks, variant));
  const seasonSize = median(equations.map(({ prior }) => prior.season));
  return {
    equations,
    length,
    year,
    horizon: horizonOf(market),
    marketDrift: baseline.trend ? 0.5 * median(equations.map(({ prior }) => prior.drift)) : 0,
    sharedWaves: baseline.season
      ? wavesOf(year, market.periods.length)
          .slice(0, SHARED_WAVES)
          .map(({ harmonic, values }) => ({ values, sd: seasonSize / harmonic }))
      : [],
    correlated: variant.benchmark !== 'diagonal-errors',
    gradual,
  };
}
