// What a column's name says of the advertising in it: whether it is money or exposure, and of which channel.
import { wordsIn } from '../../common/words';

const words = (text: string): string[] => text.split(' ');

const MONEY = words(
  'spend spends spent spending cost costs budget investment invest expense expenditure mdsp usd eur gbp kosten ausgaben gasto inversion inversión coût dépenses',
);
/** Each unit of exposure, and then its other spellings. The first suit a response curve best. */
const UNITS = [
  'grp grps tvgrp trp trps tvr tvrs tarp tarps ratings',
  'impressions impression imps imp impr impacts mdip',
  'views view plays',
  'sends sent delivered opens',
  'clicks click',
  'spots insertions posts engagements circulation',
  'reach',
].map(words);
const FILLER = words(
  'planned plan actual actuals ad ads advertising media paid total net gross weekly daily monthly amount of in k m p',
);

/** Robyn's users end a name in _S for spend and _I for impressions. */
export const isMoney = (name: string): boolean =>
  /_S$|\p{Sc}/u.test(name) || wordsIn(name).some((word) => MONEY.includes(word));

/** Its unit of exposure, as a rank with the most suitable first. Undefined if the name says money, or says neither. */
export function exposureUnit(name: string): number | undefined {
  if (isMoney(name)) return undefined;
  const parts = name.endsWith('_I') ? ['impressions'] : wordsIn(name);
  const unit = UNITS.findIndex((spellings) => spellings.some((word) => parts.includes(word)));
  return unit < 0 ? undefined : unit;
}

/** One of what a column counts, such as "GRP". */
export function exposureNoun(name: string): string | undefined {
  return ['GRP', 'impression', 'view', 'send', 'click', 'placement', 'person reached'][exposureUnit(name) ?? -1];
}

/** The same for "TV spend (£)" and "tv_grps". */
export function channelOf(name: string): string {
  const parts =
    name
      .replace(/_[SI]$/, '')
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .toLowerCase()
      .replace(/\(.*?\)|\b000s?\b/g, '')
      .match(/\p{L}+|\d+/gu) ?? [];
  return parts
    .map((word) => (word === 'tvgrp' ? 'tv' : word))
    .filter((word) => ![MONEY, FILLER, ...UNITS].some((list) => list.includes(word)))
    .join(' ');
}

/** What a name says that its figures count in: 1,000 for "TV (£000)" or "tv_k". */
export function scaleOf(name: string): number {
  if (/(?<!\d[,.]?)000s?\b|\bthousands?\b|(?:\p{Sc} ?|[(_ ])k(?:\p{Sc}|eur|usd|gbp)?\)?$/iu.test(name)) return 1e3;
  return /\b(?:millions?|mio)\b|\p{Sc} ?(?:m|mm|mn)\b|\(m\p{Sc}?\)/iu.test(name) ? 1e6 : 1;
}
