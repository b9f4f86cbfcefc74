// Steady spend that is set as a share of each region's expected sales rises and falls with that region's own demand. Advertising
// cannot move sales before it airs, so sales that go with later spend give this away (Sims 1972). The slow part of such spend
// then gets terms of its own, and its effect must show in its quick changes.
import { clamp } from '../../../../common/numbers';
import { rowOf } from '../../../../numerics/matrix';
import { mean, quantile } from '../../../../numerics/statistics';
import { type Campaign, exposureByRegion, regionCount, type Theme, unitFree } from '../campaign';
import { ridge } from '../drift';
import type { Regressor } from '../regressors';
import { errorsOf } from '../rough-fit';

/** Standard errors that chance passes about one time in a hundred: for later spend alone, and for spend on both sides. */
const [LATER, AROUND] = [2.33, 3];

/** Of how regions depart from the nation. The whitened columns end with the themes' stocks. */
export interface Regression {
  readonly white: readonly Float64Array[];
  readonly priorSds: readonly number[];
  readonly target: Float64Array;
  readonly whiteOf: (values: Float64Array) => Float64Array;
}

/** By region and past period: the mean exposure from `from` to `to` periods later, as far as the data go. */
function meansOf(campaign: Campaign, theme: Theme, from: number, to: number): Float64Array {
  const { periods, horizon } = campaign;
  const means = new Float64Array(regionCount(campaign) * periods);
  for (let g = 0; g < regionCount(campaign); g++) {
    const own = rowOf(exposureByRegion(theme), g, periods + horizon).subarray(0, periods);
    const usual = mean(own) || 1;
    const totals = new Float64Array(periods + 1);
    for (let t = 0; t < periods; t++) totals[t + 1] = totals[t] + own[t] / usual;
    for (let t = 0; t < periods; t++) {
      const first = clamp(t + from, 0, periods - 1);
      const end = clamp(t + to + 1, 1, periods);
      means[g * periods + t] = unitFree((totals[end] - totals[first]) / (end - first));
    }
  }
  return means;
}

/** For each theme. Most have none. */
export function localDemandTerms(campaign: Campaign, { white, priorSds, target, whiteOf }: Regression): Regressor[][] {
  const { themes, perYear = 52, experiments } = campaign;
  const reach = Math.max(2, Math.round(perYear / 8));
  return themes.map((theme, i) => {
    const steady = !theme.byRegion?.national && quantile(exposureByRegion(theme), 0.15) > 0;
    if (!steady || theme.roi || experiments.some((one) => one.theme === i)) return [];
    /** Of the last of some more columns, in standard errors. A change in spend may go with as large a change in sales. */
    function scoreOf(...stretches: [from: number, to: number][]): number {
      const columns = stretches.map(([from, to]) => whiteOf(meansOf(campaign, theme, from, to)));
      const fit = ridge([...white, ...columns], [...priorSds, ...columns.map(() => 1)], target);
      const last = fit.coefficients.length - 1;
      return fit.coefficients[last] / errorsOf(fit)[last];
    }
    const around = scoreOf([-2 * reach, 2 * reach]);
    // A long carry-over would fit better with earlier spend alone.
    const follows =
      (around > AROUND && around > scoreOf([-2 * reach, -1])) || scoreOf([-reach, -1], [1, reach]) > LATER;
    if (!follows) return [];
    // Demand shows as much in later spend as in earlier spend, which an effect does not.
    const shapes = [Math.ceil(reach / 3), reach, 2 * reach].map((width) => meansOf(campaign, theme, -width, width));
    return shapes.map((values) => ({ name: 'correction', role: 'correction', values, priorSd: 1, perUnit: 1 }));
  });
}
