// What analysts usually call the columns that play each role, and what those columns hold.
import { wordsIn } from '../../common/words';
import { isDateText } from '../../data/date-text';
import type { ColumnProfile } from '../../data/profile';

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

/** A flag may be blank where it is off. */
export const isFlag = ({ type, range, distinct, blank }: ColumnProfile): boolean =>
  type === 'number' && range?.[1] === 1 && (range[0] === 0 ? (distinct ?? 3) <= 2 : range[0] === 1 && blank > 0);
/** A column such as "$1,199" has no range while its decimal mark is open. It keeps its role, and the spec then asks. */
export const isNumbers = ({ type, range, blank, unreadable }: ColumnProfile): boolean =>
  type === 'number' && (range === undefined ? unreadable > 0 : range[0] !== range[1] || blank > 0);
export const isDates = ({ type, values }: ColumnProfile): boolean =>
  type === 'date' || (type === 'text' && values.length > 0 && values.filter(isDateText).length >= 0.8 * values.length);
export const isWhole = ({ type, values }: ColumnProfile): boolean =>
  type === 'number' && values.every((value) => /^-?\d+(?:\.0+)?$/.test(value));
/** 2024.07 and 07.2024 are numbers, too. */
export const isYearDotNumber = ({ type, values }: ColumnProfile): boolean =>
  type === 'number' &&
  values.length > 3 &&
  values.every((value) => /^(?:(?:19|20)\d\d\.\d\d?|\d\d?\.(?:19|20)\d\d)$/.test(value));
const isNames = (column: ColumnProfile): boolean => !isDates(column) && (column.type === 'text' || isWhole(column));
export const isText = (column: ColumnProfile): boolean =>
  column.type === 'text' && !isDates(column) && (column.distinct ?? 0) + Number(column.blank > 0) > 1;

const names = (text: string, looksLike?: Role['looksLike']): Role => ({
  words: words(text),
  never: words('price sales share cost spend count size visits traffic'),
  holds: isNames,
  looksLike,
});
const numbers = (text: string, never = ''): Role => ({ words: words(text), never: words(never), holds: isNumbers });

const perhapsConstant = (role: Role): Role => ({
  ...role,
  holds: ({ type, range }) => type === 'number' && range !== undefined,
});

/** Figures of other times, of other firms, or that are worked out from the real ones. */
const NOT_ACTUAL =
  'ly ya py yoy prior previous last lag forecast target budget plan base baseline incremental change growth index share pct percent cumulative ytd competitor competitors rival comp contribution effect';
const NOT_SOLD = `${NOT_ACTUAL} price cost spend per promo promotion market category industry`;
const MONEY = 'revenue revenues turnover dollars dollar value gmv umsatz usd eur gbp money';

export const ROLES = {
  period: {
    words: words(
      'date week wk period month day quarter time year yr fy t datum woche kw monat fecha semana semaine qtr prd dayofyear weekday',
    ),
    never: words('sales units revenue spend price cost per holiday'),
    holds: (column) =>
      isDates(column) ||
      isYearDotNumber(column) ||
      isWhole(column) ||
      (column.type === 'text' && /\d/.test(column.values[0] ?? '')),
  },
  store: names('store shop outlet branch location region geo market city dma state country retailer'),
  category: names('category cat department aisle segment class group type'),
  product: names('product item sku model upc article name description', isText),
  brand: names('brand make maker manufacturer firm company owner'),
  market: {
    ...names('market geo city region store dma state country'),
    holds: (column) => isNames(column) || isDates(column),
  },
  household: names(
    'household hh hhid panelist panellist respondent resp respid participant subject customer person individual shopper user physician id',
  ),
  occasion: names('occasion trip task situation case visit purchase transaction obs set question chid scenario'),
  alternative: names('alternative alt position concept profile option mode item system product brand', isText),
  chosen: {
    words: words(
      'chosen choice bought purchased selected picked pick chose response answer rank ranking preference preferred count y depvar',
    ),
    never: words('set task id situation'),
    holds: (column) => isNumbers(column) || isText(column),
    looksLike: (column): boolean => isFlag(column) && !/promo|feat|disp|deal/i.test(column.name),
  },
  units: numbers(
    'units unit quantity qty volume volum sold move cases packs pieces litres liters absatz menge',
    `${NOT_SOLD} ${MONEY}`,
  ),
  sales: numbers(
    'sales ventas ventes orders conversions transactions bookings signups subscriptions installs leads kpi y',
    NOT_SOLD,
  ),
  revenue: numbers(MONEY.replace(' usd eur gbp money', ''), NOT_SOLD),
  price: numbers(
    'price prices asp preis precio prix rsp rrp srp msrp',
    `${NOT_ACTUAL.replace(' base ', ' ')} instrument instruments cost reduction`,
  ),
  cost: perhapsConstant(numbers('cost costs cogs')),
  funding: perhapsConstant(numbers('funding allowance rebate billback scanback retro retros subsidy')),
  regularPrice: numbers('regular base list everyday normal', 'sales units volume cost revenue'),
  margin: perhapsConstant(numbers('margin', 'pct percent total')),
  shock: numbers('shock xi'),
  share: numbers('share shares'),
  size: perhapsConstant(numbers('potential population households size', 'pack package unit')),
  promotion: numbers(
    'promotion promotions promo promoted deal feature feat display disp coupon discount tpr offer leaflet flyer aktion',
    'price sales units revenue contribution effect',
  ),
  media: numbers(
    'spend spends mdsp tv tvgrp television ctv ott vod bvod cinema radio audio podcast podcasts spotify search ppc sem sea adwords bing google pmax shopping social facebook fb meta instagram ig tiktok snapchat snap pinterest twitter linkedin reddit youtube yt video ooh dooh outdoor billboard billboards poster posters transit print press magazine magazines newspaper newspapers display programmatic banner banners native retargeting remarketing digital online affiliate affiliates influencer influencers sponsorship email emails newsletter sms mail mailing mailings dm catalog catalogue leaflets flyers inserts grp grps trp trps advertising advert adverts ads ad media marketing',
    'competitor competitors comp rival rivals price sales revenue orders conversions contribution effect adstock share sov roi roas cpm cpc cpa ctr rate frequency',
  ),
  control: numbers(
    'price holiday holidays hldy event events temperature temp weather rain rainfall sunshine competitor competitors comp rival rivals promo promotion promotions discount markdown mrkdn coupon distribution acv stores cpi inflation unemployment gdp confidence sentiment covid lockdown christmas xmas easter payday sov control',
    'effect contribution',
  ),
  /** What advertising itself moves, and so is no control. */
  outcome: numbers(
    'sessions visits visitors traffic footfall pageviews customers users cogs goods shipping delivery fulfilment fulfillment returns refunds tax vat profit margin aov basket roi roas cpm cpc cpa ctr frequency contribution effect',
  ),
  instrument: numbers('instrument instruments iv z'),
} satisfies Record<string, Role>;

export type RoleName = keyof typeof ROLES;

/** Lower is better: its whole part is the word's place. Undefined for a name that does not suggest the role. */
export function rankOf(role: Role, name: string): number | undefined {
  const parts = wordsIn(name);
  const count = Math.min(9, parts.length);
  // "TikTok" is one word.
  parts.push(...wordsIn(name.toLowerCase()));
  // "Sales (£)" is revenue.
  if (/\p{Sc}/u.test(name) && parts.includes('sales')) parts.push('value');
  const place = role.words.findIndex((word) => parts.includes(word));
  if (place < 0 || parts.some((part) => role.never?.includes(part))) return undefined;
  return place + count / 10;
}
