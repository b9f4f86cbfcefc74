// A pooled fit has one pattern of links. Their sizes may still differ between stores.
import { solveRidge } from '../../../numerics/dense';
import { rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { LagDesign, usablePeriods } from '../model/design';
import type { StoreFit } from '../model/links';
import type { VarSample } from '../model/sample';
import type { VarFit } from '../model/var';

/** The common size of an effect weighs as much as this many of a store's own periods. */
const COMMON_WEIGHT = 52;

/** Each store's own sizes for the effects of a pooled fit, drawn towards the common ones as far as its history is short. */
export function storeFitsOf({ ids, series, stores, stride }: VarSample, fit: VarFit): StoreFit[] {
  if (stores.length === 1) return [{ ...fit, ids }];
  const { size, lags } = fit;
  const columns = size * lags;
  const periods = usablePeriods(series, lags);
  const designOver = (some: readonly number[]): LagDesign => new LagDesign(series, lags, some, { grouped: false });
  const pooled = rawMoments(designOver(periods));
  return stores.map((_, store) => {
    const design = designOver(periods.filter((period) => Math.floor(period / stride) === store));
    const rows = design.periods.length;
    const own = rawMoments(design);
    const coefficients = fit.coefficients.slice();
    for (let k = 0; k < size; k++) {
      const equation = rowOf(coefficients, k, columns);
      const used = [...equation.keys()].filter((c) => equation[c] !== 0);
      if (used.length === 0) continue;
      // In units of the pooled lags' lengths, where one small ridge suits all.
      const mixed = used.flatMap((a) =>
        used.map(
          (b) =>
            (own.gram(a, b) + (COMMON_WEIGHT / rows) * pooled.gram(a, b)) / (pooled.lengths[a] * pooled.lengths[b]),
        ),
      );
      const slopes = used.map(
        (a) => (own.cross(k, a) - sum(used.map((b) => own.gram(a, b) * equation[b]))) / pooled.lengths[a],
      );
      const steps = solveRidge(Float64Array.from(mixed), 1e-8, Float64Array.from(slopes));
      used.forEach((c, i) => (equation[c] += steps[i] / pooled.lengths[c]));
    }
    return { ...fit, ids, rows, coefficients };
  });
}

/** The mean products of the lags themselves, from a design that has a group for each. */
function rawMoments({ mixtures, moments }: LagDesign): {
  lengths: number[];
  gram: (a: number, b: number) => number;
  cross: (equation: number, column: number) => number;
} {
  const lengths = Array.from(mixtures, (mixture) => 1 / (mixture || 1));
  return {
    lengths,
    gram: (a, b) => moments.gram[a * lengths.length + b] * lengths[a] * lengths[b],
    cross: (equation, column) => moments.cross[equation * lengths.length + column] * lengths[column],
  };
}
