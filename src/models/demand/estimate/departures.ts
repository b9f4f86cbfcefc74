// How far single products depart from the model. Its few parameters fix every product's elasticity and every pair's
// diversion, and their sampling error says nothing of whether one product is as the model has it.
import { Z_90 } from '../../../numerics/distributions';
import { addScaled, dot } from '../../../numerics/matrix';
import { standardDeviation, sum } from '../../../numerics/statistics';
import type { IvDesign } from '../model/design';
import { type DemandSystem, largest, type ObservedMarket, unitsOf } from '../model/model';

const MOST_PRODUCTS = 20;
/** Beyond a factor of e either way, the model says nothing of a product anyway. */
const LARGEST = 1;

/** Sums for the slope of one product's errors on another's instrumented price. */
class Slope {
  score = 0;
  information = 0;
  byRow = 0;
  private readonly byPeriod = new Map<number, number>();
  private readonly byPlace = new Map<string, number>();

  add({ time, market }: ObservedMarket, regressor: number, error: number): void {
    const score = regressor * error;
    this.score += score;
    this.information += regressor ** 2;
    this.byRow += score ** 2;
    this.byPeriod.set(time, (this.byPeriod.get(time) ?? 0) + score);
    this.byPlace.set(market, (this.byPlace.get(market) ?? 0) + score);
  }

  /** Of the score, were the slope zero, clustered by period and by market. */
  variance(): number {
    const excess = [this.byPeriod, this.byPlace].map((totals) =>
      totals.size < 3 ? 0 : sum(Array.from(totals.values(), (total) => total ** 2)) - this.byRow,
    );
    return this.byRow + sum(excess);
  }
}

/**
 * The standard deviation of the true slopes, by the method of moments, as in a random-effects meta-analysis. Half a
 * standard error is taken off, as noise can only widen an interval and never narrow one.
 */
function spreadOf(all: readonly Slope[]): number {
  const slopes = all.filter(({ information }) => information > 0);
  const excesses = slopes.map((slope) => (slope.score ** 2 - slope.variance()) / slope.information);
  const excess = sum(excesses) - 0.5 * Math.sqrt(slopes.length) * standardDeviation(excesses);
  const variance = excess / sum(slopes.map(({ information }) => information));
  return variance > 0 ? Math.min(LARGEST, Math.sqrt(variance)) : 0;
}

/** Each slope is scaled so that 1 doubles what the model gives: for a product's own price, or for another's. */
export function departuresOf(
  { basis, regressors }: IvDesign,
  { estimate: { price, nesting } }: DemandSystem,
  markets: readonly ObservedMarket[],
  errors: Float64Array,
  count: number,
): NonNullable<DemandSystem['departures']> {
  const predicted = new Float64Array(errors.length);
  for (const instrument of basis) addScaled(predicted, price * dot(instrument, regressors[0].within), instrument);
  const units = unitsOf(markets, count);
  const placeOf = new Map(largest(units, MOST_PRODUCTS).map((product, place) => [product, place]));
  const { size } = placeOf;
  const slopes = Array.from({ length: size * size }, () => new Slope());
  const [whole, potential] = [sum(units), sum(markets.map((one) => one.size))];
  // Usual shares, as a row's own share holds its error.
  const pulls = units.map((sold) => (nesting * sold) / whole + ((1 - nesting) * sold) / potential);
  let first = 0;
  for (const one of markets) {
    const here = Array.from(one.products).flatMap((product, j) => {
      const place = placeOf.get(product);
      return place === undefined ? [] : [{ place, row: first + j, pull: pulls[product] }];
    });
    for (const own of here)
      for (const { place, row, pull } of here)
        slopes[own.place * size + place].add(one, predicted[row] * (place === own.place ? 1 : pull), errors[own.row]);
    first += one.products.length;
  }
  const isOwn = (at: number): boolean => at % (size + 1) === 0;
  const own = spreadOf(slopes.filter((_, at) => isOwn(at)));
  const [lower, upper] = [-1, 1].map((side) =>
    units.map((_, product) => {
      const place = placeOf.get(product);
      const slope = place === undefined ? undefined : slopes[place * (size + 1)];
      if (!slope?.information) return side * Z_90 * own;
      // The product's own slope, shrunk towards none. The model's value stays within the bounds, as it is the estimate.
      const weight = own ** 2 / (own ** 2 + Math.max(slope.variance(), slope.byRow) / slope.information ** 2) || 0;
      const end = (weight * slope.score) / slope.information + side * Z_90 * own * Math.sqrt(1 - weight);
      return side * end > 0 ? Math.log(Math.max(0.1, 1 + end)) : 0;
    }),
  );
  return { own, cross: spreadOf(slopes.filter((_, at) => !isOwn(at))), lower, upper };
}
