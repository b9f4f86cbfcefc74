// The split of a launch's sales (van Heerde et al. 2010, equation 16).
import { addScaled } from '../../../numerics/matrix';
import { EXISTING_SOURCES, isOwn, isRival, type ProductRole } from './market';

export const SOURCES = ['total', ...EXISTING_SOURCES, 'primary-demand', 'net-demand'] as const;
export type SalesSource = (typeof SOURCES)[number];

/** The sources, and the two sums that the findings speak of. */
export const PARTS = [...SOURCES, 'own-brand', 'rivals'] as const;
export type SourcePart = (typeof PARTS)[number];

export const SOURCE_LABELS: Readonly<Record<SalesSource, string>> = {
  total: 'Sales of the launch',
  'own-brand-same-category': 'Own brand, same category',
  'rivals-same-category': 'Rivals, same category',
  'own-brand-other-category': 'Own brand, other categories',
  'rivals-other-category': 'Rivals, other categories',
  'primary-demand': 'New demand',
  'net-demand': 'Net demand',
};

const NOTHING = Object.fromEntries(PARTS.map((part) => [part, 0])) as Record<SourcePart, number>;

/** Products, or sums of them. */
type Sellers = readonly { readonly role: ProductRole }[];

/** `changeOf` gives a product's change in sales, in which a loss is negative. */
export function splitOf(products: Sellers, changeOf: (product: number) => number): Record<SourcePart, number> {
  const split = { ...NOTHING };
  products.forEach(({ role }, j) => {
    const change = changeOf(j);
    if (role === 'launch') split.total += change;
    else split[role] -= change;
    if (isOwn(role)) split['own-brand'] -= change;
    if (isRival(role)) split.rivals -= change;
  });
  split['net-demand'] = split.total - split['own-brand'];
  split['primary-demand'] = split['net-demand'] - split.rivals;
  return split;
}

/** The draws of each part, from those of each product's change, times a factor. */
export function splitDraws(
  products: Sellers,
  changes: readonly Float64Array[],
  factor = 1,
): Record<SourcePart, Float64Array> {
  const draws = Object.fromEntries(PARTS.map((part) => [part, new Float64Array(changes[0].length)]));
  changes.forEach((change, j) => {
    // Each part is a sum of some of the changes, with a sign.
    const signs = splitOf(products, (other) => Number(other === j));
    for (const part of PARTS) if (signs[part] !== 0) addScaled(draws[part], factor * signs[part], change);
  });
  return draws as Record<SourcePart, Float64Array>;
}
