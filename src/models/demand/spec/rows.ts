// Reads the data block into markets, and refuses shares that no demand could give.
import { picked, pickedCodes } from '../../../common/arrays';
import { type DataPlace, refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { type Labels, sortedRows } from '../../../data/labels';
import type { Frame, NumberOptions } from '../../../language/frame';
import { ungrouped } from '../../../language/tree';
import { type Term, termOf } from '../../../language/value-types';
import { crossed, type Factor } from '../../../numerics/fixed-effects';
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import { labelOf, type Names, type ObservedMarket } from '../model/model';
import type { DemandSettings } from './schema';
import { settleZeros } from './zero-sales';

/** Costs take a matrix of a firm's products by themselves, and so does inverting shares. */
const MOST_PRODUCTS = 1500;

export const factorOf = ({ names, codes }: Labels): Factor => ({ codes, count: names.length });

function amountTerm(data: DemandSettings['data']): Term {
  const { share, sales, marketSize } = data.values;
  const term = share ?? sales;
  if (!term || (share && sales)) {
    const message = `Give either share, or sales and marketSize${term ? ', but not both' : ''}.`;
    return refuse(term ? 'conflicting-keys' : 'missing-key', message, { span: data.spanOf('sales') });
  }
  if (sales && !marketSize) {
    const message =
      'sales needs marketSize: the most units that a market could buy in a period, as a column or a number.';
    refuse('missing-key', message, { span: data.spanOf('sales') });
  }
  return term;
}

/** Without the names that no row has. */
function inUse({ names, codes }: Labels): Labels {
  const ranks = new Int32Array(names.length);
  for (let row = 0; row < codes.length; row++) ranks[codes[row]] = 1;
  const used = names.filter((_, code) => ranks[code] === 1);
  let next = 0;
  return {
    names: used,
    codes: pickedCodes(
      ranks.map((isUsed) => (isUsed ? next++ : -1)),
      codes,
    ),
  };
}

/** The rows in which a product was on sale, sorted by market, period and product. */
export class DemandRows {
  readonly frame: Frame;
  readonly count: number;
  readonly names: Names;
  readonly product: Factor;
  readonly firm: Factor;
  readonly nest: Factor;
  readonly place: Labels;
  readonly time: Factor;
  /** A level for each market in each period. */
  readonly market: Factor;
  /** The first row of each of those, and at last the number of rows. */
  readonly starts: number[] = [];
  readonly prices: Float64Array;
  /** With no characteristics or consumers yet. */
  readonly markets: ObservedMarket[];
  private readonly order: Int32Array;

  constructor({ data, utility }: DemandSettings, context: PrepareContext) {
    const { market, period, product, firm, price, cost, marketSize } = data.values;
    const frame = (this.frame = context.frame(data, {
      keys: [market, product],
      period,
      quietGaps: true,
      sales: data.values.share ?? data.values.sales,
      levels: [price, ...utility.values.terms],
      perUnit: [price, cost, ...(data.values.instruments ?? []).filter(({ label }) => /cost|cogs/i.test(label))],
      efforts: [data.values.advertising],
      // `launch` learns from a product's first and last sales, however extreme.
      lifeCycles: data.values.advertising !== undefined,
    }));
    const term = amountTerm(data);
    const amounts = settleZeros(frame, term, data.values.sales && frame.numbers(price), context);
    const time = period
      ? { codes: frame.periods, count: frame.calendar.length }
      : { codes: new Int32Array(frame.rows), count: 1 };
    this.order = sortedRows(frame.rows, [factorOf(frame.labels(market)), time]).filter((row) => amounts[row] > 0);
    this.count = this.order.length;
    this.time = { ...time, codes: this.order.map((row) => time.codes[row]) };
    this.place = this.labels(market);
    this.market = crossed(factorOf(this.place), this.time);
    this.market.codes.forEach((code, row) => (this.starts[code] ??= row));
    this.starts.push(this.count);

    const products = this.labels(product);
    const firms = firm ? this.labels(firm) : products;
    [this.product, this.firm] = [factorOf(products), factorOf(firms)];
    const { nest } = utility.values;
    this.nest = typeof nest === 'object' ? this.factor(nest) : { codes: new Int32Array(this.count), count: 1 };
    const unit = period ? frame.calendar.unit : 'period';
    this.names = { products: [...products.names], firms: [...firms.names], unit, sized: marketSize !== undefined };
    this.prices = this.numbers(price, { sign: 'positive' });

    const sizes = marketSize ? this.numbers(marketSize, { sign: 'positive' }) : this.prices.map(() => 1);
    const shares = picked(amounts, this.order).map((amount, row) => (data.values.sales ? amount / sizes[row] : amount));
    this.markets = this.starts.slice(0, -1).map((first, m) => {
      const own = <T extends Int32Array | Float64Array>(all: T): T => all.slice(first, this.starts[m + 1]) as T;
      const one = {
        market: this.place.names[this.place.codes[first]],
        period: period ? frame.calendar.labelOf(this.time.codes[first]) : null,
        time: this.time.codes[first],
        size: sizes[first],
        nodeSet: 0,
        products: own(products.codes),
        firms: own(firms.codes),
        nests: own(this.nest.codes),
        shares: own(shares),
        prices: own(this.prices),
        characteristics: new Float64Array(0),
      };
      const odd = own(sizes).findIndex((size) => Math.abs(size / one.size - 1) > 1e-6);
      if (odd >= 0) {
        const message = `The market size is both ${one.size} and ${sizes[first + odd]} in ${quoted(labelOf(one))}. It must be the same for all of a market’s products.`;
        refuse('mixed-market-size', message, {
          span: data.spanOf('marketSize'),
          place: this.placeOf(first + odd),
        });
      }
      if (one.shares.length > MOST_PRODUCTS) {
        const message = `${quoted(labelOf(one))} has ${counted(one.shares.length, 'product')}, and at most ${MOST_PRODUCTS} fit. Combine small ones, or leave them out with where.`;
        refuse('too-many-products', message, { span: product.span });
      }
      return one;
    });
    this.checkShares(term, data.given('sales'), context);
  }

  /** Refuses a blank. */
  numbers(term: Term, options: NumberOptions = {}): Float64Array {
    return this.frame.numbers(term, { filled: true, only: this.order, ...options });
  }

  placeOf(row: number): DataPlace {
    return this.frame.placeOf(this.order[row]);
  }

  labels(term: Term): Labels {
    const { names, codes } = this.frame.labels(term);
    return inUse({ names, codes: pickedCodes(codes, this.order) });
  }

  /** `a * b` has a level for each pair. */
  factor(term: Term): Factor {
    const expr = ungrouped(term.expr);
    if (expr.kind !== 'binary' || expr.operator !== '*') return factorOf(this.labels(term));
    return crossed(this.factor(termOf(expr.left)), this.factor(termOf(expr.right)));
  }

  private checkShares(term: Term, fromSales: boolean, context: PrepareContext): void {
    const { span } = term;
    const totals = this.markets.map((one) => sum(one.shares));
    const above = (limit: number): number[] => Array.from(totals.keys()).filter((m) => totals[m] > limit);
    const named = (found: number[]): string =>
      `${counted(found.length, 'market')}: ${listed(
        found.map((m) => `${quoted(labelOf(this.markets[m]))} (${formatNumber(totals[m], 4)})`),
        { most: 4 },
      )}`;
    // Shares of a whole, once rounded, sum to a little less than 1 as often as to a little more.
    const [full, tight] = [above(1 - 1e-6), above(0.99)];
    const advice = fromSales
      ? 'Raise marketSize.'
      : 'Use fractions of all potential sales, or give sales and marketSize.';
    if (full.length > 0) {
      const message = `Shares sum to 1 or more in ${named(full)}. They must leave room for people who buy nothing. ${advice}`;
      refuse('shares-too-large', message, { span, place: this.placeOf(this.starts[full[0]]) });
    }
    if (tight.length > 0) {
      const message = `Shares sum to nearly 1 in ${named(tight)}, so hardly anyone buys nothing, and results hang on that remainder. ${advice}`;
      context.report(warning('small-outside-share', message, { span }));
    }
  }
}
