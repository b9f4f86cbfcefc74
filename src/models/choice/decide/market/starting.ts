// The products that the What if tab opens with.
import type { ProductMarket } from '../../model/survey/products';
import type { Survey } from '../../spec/survey/read-survey';

const EXAMPLES = 3;

/** Where the spec names none: every item of a list, or else a few of the profiles that were shown. */
export function startingMarket({ market, shown }: Survey): ProductMarket {
  if (market.products.length > 0) return market;
  const [{ scale, levels }, ...others] = market.space.attributes;
  const distinct = [
    ...new Map(
      shown.filter((profile) => profile.every(Number.isFinite)).map((profile) => [profile.join(), profile]),
    ).values(),
  ];
  const products =
    others.length === 0 && scale === 'levels'
      ? levels.map(({ name, value }) => ({ name, profile: [value] }))
      : distinct.slice(0, EXAMPLES).map((profile, i) => ({ name: `Product ${i + 1}`, profile }));
  return { ...market, products: products.map((product) => ({ ...product, ours: false, isNew: false })) };
}
