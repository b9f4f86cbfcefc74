// Who would buy which product: shares, price curves, and where a product's share comes from. Each is given for every draw.
import { unitValues, type Measure, type Product, type ProductMarket } from '../../model/survey/products';
import { designRows, testedRange } from '../../model/survey/profiles';
import { Chances, memberCount, type Tastes, utilitiesIn, weightedSum } from '../../model/survey/tastes';

const CURVE_POINTS = 7;

const drawsLike = ({ draws }: Tastes): Float64Array => new Float64Array(draws.length);

/** The products' rows of the design, and then that of none, if it is on offer. */
export function rowsOf({ space, products, none }: ProductMarket): Float64Array[] {
  const rows = designRows(
    space,
    products.map(({ profile }) => profile),
  );
  return none ? [...rows, new Float64Array(space.regressors.length)] : rows;
}

/** By row, under each of several weightings of the same members. */
export function sharesUnder(market: ProductMarket, all: readonly Tastes[]): Float64Array[][] {
  const rows = rowsOf(market);
  const shares = all.map((tastes) => rows.map(() => drawsLike(tastes)));
  if (rows.length === 0) return shares;
  const chances = new Chances(all[0], rows);
  all[0].draws.forEach((_, draw) =>
    chances
      .at(draw)
      .forEach((own, j) => all.forEach(({ weights }, i) => (shares[i][j][draw] = weightedSum(weights[draw], own)))),
  );
  return shares;
}

/** What our products win in all. NaN where a price or a cost is not known. */
export function ourTotal(
  market: ProductMarket,
  tastes: Tastes,
  shares: readonly Float64Array[],
  measure: Measure,
): Float64Array {
  const values = unitValues(market, market.products, measure);
  return drawsLike(tastes).map((_, draw) =>
    market.products.reduce((total, { ours }, j) => (ours ? total + values[j] * shares[j][draw] : total), 0),
  );
}

/** By row: the part of one product's share that it takes from each, since without it they would divide that share in proportion. */
export function sourcesOf(market: ProductMarket, tastes: Tastes, products: readonly number[]): Float64Array[][] {
  const rows = rowsOf(market);
  const chances = new Chances(tastes, rows);
  const sources = products.map(() => rows.map(() => drawsLike(tastes)));
  const odds = new Float64Array(memberCount(tastes));
  tastes.weights.forEach((weights, draw) => {
    const byRow = chances.at(draw);
    products.forEach((own, i) => {
      odds.fill(0);
      byRow.forEach((other, j) => j !== own && other.forEach((chance, m) => (odds[m] += chance)));
      for (let m = 0; m < odds.length; m++) odds[m] = odds[m] > 0 ? (weights[m] * byRow[own][m]) / odds[m] : 0;
      const taken = byRow.map((other, j) =>
        j === own ? 0 : other.reduce((total, chance, m) => total + chance * odds[m], 0),
      );
      const whole = taken.reduce((a, b) => a + b);
      taken.forEach((part, j) => (sources[i][j][draw] = part / whole));
    });
  });
  return sources;
}

export interface PricePoint {
  /** At the new price. */
  readonly product: Product;
  readonly share: Float64Array;
  /** The profit of all our products. */
  readonly ourProfit: Float64Array;
}

function pricesFor({ space }: ProductMarket, { profile }: Product): number[] {
  const attribute = space.attributes[space.price];
  const [low, high] = testedRange(attribute);
  const between = Array.from({ length: CURVE_POINTS - 2 }, (_, i) =>
    Number((low + ((high - low) * (i + 1)) / (CURVE_POINTS - 1)).toPrecision(4)),
  );
  const tested = attribute.levels.map(({ value }) => value);
  return [...new Set([...tested, ...(tested.length < 4 ? between : []), profile[space.price]])].sort((a, b) => a - b);
}

/** Each of some products at each tested price and its own, while the others keep theirs. */
export function priceCurves(market: ProductMarket, tastes: Tastes, products: readonly number[]): PricePoint[] {
  const { space } = market;
  const rows = rowsOf(market);
  const margins = unitValues(market, market.products, 'profit').map((margin, j) =>
    market.products[j].ours ? margin : 0,
  );
  const points = products.flatMap((own) => {
    const now = market.products[own];
    const repriced = pricesFor(market, now).map((price) => ({ ...now, profile: now.profile.with(space.price, price) }));
    const changed = designRows(
      space,
      repriced.map(({ profile }) => profile),
    );
    const earned = unitValues(market, repriced, 'profit');
    return repriced.map((product, i) => {
      const step = changed[i].map((value, k) => value - rows[own][k]);
      return {
        own,
        product,
        step,
        margin: now.ours ? earned[i] : 0,
        share: drawsLike(tastes),
        ourProfit: drawsLike(tastes),
      };
    });
  });
  const chances = new Chances(tastes, rows);
  const [shifts, earnings] = [0, 0].map(() => new Float64Array(memberCount(tastes)));
  tastes.weights.forEach((weights, draw) => {
    const byRow = chances.at(draw);
    earnings.fill(0);
    margins.forEach((margin, j) => margin !== 0 && byRow[j].forEach((chance, m) => (earnings[m] += margin * chance)));
    for (const { own, step, margin, share, ourProfit } of points) {
      utilitiesIn(tastes.draws[draw], step, shifts);
      const before = byRow[own];
      for (let m = 0; m < shifts.length; m++) {
        const after = before[m] * Math.exp(shifts[m]);
        const part = weights[m] / (1 - before[m] + after || 1);
        share[draw] += part * after;
        ourProfit[draw] += part * (earnings[m] - margins[own] * before[m] + margin * after);
      }
    }
  });
  return points;
}
