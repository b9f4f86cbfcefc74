// The price paid, where a file keeps its deals in a column of their own. On the shelf price alone, every cut would seem free.
import { extentOf } from '../../../common/arrays';
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { isLineTotal } from '../../../data/screening/line-totals';
import { type Measure, takeUnitsAndPrice } from '../../../fitting/starter/guess-measures';
import type { Guesser } from '../../../fitting/starter/guesser';
import { isFlag, isNumbers } from '../../../fitting/starter/roles';
import { oneOf, PLACEHOLDER, textOf } from '../../../fitting/starter/starter-lines';
import { median } from '../../../numerics/statistics';
import { lessOffers, type Offers } from './guess-offers';

const DEAL = ['promo', 'promotion', 'promotional', 'promoted', 'deal', 'offer', 'special', 'tpr', 'discounted', 'sale'];
const DISCOUNT = ['discount', 'disc', 'markdown', 'reduction', 'off', 'depth', 'rabatt'];
export const PERCENT = /%|pct|percent|perc\b/i;
/** A price that moves by less than this has not moved. */
const SAME = 0.005;

export type Series = readonly (ColumnProfile | undefined)[];

const says = ({ name }: ColumnProfile, words: readonly string[]): boolean =>
  wordsIn(name).some((word) => words.includes(word));

const isDiscount = (column: ColumnProfile): boolean => isNumbers(column) && !isFlag(column) && says(column, DISCOUNT);

export const saysDeal = (column: ColumnProfile): boolean => says(column, DEAL);

/** The first where it is given, and otherwise the second. */
export const onDealOr = (deal: ColumnProfile, usual: string): string =>
  `if(fill(${textOf(deal)}, 0) > 0, ${textOf(deal)}, ${usual})`;

/** One that is blank, 0 or the other price when there is no deal, and lower when there is. */
export function takeDealPrice(guess: Guesser): ColumnProfile | undefined {
  const prices = guess.ranked('price');
  const isDeal = (column: ColumnProfile): boolean => says(column, DEAL) || /discount.?price/i.test(column.name);
  const [deal, shelf] = [true, false].map((wanted) => prices.find((column) => isDeal(column) === wanted));
  if (!deal || !shelf) return undefined;
  const [cut, full] = [deal, shelf].map((column) => guess.numbersOf(column));
  const isOff = cut.some((price, row) => full[row] > 0 && !(price > 0 && price < full[row]));
  const isNoHigher = median(cut.map((price, row) => price / full[row]).filter((ratio) => ratio > 0)) <= 1;
  return guess.takeWhere((column) => column === deal && isOff && isNoHigher).at(0);
}

/** Whether prices usually fall from one row of a series to the next as the cut deepens. Undefined if it never does. */
function fallsWith(guess: Guesser, prices: Float64Array, cuts: Float64Array, series: Series): boolean | undefined {
  const moves = guess
    .groupedBy(...series)
    .flatMap((rows) =>
      rows.slice(1).map((row, i) => {
        const deeper = Math.sign((cuts[row] || 0) - (cuts[rows[i]] || 0));
        return deeper === 0 ? NaN : deeper * Math.log(prices[row] / prices[rows[i]]);
      }),
    )
    .filter(Number.isFinite);
  return moves.length > 0 ? median(moves) < -SAME : undefined;
}

/** The price less the discount, in each way that the column can be read. */
function lessDiscount(guess: Guesser, price: string, column: ColumnProfile, sales: Measure, series: Series): string[] {
  const cuts = guess.numbersOf(column);
  const sizes = cuts.map(Math.abs);
  const filled = column.blank > 0 ? `fill(${textOf(column)}, 0)` : textOf(column);
  const cut = extentOf(cuts).least < 0 ? `abs(${filled})` : filled;
  const { greatest } = extentOf(sizes);
  const share = `${price} * (1 - ${cut}${greatest > 1 ? ' / 100' : ''})`;
  if (PERCENT.test(column.name)) return [share];
  const [each, whole] = [`${price} - ${cut}`, `${price} - ${cut} / ${textOf(sales.column)}`];
  if (isLineTotal(sizes, guess.numbersOf(sales.column), guess.crossed(series).codes)) return [whole];
  return greatest > 100 ? [each, whole] : [share, each, whole];
}

/** The values of a price that is a column, or revenue over units. */
export function pricesOf(guess: Guesser, price: string, sales: Measure): Float64Array | undefined {
  const own = guess.columns.find((column) => textOf(column) === price);
  if (own) return guess.numbersOf(own);
  const units = guess.numbersOf(sales.column);
  const revenue = guess.columns.find((column) => `${textOf(column)} / ${textOf(sales.column)}` === price);
  return revenue && guess.numbersOf(revenue).map((total, row) => total / units[row]);
}

export interface PricePaid {
  readonly sales?: Measure;
  readonly price?: string;
  /** The price before deals, where the one paid is worked out from it. */
  readonly shelf?: string;
  /** What the user must do, where the file does not give the price paid. */
  readonly advice?: string;
}

/** `deal` is from `takeDealPrice`, and `series` are the columns of the store and the item. */
export function takeUnitsAndPricePaid(
  guess: Guesser,
  deal: ColumnProfile | undefined,
  offers: Offers | undefined,
  series: Series,
): PricePaid {
  // Unlike revenue, these also give the prices of a plan.
  const hasCuts = deal ?? guess.free(isDiscount).at(0) ?? (offers && lessOffers('', offers));
  const { sales, price } = takeUnitsAndPrice(guess, { beforeDeals: hasCuts !== undefined });
  if (!sales || !price) return { sales, price };
  const prices = pricesOf(guess, price, sales);
  const hasIt = (cuts: Float64Array): boolean | undefined => prices && fallsWith(guess, prices, cuts, series);
  const discount = guess.free(isDiscount).at(0);
  const hasDiscount = discount && hasIt(guess.numbersOf(discount).map(Math.abs));
  const lacksOffers = offers && !deal && hasDiscount !== false && hasIt(offers.running) === false;
  let paid = price;
  if (deal) {
    if (hasIt(guess.numbersOf(deal).map((value) => Number(value > 0)))) guess.passOver([deal], 'already in the price');
    else paid = onDealOr(deal, price);
  } else if (discount && hasDiscount === false) {
    guess.takeWhere((column) => column === discount);
    paid = oneOf(lessDiscount(guess, price, discount, sales, series)) ?? price;
  } else if (offers && lacksOffers) {
    const less = lessOffers(price, offers);
    const advice = `the price paid for a unit, which ${price} is not during the offers in ${textOf(offers.column)}: add it, or revenue, to the file`;
    if (!less) return { sales, price: PLACEHOLDER, advice };
    paid = less;
  }
  if (offers && !lacksOffers) guess.passOver([offers.column], 'already in the price');
  // Taken for a promotion, it would get the credit for the cut.
  if (discount && (deal || hasDiscount)) guess.passOver([discount], 'already in the price');
  const fromRevenue = paid !== price && sales.text === `${textOf(sales.column)} / ${price}`;
  return {
    sales: fromRevenue ? { ...sales, text: `${textOf(sales.column)} / (${paid})` } : sales,
    price: paid,
    shelf: paid === price ? undefined : price,
  };
}
