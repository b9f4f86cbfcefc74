// The fitted shelf in every store and period: what was sold, how well each deal worked, and what the plan will sell.
import { picked, pickedCodes } from '../../../common/arrays';
import { clamp } from '../../../common/numbers';
import type { Random } from '../../../numerics/random';
import { covariance, mean, variance } from '../../../numerics/statistics';
import type { ItemNoise, ShelfFit } from '../estimate/shelf/fit-shelf';
import { NoiseFilter } from '../estimate/shelf/noise';
import { type Crowds, Nests } from '../model/shelf/crowding';
import type { History, ItemHistory } from '../model/shelf/history';
import type { ShelfModel } from '../model/shelf/parameters';
import { mapOffer, type Offer } from '../model/shelf/pull';
import type { DealTerms } from '../model/shelf/records';
import { Response } from '../model/shelf/response';
import type { Stocks } from '../model/shelf/stock';
import type { Market, Terms, Trade } from './ledger';
import { forecastItem, type ItemForecast } from './outlook';

/** However well the equations fit, no single deal is known more closely: its regular price is itself an estimate. */
const LEAST_STRAY = 0.03;
/** An item that already has most of its nest can hardly sell more, so its sales say little of its pull. */
const LEAST_PASSED = 0.5;

/** The funding of a unit on deal: an amount, and a share of the price cut. */
export interface FundingRule {
  readonly amount: number;
  readonly share: number;
}

export const fundingAt = ({ amount, share }: FundingRule, cut: number): number => Math.max(0, amount + share * cut);

export interface ShelfItem extends Trade {
  /** As `ItemHistory.dealt`, but only where it has sales. */
  readonly dealt: Int32Array;
  /** The standard deviation of each past deal's surprise, given its sales. */
  readonly strays: Float64Array;
  readonly fundingRule: FundingRule;
  readonly pantry: Float64Array;
}

export interface Shelf {
  readonly model: ShelfModel;
  readonly history: History;
  readonly terms: DealTerms;
  readonly items: readonly ShelfItem[];
  readonly crowds: Crowds;
  readonly stocks: Stocks;
  readonly forecasts: readonly ItemForecast[];
}

export const cutIn = ({ listPrice, offer }: Pick<Trade, 'listPrice' | 'offer'>, row: number): number =>
  listPrice[row] * (Math.exp(offer.regular[row]) - Math.exp(offer.price[row]));

/** A straight line through its past deals, so that both a fixed allowance and a share of the cut carry over. */
function fundingRuleOf(item: ItemHistory): FundingRule {
  const rows = [...item.dealt.keys()].filter((row) => item.dealt[row] && item.sales[row] > 0);
  const [cuts, paid] = [rows.map((row) => cutIn(item, row)), rows.map((row) => item.funding[row])];
  const share = variance(cuts) > 1e-4 * mean(cuts) ** 2 ? Math.max(0, covariance(cuts, paid) / variance(cuts)) : 0;
  return { amount: mean(paid) - share * mean(cuts) || 0, share };
}

/** The chain's surprises, shared among the stores by the size of their deals. They are seen in sales, and put down to pull. */
function surprisesOf(
  noise: ItemNoise,
  response: Response,
  item: number,
  dealt: Int32Array,
  span: number,
): Record<'surprise' | 'strays', Float64Array> {
  const filter = new NoiseFilter(noise, noise.dealSizes, (t) => !Number.isNaN(noise.residuals[t]));
  const { estimates, variances } = filter.surprises(filter.centre(noise.residuals).errors);
  const [sizes, passed] = [response.dealSizeOf(item), response.passThrough(item)];
  const part = (row: number): number => (dealt[row] ? Math.sqrt(sizes[row] / noise.dealSizes[row % span]) || 0 : 0);
  const isPast = (row: number): boolean => row % span < estimates.length;
  const asPull = (value: number, row: number): number => value / clamp(passed[row], LEAST_PASSED, 1);
  return {
    surprise: sizes.map((_, row) => (isPast(row) ? part(row) * estimates[row % span] : NaN)).map(asPull),
    strays: sizes
      .map((_, row) =>
        isPast(row) && dealt[row]
          ? Math.hypot(LEAST_STRAY, part(row) * Math.sqrt(noise.variance * variances[row % span]) || 0)
          : 0,
      )
      .map(asPull),
  };
}

export function shelfOf(history: History, fit: ShelfFit, terms: DealTerms, random: Random): Shelf {
  const { model, noises } = fit;
  const { rows, span, past, calendar } = history;
  const respond = (offers: readonly Offer[]): Response =>
    new Response(model, { rows, span, calendar, offers: new Map(offers.entries()) });
  const none = new Float64Array(rows);
  const plain = respond(history.items.map(({ offer }) => ({ ...offer, surprise: none })));
  const forecasts = noises.map((noise, item) => forecastItem(history, noise, plain, item, random));
  const items = history.items.map((item, i): Omit<ShelfItem, 'pantry'> => {
    const sales = item.sales.map((units, row) => (row % span < past ? units || 0 : forecasts[i].sales[row]));
    const dealt = item.dealt.map((marks, row) => (sales[row] > 0 ? marks : 0));
    const { surprise, strays } = surprisesOf(noises[i], plain, i, dealt, span);
    const fundingRule = fundingRuleOf(item);
    const funding = item.funding.map((paid, row) =>
      Number.isNaN(paid) ? fundingAt(fundingRule, cutIn(item, row)) : paid,
    );
    return { ...item, offer: { ...item.offer, surprise }, sales, dealt, strays, funding, fundingRule };
  });
  const actual = respond(items.map(({ offer }) => offer));
  const crowds = actual.crowdsOf(items.keys());
  return {
    model,
    history,
    terms,
    items: items.map((item, i) => ({ ...item, pantry: actual.pantryOf(i) })),
    forecasts,
    crowds,
    stocks: new Nests(model).stocksOf(crowds, span),
  };
}

/** Some runs of `span` periods, each in one store. */
export class Window implements Market {
  readonly model: ShelfModel;
  readonly crowds: Crowds;
  readonly stocks: Stocks;
  /** The shelf's row behind each of its own. */
  readonly rows: Int32Array;
  private readonly items = new Map<number, ShelfItem>();

  /** `firsts` are the shelf's rows in which the runs start. */
  constructor(
    private readonly shelf: Shelf,
    firsts: readonly number[],
    readonly span: number,
  ) {
    this.model = shelf.model;
    this.rows = new Int32Array(firsts.length * span).map((_, row) => firsts[Math.floor(row / span)] + (row % span));
    this.crowds = shelf.crowds.map((crowd) => picked(crowd, this.rows));
    this.stocks = shelf.stocks.map((stock) => picked(stock, this.rows));
  }

  static overStores(shelf: Shelf, from: number, span: number): Window {
    const { stores, span: whole } = shelf.history;
    return new Window(
      shelf,
      Array.from({ length: stores }, (_, store) => store * whole + from),
      span,
    );
  }

  tradeOf(item: number): ShelfItem {
    let found = this.items.get(item);
    if (!found) {
      const { offer, funding, sales, listPrice, cost, supplierCost, strays, dealt, fundingRule, pantry } =
        this.shelf.items[item];
      const pick = (values: Float64Array): Float64Array => picked(values, this.rows);
      found = {
        offer: mapOffer(offer, pick),
        funding: pick(funding),
        sales: pick(sales),
        listPrice: pick(listPrice),
        cost: pick(cost),
        supplierCost: pick(supplierCost),
        strays: pick(strays),
        pantry: pick(pantry),
        dealt: pickedCodes(dealt, this.rows),
        fundingRule,
      };
      this.items.set(item, found);
    }
    return found;
  }
}

/** A copy, with no deal in the rows that are marked as in `dealt`. */
export function withoutDeals({ offer, funding }: Terms, marks: Int32Array): Terms {
  const plain = mapOffer(offer, (values) => values.slice());
  marks.forEach((mark, row) => {
    if (!mark) return;
    if (mark & 1) plain.price[row] = plain.regular[row];
    plain.promotions.forEach((values, i) => (values[row] = mark & (2 << i) ? 0 : values[row]));
    if (plain.surprise && !Number.isNaN(plain.surprise[row])) plain.surprise[row] = 0;
  });
  return { offer: plain, funding: funding.map((paid, row) => (marks[row] ? 0 : paid)) };
}
