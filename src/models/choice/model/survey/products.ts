// A market of named products, and what they cost to make.
import { levelAt, type Profile, type ProductAttribute, type ProfileSpace, valuesFor } from './profiles';

export const MOST_PRODUCTS = 100;

export interface Product {
  readonly name: string;
  readonly profile: Profile;
  /** In place of what its levels cost. */
  readonly cost?: number;
  readonly ours: boolean;
  readonly isNew: boolean;
}

export interface ProductMarket {
  readonly space: ProfileSpace;
  readonly products: readonly Product[];
  /** Whether the survey let respondents choose no product. */
  readonly hasNone: boolean;
  /** Whether the simulator does. */
  readonly none: boolean;
  /** How many people revenue and profit are for. */
  readonly buyers: number;
  /** A formula of the attributes, added to the levels' own costs. */
  readonly cost?: string;
  /** Products that the spec names and leaves out. */
  readonly without: readonly string[];
}

export const MEASURES = ['share', 'revenue', 'profit'] as const;
export type Measure = (typeof MEASURES)[number];

/** What to look for among all the products that could be made. */
export interface Goal {
  readonly measure: Measure;
  /** How many products to add. */
  readonly size: number;
  /** The products that they take the place of. */
  readonly replaced: readonly string[];
  /** For each attribute, the values to choose from. */
  readonly options: readonly (readonly number[])[];
  /** Formulas that must not hold. */
  readonly forbidden: readonly string[];
}

export const hasLevelCosts = ({ cost, space }: ProductMarket): boolean =>
  cost !== undefined || space.attributes.some(({ levels }) => levels.some((level) => level.cost !== undefined));

/** An amount between two levels costs in proportion. */
function costOfLevel(attribute: ProductAttribute, value: number): number {
  const own = levelAt(attribute, value);
  if (own) return own.cost ?? 0;
  const { levels } = attribute;
  const above = levels.findIndex((level, i) => i > 0 && (level.value > value || i === levels.length - 1));
  const [low, high] = [levels[above - 1], levels[above]];
  const part = (value - low.value) / (high.value - low.value);
  return (1 - part) * (low.cost ?? 0) + part * (high.cost ?? 0);
}

/** NaN where the spec gives no costs. */
export function levelCosts(market: ProductMarket, profiles: readonly Profile[]): number[] {
  const { space, cost } = market;
  if (!hasLevelCosts(market)) return profiles.map(() => NaN);
  const more = cost === undefined ? undefined : valuesFor(space, cost, profiles);
  return profiles.map((profile, i) =>
    space.attributes.reduce((total, attribute, a) => total + costOfLevel(attribute, profile[a]), more?.[i] ?? 0),
  );
}

/** What one sale of each adds to a measure. The levels' costs are ours, so they say nothing of a rival's profit. */
export function unitValues(market: ProductMarket, products: readonly Product[], measure: Measure): number[] {
  if (measure === 'share') return products.map(() => 1);
  const { price } = market.space;
  const profiles = products.map(({ profile }) => profile);
  const costs = measure === 'profit' ? levelCosts(market, profiles) : [];
  const sides = [...market.products, ...products].some(({ ours }) => ours);
  return products.map(({ profile, cost, ours }, i) => {
    const spent = measure === 'revenue' ? 0 : (cost ?? (ours || !sides ? costs[i] : NaN));
    return price < 0 ? NaN : market.buyers * (profile[price] - spent);
  });
}
