// A draw's model as a regression with independent errors, in which the evidence for each theme is judged.
import type { Values } from '../../../components/parameters';
import { addScaled } from '../../../numerics/matrix';
import { Whitener } from '../model/drift';
import { departureWhitener, regionalWeights, type RegionalNoise, split } from '../model/mix/departures';
import type { Model } from '../model/model';
import { driftOf, errorSizes } from '../model/noise';

export interface Whitened {
  /** The sales lost without each theme, and the sales that there are to explain. */
  readonly losses: readonly Float64Array[];
  readonly target: Float64Array;
  readonly others: readonly { readonly values: Float64Array; readonly priorSd: number }[];
}

export interface Effects {
  /** By period. `joint` is what the themes' losses leave of their whole effect. */
  readonly losses: readonly Float64Array[];
  readonly joint: Float64Array;
  /** By region and period, over each region's usual sales. */
  readonly regional?: readonly Float64Array[];
}

export function regionalNoiseOf({ seen, patterns }: RegionalNoise, parameters: Values): RegionalNoise {
  const [[share], [persistence]] = [parameters.regionalDriftShare, parameters.regionalPersistence];
  return {
    seen,
    patterns,
    sds: Float64Array.from(parameters.logNoise, Math.exp),
    drift: { persistence, noise: 1 - share, drift: share },
  };
}

/** `weights` are the periods' in the national series. */
export function whitened(model: Model, parameters: Values, weights: Float64Array, effects: Effects): Whitened {
  const { regressors, regional, campaign } = model;
  const sizes = model.indices && errorSizes(model, parameters);
  const whitener = new Whitener(driftOf(parameters), weights, sizes);
  const others = regressors.map(({ values, priorSd }) => ({ values: whitener.apply(values), priorSd }));
  const { regions } = campaign;
  if (!regional || !regions || !effects.regional) {
    const target = whitener.apply(model.sales.map((sales, t) => sales - effects.joint[t]));
    return { losses: effects.losses.map((loss) => whitener.apply(loss)), target, others };
  }

  const noise = regionalNoiseOf(regional, parameters);
  const residuals = regional.sales.slice();
  for (const loss of effects.regional) addScaled(residuals, -1, loss);
  regional.terms.forEach(({ values }, k) => addScaled(residuals, -parameters.regionalCoefficients[k], values));
  const heavy = Object.hasOwn(parameters, 'degreesOfFreedom');
  const { departures: left } = split(residuals, noise, regions.sizes);
  const whiten = departureWhitener(
    noise,
    heavy ? regionalWeights(left, noise, parameters.degreesOfFreedom[0], sizes) : noise.seen,
    sizes,
  );
  function joined(national: Float64Array, departures?: Float64Array): Float64Array {
    const all = new Float64Array(national.length + noise.seen.length);
    all.set(national);
    all.set(departures ?? [], national.length);
    return all;
  }
  function both(cells: Float64Array): Float64Array {
    const { national, departures } = split(cells, noise, regions?.sizes ?? noise.sds);
    return joined(whitener.apply(national), whiten(departures));
  }
  return {
    losses: effects.regional.map(both),
    target: both(regional.sales),
    others: [
      ...others.map(({ values, priorSd }) => ({ values: joined(values), priorSd })),
      ...regional.terms.map(({ values, priorSd }) => ({ values: both(values), priorSd })),
    ],
  };
}
