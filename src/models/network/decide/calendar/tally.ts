// A calendar's profit and spend, kept up to date as deals are put in and taken out. It treats the stores as one, and adds
// up effects that were worked out once, so that a search can try very many calendars.
import { sum } from '../../../../numerics/statistics';
import { Nests } from '../../model/shelf/crowding';
import { strangersTo } from '../../model/shelf/parameters';
import { regularOffer } from '../../model/shelf/pull';
import { AFTER, type DealTerms } from '../../model/shelf/records';
import { Response } from '../../model/shelf/response';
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
  /** By lag, the pantry's part in the item's own `logs`. And the share of such a part that the deal takes off while it runs. */
  readonly pantry: Float64Array;
  readonly thinned: number;
}

/** Items that the same others crowd. Unless the spec excludes an effect, that is all of them. */
interface Audience {
  readonly items: number[];
  readonly strangers: readonly number[];
  /** By period and then group. */
  readonly crowds: readonly Float64Array[];
  /** By period: the shelf's units over their usual number. */
  readonly volumes: Float64Array;
}

/** `market` has no deals on the planned items. */
export class ChainTally implements Tally {
  private readonly items: number;
  /** By period and then item. `given` is the discount on a unit, less the funding. The last two are the parts of crowding. */
  private readonly cells: Record<
    'sales' | 'price' | 'margin' | 'logs' | 'given' | 'pantry' | 'thinned' | 'across' | 'within',
    Float64Array
  >;
  private readonly byPeriod: Record<
    'profit' | 'spend' | 'stale' | 'moved' | 'across' | 'volumes' | 'used',
    Float64Array
  >;
  /** By period and then group, with no deals. */
  private readonly within: readonly Float64Array[];
  private readonly nests: Nests;
  private readonly audiences: readonly Audience[];
  private readonly crowdingByLag: readonly (readonly number[])[];
  private readonly usedByLag: readonly number[];
  private readonly effects = new Map<Choice, Effect>();
  private fixedCosts = 0;

  constructor(
    private readonly market: Market,
    private readonly terms: DealTerms,
    private readonly fundingRules: readonly FundingRule[],
  ) {
    const { span, crowds, model } = market;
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
      pantry: cell(),
      thinned: cell(),
      across: cell(),
      within: cell(),
    };
    this.byPeriod = {
      profit: period(),
      spend: period(),
      stale: period(),
      moved: period(),
      across: period(),
      volumes: period(),
      used: period(),
    };
    for (let item = 0; item < items; item++) {
      const { sales, listPrice, offer, cost, funding, pantry } = market.tradeOf(item);
      sales.forEach((units, row) => {
        const [at, price] = [(row % span) * items + item, listPrice[row] * Math.exp(offer.price[row])];
        this.cells.sales[at] += units;
        this.cells.pantry[at] += units * model.estimates[model.layout.pantry] * (pantry?.[row] ?? 0);
        this.cells.price[at] += units * price;
        this.cells.margin[at] += units * (price - cost[row] + funding[row]);
      });
    }
    for (const totals of [this.cells.price, this.cells.margin, this.cells.pantry])
      totals.set(totals.map((total, at) => total / this.cells.sales[at] || 0));
    const usual = Array.from({ length: span }, () => new Float64Array(crowds.length));
    crowds.forEach((crowd, group) =>
      crowd.forEach((value, row) => (usual[row % span][group] += (value * span) / crowd.length)),
    );
    const nests = (this.nests = new Nests(model));
    const across = usual.map((own) => nests.across(own));
    this.byPeriod.across.set(across.map(({ shelf }) => shelf));
    this.byPeriod.volumes.set(across.map(({ volume }) => volume));
    model.layout.stocks.forEach((parameter, i) =>
      market.stocks[i].forEach(
        (stock, row, { length }) =>
          (this.byPeriod.used[row % span] += (model.estimates[parameter] * stock * span) / length),
      ),
    );
    this.usedByLag = nests.usedByLag();
    this.within = usual.map((own) => own.map((crowd, group) => nests.within(group, crowd)));
    this.crowdingByLag = fundingRules.map((_, item) => nests.byLag(item));
    const audiences = new Map<string, Audience>();
    for (let item = 0; item < items; item++) {
      const strangers = strangersTo(model.layout.structure, item);
      const audience = audiences.get(strangers.join()) ?? {
        items: [],
        strangers,
        crowds: usual.map((own) => own.slice()),
        volumes: this.byPeriod.volumes.slice(),
      };
      audience.items.push(item);
      audiences.set(strangers.join(), audience);
    }
    this.audiences = [...audiences.values()];
  }

  place({ choice, start, end }: Placement, sign: 1 | -1): void {
    const { items, cells, byPeriod } = this;
    const group = this.market.model.layout.groups[choice.item];
    const { logs, crowd, pantry, thinned } = this.effectOf(choice);
    for (let t = start; t < end; t++) {
      const first = t * items;
      for (let i = 0; i < logs.length; i++) cells.logs[first + i] += sign * logs[i];
      for (let lag = 1; lag <= AFTER; lag++) cells.pantry[first + lag * items + choice.item] += sign * pantry[lag];
      cells.thinned[first + choice.item] += sign * thinned;
      const cut = choice.depth * cells.price[first + choice.item];
      cells.given[first + choice.item] += sign * (cut - fundingAt(this.fundingRules[choice.item], cut));
      for (const { strangers, crowds } of this.audiences)
        if (!strangers.includes(choice.item)) crowds[t][group] += sign * crowd;
    }
    byPeriod.moved.fill(1, start, end);
    byPeriod.stale.fill(1, start, end + AFTER);
    const { fixedCost, supportCosts } = this.terms;
    this.fixedCosts +=
      sign * (fixedCost + (end - start) * sum(choice.supports.map((rise, i) => (rise > 0 ? supportCosts[i] : 0))));
  }

  read(): { profit: number; spend: number } {
    const { items, crowdingByLag } = this;
    const { sales, margin, logs, given, pantry, thinned, across, within } = this.cells;
    const { profit, spend, stale, moved } = this.byPeriod;
    for (let t = stale.indexOf(1); t >= 0; t = stale.indexOf(1, t)) {
      if (moved[t]) this.crowd(t);
      stale[t] = moved[t] = profit[t] = spend[t] = 0;
      for (const audience of this.audiences) {
        const stocked = this.stockEffect(audience, t);
        for (const item of audience.items) {
          const at = t * items + item;
          let change = logs[at] + within[at] + stocked - pantry[at] * thinned[at];
          const byLag = crowdingByLag[item];
          for (let lag = Math.min(t, AFTER); lag >= 0; lag--) change += byLag[lag] * across[at - lag * items];
          const units = sales[at] * Math.exp(change);
          profit[t] += units * (margin[at] - given[at]) - sales[at] * margin[at];
          spend[t] += units * given[at];
        }
      }
    }
    return { profit: sum(profit) - this.fixedCosts, spend: sum(spend) + this.fixedCosts };
  }

  /** On log sales, less that with no deals. */
  private stockEffect({ volumes }: Audience, t: number): number {
    const { used, volumes: usual } = this.byPeriod;
    let now = used[t];
    for (let lag = Math.min(t, AFTER); lag > 0; lag--)
      now += this.usedByLag[lag - 1] * (volumes[t - lag] - usual[t - lag]);
    return used[t] / usual[t] - now / volumes[t];
  }

  private crowd(t: number): void {
    const { nests, cells } = this;
    const { groups } = this.market.model.layout;
    for (const { items, crowds, volumes } of this.audiences) {
      const { shelf, volume } = nests.across(crowds[t]);
      const across = shelf - this.byPeriod.across[t];
      volumes[t] = volume;
      for (const item of items) {
        const group = groups[item];
        cells.across[t * this.items + item] = across;
        cells.within[t * this.items + item] = nests.within(group, crowds[t][group]) - this.within[t][group];
      }
    }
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
    for (let to = 0; to < this.items; to++)
      response.logSales(to, { crowded: false }).forEach((value, lag) => (logs[lag * this.items + to] = value));
    const { layout, estimates } = this.market.model;
    const effect = {
      logs,
      crowd: response.crowdsOf([choice.item])[layout.groups[choice.item]][0],
      pantry: response.pantryOf(choice.item).map((used) => estimates[layout.pantry] * used),
      thinned: 1 - response.thinningOf(choice.item)[0],
    };
    this.effects.set(choice, effect);
    return effect;
  }
}
