// Instruments built from the data. Each is of order 1, so that one made of rounding alone is easy to tell.
import { totalsBy } from '../../../inference/regression/sandwich';
import { crossed, type Factor, meansBy } from '../../../numerics/fixed-effects';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { times } from '../model/design';
import type { DemandRows } from './rows';

const onesLike = (values: Float64Array): Float64Array => values.map(() => 1);

/** None for a column that never changes. */
export function standardised(values: Float64Array): Float64Array[] {
  const [centre, size] = [mean(values), standardDeviation(values)];
  return size > 1e-12 * Math.abs(centre) ? [values.map((value) => (value - centre) / size)] : [];
}

/** For each row, the sum over the other rows of its level. */
function overOthers(factor: Factor, values: Float64Array): Float64Array {
  const sums = totalsBy(factor, values);
  return values.map((value, row) => sums[factor.codes[row]] - value);
}

/** A product's mean price in the other markets in the same period (Hausman 1996), as in Hitsch (2006). */
export function otherMarketPrices({ product, time, prices }: DemandRows): Float64Array[] {
  const together = crossed(product, time);
  const others = overOthers(together, onesLike(prices));
  const means = overOthers(together, prices).map((sum, row) => (others[row] > 0 ? sum / others[row] : 0));
  // A row alone in its period gets the product's usual value, which says nothing of its own price.
  const known = others.map(Math.sign);
  const [sums, counts] = [meansBy(product, means), meansBy(product, known)];
  const overall = mean(means) / mean(known);
  return standardised(
    means.map((value, row) => value || sums[product.codes[row]] / counts[product.codes[row]] || overall),
  );
}

/** A product's mean price over all markets in the period. */
export function nationalPrices({ product, time, prices }: DemandRows): Float64Array {
  const together = crossed(product, time);
  const means = meansBy(together, prices);
  return prices.map((_, row) => means[together.codes[row]]);
}

/** Sums over a market, a firm in it and a nest in it span those over rivals, siblings and neighbours. */
function competitorSets({ market, firm, nest }: DemandRows): Factor[] {
  return [market, crossed(market, firm), ...(nest.count > 1 ? [crossed(market, nest)] : [])];
}

/** The number of other products, and the sums of their characteristics (Berry, Levinsohn and Pakes 1995). */
export function rivalSums(rows: DemandRows, characteristics: readonly Float64Array[]): Float64Array[] {
  return competitorSets(rows).flatMap((set) => characteristics.map((values) => overOthers(set, values)));
}

/** Σ weight·(x′ − x)² over the other products. */
function distances(set: Factor, x: Float64Array, weights: Float64Array): Float64Array {
  const weighted = times(weights, x);
  const [zeroth, first, second] = [weights, weighted, times(weighted, x)].map((values) => overOthers(set, values));
  return x.map((own, row) => second[row] - 2 * own * first[row] + own * own * zeroth[row]);
}

/** How far a product lies from the others in each characteristic (Gandhi and Houde 2019). */
export function differentiation(rows: DemandRows, characteristics: readonly Float64Array[]): Float64Array[] {
  const ones = onesLike(rows.prices);
  return competitorSets(rows).flatMap((set) => characteristics.map((x) => distances(set, x, ones)));
}

/** Rivals' price differences, weighted by their squared distance in a characteristic. It varies even where all markets have the same products. */
export function priceByDistance({ market }: DemandRows, x: Float64Array, price: Float64Array): Float64Array {
  const plain = distances(market, x, onesLike(x));
  return distances(market, x, price).map((sum, row) => sum - price[row] * plain[row]);
}
