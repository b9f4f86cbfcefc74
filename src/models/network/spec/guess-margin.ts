// A unit's cost, where a file has only its margin.
import { extentOf, knownValues } from '../../../common/arrays';
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import type { Guesser } from '../../../fitting/starter/guesser';
import { oneOf, PLACEHOLDER, textOf, unsure } from '../../../fitting/starter/starter-lines';
import { median } from '../../../numerics/statistics';
import { grouped } from './guess-costs';
import { PERCENT, type PricePaid, pricesOf, saysDeal, type Series } from './guess-price';

/** A margin that follows deals falls by this share of its usual size, and rises by as much, in this share of the periods. */
const [LEAST_MOVE, OFTEN] = [0.05, 0.02];
/** Not the retailer's own, or not as it was. */
const OTHERS = ['supplier', 'manufacturer', 'target', 'budget', 'plan', 'forecast', 'ly', 'py', 'change'];

const hasSign = ({ values }: ColumnProfile): boolean => values.some((text) => text.includes('%'));
const isShare = (column: ColumnProfile): boolean => hasSign(column) || PERCENT.test(column.name);

function isMargin(column: ColumnProfile): boolean {
  const words = wordsIn(column.name);
  const names = isShare(column) ? ['margin', 'gm', 'gp'] : ['margin'];
  const says = (some: readonly string[]): boolean => words.some((word) => some.includes(word));
  return column.type === 'number' && says(names) && !says(OTHERS) && !saysDeal(column);
}

function followsDeals(guess: Guesser, margins: Float64Array, series: Series): boolean {
  const moves = guess.groupedBy(...series).flatMap((rows) => {
    const own = knownValues(Float64Array.from(rows, (row) => margins[row]));
    const usual = Math.abs(median(own));
    return [...own.subarray(1)].map((margin, i) => (margin - own[i]) / usual);
  });
  return [-1, 1].every((side) => moves.filter((move) => side * move > LEAST_MOVE).length > OFTEN * moves.length);
}

/**
 * A margin that stays as it is during deals is either that of the regular price, or kept up by the supplier. Read the
 * wrong way, it would make every cut seem funded, so the spec asks.
 */
export function takeCostFromMargin(
  guess: Guesser,
  { sales, price, shelf }: PricePaid,
  series: Series,
): { text: string; note?: string } | undefined {
  if (!sales || !price || price === PLACEHOLDER || price.includes('guess(')) return undefined;
  const found = guess.free(isShare).find(isMargin) ?? guess.free(isMargin).at(0);
  if (!found) return undefined;
  guess.takeWhere((column) => column === found);
  const margins = guess.numbersOf(found);
  const { greatest } = extentOf(margins);
  const margin = textOf(found);
  // A unit's margin is below its price.
  const prices = pricesOf(guess, price, sales) ?? (shelf === undefined ? undefined : pricesOf(guess, shelf, sales));
  const isLarge = prices ? median(knownValues(margins)) >= median(knownValues(prices)) : greatest > 100;
  const isTotal = !isShare(found) && isLarge && greatest > 100;
  const readings = (of: string): string[] => {
    const share = `${grouped(of)} * (1 - ${margin}${greatest > 1 && !hasSign(found) ? ' / 100' : ''})`;
    const money = `${of} - ${margin}${isLarge ? ` / ${sales.text.includes(' / ') ? `(${sales.text})` : sales.text}` : ''}`;
    return isShare(found) ? [share] : greatest > 100 ? [money] : [share, money];
  };
  const isSteady = !isTotal && !followsDeals(guess, margins, series);
  const costs = [...(isSteady && shelf ? readings(shelf) : []), ...readings(price)];
  const text = isSteady && costs.length === 1 ? unsure(costs[0]) : (oneOf(costs) ?? costs[0]);
  const note = `${margin} does not fall on deals: unless suppliers pay for the cuts, use the regular price here`;
  return { text, note: isSteady ? note : undefined };
}
