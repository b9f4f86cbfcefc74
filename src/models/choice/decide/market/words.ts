// Products and their levels, in a reader's words.
import { formatInteger, formatPercent } from '../../../../report/format';
import { labelOf, moneyIn, type Naming } from '../../../../report/naming';
import type { Measure, ProductMarket } from '../../model/survey/products';
import {
  isFlagAttribute,
  levelName,
  type ProductAttribute,
  type Profile,
  type ProfileSpace,
} from '../../model/survey/profiles';

/** "Acme", "battery 30", "wifi" or "no wifi". */
export function levelInWords(naming: Naming, attribute: ProductAttribute, value: number): string {
  const [name, level] = [labelOf(naming, attribute.name), labelOf(naming, levelName(attribute, value))];
  if (attribute.levels.length === 2 && (isFlagAttribute(attribute) || /^(?:yes|no)$/i.test(level)))
    return /^(?:1|yes)$/i.test(level) ? name : `no ${name}`;
  return /^(?:[^\p{L}]+|\p{L}|none|other|yes|no|low|medium|high|standard)$/iu.test(level) ? `${name} ${level}` : level;
}

/** A price keeps all its digits. */
function priceInWords(naming: Naming, attribute: ProductAttribute, price: number): string {
  const digits = Number.isInteger(price) || String(price).split('.')[1].length > 2 ? String(price) : price.toFixed(2);
  return naming.currency ? moneyIn(naming)(0).replace('0', digits) : `${labelOf(naming, attribute.name)} ${digits}`;
}

export function profileInWords(naming: Naming, { attributes, price }: ProfileSpace, profile: Profile): string {
  const levels = attributes.flatMap((attribute, a) =>
    a === price ? [] : [levelInWords(naming, attribute, profile[a])],
  );
  return [...levels, ...(price < 0 ? [] : [priceInWords(naming, attributes[price], profile[price])])].join(', ');
}

export const points = (fraction: number): string => formatPercent(fraction).replace('%', '');

export const amountIn = (naming: Naming, measure: Measure): ((value: number) => string) =>
  measure === 'share' ? formatPercent : moneyIn(naming);

export const perBuyers = ({ buyers }: ProductMarket): string => `per ${formatInteger(buyers)} people`;
