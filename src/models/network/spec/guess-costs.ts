// What deals cost the retailer, and what suppliers pay towards them.
import { extentOf } from '../../../common/arrays';
import type { ColumnProfile } from '../../../data/profile';
import { perUnit } from '../../../fitting/starter/guess-measures';
import type { Guesser } from '../../../fitting/starter/guesser';
import { oneOf, textOf } from '../../../fitting/starter/starter-lines';
import { median } from '../../../numerics/statistics';
import { PERCENT, type PricePaid, saysDeal, type Series } from './guess-price';

/** A unit's cost on deal is at least this share of its usual one. */
const LEAST_SHARE = 0.3;

/** What a unit costs on deal. Any other cost of a promotion is that of running it, and is passed over. */
export function takeDealCost(guess: Guesser): ColumnProfile | undefined {
  const costs = guess.ranked('cost');
  const usual = costs.find((column) => !saysDeal(column));
  const isOfUnit = (column: ColumnProfile): boolean => {
    if (!usual) return false;
    const full = guess.numbersOf(usual);
    const shares = guess.numbersOf(column).map((cost, row) => cost / full[row]);
    const share = median(shares.filter((one) => one > 0 && one < Infinity));
    return share >= LEAST_SHARE && share <= 1;
  };
  const found = costs.filter(saysDeal).find(isOfUnit);
  guess.passOver(
    costs.filter((column) => saysDeal(column) && column !== found),
    'what deals cost to run, which review takes as fixedCost or supportCost',
  );
  return guess.takeWhere((column) => column === found).at(0);
}

export const grouped = (text: string): string => (text.includes(' - ') ? `(${text})` : text);

/** For a unit. A file does not say what a percentage is of. */
export function fundingOf(
  guess: Guesser,
  column: ColumnProfile,
  { sales, price = '', shelf }: PricePaid,
  cost: string,
  series: Series,
): string | undefined {
  if (!PERCENT.test(column.name) && !column.values.some((text) => text.includes('%')))
    return perUnit(guess, column, sales, ...series);
  const share = `${textOf(column)}${extentOf(guess.numbersOf(column)).greatest > 1 ? ' / 100' : ''}`;
  // A guess cannot stand inside another.
  const prices = price.includes('guess(') ? [] : [...(shelf ? [`${shelf} - ${grouped(price)}`] : []), price];
  const wholes = [
    ...prices,
    ...(cost.includes('guess(') ? [] : [cost]),
    ...(prices.length === 0 && shelf ? [shelf] : []),
  ];
  return oneOf(wholes.map((whole) => `${share} * ${grouped(whole)}`));
}
