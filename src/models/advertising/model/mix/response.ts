// The default model's response. A theme's effect is a blend of two: its curve and then its lag, and its lag and then its curve.
import {
  add,
  constant,
  divide,
  dot,
  exp,
  multiply,
  type Operand,
  recurrence,
  series,
  slice,
  subtract,
  sum,
  type Tensor,
  tensorOf,
  zeros,
} from '../../../../autodiff';
import { LAGS } from '../../../../components/adstock';
import { hillOf } from '../../../../components/saturation/hill';
import type { Form } from '../campaign';
import { curveOf, type Derivatives, type Response, type Setting } from '../response';
import type { Panel } from './panel';

/** The first cosines of a random walk, which are all that a few years can show of one. */
export const DRIFT_WAVES = ['drift1', 'drift2', 'drift3', 'drift4', 'drift5', 'drift6'];

function partsOf({ structure: { form }, schedule: { panel } }: Setting): { form: Form; panel: Panel } {
  if (!form || !panel) throw new Error('This is not the default model.');
  return { form, panel };
}

export function lagged(setting: Setting, input: Tensor, before: Operand): Tensor {
  const { lag, longestDelay } = partsOf(setting).form;
  return LAGS[lag].apply(input, before, setting.parameter, longestDelay);
}

/** What an exposure is worth at some frequencies, against one at the typical frequency. */
export function frequencyEffect(frequency: Tensor, parameter: Setting['parameter']): Tensor {
  const curve = (at: Tensor): Tensor => hillOf(at, parameter('frequencyHalf'), parameter('frequencySlope'));
  return divide(curve(frequency), multiply(frequency, curve(tensorOf(1))));
}

export interface Media {
  /** The exposure over the panel's span, and the curve's value there. */
  readonly effective: Tensor;
  readonly saturated?: Tensor;
  /** What is carried over before it is saturated. */
  readonly carried?: Tensor;
  /** For each order: the effect at an amplitude of 1, and that order's share of each theme. */
  readonly orders: readonly { readonly effect: Tensor; readonly weight: Operand }[];
  /** What an exposure is worth for its frequency. */
  readonly worth?: Tensor;
}

function worthOf(setting: Setting, shape: Tensor['shape'], only?: number): Tensor | undefined {
  const { form, panel } = partsOf(setting);
  const { withFrequency } = form;
  if (withFrequency.length === 0 || (only !== undefined && !withFrequency.includes(only))) return undefined;
  const all = constant(panel.frequency, { ...shape, columns: withFrequency.length });
  const worth = frequencyEffect(all, setting.parameter);
  const own = (theme: number): Tensor => slice(worth, 'columns', withFrequency.indexOf(theme), 1);
  if (only !== undefined) return own(only);
  return add(1, ...withFrequency.map((theme) => slice(subtract(own(theme), 1), 'columns', -theme, shape.columns)));
}

/** With `only`, the exposure is that one theme's, and so is the result. */
export function mediaOf(whole: Setting, exposure: Tensor, only?: number): Media {
  const { form, panel } = partsOf(whole);
  const { regions, lead, surrounding, time } = panel;
  const shape = { regions, columns: whole.schedule.weights.length, periods: time.length };
  const own = (x: Tensor): Tensor => (only !== undefined && x.shape.columns > 1 ? slice(x, 'columns', only, 1) : x);
  const parameter = (name: string): Tensor => own(whole.parameter(name));
  const setting = { ...whole, parameter };

  const spanned =
    surrounding.length > 0
      ? add(slice(exposure, 'periods', -lead, shape.periods), own(constant(surrounding, shape)))
      : exposure;
  const worth = worthOf(whole, shape, only);
  const effective = worth ? multiply(spanned, worth) : spanned;
  const before = multiply(parameter('opening'), own(constant(panel.early, { ...shape, periods: 1 })));
  const curve = (x: Tensor): Tensor => curveOf(whole.structure).apply(x, parameter);
  const saturated = form.order === 'adstock-first' ? undefined : curve(effective);
  // A search tells the two orders' adjoints apart, so there each has an input of its own.
  const carried = form.order === 'saturation-first' ? undefined : exposure.isConstant ? effective : add(effective, 0);
  const first = form.order ? 1 : parameter('saturationFirst');
  const orders = [
    ...(saturated ? [{ effect: lagged(setting, saturated, curve(before)), weight: first }] : []),
    ...(carried
      ? [{ effect: curve(lagged(setting, carried, before)), weight: form.order ? 1 : subtract(1, first) }]
      : []),
  ];
  if (form.drifting.length === 0) return { effective, saturated, carried, orders, worth };
  const effectiveness = effectivenessOf(parameter, time);
  const drifting = orders.map(({ effect, weight }) => ({ effect: multiply(effect, effectiveness), weight }));
  return { effective, saturated, carried, orders: drifting, worth };
}

export function effectivenessOf(parameter: Setting['parameter'], time: Float64Array): Tensor {
  const wave = (k: number): Tensor => series(time.map((at) => Math.cos(Math.PI * (k + 1) * at)));
  return exp(add(...DRIFT_WAVES.map((name, k) => multiply(parameter(name), wave(k)))));
}

/** How much more every theme does in each period, for the season and the baseline. */
export function multiplierOf(setting: Setting): Tensor {
  const { season, baseline } = partsOf(setting).panel;
  const { parameter } = setting;
  return exp(
    add(multiply(parameter('withSeason'), series(season)), multiply(parameter('withBaseline'), series(baseline))),
  );
}

/** By region and period, over each region's usual sales and before the multiplier. */
export const effectsOf = ({ orders }: Media, amplitude: Tensor): Tensor =>
  add(...orders.map(({ effect, weight }) => dot(effect, multiply(amplitude, weight), 'columns')));

/** By region and theme, at an amplitude of 1: the sum over the periods of the effect times some weights. */
export const totalsOf = ({ orders }: Media, weights: Tensor): Tensor =>
  add(...orders.map(({ effect, weight }) => multiply(dot(effect, weights, 'periods'), weight)));

export const sizesIn = ({ regions, sizes, time }: Panel): Tensor => constant(sizes, { regions, periods: time.length });

/** Off air, the slope is that of the line to the typical exposure: an S-shaped curve starts flat, and would never be switched on. */
function derive(exposure: Tensor, media: Media, atTypical: Tensor, lead: number, into: Derivatives): void {
  const { effective, saturated, carried, worth } = media;
  const { regions, columns, periods } = exposure.shape;
  const span = effective.shape.periods;
  for (let row = 0, cell = 0; row < regions * columns; row++) {
    const typical = atTypical.value[row % atTypical.value.length];
    for (let at = row * span + lead, end = at + periods; at < end; at++, cell++) {
      const amount = exposure.value[cell];
      const bySaturated = saturated?.adjoint[at] ?? 0;
      const byCarried = carried?.adjoint[at] ?? 0;
      const slope = amount > 0 ? exposure.adjoint[cell] : (bySaturated * typical + byCarried) * (worth?.value[at] ?? 1);
      into.slopes[cell] = slope;
      into.curvatures[cell] = Math.abs(slope) / (amount + 1);
      into.onValues[cell] = bySaturated * (saturated?.value[at] ?? 0) + byCarried * effective.value[at];
    }
  }
}

export function mixResponse(setting: Setting, exposure: Tensor): Response {
  const { schedule, parameter, shocks } = setting;
  const { panel } = partsOf(setting);
  const { periods, tail } = schedule;
  const within = (x: Tensor): Tensor => slice(x, 'periods', panel.lead, periods);
  const counted = series([...new Float64Array(panel.lead), ...schedule.counted, ...new Float64Array(tail).fill(1)]);
  const [media, amplitude, sizes] = [mediaOf(setting, exposure), parameter('amplitude'), sizesIn(panel)];
  const weights = multiply(sizes, multiplierOf(setting));

  const effects = dot(effectsOf(media, amplitude), weights, 'regions');
  const drift = recurrence(parameter('persistence'), shocks?.level ?? zeros({ periods }), 0);
  const level = multiply(drift, within(sum(sizes, 'regions')));
  const each = add(...media.orders.map(({ effect, weight }) => multiply(effect, multiply(amplitude, weight))));
  const stocks = dot(each, weights, 'regions');
  const sales = dot(stocks, counted, 'periods');
  const atTypical = curveOf(setting.structure).apply(tensorOf(1), parameter);
  return {
    goodwill: add(within(effects), level),
    level,
    sales: add(dot(effects, counted), dot(level, series(schedule.counted))),
    byTheme: { stocks: within(stocks), sales },
    byRegion: panel.regions > 1 ? within(multiply(each, weights)) : undefined,
    quality: tensorOf(1),
    immediate: multiply(sales, lagged(setting, tensorOf(1), 0)),
    end: {},
    forSearch: [atTypical],
    derive: (into) => derive(exposure, media, atTypical, panel.lead, into),
  };
}
