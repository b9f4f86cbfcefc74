// What a change in some items' offers does to every item's units and money.
import { addCrowds, type Crowds, Nests } from '../model/shelf/crowding';
import type { ShelfModel } from '../model/shelf/parameters';
import type { Offer } from '../model/shelf/pull';
import { Response } from '../model/shelf/response';
import type { Bins } from '../model/shelf/shifts';
import type { Stocks } from '../model/shelf/stock';
import { addScaled } from '../../../numerics/matrix';
import { BLOCKS } from '../model/deal-model';
import { exactly, type Uncertain } from '../model/shelf/uncertain';

/** What can be changed. `funding` is for a unit, and is zero without a deal. */
export interface Terms {
  readonly offer: Offer;
  readonly funding: Float64Array;
}

/** One item as things stand, with a value for each row. `sales` are zero where it has none. */
export interface Trade extends Terms {
  readonly sales: Float64Array;
  readonly listPrice: Float64Array;
  readonly cost: Float64Array;
  readonly supplierCost: Float64Array;
  /** As `Response.pantryOf`, where it may hold what was bought before a store's first row. */
  readonly pantry?: Float64Array;
}

export interface Market {
  readonly model: ShelfModel;
  /** The rows run through this many periods of each store. */
  readonly span: number;
  /** Of all items, as things stand. */
  readonly crowds: Crowds;
  readonly stocks: Stocks;
  tradeOf(item: number): Trade;
  /** Its stores are a sample of situations, so their spread is an error too. */
  readonly sampled?: boolean;
}

/** The offers as they might really have been, one standard deviation away, and the error that this stands for in a bin. */
export interface Doubt {
  readonly offers: ReadonlyMap<number, Offer>;
  readonly errorIn: (bin: number) => Uncertain;
}

const priceIn = ({ listPrice }: Trade, { offer }: Terms, row: number): number =>
  listPrice[row] * Math.exp(offer.price[row]);

/** What a unit is worth. */
const WORTHS = {
  units: () => 1,
  revenue: priceIn,
  funding: (_, { funding }, row) => funding[row],
  profit: (trade, terms, row) => priceIn(trade, terms, row) - trade.cost[row] + terms.funding[row],
  supplier: ({ cost, supplierCost }, { funding }, row) => cost[row] - supplierCost[row] - funding[row],
} satisfies Record<string, (trade: Trade, terms: Terms, row: number) => number>;
export type Account = keyof typeof WORTHS;

/** Each store's departure from the mean store is an error of its block of stores. */
function addSamplingError(figures: readonly Uncertain[], gains: Float64Array, bins: Bins, span: number): void {
  const stores = bins.length / span;
  for (let store = 0; store < stores; store++) {
    const shift = 1 + Math.floor((store * BLOCKS) / stores);
    for (let row = store * span; row < (store + 1) * span; row++)
      if (bins[row] >= 0) figures[bins[row]][shift] += gains[row];
    for (const figure of figures) figure[shift] -= figure[0] / stores;
  }
}

export class Ledger {
  private readonly earlier: Stocks;
  private readonly before: Response;
  private readonly after: Response;
  private readonly doubted?: Response;
  private readonly items = new Map<number, { trade: Trade; sales: Float64Array; strays?: Float64Array }>();

  constructor(
    private readonly market: Market,
    private readonly changes: ReadonlyMap<number, Terms>,
    private readonly doubt?: Doubt,
  ) {
    const { model, span, crowds } = market;
    const others = crowds.map((crowd) => crowd.slice());
    this.earlier = market.stocks.map((stock) => stock.slice());
    addCrowds(this.earlier, -1, new Nests(model).stocksOf(crowds, span));
    const pantries = new Map<number, Float64Array>();
    const respond = (offers: Iterable<readonly [number, Offer]>): Response =>
      new Response(model, {
        rows: crowds[0].length,
        span,
        offers: new Map(offers),
        others,
        earlier: this.earlier,
        pantries,
      });
    this.before = respond([...changes.keys()].map((item) => [item, market.tradeOf(item).offer]));
    addCrowds(others, -1, this.before.crowdsOf(changes.keys()));
    for (const item of changes.keys()) {
      const pantry = market.tradeOf(item).pantry?.slice();
      if (!pantry) continue;
      addScaled(pantry, -1, this.before.pantryOf(item));
      pantries.set(item, pantry);
    }
    this.after = respond([...changes].map(([item, { offer }]) => [item, offer]));
    this.doubted = doubt && respond(doubt.offers);
  }

  /** The market once the changes are made. */
  changed(): Market {
    const crowds = this.after.crowdsOf(this.changes.keys());
    addCrowds(crowds, 1, this.after.setting.others ?? crowds);
    const tradeOf = (item: number): Trade => {
      const { trade, sales } = this.itemOf(item);
      const change = this.changes.get(item);
      return { ...trade, ...(change && { ...change, pantry: this.after.pantryOf(item) }), sales };
    };
    const stocks = new Nests(this.market.model).stocksOf(crowds, this.market.span);
    addCrowds(stocks, 1, this.earlier);
    return { ...this.market, crowds, stocks, tradeOf };
  }

  /** The change in these items' account, in each of `count` bins. */
  byBin(account: Account, items: readonly number[], bins: Bins, count: number): Uncertain[] {
    const figures = Array.from({ length: count }, () => exactly(0));
    const [gains, strayed] = [new Float64Array(bins.length), new Float64Array(count)];
    const worth = WORTHS[account];
    const weights = items.map((item): [number, Float64Array] => {
      const [{ trade, sales, strays }, terms] = [this.itemOf(item), this.changes.get(item)];
      const values = new Float64Array(bins.length);
      for (let row = 0; row < bins.length; row++) {
        if (bins[row] < 0 || trade.sales[row] === 0) continue;
        const worthBefore = worth(trade, trade, row);
        values[row] = sales[row] * (terms ? worth(trade, terms, row) : worthBefore);
        gains[row] += values[row] - trade.sales[row] * worthBefore;
        if (strays) strayed[bins[row]] += values[row] * strays[row];
      }
      return [item, values];
    });
    for (let row = 0; row < bins.length; row++) if (bins[row] >= 0) figures[bins[row]][0] += gains[row];
    this.after.addShifts(figures, new Map(weights), bins, this.before);
    if (this.market.sampled) addSamplingError(figures, gains, bins, this.market.span);
    const { doubt } = this;
    if (doubt) figures.forEach((figure, bin) => addScaled(figure, strayed[bin], doubt.errorIn(bin)));
    return figures;
  }

  /** Over all rows. */
  total(account: Account, items: readonly number[]): Uncertain {
    return this.byBin(account, items, new Int32Array(this.after.setting.rows), 1)[0];
  }

  private itemOf(item: number): { trade: Trade; sales: Float64Array; strays?: Float64Array } {
    let found = this.items.get(item);
    if (!found) {
      const trade = this.market.tradeOf(item);
      const [before, sales, strays] = [
        this.before.logSales(item),
        this.after.logSales(item),
        this.doubted?.logSales(item),
      ];
      for (let row = 0; row < sales.length; row++) sales[row] = trade.sales[row] * Math.exp(sales[row] - before[row]);
      if (strays) addScaled(strays, -1, before);
      this.items.set(item, (found = { trade, sales, strays }));
    }
    return found;
  }
}
