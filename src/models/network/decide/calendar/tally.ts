// A calendar's profit and spend, kept up to date as deals are put in and taken out. It treats the stores as one, and adds
// up effects that were worked out once, so that a search can try very many calendars.
import { sum } from '../../../../numerics/statistics';
import { regularOffer } from '../../model/shelf/pull';
import { AFTER, type DealTerms } from '../../model/shelf/records';
import { crowdingIn, Response } from '../../model/shelf/response';
import type { Market } from '../ledger';
import { fundingAt, type FundingRule } from '../shelf';
import type { Choice, Slot } from './choices';

export interface Placement extends Slot {
  readonly choice: Choice;
}

export interface Tally {
  /** 1 puts a deal in, and −1 takes it out. */
  place(deal: Placement, sign: 1 | -1): void;
  /** The profit, less that with no deals; and the discounts and fixed costs, less the funding. */
  read(): { profit: number; spend: number };
}

interface Effect {
  /** On each item's log sales but for crowding, by lag and then item. */
  readonly logs: Float64Array;
  readonly crowd: number;
  /** For each item, whether it is crowded. */
  readonly crowds: readonly boolean[];
}

/** `market` has no deals on the planned items. */
export class ChainTally implements Tally {
  private readonly items: number;
  /** By period and then item. `given` is the discount on a unit, less the funding. */
  private readonly cells: Record<'sales' | 'price' | 'margin' | 'logs' | 'given' | 'crowd' | 'crowding', Float64Array>;
  private readonly byPeriod: Record<'profit' | 'spend' | 'stale' | 'crowd', Float64Array>;
  private readonly crowding: ReturnType<typeof crowdingIn>;
  private readonly crowdingByLag: readonly (readonly number[])[];
  private readonly effects = new Map<Choice, Effect>();
  private fixedCosts = 0;

  constructor(
    private readonly market: Market,
    private readonly terms: DealTerms,
    private readonly fundingRules: readonly FundingRule[],
  ) {
    const { span, crowd, model } = market;
    const items = (this.items = fundingRules.length);
    const [cell, period] = [
      (): Float64Array => new Float64Array(span * items),
      (): Float64Array => new Float64Array(span),
    ];
    this.cells = {
      sales: cell(),
      price: cell(),
      margin: cell(),
      logs: cell(),
      given: cell(),
      crowd: cell(),
      crowding: cell(),
    };
    this.byPeriod = { profit: period(), spend: period(), stale: period(), crowd: period() };
    for (let item = 0; item < items; item++) {
      const { sales, listPrice, offer, cost, funding } = market.tradeOf(item);
      sales.forEach((units, row) => {
        const [at, price] = [(row % span) * items + item, listPrice[row] * Math.exp(offer.price[row])];
        this.cells.sales[at] += units;
        this.cells.price[at] += units * price;
        this.cells.margin[at] += units * (price - cost[row] + funding[row]);
      });
    }
    for (const totals of [this.cells.price, this.cells.margin])
      totals.set(totals.map((total, at) => total / this.cells.sales[at] || 0));
    crowd.forEach((value, row) => (this.byPeriod.crowd[row % span] += (value * span) / crowd.length));
    this.crowding = crowdingIn(model);
    this.crowdingByLag = fundingRules.map((_, item) => this.crowding.byLag(item));
  }

  place({ choice, start, end }: Placement, sign: 1 | -1): void {
    const { items, cells, byPeriod, crowding } = this;
    const { logs, crowd, crowds } = this.effectOf(choice);
    for (let t = start; t < end; t++) {
      const first = t * items;
      for (let i = 0; i < logs.length; i++) cells.logs[first + i] += sign * logs[i];
      const cut = choice.depth * cells.price[first + choice.item];
      cells.given[first + choice.item] += sign * (cut - fundingAt(this.fundingRules[choice.item], cut));
      const before = crowding.level(byPeriod.crowd[t]);
      for (let at = first, last = NaN, level = 0; at < first + items; at++) {
        if (crowds[at - first]) cells.crowd[at] += sign * crowd;
        if (cells.crowd[at] !== last) level = crowding.level(byPeriod.crowd[t] + (last = cells.crowd[at])) - before;
        cells.crowding[at] = level;
      }
    }
    byPeriod.stale.fill(1, start, end + AFTER);
    const { fixedCost, supportCosts } = this.terms;
    this.fixedCosts +=
      sign * (fixedCost + (end - start) * sum(choice.supports.map((rise, i) => (rise > 0 ? supportCosts[i] : 0))));
  }

  read(): { profit: number; spend: number } {
    const { items, crowdingByLag } = this;
    const { sales, margin, logs, given, crowding } = this.cells;
    const { profit, spend, stale } = this.byPeriod;
    for (let t = stale.indexOf(1); t >= 0; t = stale.indexOf(1, t)) {
      stale[t] = profit[t] = spend[t] = 0;
      for (let item = 0, at = t * items; item < items; item++, at++) {
        let change = logs[at];
        const byLag = crowdingByLag[item];
        for (let lag = Math.min(t, AFTER); lag >= 0; lag--) change += byLag[lag] * crowding[at - lag * items];
        const units = sales[at] * Math.exp(change);
        profit[t] += units * (margin[at] - given[at]) - sales[at] * margin[at];
        spend[t] += units * given[at];
      }
    }
    return { profit: sum(profit) - this.fixedCosts, spend: sum(spend) + this.fixedCosts };
  }

  private effectOf(choice: Choice): Effect {
    const known = this.effects.get(choice);
    if (known) return known;
    const span = 1 + AFTER;
    const offer = regularOffer(span, choice.supports.length);
    offer.price[0] = Math.log1p(-choice.depth);
    choice.supports.forEach((rise, i) => (offer.promotions[i][0] = rise));
    const response = new Response(this.market.model, { rows: span, span, offers: new Map([[choice.item, offer]]) });
    const logs = new Float64Array(span * this.items);
    const crowds = this.fundingRules.map((_, to) => {
      response.logSales(to, { crowded: false }).forEach((value, lag) => (logs[lag * this.items + to] = value));
      return !response.strangersTo(to).includes(choice.item);
    });
    const effect = { logs, crowd: response.crowdOf([choice.item])[0], crowds };
    this.effects.set(choice, effect);
    return effect;
  }
}
