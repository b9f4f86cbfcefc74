// An item's pull: the log of the lift that its price and promotions would bring if the shelf had room for it.
import type { ShelfModel } from './parameters';

/** An item's terms, for each store and period. All zeros is today's regular price and no promotion. */
export interface Offer {
  /** The price and the regular price, as logs of their ratios to today's regular price. */
  readonly price: Float64Array;
  readonly regular: Float64Array;
  /** From 0 at its resting level to 1 at the most that the data have. */
  readonly promotions: readonly Float64Array[];
  /** How much better than usual a past deal worked. Without it, or where it is NaN, sales are those expected of such a deal. */
  readonly surprise?: Float64Array;
}

/** A column of the derivative of log sales by one parameter. A parameter's terms add up. */
export interface Term {
  readonly parameter: number;
  readonly column: Float64Array;
}

export interface Pull {
  readonly values: Float64Array;
  readonly slopes: readonly Term[];
  /** How far the outcome of the deal in each row may stray, as a multiple of the item's `dealVariances`. */
  readonly dealSize: Float64Array;
}

export function regularOffer(rows: number, promotions: number): Offer {
  const zeros = (): Float64Array => new Float64Array(rows);
  return { price: zeros(), regular: zeros(), promotions: Array.from({ length: promotions }, zeros) };
}

export function mapOffer(offer: Offer, change: (values: Float64Array) => Float64Array): Offer {
  const { price, regular, promotions, surprise } = offer;
  return {
    price: change(price),
    regular: change(regular),
    promotions: promotions.map(change),
    surprise: surprise && change(surprise),
  };
}

/** The Box-Cox transform of exp(x): x itself at a power of 0, and exp(x) − 1 at 1. */
export const boxCox = (x: number, power: number): number => (power === 0 ? x : Math.expm1(power * x) / power);

/** Its derivative by the power, given its value. */
export const boxCoxSlope = (x: number, power: number, value: number): number =>
  Math.abs(power * x) < 1e-5 ? (x * x) / 2 : (x * (1 + power * value) - value) / power;

/** A lever that is `held` has no effect. */
export function pullOf(
  { layout, estimates }: Pick<ShelfModel, 'layout' | 'estimates'>,
  item: number,
  { price, regular, promotions, surprise }: Offer,
  held: (lever: number) => boolean,
): Pull {
  const { hasPrice, dealBelow } = layout.structure;
  const rows = price.length;
  const [values, dealSize] = [new Float64Array(rows), new Float64Array(rows)];
  const slopes: Term[] = [];
  const slopeOf = (...parameters: number[]): Float64Array => {
    const column = new Float64Array(rows);
    for (const parameter of parameters) slopes.push({ parameter, column });
    return column;
  };
  const priced = hasPrice && !held(0);
  if (priced) {
    const elasticity = estimates[layout.elasticity] + estimates[layout.itemElasticity + item];
    const power = estimates[layout.curvature] + estimates[layout.itemCurvature + item];
    const lasting = estimates[layout.regular] + estimates[layout.itemRegular + item];
    const byElasticity = slopeOf(layout.elasticity, layout.itemElasticity + item);
    const byPower = slopeOf(layout.curvature, layout.itemCurvature + item);
    const byLasting = slopeOf(layout.regular, layout.itemRegular + item);
    const [byNoise, byStep] = [slopeOf(layout.wobble), slopeOf(layout.dealStep)];
    for (let row = 0; row < rows; row++) {
      const x = price[row];
      if (x === 0 && regular[row] === 0) continue;
      const isDeal = x - regular[row] <= dealBelow;
      const noise = isDeal ? 0 : x - regular[row];
      const curved = boxCox(x, power);
      byElasticity[row] = curved + lasting * (regular[row] + noise) + estimates[layout.wobble] * noise;
      byPower[row] = elasticity * boxCoxSlope(x, power, curved);
      byLasting[row] = elasticity * (regular[row] + noise);
      byNoise[row] = elasticity * noise;
      byStep[row] = Number(isDeal);
      values[row] = elasticity * byElasticity[row] + estimates[layout.dealStep] * byStep[row];
      if (isDeal) dealSize[row] = elasticity * (curved - boxCox(regular[row], power)) + estimates[layout.dealStep];
    }
  }
  layout.promotions.forEach(({ lift, itemLift, withCut }, i) => {
    if (held(i + Number(hasPrice))) return;
    const [support, byCut] = [promotions[i], slopeOf(withCut)];
    slopes.push({ parameter: lift, column: support }, { parameter: itemLift + item, column: support });
    for (let row = 0; row < rows; row++) {
      if (priced) byCut[row] = support[row] * (regular[row] - price[row]);
      const added = (estimates[lift] + estimates[itemLift + item]) * support[row] + estimates[withCut] * byCut[row];
      values[row] += added;
      dealSize[row] += added;
    }
  });
  for (let row = 0; row < rows; row++) {
    dealSize[row] = dealSize[row] > 0 ? dealSize[row] ** 2 / (1 + dealSize[row] ** 2) : 0;
    if (surprise) values[row] += surprise[row] || 0;
  }
  return { values, slopes, dealSize };
}
