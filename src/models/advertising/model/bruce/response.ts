// How sales respond to advertising under Bruce's dynamics.
import {
  add,
  constant,
  divide,
  dot,
  isPositive,
  multiply,
  type Operand,
  recurrence,
  series,
  slice,
  square,
  subtract,
  sum,
  type Tensor,
  tensorOf,
  zeros,
} from '../../../../autodiff';
import { isSeparable } from '../campaign';
import { Goodwill } from '../goodwill';
import { curveOf, type Derivatives, type Response, type Setting } from '../response';

/** g(A), which is 1 at the reference exposure. */
function saturate({ structure, parameter }: Setting, exposure: Tensor): Tensor {
  const curve = curveOf(structure);
  return divide(curve.apply(exposure, parameter), curve.apply(parameter('referenceExposure'), parameter));
}

/** What each theme's advertising does on its own, whatever its amplitude. */
export interface Media {
  readonly exposure: Tensor;
  readonly saturated: Tensor;
  readonly onAir: Tensor;
  /** The share of quality that a period's wear-out leaves. */
  readonly unworn: Operand;
  /** From before the first period to after the last. */
  readonly quality: Tensor;
  /** At an amplitude of 1, through the schedule and its tail. */
  readonly adstock: Tensor;
}

export function mediaOf(setting: Setting, exposure: Tensor): Media {
  const { structure, schedule, parameter, shocks } = setting;
  const { periods, tail } = schedule;
  const [saturated, onAir] = [saturate(setting, exposure), isPositive(exposure)];
  const carried = (input: Tensor): Tensor =>
    recurrence(parameter('carryover'), slice(input, 'periods', 0, periods + tail), 0);
  if (!structure.wearout)
    return { exposure, saturated, onAir, unworn: 1, quality: tensorOf(1), adstock: carried(saturated) };

  const unworn = subtract(subtract(1, parameter('copyWearout')), multiply(parameter('repetitionWearout'), saturated));
  const recovery = multiply(subtract(1, onAir), subtract(1, parameter('carryover')));
  const after = recurrence(
    subtract(unworn, recovery),
    shocks ? add(recovery, shocks.quality) : recovery,
    parameter('startQuality'),
  );
  const quality = add(
    slice(after, 'periods', -1, periods + 1),
    slice(parameter('startQuality'), 'periods', 0, periods + 1),
  );
  const adstock = carried(multiply(slice(quality, 'periods', 0, periods), saturated));
  return { exposure, saturated, onAir, unworn, quality, adstock };
}

/** The part of F in equation (2) that rivals and the emotional themes' share so far give, and what goodwill adds to it. */
function forgettingOf(
  { schedule, parameter }: Setting,
  exposure: Tensor,
): Record<'forgetting' | 'linear' | 'quadratic' | 'centre' | 'exponent', Tensor> {
  const [all, emotional] = [schedule.weights, schedule.emotions].map((weights, k) =>
    recurrence(1, dot(exposure, constant(weights), 'columns'), schedule.before[k]),
  );
  return {
    forgetting: add(
      parameter('forgettingIntercept'),
      multiply(parameter('forgettingByRivals'), series(schedule.rivals)),
      multiply(parameter('forgettingByEmotion'), divide(emotional, all)),
    ),
    linear: divide(parameter('forgettingByGoodwill'), parameter('goodwillSpread')),
    quadratic: divide(parameter('forgettingByGoodwillSquared'), square(parameter('goodwillSpread'))),
    centre: parameter('goodwillCentre'),
    exponent: parameter('forgettingShape'),
  };
}

const CONSTANT_FORGETTING = { forgetting: 0, linear: 0, quadratic: 0, centre: 0, exponent: 1 };

/** The goodwill that each theme adds at a quality of 1: the sum in equation (1). */
function addedBy({ structure, parameter }: Setting, { saturated }: Media): Tensor {
  const alone = multiply(parameter('amplitude'), saturated);
  if (!structure.interaction) return alone;
  const others = subtract(sum(saturated, 'columns'), saturated);
  return multiply(alone, add(1, multiply(parameter('interaction'), others)));
}

export function goodwillOf(setting: Setting, media: Media): Goodwill {
  const { structure, parameter } = setting;
  return new Goodwill(structure, media.exposure.shape, {
    added: addedBy(setting, media),
    unworn: media.unworn,
    onAir: media.onAir,
    carryover: parameter('carryover'),
    persistence: parameter('persistence'),
    pooling: structure.pooling === 'none' ? 0 : parameter('pooling'),
    startLevel: parameter('startLevel'),
    startStock: parameter('startStock'),
    startQuality: parameter('startQuality'),
    ...(structure.dynamic ? forgettingOf(setting, media.exposure) : CONSTANT_FORGETTING),
  });
}

/** The stocks that themes would have if none acted on another: each one's, and their sum. */
export function ownStocksOf({ parameter }: Setting, { adstock }: Media): { each: Tensor; total: Tensor } {
  const opening = recurrence(
    parameter('carryover'),
    zeros({ periods: adstock.shape.periods }),
    parameter('startStock'),
  );
  return {
    each: add(multiply(parameter('amplitude'), adstock), opening),
    total: add(dot(adstock, parameter('amplitude'), 'columns'), sum(opening, 'columns')),
  };
}

export function pathsOf(setting: Setting, media: Media): Omit<Response, 'forSearch' | 'derive'> {
  const { structure, schedule, parameter, shocks } = setting;
  const { periods, tail, counted } = schedule;
  const within = (x: Tensor, first = 0): Tensor => slice(x, 'periods', first, periods);
  const at = (x: Tensor, period: number): Tensor => slice(x, 'periods', period, 1);
  const immediateAt = (quality: Tensor): Tensor =>
    dot(multiply(addedBy(setting, media), quality), series(counted), 'periods');

  if (isSeparable(structure)) {
    const weights = series([...counted, ...new Float64Array(tail).fill(1)]);
    const own = ownStocksOf(setting, media);
    const levelShocks = slice(shocks?.level ?? zeros({}), 'periods', 0, periods + tail);
    const level = recurrence(parameter('persistence'), levelShocks, parameter('startLevel'));
    const goodwill = add(own.total, level);
    const [quality, endQuality] = structure.wearout
      ? [within(media.quality), at(media.quality, periods)]
      : [media.quality, media.quality];
    return {
      goodwill: within(goodwill),
      level: within(level),
      sales: dot(goodwill, weights),
      byTheme: { stocks: within(own.each), sales: dot(own.each, weights, 'periods') },
      quality,
      immediate: immediateAt(quality),
      end: { startLevel: at(level, periods - 1), startStock: at(own.each, periods - 1), startQuality: endQuality },
    };
  }

  const path = goodwillOf(setting, media).path({
    levelShocks: shocks?.level ?? 0,
    qualityShocks: shocks?.quality ?? 0,
  });
  const hasQuality = path.quality.shape.columns > 0;
  const end = {
    startLevel: at(path.level, periods),
    startStock: structure.shared ? tensorOf(0) : at(path.stocks, periods),
    startQuality: hasQuality ? at(path.quality, periods) : tensorOf(1),
  };
  const fading = (kept: string, stock: Tensor): Tensor =>
    sum(recurrence(parameter(kept), zeros({ periods: tail }), stock));
  const goodwill = within(add(path.level, sum(path.stocks, 'columns')), 1);
  const quality = hasQuality ? within(path.quality) : tensorOf(1);
  return {
    goodwill,
    level: within(path.level, 1),
    sales: add(
      dot(goodwill, series(counted)),
      fading('persistence', end.startLevel),
      fading('carryover', end.startStock),
    ),
    quality,
    forgetting: structure.dynamic ? path.forgetting : undefined,
    immediate: immediateAt(quality),
    end,
  };
}

/** The curve's second derivative, by differences. It only sets the length of a step, so it may be rough. */
function curvatureOf(setting: Setting, { exposure, saturated }: Media): Tensor {
  const step = multiply(add(exposure, 0.01), 1e-3);
  const next = add(exposure, step);
  const [near, far] = [next, add(next, step)].map((one) => saturate(setting, one));
  return divide(subtract(subtract(far, near), subtract(near, saturated)), square(step));
}

export function bruceResponse(setting: Setting, exposure: Tensor): Response {
  const media = mediaOf(setting, exposure);
  const [curvature, { value, adjoint }] = [curvatureOf(setting, media), media.saturated];
  function derive({ slopes, curvatures, onValues }: Derivatives): void {
    slopes.set(exposure.adjoint);
    for (let cell = 0; cell < slopes.length; cell++) {
      curvatures[cell] = Math.abs(adjoint[cell] * curvature.value[cell]);
      onValues[cell] = adjoint[cell] * value[cell] + media.onAir.adjoint[cell];
    }
  }
  return { ...pathsOf(setting, media), forSearch: [curvature], derive };
}
