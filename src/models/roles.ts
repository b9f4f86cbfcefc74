// What analysts usually call the columns that play each role, and what those columns hold.
import { wordsIn } from '../common/words';
import { isDateText } from '../data/date-text';
import type { ColumnProfile } from '../data/profile';

export interface Role {
  /** Words of a column's name, the likeliest first. */
  readonly words: readonly string[];
  /** Words that rule a column out. */
  readonly never?: readonly string[];
  readonly holds: (column: ColumnProfile) => boolean;
  /** A column that is this role's whatever its name, if it is the only such. */
  readonly looksLike?: (column: ColumnProfile) => boolean;
}

const words = (text: string): string[] => text.split(' ');
export const isNumbers = ({ type, range }: ColumnProfile): boolean =>
  type === 'number' && range !== undefined && range[0] !== range[1];
const isDates = ({ type, values }: ColumnProfile): boolean =>
  type === 'date' || (type === 'text' && values.slice(0, 5).every(isDateText));
const isWhole = ({ values }: ColumnProfile): boolean => values.every((value) => /^-?\d+$/.test(value));
const isNames = (column: ColumnProfile): boolean => !isDates(column) && (column.type === 'text' || isWhole(column));
const isText = (column: ColumnProfile): boolean =>
  column.type === 'text' && !isDates(column) && (column.distinct ?? 0) > 1;
const isFlag = ({ type, range }: ColumnProfile): boolean => type === 'number' && range?.[0] === 0 && range[1] === 1;

const names = (text: string, looksLike?: Role['looksLike']): Role => ({
  words: words(text),
  never: words('price sales share cost'),
  holds: isNames,
  looksLike,
});
const numbers = (text: string, never = ''): Role => ({ words: words(text), never: words(never), holds: isNumbers });

export const ROLES = {
  period: {
    words: words('date week wk period month day quarter time year yr t'),
    holds: (column) => isDates(column) || (column.type === 'number' && isWhole(column)),
    looksLike: isDates,
  },
  store: names('store shop outlet branch location region geo market city'),
  category: names('category cat department aisle segment class group type'),
  product: names('product item sku model upc article name', isText),
  brand: names('brand make maker manufacturer firm company owner'),
  market: { ...names('market geo city region store'), holds: (column) => isNames(column) || isDates(column) },
  household: names('household hh hhid panelist respondent customer person shopper user physician id'),
  occasion: names('occasion trip task situation case visit purchase transaction obs set question'),
  alternative: names('alternative alt brand product option mode item system position concept', isText),
  chosen: {
    words: words('chosen choice bought purchased selected picked count'),
    holds: (column) => isNumbers(column) || isText(column),
    looksLike: isFlag,
  },
  sales: numbers(
    'sales units unit quantity qty volume volum sold move revenue orders conversions',
    'price cost competitor spend per',
  ),
  revenue: numbers('revenue turnover dollars value', 'price per'),
  price: numbers('price prices asp', 'competitor rival instrument instruments'),
  cost: numbers('cost costs cogs'),
  shock: numbers('shock xi'),
  share: numbers('share shares'),
  size: numbers('size population households potential'),
  promotion: numbers('promotion promotions promo promoted deal feature feat display disp coupon discount'),
  media: numbers(
    'spend spends mdsp tv tvgrp radio search social facebook google youtube video ooh outdoor print digital online email newsletter banner grp grps advertising ads ad media impressions clicks',
    'competitor rival price',
  ),
  control: numbers(
    'price holiday hldy event temperature temp weather competitor promo promotion discount markdown mrkdn distribution',
  ),
  instrument: numbers('instrument instruments iv z'),
} satisfies Record<string, Role>;

export type RoleName = keyof typeof ROLES;

/** Lower is better. Undefined for a name that does not suggest the role. */
export function rankOf(role: Role, name: string): number | undefined {
  const parts = wordsIn(name);
  const place = role.words.findIndex((word) => parts.includes(word));
  if (place < 0 || parts.some((part) => role.never?.includes(part))) return undefined;
  return place + parts.length / 10;
}
