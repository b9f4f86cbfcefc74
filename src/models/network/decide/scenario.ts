// What a deal does to every category, during it and afterwards, averaged over the typical periods that it might fall in.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Assortment, Deal, Move } from '../model/deal-model';
import type { ShelfModel } from '../model/shelf/parameters';
import { mapOffer, regularOffer } from '../model/shelf/pull';
import { AFTER, type DealTerms } from '../model/shelf/records';
import { binsByPeriod } from '../model/shelf/shifts';
import { boundsOf, exactly, less, liftOf, totalOf, type Uncertain } from '../model/shelf/uncertain';
import { type DealOutcome, priceChangeOf } from './deal';
import { type Account, Ledger, type Market, type Terms, type Trade } from './ledger';
import { fundingAt } from './shelf';
import { periodsIn, type Typical, typicalMarket } from './typical';

/** A depth within this much of a past deal's, with the same support, has been seen. */
const NEAR = 0.03;

/** All that a scenario is worked out from. */
export interface Scenarios {
  readonly market: Assortment;
  readonly model: ShelfModel;
  readonly typical: Typical;
  readonly terms: DealTerms;
  /** As `History.scales`. */
  readonly scales: readonly number[];
  /** By category and lever: whether its effects could be told from all others'. */
  readonly measured: readonly (readonly boolean[])[];
  /** The categories whose price measures something else, so that no advice may rest on it. */
  readonly doubted: readonly number[];
  /** Whether the spec names a supplier's cost. */
  readonly hasSupplierCost: boolean;
}

const UNKNOWN: Interval = { estimate: NaN, lower: NaN, upper: NaN };

const supportsOf = ({ market, scales }: Scenarios, { changes }: Move): number[] =>
  scales.map((scale, i) => changes[market.levers.length - scales.length + i] / scale);

/** As in the data, a rise, a very small cut or a very long one is a change of the regular price. */
function isCut(scenarios: Scenarios, { lasting }: Deal, move: Move): boolean {
  const { market, model, terms } = scenarios;
  const isShort = move.periods <= terms.longest || supportsOf(scenarios, move).some((rise) => rise > 0);
  return !lasting && isShort && Math.log1p(priceChangeOf(market, move)) <= model.layout.structure.dealBelow;
}

/** Levers that have only moved together cannot be told apart, but a deal like those that were run needs no such thing. */
function isKnown(scenarios: Scenarios, move: Move): boolean {
  const { sales, price, promotions } = scenarios.typical.items[move.category];
  const [change, supports] = [priceChangeOf(scenarios.market, move), supportsOf(scenarios, move)];
  const alike = price.filter(
    (x, t) =>
      Math.abs(Math.expm1(x) - change) <= NEAR &&
      supports.every((rise, i) => Math.abs(promotions[i][t] - rise) <= NEAR),
  );
  const isSeen = alike.length >= 3 && alike.length < price.length / 2;
  return (
    sum(sales) > 0 &&
    (isSeen || move.changes.every((by, lever) => by === 0 || scenarios.measured[move.category][lever]))
  );
}

function plainTerms(rows: number, promotions: number): Terms {
  return { offer: regularOffer(rows, promotions), funding: new Float64Array(rows) };
}

/** Each typical period, without the movers' own deals, becomes a store in which it lasts for `span` periods. */
function situationsOf({ model, typical, scales }: Scenarios, movers: readonly number[], span: number): Market {
  const count = periodsIn(typical);
  const plain = new Ledger(
    typicalMarket(model, typical),
    new Map(movers.map((item) => [item, plainTerms(count, scales.length)])),
  ).changed();
  const held = (values: Float64Array, factor = 1): Float64Array => {
    const rows = new Float64Array(count * span);
    values.forEach((value, t) => rows.fill(factor * value, t * span, (t + 1) * span));
    return rows;
  };
  const tradeOf = (item: number): Trade => {
    const { offer, sales, funding, listPrice, cost, supplierCost } = plain.tradeOf(item);
    return {
      offer: mapOffer(offer, held),
      sales: held(sales, 1 / count),
      funding: held(funding),
      listPrice: held(listPrice),
      cost: held(cost),
      supplierCost: held(supplierCost),
    };
  };
  const [crowds, stocks] = [plain.crowds, plain.stocks].map((parts) => parts.map((values) => held(values)));
  return { model, span, crowds, stocks, tradeOf, sampled: true };
}

/** What a move is paid for a unit, and what it costs to run. */
function moneyOf(scenarios: Scenarios, deal: Deal, move: Move): { funding: number; fixedCost: number } {
  const { fundingRule, listPrice } = scenarios.typical.items[move.category];
  const { fixedCost, supportCosts } = scenarios.terms;
  const supported = supportsOf(scenarios, move).map((rise) => Number(rise > 0));
  if (!isCut(scenarios, deal, move) && !supported.includes(1)) return { funding: move.funding ?? 0, fixedCost: 0 };
  return {
    funding: move.funding ?? fundingAt(fundingRule, -listPrice * priceChangeOf(scenarios.market, move)),
    fixedCost: fixedCost + move.periods * sum(supported.map((on, i) => on * supportCosts[i])),
  };
}

function termsOf(scenarios: Scenarios, deal: Deal, item: number, span: number): Terms {
  const terms = plainTerms(periodsIn(scenarios.typical) * span, scenarios.scales.length);
  const { offer, funding } = terms;
  for (const move of deal.moves.filter(({ category }) => category === item)) {
    const [from, end] = deal.lasting ? [0, span] : [move.start, move.start + move.periods];
    const fill = (values: Float64Array, value: number): void => {
      for (let first = 0; first < values.length; first += span) values.fill(value, first + from, first + end);
    };
    const price = Math.log1p(priceChangeOf(scenarios.market, move));
    fill(offer.price, price);
    if (!isCut(scenarios, deal, move)) fill(offer.regular, price);
    supportsOf(scenarios, move).forEach((rise, i) => fill(offer.promotions[i], rise));
    fill(funding, moneyOf(scenarios, deal, move).funding);
  }
  return terms;
}

/** Without `paths`, which take the most time, the deal must have one move, from the first period. */
export function outcomeOf(scenarios: Scenarios, deal: Deal, { paths = true } = {}): DealOutcome {
  const { market, typical, model } = scenarios;
  const { moves, lasting } = deal;
  const items = [...market.categories.keys()];
  const movers = [...new Set(moves.map(({ category }) => category))];
  const span = Math.max(...moves.map(({ start, periods }) => start + periods)) + AFTER;
  // A lasting change has its extra periods first, to settle in.
  const binOf = (t: number): number => (lasting ? Math.max(-1, t - AFTER) : paths ? t : Math.min(t, moves[0].periods));
  const bins = binsByPeriod(periodsIn(typical) * span, span, binOf);
  const situations = situationsOf(scenarios, movers, span);
  const ledger = new Ledger(situations, new Map(movers.map((item) => [item, termsOf(scenarios, deal, item, span)])));
  const counted = bins.map((bin) => Math.min(bin, 0));
  const totalIn = (account: Account, some: readonly number[]): Uncertain => ledger.byBin(account, some, counted, 1)[0];
  const unitsOf = (some: readonly number[]): Uncertain => totalIn('units', some);
  const moneyIn = (account: Account, some: readonly number[]): Uncertain =>
    totalIn(account, market.hasCost ? some : []);
  const pathOf = (item: number): Uncertain[] => ledger.byBin('units', [item], bins, binOf(span - 1) + 1);

  const { brands } = model.layout.structure;
  const ours = items.filter((item) => movers.some((mover) => brands[mover] === brands[item]));
  const running = moves.map(({ category, start, periods }) => totalOf(pathOf(category).slice(start, start + periods)));
  const money = moves.map((move) => moneyOf(scenarios, deal, move));
  const fixedCost = sum(money.map((one) => one.fixedCost));
  const brandProfit = less(moneyIn('profit', ours), exactly(fixedCost));
  const known = moves.every((move) => isKnown(scenarios, move));
  const bounds = (figure: Uncertain): Interval => (known ? boundsOf(figure) : UNKNOWN);
  const levelOf = (item: number): number => sum(situations.tradeOf(item).sales) / span;
  const [own, others] = [unitsOf(movers), unitsOf(items.filter((item) => !movers.includes(item)))];
  const hasSupplier = scenarios.hasSupplierCost || money.some(({ funding }) => funding > 0);
  return {
    deal,
    known,
    totals: {
      during: bounds(totalOf(running)),
      after: bounds(less(own, totalOf(running))),
      others: bounds(others),
      brand: bounds(unitsOf(ours.filter((item) => !movers.includes(item)))),
      total: bounds(totalOf([own, others])),
      revenue: bounds(moneyIn('revenue', items)),
      profit: bounds(
        totalOf([
          brandProfit,
          moneyIn(
            'profit',
            items.filter((item) => !ours.includes(item)),
          ),
        ]),
      ),
      ...(hasSupplier && {
        funding: bounds(moneyIn('funding', movers)),
        brandProfit: bounds(brandProfit),
        [scenarios.hasSupplierCost ? 'supplierProfit' : 'supplierRevenue']: bounds(moneyIn('supplier', ours)),
      }),
    },
    fixedCost,
    moves: moves.map((move, i) => {
      const { listPrice, cost } = typical.items[move.category];
      const base = levelOf(move.category) * move.periods;
      const margin = listPrice * (1 + priceChangeOf(market, move)) - cost + money[i].funding;
      const needed = (listPrice - cost + money[i].fixedCost / base) / margin - 1;
      return {
        lift: known ? liftOf(running[i], base) : UNKNOWN,
        breakEvenLift: margin > 0 && listPrice > cost ? needed : NaN,
      };
    }),
    categories: (paths ? items : []).map((item) => {
      const level = levelOf(item);
      return {
        total: bounds(unitsOf([item])),
        path: pathOf(item).map((change) => (known ? liftOf(change, level) : UNKNOWN)),
      };
    }),
  };
}
