// From the records to each item's offers: those of the past, and for the coming periods its plan, or else last year's.
import { extentOf, knownValues } from '../../../../common/arrays';
import { rowOf } from '../../../../numerics/matrix';
import { mean, median, quantile, standardDeviation } from '../../../../numerics/statistics';
import type { Assortment } from '../deal-model';
import { type Offer, regularOffer } from './pull';
import type { DealTerms, ItemRecords, Records } from './records';
import { dealRatio, regularPrices } from './regular-price';

/** An item that a store has not sold for this many periods has left it. */
const GONE_AFTER = 4;
/** An item is slow if a quarter of its sales are of this many units or fewer. */
const FEW_UNITS = 8;

/** Arrays have a value for every store and period. Money is zero where the data have none. */
export interface ItemHistory {
  /** NaN where there are none, or they cannot be set against a price. */
  readonly sales: Float64Array;
  /** Its sales are small counts, so a zero among them is a sale of none, and no empty shelf. */
  readonly isSlow: boolean;
  readonly offer: Offer;
  /** Bit 0 marks a price cut, and each further bit a promotion. */
  readonly dealt: Int32Array;
  /** Today's regular price in the row's store, at the price level of the row's period. */
  readonly listPrice: Float64Array;
  /** Of a unit, without a deal. */
  readonly cost: Float64Array;
  readonly supplierCost: Float64Array;
  /** For a unit on deal: the funding, and any fall in its cost. NaN where a plan does not say. */
  readonly funding: Float64Array;
  /** By store: whether it still sells the item. */
  readonly stocked: readonly boolean[];
}

export interface History extends Omit<Records, 'items' | 'controls' | 'season'> {
  readonly span: number;
  readonly rows: number;
  readonly items: readonly ItemHistory[];
  /** For each promotion, the rise in its own units that an offer counts as 1. */
  readonly scales: readonly number[];
  /** As `Setting.calendar`. */
  readonly calendar: readonly Float64Array[];
}

/** A flag rests at its lowest value. A share that is seldom at its lowest rests at its median. */
function restingLevel(values: Float64Array): number {
  const known = knownValues(values);
  const { least } = extentOf(known);
  return known.filter((value) => value === least).length >= known.length / 10 ? least : median(known);
}

/** The same period of the last year that the data have. A shorter history repeats. */
function yearBefore({ periods, past, year }: Records, t: number): number {
  const cycle = Math.min(year, periods[past - 1] - periods[0] + 1);
  return periods.indexOf(periods[t] - cycle * Math.ceil((t - past + 1) / cycle));
}

/** Each missing value becomes the last known one, or at the start the first. */
function carried(values: Float64Array): Float64Array {
  let last = values.find((value) => !Number.isNaN(value)) ?? NaN;
  return values.map((value) => (last = Number.isNaN(value) ? last : value));
}

class ItemReader {
  readonly item: ItemHistory & { stocked: boolean[] };
  private readonly span: number;

  constructor(
    private readonly records: Records,
    private readonly own: ItemRecords,
    private readonly terms: DealTerms,
    /** For each promotion: its scale, and the least rise that counts as support. */
    private readonly supports: readonly { scale: number; least: number }[],
  ) {
    const rows = own.sales.length;
    const zeros = (): Float64Array => new Float64Array(rows);
    this.span = records.labels.length;
    const sold = own.sales.filter((units) => units > 0);
    const isSlow = sold.every(Number.isInteger) && quantile(sold, 0.25) <= FEW_UNITS;
    this.item = {
      sales: own.sales.map((units, row) => (units > 0 && (!own.price || own.price[row] > 0) ? units : NaN)),
      isSlow,
      offer: regularOffer(rows, supports.length),
      dealt: new Int32Array(rows),
      listPrice: zeros(),
      cost: zeros(),
      supplierCost: zeros(),
      funding: zeros(),
      stocked: [],
    };
    for (let store = 0; store < records.stores; store++) {
      const recent = this.inStore(own.sales, store).subarray(Math.max(0, records.past - GONE_AFTER), records.past);
      this.item.stocked.push(recent.some((units) => units > 0));
      if (isSlow) this.keepZeros(store);
      this.readPromotions(store);
      if (own.price) this.readPrices(store, this.inStore(own.price, store));
      this.readCosts(store);
      this.repeatLastYear(store);
    }
    // A store with no cost of its own takes the others'.
    for (const values of [this.item.cost, this.item.supplierCost]) {
      const usual = mean(knownValues(values)) || 0;
      values.set(values.map((value) => (Number.isNaN(value) ? usual : value)));
    }
  }

  private inStore(values: Float64Array, store: number): Float64Array {
    return rowOf(values, store, this.span);
  }

  /** Those between its first sale and its last. */
  private keepZeros(store: number): void {
    const [given, kept] = [this.own.sales, this.item.sales].map((values) => this.inStore(values, store));
    const [first, last] = [given.findIndex((units) => units > 0), given.findLastIndex((units) => units > 0)];
    for (let t = first + 1; t < last; t++) if (given[t] === 0) kept[t] = 0;
  }

  private readPromotions(store: number): void {
    const { offer, dealt, sales } = this.item;
    this.supports.forEach(({ scale, least }, i) => {
      const values = this.inStore(this.own.promotions[i], store);
      const rest = restingLevel(values.subarray(0, this.records.past));
      values.forEach((value, t) => {
        const row = store * this.span + t;
        if (Number.isNaN(value)) sales[row] = NaN;
        offer.promotions[i][row] = (value - rest) / scale || 0;
        if (value - rest >= least) dealt[row] |= 2 << i;
      });
    });
  }

  private readPrices(store: number, prices: Float64Array): void {
    const { past } = this.records;
    const { offer, dealt, listPrice } = this.item;
    const first = store * this.span;
    const given = this.own.regularPrice && this.inStore(this.own.regularPrice, store);
    const regularUpTo = (end: number): Float64Array =>
      given?.subarray(0, end).some((price) => price > 0)
        ? carried(given.subarray(0, end).map((price) => (price > 0 ? price : NaN)))
        : regularPrices(prices.subarray(0, end), (t) => dealt[first + t] > 1, this.terms);
    // A plan must not change how the past is read.
    const before = regularUpTo(past);
    const today = before[past - 1];
    if (!(today > 0)) return;
    const coming = this.own.planned[store] ? regularUpTo(this.span) : undefined;
    this.inStore(listPrice, store).fill(today);
    prices.forEach((price, t) => {
      const planned = t < past ? before[t] : (coming?.[t] ?? today);
      // Nor does it make a new regular price of one that only confirms today's.
      const regular = t >= past && Math.abs(planned / today - 1) < 0.01 ? today : planned;
      offer.regular[first + t] = Math.log(regular / today);
      offer.price[first + t] = Math.log((price > 0 ? price : regular) / today);
      if (price > 0 && price <= dealRatio(this.terms) * regular) dealt[first + t] |= 1;
    });
  }

  private readCosts(store: number): void {
    const { own, item } = this;
    const dealt = item.dealt.subarray(store * this.span);
    if (own.supplierCost) this.inStore(item.supplierCost, store).set(carried(this.inStore(own.supplierCost, store)));
    if (!own.cost) return;
    const paid = this.inStore(own.cost, store);
    const plain = paid.map((cost, t) => (dealt[t] ? NaN : cost));
    const [last, next, any] = [carried(plain), carried(plain.toReversed()).reverse(), carried(paid)];
    paid.forEach((cost, t) => {
      const row = store * this.span + t;
      const usual = Math.min(last[t], t < this.records.past ? next[t] : Infinity);
      item.cost[row] = Number.isNaN(usual) ? any[t] : cost > usual ? cost : usual;
      if (!dealt[t]) return;
      const funding = own.funding?.[row] ?? NaN;
      const unsaid = t >= this.records.past && Number.isNaN(funding) && !(cost < usual);
      item.funding[row] = unsaid ? NaN : (funding || 0) + (item.cost[row] - cost || 0);
    });
  }

  private repeatLastYear(store: number): void {
    const { past, planned } = this.records;
    const { offer, dealt, funding, stocked } = this.item;
    for (let t = past + (this.own.planned[store] ? planned : 0); t < this.span; t++) {
      const before = yearBefore(this.records, t);
      const [row, then] = [store * this.span + t, store * this.span + before];
      if (before < 0 || !stocked[store] || !dealt[then]) continue;
      [dealt[row], funding[row]] = [dealt[then], funding[then]];
      if (dealt[row] & 1) offer.price[row] = offer.regular[row] + offer.price[then] - offer.regular[then];
      for (const values of offer.promotions) values[row] = values[then];
    }
  }
}

/**
 * Takes the median item's regular price out of all past prices, and gives it. Prices that all rise together are mostly
 * inflation, which would make each item's own price seem not to matter.
 */
function deflate(items: readonly ItemHistory[], { past, labels }: Records): Float64Array {
  return items[0].sales.map((_, row) => {
    if (row % labels.length >= past) return 0;
    const level = median(items.flatMap(({ offer, listPrice }) => (listPrice[row] > 0 ? offer.regular[row] : []))) || 0;
    for (const { offer, listPrice } of items) {
      if (listPrice[row] === 0) continue;
      offer.price[row] -= level;
      offer.regular[row] -= level;
      listPrice[row] *= Math.exp(level);
    }
    return level;
  });
}

function calendarOf(records: Records, priceLevel: Float64Array): Float64Array[] {
  const { stores, periods, past, controls, season } = records;
  const span = periods.length;
  const everywhere = (values: Float64Array): Float64Array =>
    new Float64Array(stores * span).map((_, row) => values[row % span]);
  const standardised = controls.flatMap((values) => {
    const known = knownValues(values.filter((_, row) => row % span < past));
    const [centre, spread] = [mean(known), standardDeviation(known)];
    const now = values.map((value, row) => {
      const t = row % span;
      const before = t >= past && Number.isNaN(value) ? yearBefore(records, t) : t;
      return before < 0 ? 0 : (values[row - t + before] - centre) / spread || 0;
    });
    return [now, now.map((_, row) => (row % span > 0 ? now[row - 1] : 0))];
  });
  const trend = periods.map((period) => (period - periods[0]) / (periods[past - 1] - periods[0]) - 0.5);
  return [everywhere(trend), priceLevel, ...standardised, ...season.map(everywhere)];
}

export function historyOf(records: Records, { levers }: Assortment, terms: DealTerms): History {
  const { items, controls, season: _, ...timeline } = records;
  const span = records.labels.length;
  const supports = levers
    .filter(({ role }) => role === 'promotion')
    .map(({ rise }, i) => {
      const extents = items.map(({ promotions }) =>
        extentOf(promotions[i].filter((_, row) => row % span < records.past)),
      );
      const scale = Math.max(...extents.map(({ least, greatest }) => greatest - least).filter(Number.isFinite), 0) || 1;
      return { scale, least: 0.999 * Math.min(rise, scale / 4) };
    });
  const read = items.map((own) => new ItemReader(records, own, terms, supports).item);
  for (const { sales } of read)
    for (const values of controls)
      for (let row = 0; row < sales.length; row++) if (Number.isNaN(values[row])) sales[row] = NaN;
  return {
    ...timeline,
    span,
    rows: span * records.stores,
    items: read,
    scales: supports.map(({ scale }) => scale),
    calendar: calendarOf(records, deflate(read, records)),
  };
}
