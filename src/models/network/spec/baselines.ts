// What each category sells with and without deals of its own, in the last year of each store.
import { countWithin } from '../../../common/numbers';
import { mean, quantile, sum } from '../../../numerics/statistics';
import type { CategoryBaseline } from '../model/deal-model';

/** One category in one store, along the timeline and in the units of the data. */
interface CategoryHistory {
  readonly sales: Float64Array;
  readonly price?: Float64Array;
  readonly promotions: readonly Float64Array[];
  readonly cost?: Float64Array;
}

const FEWEST_REGULAR = 3;
const meanOver = (values: Float64Array, periods: readonly number[]): number => mean(periods.map((t) => values[t]));

function periodsOf(
  { sales, price, promotions }: CategoryHistory,
  year: number,
): Record<'known' | 'usual' | 'regular', number[]> {
  const known: number[] = [];
  for (let t = 0; t < sales.length; t++)
    if (sales[t] > 0 && (!price || price[t] > 0) && promotions.every((values) => !Number.isNaN(values[t])))
      known.push(t);
  const usual = known.slice(-year);
  let regular = usual;
  // The least promoted periods, and of those the dearer half.
  for (const [values, share] of [
    ...promotions.map((one) => [one, 0.25] as const),
    ...(price ? [[price.map((one) => -one), 0.5] as const] : []),
  ]) {
    const limit = quantile(
      regular.map((t) => values[t]),
      share,
    );
    const fewer = regular.filter((t) => values[t] <= limit);
    if (fewer.length >= FEWEST_REGULAR) regular = fewer;
  }
  return { known, usual, regular };
}

/**
 * Σx³/Σx² of the cuts in log price, in whole percents. If the true response bends, a straight line fitted through the
 * regular price is right at this depth.
 */
function usualCutOf(stores: readonly (CategoryHistory & ReturnType<typeof periodsOf>)[]): number {
  const cuts = stores.flatMap(({ price, usual, regular }) => {
    if (!price) return [];
    const base = meanOver(price, regular);
    return usual.map((t) => Math.max(0, Math.log(base / price[t])));
  });
  const depth = sum(cuts.map((cut) => cut * cut * cut)) / sum(cuts.map((cut) => cut * cut)) || 0;
  return countWithin(-100 * Math.expm1(-depth), 1, 50) / 100;
}

export function baselineOf(stores: readonly CategoryHistory[], year: number): Omit<CategoryBaseline, 'name' | 'brand'> {
  const selling = stores
    .map((figures) => ({ ...figures, ...periodsOf(figures, year) }))
    .filter(({ known }) => known.length > 0);
  const tradeIn = (periods: 'usual' | 'regular'): CategoryBaseline['usual'] => {
    const perUnit = (role: 'price' | 'cost'): number => {
      let [amount, units] = [0, 0];
      for (const { sales, [role]: values, [periods]: used } of selling) {
        for (const t of used) {
          if (!values || Number.isNaN(values[t])) continue;
          amount += sales[t] * values[t];
          units += sales[t];
        }
      }
      return amount / units || 0;
    };
    return {
      sales: sum(selling.map((store) => meanOver(store.sales, store[periods]))),
      price: perUnit('price'),
      cost: perUnit('cost'),
    };
  };
  const seen = Array.from({ length: stores[0].promotions.length + Number(stores[0].price !== undefined) }, () => ({
    lowest: 0,
    highest: 0,
  }));
  for (const { price, promotions, known, regular } of selling) {
    [...(price ? [price] : []), ...promotions].forEach((values, lever) => {
      const base = meanOver(values, regular);
      for (const t of known) {
        const change = values === price ? values[t] / base - 1 : values[t] - base;
        seen[lever].lowest = Math.min(seen[lever].lowest, change);
        seen[lever].highest = Math.max(seen[lever].highest, change);
      }
    });
  }
  return { usual: tradeIn('usual'), regular: tradeIn('regular'), usualCut: usualCutOf(selling), seen };
}
