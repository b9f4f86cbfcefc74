// What each deal did, and each item's baseline: the sales as they were, against the same with those deals taken out.
import { addScaled, rowOf } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { AFTER } from '../model/shelf/records';
import { binsByPeriod } from '../model/shelf/shifts';
import { exactly, independentError, less, totalOf, type Uncertain } from '../model/shelf/uncertain';
import { findDeals, type FoundDeal } from './find-deals';
import { type Account, type Doubt, Ledger } from './ledger';
import { type Shelf, Window, withoutDeals } from './shelf';

/** Rows times items, which bounds the memory. */
const CELLS_IN_A_BATCH = 100_000;
/** One deal's later effects are too faint to measure, so it is given the usual ones, which are off by about this share. */
const DIP_STRAY = 0.25;

/**
 * `during` and `after` are the item's own units, `brand` those of its brand's other items, and `rivals` the rest.
 * `profit` is the retailer's on the whole shelf, and `brandProfit` on the brand's items alone.
 */
export type DealFigure = 'during' | 'after' | 'brand' | 'rivals' | 'total' | 'profit' | 'brandProfit' | 'supplier';

export interface DealResult extends Omit<FoundDeal, 'rows'> {
  /** What it would have sold while the deal ran. */
  readonly baseline: number;
  readonly funding: number;
  readonly fixedCost: number;
  readonly figures: Readonly<Record<DealFigure, Uncertain>>;
}

export interface Baseline {
  /** For each past period, over all stores. */
  readonly sales: Float64Array;
  readonly incremental: readonly Uncertain[];
}

export function fixedCostOf(
  { terms, history }: Pick<Shelf, 'terms' | 'history'>,
  { supports, rows }: FoundDeal,
): number {
  return (
    terms.fixedCost + sum(supports.map((share, i) => (terms.supportCosts[i] * share * rows.length) / history.stores))
  );
}

/** Takes the marked deals out. Their surprises are uncertain, and those of `periods` periods partly cancel. */
function ledgerWithout(
  window: Window,
  item: number,
  marks: Int32Array,
  periods: number,
  errorIn: Doubt['errorIn'],
): Ledger {
  const trade = window.tradeOf(item);
  const surprise = trade.offer.surprise?.map(
    (value, row) => value + (marks[row] ? trade.strays[row] / Math.sqrt(periods) : 0),
  );
  const doubt = { offers: new Map([[item, { ...trade.offer, surprise }]]), errorIn };
  return new Ledger(window, new Map([[item, withoutDeals(trade, marks)]]), doubt);
}

/** A ledger has what taking a deal out would do. */
const reversed = (figures: readonly Uncertain[]): Uncertain[] => figures.map((figure) => totalOf([figure], -1));

/** Deals of one item and one length. Each has rows of its own in one window, so that all are worked out at once. */
function batchResults(shelf: Shelf, deals: readonly FoundDeal[], hasCost: boolean, random: Random): DealResult[] {
  const [{ item, start, end }] = deals;
  const [periods, count] = [end - start, deals.length];
  const runs = deals.flatMap((deal, bin) =>
    deal.stores.map((store) => ({ bin, first: store * shelf.history.span + deal.start })),
  );
  const window = new Window(
    shelf,
    runs.map(({ first }) => first),
    periods + AFTER,
  );
  const { dealt, sales, funding } = window.tradeOf(item);
  const bins = window.rows.map((_, row) => runs[Math.floor(row / window.span)].bin);
  const isAfter = (row: number): boolean => row % window.span >= periods;
  const rowsOf = deals.map(({ rows }) => new Set(rows));
  const marks = dealt.map((mark, row) => (rowsOf[bins[row]].has(window.rows[row]) ? mark : 0));
  const errors = deals.map(() => independentError(random));
  const ledger = ledgerWithout(window, item, marks, periods, (bin) => errors[bin % count]);

  const { brands } = shelf.model.layout.structure;
  const [ours, theirs] = [true, false].map((same) =>
    [...brands.keys()].filter((other) => (brands[other] === brands[item]) === same),
  );
  const halves = bins.map((bin, row) => (isAfter(row) ? count + bin : bin));
  const strays = deals.map(() => independentError(random));
  /** While each deal ran, and then after each. */
  const gainsOf = (account: Account, items: readonly number[]): Uncertain[] =>
    reversed(ledger.byBin(account, hasCost || account === 'units' ? items : [], halves, 2 * count)).map(
      (figure, bin) =>
        bin < count ? figure : totalOf([figure, totalOf([strays[bin - count]], DIP_STRAY * figure[0])]),
    );
  const gain = (account: Account, items: readonly number[]): Uncertain[] => {
    const parts = gainsOf(account, items);
    return deals.map((_, i) => totalOf([parts[i], parts[count + i]]));
  };
  const own = gainsOf('units', [item]);
  const [brand, rivals] = [
    gain(
      'units',
      ours.filter((other) => other !== item),
    ),
    gain('units', theirs),
  ];
  const [onBrand, onRivals, supplier] = [gain('profit', ours), gain('profit', theirs), gain('supplier', ours)];
  const [sold, funded] = [new Float64Array(count), new Float64Array(count)];
  sales.forEach((units, row) => {
    if (!isAfter(row)) sold[bins[row]] += units;
    if (marks[row]) funded[bins[row]] += units * funding[row];
  });
  return deals.map((deal, i) => {
    const { rows: _, ...about } = deal;
    const fixedCost = fixedCostOf(shelf, deal);
    const units = { during: own[i], after: own[count + i], brand: brand[i], rivals: rivals[i] };
    const brandProfit = less(onBrand[i], exactly(fixedCost));
    const money = { profit: totalOf([brandProfit, onRivals[i]]), brandProfit, supplier: supplier[i] };
    const figures = { ...units, total: totalOf(Object.values(units)), ...money };
    return { ...about, baseline: sold[i] - own[i][0], funding: funded[i], fixedCost, figures };
  });
}

/** In the order of their starts. */
export function resultsOf(shelf: Shelf, deals: readonly FoundDeal[], hasCost: boolean, random: Random): DealResult[] {
  const batches: FoundDeal[][] = [];
  const lengthOf = ({ start, end }: FoundDeal): number => end - start;
  let cells = 0;
  for (const deal of deals.toSorted((a, b) => a.item - b.item || lengthOf(a) - lengthOf(b))) {
    const last = batches.at(-1);
    const fits = last && last[0].item === deal.item && lengthOf(last[0]) === lengthOf(deal) && cells < CELLS_IN_A_BATCH;
    if (fits) last.push(deal);
    else batches.push([deal]);
    cells = (fits ? cells : 0) + deal.stores.length * (lengthOf(deal) + AFTER) * shelf.items.length;
  }
  return batches
    .flatMap((batch) => batchResults(shelf, batch, hasCost, random))
    .sort((a, b) => a.start - b.start || a.item - b.item);
}

export function pastDealsOf(shelf: Shelf, hasCost: boolean, random: Random): DealResult[] {
  const { span, past } = shelf.history;
  return resultsOf(
    shelf,
    shelf.items.flatMap((own, item) => findDeals(own, item, span, 0, past)),
    hasCost,
    random,
  );
}

/** The baseline is what an item would have sold with no deals of its own, and the others' as they were. */
export function baselinesOf(shelf: Shelf, random: Random): Baseline[] {
  const { past, stores } = shelf.history;
  const window = Window.overStores(shelf, 0, past);
  const bins = binsByPeriod(stores * past, past, (t) => t);
  return shelf.items.map((_, item) => {
    const trade = window.tradeOf(item);
    const sales = new Float64Array(past);
    for (let store = 0; store < stores; store++) addScaled(sales, 1, rowOf(trade.sales, store, past));
    const error = independentError(random);
    return {
      sales,
      incremental: reversed(
        ledgerWithout(window, item, trade.dealt, 1, () => error).byBin('units', [item], bins, past),
      ),
    };
  });
}
