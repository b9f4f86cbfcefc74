// Which columns are advertising, for a new spec: each channel's spend, its exposure, or both.
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { findTotals } from '../../../data/screening/totals';
import { correlation } from '../../../numerics/statistics';
import { withoutTotals } from '../../../fitting/starter/guess-measures';
import type { Guesser } from '../../../fitting/starter/guesser';
import { channelOf, exposureUnit, isMoney } from '../../../fitting/starter/media-names';
import { isFlag, isNumbers, rankOf, ROLES } from '../../../fitting/starter/roles';

/** Spend and exposure under different names are one channel if they move together this closely. */
const SAME_CHANNEL = 0.9;
const SAME_SPEND = 0.97;

export interface Channels {
  readonly paid: { readonly spend: ColumnProfile; readonly exposure?: ColumnProfile }[];
  /** Exposure with no cost. */
  readonly unpaid: ColumnProfile[];
  /** Named as a channel, but with no word of money where the others have one. */
  readonly unclear: ColumnProfile[];
}

export const isAmount = (column: ColumnProfile): boolean =>
  isNumbers(column) && !isFlag(column) && Number(column.range?.[0]) >= 0;

export function correlationOf(guess: Guesser, a: ColumnProfile, b: ColumnProfile): number {
  const [x, y] = [a, b].map((column) => guess.numbersOf(column).map((value) => value || 0));
  return correlation(x, y);
}

function isAdvertising({ name }: ColumnProfile): boolean {
  if (wordsIn(name).some((word) => ROLES.media.never?.includes(word)) || /_(?:effect|control)$/i.test(name))
    return false;
  const spent = wordsIn(name).some((word) => /^(?:spen[dt]|invest|budget)/.test(word)) || name.endsWith('_S');
  const other = rankOf(ROLES.control, name) !== undefined;
  return (spent && !other) || (!other && (rankOf(ROLES.media, name) !== undefined || exposureUnit(name) !== undefined));
}

const says = (name: string, words: RegExp): boolean => wordsIn(name).some((word) => words.test(word));

/** One column for each channel: what was spent, and not what was planned. `twins` may only repeat another in part. */
function distinctSpends(
  guess: Guesser,
  all: readonly ColumnProfile[],
): { money: ColumnProfile[]; twins: ColumnProfile[] } {
  const planned = all.filter(({ name }) => says(name, /^(?:budget|plan|planned|target|forecast)$/));
  const actual = planned.length < all.length ? all.filter((column) => !planned.includes(column)) : all;
  guess.passOver(
    all.filter((column) => !actual.includes(column)),
    'what was planned, and not what was spent',
  );
  const likes = (column: ColumnProfile, i: number): ColumnProfile[] =>
    actual.slice(0, i).filter((other) => correlationOf(guess, column, other) > SAME_SPEND);
  const copies = actual.filter((column, i) =>
    likes(column, i).some(({ name }) => channelOf(name) === channelOf(column.name)),
  );
  guess.passOver(copies, 'a second measure of a channel');
  const money = actual.filter((column) => !copies.includes(column));
  return { money, twins: actual.filter((column, i) => money.includes(column) && likes(column, i).length > 0) };
}

/** "Pepsi TV" beside "TV" may be a rival's. */
function isAnothers({ name }: ColumnProfile, money: readonly ColumnProfile[]): boolean {
  const [first, ...rest] = channelOf(name).split(' ');
  const known =
    rankOf(ROLES.media, first) !== undefined ||
    /^(?:brand|generic|local|national|regional|linear|connected|mobile|non|promo)$/.test(first);
  return !known && rest.length > 0 && money.some((other) => channelOf(other.name) === rest.join(' '));
}

export function takeChannels(guess: Guesser): Channels {
  const all = guess.takeWhere((column) => isAmount(column) && isAdvertising(column));
  const units = [...new Set(all.map(({ name }) => exposureUnit(name)))];
  const kept = units.flatMap((unit) =>
    withoutTotals(
      guess,
      all.filter(({ name }) => exposureUnit(name) === unit),
    ),
  );
  const inOrder = all.filter((column) => kept.includes(column));
  const isExposure = ({ name }: ColumnProfile): boolean =>
    exposureUnit(name) !== undefined || (!isMoney(name) && says(name, /^(?:organic|owned|earned|seo)$/));
  const exposures = inOrder.filter(isExposure);
  const { money, twins } = distinctSpends(
    guess,
    inOrder.filter((column) => !isExposure(column)),
  );
  exposures.sort((a, b) => (exposureUnit(a.name) ?? 0) - (exposureUnit(b.name) ?? 0));

  const named = (spend: ColumnProfile): ColumnProfile[] =>
    exposures.filter(({ name }) => channelOf(name) === channelOf(spend.name));
  const lone = exposures.filter((one) => !money.some((spend) => named(spend).includes(one)));
  const channels = money.map((spend) => {
    const own =
      named(spend).length > 0 ? named(spend) : lone.filter((one) => correlationOf(guess, one, spend) > SAME_CHANNEL);
    for (const one of own) if (lone.includes(one)) lone.splice(lone.indexOf(one), 1);
    guess.passOver(own.slice(1), 'a second measure of a channel');
    // A measure that was kept for only some of the weeks would lose the others.
    const [costs, seen] = [spend, own.at(0) ?? spend].map((column) => guess.numbersOf(column));
    const patchy = costs.some((cost, row) => cost > 0 && Number.isNaN(seen[row]));
    if (patchy) guess.passOver(own.slice(0, 1), 'blank in some periods with spend');
    return { spend, exposure: patchy ? undefined : own.at(0) };
  });
  const unpaid = lone.filter((one, i) => lone.findIndex(({ name }) => channelOf(name) === channelOf(one.name)) === i);
  guess.passOver(
    lone.filter((one) => !unpaid.includes(one)),
    'a second measure of a channel',
  );
  const labelled = money.filter(({ name }) => isMoney(name)).length;
  const totals = findTotals(money.map((column) => ({ name: column.name, values: guess.numbersOf(column) })));
  const isOdd = ({ spend, exposure }: Channels['paid'][number]): boolean =>
    !exposure &&
    ((labelled > money.length / 2 && !isMoney(spend.name)) ||
      twins.includes(spend) ||
      isAnothers(spend, money) ||
      totals.some(({ total }) => money[total] === spend) ||
      (money.length > 1 && channelOf(spend.name) === ''));
  return {
    paid: channels.filter((one) => !isOdd(one)),
    unpaid: inOrder.filter((one) => unpaid.includes(one)),
    unclear: channels.filter(isOdd).map(({ spend }) => spend),
  };
}
