// The periods that a scenario is set in: the offers of the last two years, at the last year's demand and today's prices.
import * as z from 'zod';
import { knownValues } from '../../../common/arrays';
import { mean, sum } from '../../../numerics/statistics';
import { Nests } from '../model/shelf/crowding';
import type { ShelfModel } from '../model/shelf/parameters';
import type { Offer } from '../model/shelf/pull';
import { MOST_PAIRED, Response } from '../model/shelf/response';
import type { Market, Trade } from './ledger';
import { fundingAt, type Shelf } from './shelf';

const MOST_PERIODS = 104;
/** The offers are one store's for this many periods, and then the next one's. A mean of stores would flatten their deals. */
const IN_ONE_STORE = 13;

const floats = z.custom<Float64Array>((value) => value instanceof Float64Array);

/** It is saved, so its keys must never change. Sales are over all stores, and money is for a unit. */
export const typical = z.object({
  items: z.array(
    z.object({
      sales: floats,
      price: floats,
      promotions: z.array(floats),
      funding: floats,
      listPrice: z.number(),
      cost: z.number(),
      supplierCost: z.number(),
      fundingRule: z.object({ amount: z.number(), share: z.number() }),
    }),
  ),
});
export type Typical = z.infer<typeof typical>;

const offerOf = ({ price, promotions }: Pick<Offer, 'price' | 'promotions'>): Offer => ({
  price,
  promotions,
  regular: new Float64Array(price.length),
});

export function typicalOf({ model, history, items }: Shelf): Typical {
  const { span, past, stores, year } = history;
  const most = Math.min(2 * year, items.length > MOST_PAIRED ? MOST_PERIODS / 4 : MOST_PERIODS);
  const sellsIn = (row: number): boolean => items.some(({ sales }) => sales[row] > 0);
  const rows = [...Array(past).keys()]
    .flatMap((t) => {
      const inTurn = Array.from(
        { length: stores },
        (_, i) => ((Math.floor((t * Math.max(1, Math.floor(stores / 8))) / IN_ONE_STORE) + i) % stores) * span + t,
      );
      return inTurn.find(sellsIn) ?? [];
    })
    .slice(-most);
  const along = (value: (row: number) => number): Float64Array => Float64Array.from(rows, value);
  const offers = items.map(({ offer, dealt }, item) => {
    const isSold = history.items[item].stocked.some(Boolean);
    return offerOf({
      price: along((row) => (isSold && dealt[row] & 1 ? offer.price[row] - offer.regular[row] : 0)),
      promotions: offer.promotions.map((values) => along((row) => (isSold ? values[row] : 0))),
    });
  });
  const usual = new Response(model, { rows: rows.length, span: rows.length, offers: new Map(offers.entries()) });
  const actual = new Response(model, {
    rows: history.rows,
    span,
    offers: new Map(items.map(({ offer }, item) => [item, offer])),
  });
  return {
    items: items.map((own, item) => {
      const { sales, stocked } = history.items[item];
      const demand = actual.logSales(item).map((value, row) => sales[row] / Math.exp(value));
      const levels = stocked.map(
        (isSold, store) =>
          (isSold && mean(knownValues(demand.subarray(store * span, store * span + past)).slice(-year))) || 0,
      );
      const today = (values: Float64Array): number =>
        sum(levels.map((level, store) => level * values[store * span + past - 1])) / sum(levels) || 0;
      const [{ price, promotions }, listPrice] = [offers[item], today(own.listPrice)];
      return {
        sales: usual.logSales(item).map((value) => sum(levels) * Math.exp(value)),
        price,
        promotions: [...promotions],
        funding: price.map((x, t) => (own.dealt[rows[t]] ? fundingAt(own.fundingRule, -listPrice * Math.expm1(x)) : 0)),
        listPrice,
        cost: today(own.cost),
        supplierCost: today(own.supplierCost),
        fundingRule: own.fundingRule,
      };
    }),
  };
}

export const periodsIn = ({ items }: Typical): number => items[0].sales.length;

/** As one store's run of periods. */
export function typicalMarket(model: ShelfModel, periods: Typical): Market {
  const [{ items }, span] = [periods, periodsIn(periods)];
  const tradeOf = (item: number): Trade => {
    const own = items[item];
    const [listPrice, cost, supplierCost] = [own.listPrice, own.cost, own.supplierCost].map((value) =>
      new Float64Array(span).fill(value),
    );
    return { offer: offerOf(own), sales: own.sales, funding: own.funding, listPrice, cost, supplierCost };
  };
  const offers = new Map(items.map(offerOf).entries());
  const crowds = new Response(model, { rows: span, span, offers }).crowdsOf(items.keys());
  return { model, span, crowds, stocks: new Nests(model).stocksOf(crowds, span), tradeOf };
}
