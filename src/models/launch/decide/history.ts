// What a product's own sales say about it. Its goodwill was never seen, so this is a Rao-Blackwellised particle filter:
// each particle is a path of goodwill, with the exact normal belief that it would have led to (equations 15 and 16).
import type { Random } from '../../../numerics/random';
import { mean as average, variance } from '../../../numerics/statistics';
import { addedGoodwill, type LaunchInputs, lift, ageEffectAt, signalVariance } from '../model/inputs';
import type { PastProduct } from '../model/past-products';
import type { StartPoints } from './choice';

export interface BeliefUpdate {
  /** The belief about quality after each period. */
  readonly beliefs: readonly { readonly mean: number; readonly sd: number }[];
  /** How far each period's demand was from its forecast, in standard deviations. */
  readonly surprises: readonly number[];
  readonly start: StartPoints;
  /** The sd of quality that is left once today's goodwill is known. */
  readonly sd: number;
}

const GROUPS = 16;

function systematicResample(weights: Float64Array, random: Random): Int32Array {
  const spacing = average(weights);
  let [source, passed, next] = [0, weights[0], spacing * random.uniform()];
  return new Int32Array(weights.length).map(() => {
    while (passed < next && source < weights.length - 1) passed += weights[++source];
    next += spacing;
    return source;
  });
}

export function updateWith(inputs: LaunchInputs, mean: number, history: PastProduct, random: Random): BeliefUpdate {
  const { advertising, shocks, markets } = history;
  const count = GROUPS * Math.max(500, Math.round(10_000 / Math.max(shocks.length, 8)));
  let means: Float64Array = new Float64Array(count).fill(mean);
  let goodwill: Float64Array = new Float64Array(count);
  let posteriorVariance = inputs.sd ** 2;
  const [beliefs, surprises]: [{ mean: number; sd: number }[], number[]] = [[], []];
  shocks.forEach((shock, age) => {
    const added = goodwill.map((one) => addedGoodwill(inputs, one + inputs.effectiveness * advertising[age]));
    const errors = added.map((one, i) => shock - ageEffectAt(inputs, age) - lift(inputs, one) - means[i]);
    const innovationVariance = Math.max(posteriorVariance + signalVariance(inputs, markets[age]), 1e-12);
    surprises.push(average(errors) / Math.sqrt(innovationVariance + variance(errors)));
    const least = errors.reduce((lowest, one) => Math.min(lowest, one * one), Infinity);
    const kept = systematicResample(
      errors.map((one) => Math.exp((least - one * one) / (2 * innovationVariance))),
      random,
    );
    const gain = posteriorVariance / innovationVariance;
    const before = means;
    means = before.map((_, i) => before[kept[i]] + gain * errors[kept[i]]);
    goodwill = added.map(
      (_, i) => added[kept[i]] * inputs.carryover * Math.exp(inputs.goodwillNoise * random.normal()),
    );
    posteriorVariance *= 1 - gain;
    beliefs.push({ mean: average(means), sd: Math.sqrt(posteriorVariance + variance(means)) });
  });

  const order = Int32Array.from(goodwill.keys()).sort((a, b) => goodwill[a] - goodwill[b]);
  const groups = Array.from({ length: GROUPS }, (_, group) =>
    order.subarray((group * count) / GROUPS, ((group + 1) * count) / GROUPS),
  );
  const of = (values: Float64Array, group: Int32Array): Float64Array => Float64Array.from(group, (i) => values[i]);
  return {
    beliefs,
    surprises,
    start: groups.map((group) => ({ mean: average(of(means, group)), goodwill: average(of(goodwill, group)) })),
    sd: inputs.sd === 0 ? 0 : Math.sqrt(posteriorVariance + average(groups.map((group) => variance(of(means, group))))),
  };
}
