// Reads the money in a unit. Every verdict on profit rests on it, so a cost, funding or price that cannot be one is never used.
import { extentOf } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { ungrouped } from '../../../language/tree';
import type { Term } from '../../../language/value-types';
import { SALES } from '../model/panel';
import { PERCENT } from './guess-price';
import type { ShelfSource } from './read-shelf';

/** No loss leader usually costs this many times its price. */
const MOST_OVER_PRICE = 2;
/** Of an item's rows with sales. */
const MOST_UNPRICED = 0.25;

/** For each item, the rows in which it sold. */
function soldRows({ grid: { categories }, variables }: ShelfSource): number[][] {
  const rows = categories.names.map((): number[] => []);
  variables[SALES].forEach((units, row) => units > 0 && rows[categories.codes[row]].push(row));
  return rows;
}

/** Whether the spec itself says that a cost may be none. */
function allowsZero(term: Term): boolean {
  const expr = ungrouped(term.expr);
  return expr.kind === 'number' || (expr.kind === 'call' && ['fill', 'if'].includes(expr.name.text));
}

/** NaN where it is unknown. Exports write a cost that they lack as 0, which would make the whole price profit. */
export function readCosts(source: ShelfSource, term: Term, context: PrepareContext): Float64Array {
  const { frame, grid } = source;
  const given = frame.numbers(term, { sign: 'not-negative' });
  const costs = allowsZero(term) ? given : given.map((cost) => cost || NaN);
  const unknown = soldRows(source).flatMap((rows, item) => {
    const lacking = rows.filter((row) => Number.isNaN(costs[row]));
    if (rows.length === 0 || lacking.length < rows.length) return lacking;
    const message = `${quoted(term.label)} is always blank or 0 for ${quoted(grid.categories.names[item])}, so its profit is unknown. Fill in its cost, or leave it out with where. Only if it costs nothing, write fill(${term.name}, 0).`;
    return refuse('blank-value', message, { span: term.span, place: frame.placeOf(rows[0]) });
  });
  if (unknown.length > 0) {
    const message = `${quoted(term.label)} is blank or 0 in ${counted(unknown.length, 'row')} with sales, which take the item’s last known cost.`;
    context.report(warning('blank-value', message, { span: term.span, place: frame.placeOf(unknown[0]) }));
  }
  return costs;
}

/** Refuses the cost of a case, or one in cents. */
export function checkMargins(source: ShelfSource, term: Term, costs: Float64Array, prices: Float64Array): void {
  const sold = soldRows(source).map((rows) => rows.filter((row) => costs[row] > 0 && prices[row] > 0));
  const check = (rows: readonly number[], times: number, state: string): void => {
    const above = rows.filter((row) => costs[row] > times * prices[row]);
    if (2 * above.length <= rows.length) return;
    const message = `${quoted(term.label)} is mostly ${state}, so it is not what one unit costs. If it is for a case, divide it by the units in one; if in cents or another currency, convert it.`;
    refuse('cost-above-price', message, { span: term.span, place: source.frame.placeOf(above[0]) });
  };
  check(sold.flat(), 1, 'above the price');
  sold.forEach((rows, item) =>
    check(rows, MOST_OVER_PRICE, `over twice the price of ${quoted(source.grid.categories.names[item])}`),
  );
}

/** A blank is none. */
export function readFunding(source: ShelfSource, term: Term, prices: Float64Array): Float64Array {
  const { frame, grid } = source;
  const values = frame.numbers(term, { sign: 'not-negative' });
  if (term.expr.kind === 'column' && PERCENT.test(term.name)) {
    const message = `${quoted(term.label)} is named as a percentage, but funding is money for a unit. Multiply it by what it is a share of: the cut, the price or the cost.`;
    refuse('funding-share', message, { span: term.span });
  }
  // Each supplier has its own way of stating it.
  soldRows(source).forEach((rows, item) => {
    const funded = rows.filter((row) => values[row] > 0);
    const above = funded.filter((row) => values[row] > prices[row]);
    if (2 * above.length <= funded.length) return;
    const message = `${quoted(term.label)} is mostly above the price of ${quoted(grid.categories.names[item])}, so it is not for one unit. If it is a row’s total, divide it by the sales; if a percentage, multiply it by the price; if in cents, convert it.`;
    refuse('line-total', message, { span: term.span, place: frame.placeOf(above[0]) });
  });
  return values;
}

/** Refuses a price that is given only on deal, as deals would then be set against each other. */
export function checkPrices(source: ShelfSource, term: Term, prices: Float64Array): void {
  const isUnknown = (row: number): boolean => !(prices[row] > 0);
  // Before its first price and after its last, an item's are only missing.
  const rows = soldRows(source).flatMap((sold) => {
    const periods = sold.filter((row) => !isUnknown(row)).map((row) => source.frame.periods[row]);
    const { least, greatest } = extentOf(Float64Array.from(periods));
    return sold.filter((row) => source.frame.periods[row] >= least && source.frame.periods[row] <= greatest);
  });
  const unknown = rows.filter(isUnknown);
  if (unknown.length <= MOST_UNPRICED * rows.length) return;
  const message = `${quoted(term.label)} is blank or 0 in ${counted(unknown.length, 'row')} with sales, so it seems to be given only on deal. Write if(fill(${term.name}, 0) > 0, ${term.name}, X), where X is the column of shelf prices.`;
  refuse('deal-price-only', message, { span: term.span, place: source.frame.placeOf(unknown[0]) });
}
