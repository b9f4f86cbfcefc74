// A theme that goes on or off air only once or twice, or at the same time each year, may share those dates with a change in the
// baseline: a stock-out, a new listing, a local festival. Then being on air gets an effect of its own, apart from how much was spent.
import { rowOf } from '../../../../numerics/matrix';
import { sum } from '../../../../numerics/statistics';
import { type Campaign, exposureByRegion, regionCount, type Theme } from '../campaign';
import { roughStock } from '../rough-fit';

export interface Episodes {
  /** By region, over the past and the coming periods: 1 while on air, and the same as it would carry over. */
  readonly shapes: readonly Float64Array[];
  readonly yearly: boolean;
}

/** Undefined where most regions' breaks are too many, and too irregular, to be matched by chance. */
export function episodesOf(campaign: Campaign, theme: Theme): Episodes | undefined {
  const { periods, horizon, year = Infinity } = campaign;
  const length = periods + horizon;
  const onAir = exposureByRegion(theme).map((value) => Number(value > theme.typical / 20));
  const regions = Array.from({ length: regionCount(campaign) }, (_, g) => {
    const own = rowOf(onAir, g, length).subarray(0, periods);
    const edges = [...own.keys()].filter((t) => t > 0 && own[t] !== own[t - 1]);
    const recurs = (t: number): boolean => edges.some((other) => Math.abs(Math.abs(other - t) - year) <= 2);
    const paired = edges.filter((t) => t >= year + 2 || t + year + 2 < periods);
    const yearly = paired.length > 0 && paired.every(recurs) && edges.length <= 4 * Math.ceil(periods / year);
    return { edges: edges.length, yearly };
  }).filter(({ edges }) => edges > 0);
  const [few, yearly] = [
    regions.map((one) => Number(one.edges <= 2 || one.yearly)),
    regions.map((one) => Number(one.yearly)),
  ].map(sum);
  if (few === 0 || few < regions.length / 2) return undefined;
  const carried = onAir.slice();
  for (let g = 0; g < regionCount(campaign); g++)
    rowOf(carried, g, length).set(roughStock(rowOf(onAir, g, length), Math.E - 1));
  return { shapes: [onAir, carried], yearly: yearly > few / 2 };
}

interface Evidence {
  /** The theme's share of sales: without those shapes in the regression, and with them. */
  readonly apparent: number;
  readonly byAmount: { readonly estimate: number; readonly error: number };
  /** The most that the prior finds plausible. */
  readonly plausible: number;
}

/** Whether the steps are out of keeping with what more or less spend does, or with any likely return. */
export const stepsAreSuspect = ({ apparent, byAmount, plausible }: Evidence): boolean =>
  apparent > plausible || (byAmount.estimate < apparent / 2 && apparent - byAmount.estimate > 2.5 * byAmount.error);
