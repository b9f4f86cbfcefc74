// Shelves whose shoppers follow a known rule, so that any plan's true sales can be worked out. None is the fitted model.
import { Random } from '../../../src/numerics/random';
import { Households } from './households';

/** With `stockpiling`, each item has a pantry of its own. With the last two, a home has one stock of them all. */
export const SHOPPERS = ['logit', 'nested', 'constant elasticity', 'stockpiling', 'one stock', 'households'] as const;

/** One item in one store and week. `cut` is a fraction of the regular price. */
export interface Tag {
  regular: number;
  cut: number;
  feature: number;
}
/** By week, store and item. */
export type Plan = Tag[][][];

/** No pantry lasts for this many weeks. */
export const MEMORY = 15;

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);
const times = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

export class TrueShelf {
  readonly names: string[];
  readonly items: any[];
  readonly history: Plan;
  readonly shocks: number[][][];
  private readonly random: Random;
  private readonly between = (low: number, high: number) => low + (high - low) * this.random.uniform();
  private readonly sizes: number[];
  private readonly traits: any;
  private readonly households: Households[] = [];

  constructor(
    readonly shoppers: (typeof SHOPPERS)[number],
    seed: number,
    { stores = 1, weeks = 104, items = 6, margin = [0.3, 0.55], noise = 0.07 } = {},
  ) {
    const random = (this.random = new Random(seed, 'shelf', shoppers, stores));
    const { between } = this;
    this.names = times(items, (i) => String.fromCharCode(65 + (i % 26)) + (i < 26 ? '' : Math.floor(i / 26)));
    this.sizes = times(stores, () => between(0.6, 1.4));
    this.traits = {
      inside: between(0.2, 0.5),
      nesting: between(0.3, 0.6),
      stocked: between(0.25, 0.5),
      kept: between(0.3, 0.6),
      noise,
    };
    this.items = times(items, (i) => {
      const price = between(1.5, 4);
      return {
        price,
        cost: price * (1 - between(margin[0], margin[1])),
        weight: between(0.5, 2),
        slope: between(2.5, 5),
        lift: between(0.2, 0.6),
        nest: i % 2,
        // A few close substitutes, and a few complements.
        cross: times(items, () =>
          random.uniform() < 0.5 ? 0 : random.uniform() < 0.7 ? between(0.1, 0.6) : -between(0.1, 0.5),
        ),
      };
    });
    const weights = total(this.items.map(({ weight }) => weight));
    for (const item of this.items) item.weight /= weights;
    if (shoppers === 'one stock')
      Object.assign(this.traits, {
        inside: between(0.1, 0.3),
        stocked: between(0.3, 0.9),
        kept: between(0.4, 0.8),
        onlyDeals: random.uniform() < 0.5,
      });
    if (shoppers === 'households') this.households = this.someHouseholds();

    // In half of the shelves regular prices change now and then, and in half they wobble by a cent or two.
    const [steps, wobbles] = [seed % 2 === 0, seed % 4 < 2];
    const levels = this.items.map(() => {
      let level = 1;
      return times(weeks, (t) =>
        steps && t > 12 && t < weeks - 12 && random.uniform() < 0.02 ? (level = between(0.92, 1.1)) : level,
      );
    });
    this.history = this.deals(weeks).map((week, t) =>
      week.map((store) =>
        store.map((tag, i) => ({ ...tag, regular: (tag.regular * levels[i][t]) / levels[i][weeks - 1] })),
      ),
    );
    for (const week of wobbles ? this.history : [])
      this.items.forEach((_, i) => {
        const wobble = between(0.985, 1.015);
        for (const store of week) store[i].regular *= wobble;
      });
    this.shocks = this.moreShocks(weeks);
  }

  /** Two kinds, each of which prefers every other item. */
  private someHouseholds(): Households[] {
    const { between, items } = this;
    const habits = {
      use: between(0.4, 0.8),
      indulgence: between(0, 0.12),
      need: between(-0.7, 0.5),
      sated: between(0.6, 1.5),
      tempted: between(0.4, 0.9),
      hoarding: between(0.3, 1.8),
    };
    const loyalty = between(0, 0.6);
    return [0, 1].map((kind) =>
      new Households(
        habits,
        items.map(({ nest }) => (nest === kind ? 1 + loyalty : 1 - loyalty)),
      ).settled(items.map(({ weight }) => weight)),
    );
  }

  /** Deals as the chain tends to run them: 8 to 38% off, for a week or two, in nearly all stores. */
  deals(weeks: number): Plan {
    const { random, between } = this;
    const running = this.items.map(() => ({ left: 0, cut: 0, feature: 0, skips: [] as boolean[] }));
    return times(weeks, () => {
      running.forEach((deal, i) => {
        if (--deal.left >= 0) return;
        const starts = random.uniform() < 0.22;
        const skips = this.sizes.map((_, store) => store > 1 && random.uniform() < 0.1);
        running[i] = {
          left: starts ? 1 + random.integer(2) : 0,
          cut: between(0.08, 0.38),
          feature: Number(random.uniform() < 0.5),
          skips,
        };
      });
      return this.sizes.map((_, store) =>
        running.map(({ left, cut, feature, skips }, i) => {
          const on = Number(left > 0 && !skips[store]);
          return { regular: this.items[i].price, cut: on * cut, feature: on * feature };
        }),
      );
    });
  }

  /** These deals in all stores, and no others. */
  planOf(deals: readonly any[], weeks: number): Plan {
    return times(weeks, (t) =>
      this.sizes.map(() =>
        this.items.map(({ price }, i) => {
          const deal = deals.find(({ item, start, end }) => item === i && start <= t && t < end);
          return { regular: price, cut: deal?.depth ?? 0, feature: Math.round(deal?.supports[0] ?? 0) };
        }),
      ),
    );
  }

  /** The deals of a year before some coming weeks, at today's regular prices. */
  lastYears(from: number, weeks: number): Plan {
    return this.history
      .slice(from - 52, from - 52 + weeks)
      .map((week) => week.map((tags) => tags.map((tag, i) => ({ ...tag, regular: this.items[i].price }))));
  }

  /** The history without an item's deals in some weeks. */
  without(item: number, from = 0, end = Infinity): Plan {
    const plain = (tags: Tag[]) => tags.with(item, { ...tags[item], cut: 0, feature: 0 });
    return this.history.map((week, t) => (t >= from && t < end ? week.map(plain) : week));
  }

  /** Footfall, each item's lasting demand and each store's own noise. They carry on from the history's. */
  moreShocks(weeks: number): number[][][] {
    const { random, traits } = this;
    return times(weeks, () => {
      // A drift in the whole category's demand looks much like a shared stock.
      if (['one stock', 'households'].includes(this.shoppers))
        traits.drift = 0.9 * (traits.drift ?? 0) + 0.015 * random.normal();
      const footfall = 0.04 * random.normal() + (traits.drift ?? 0);
      for (const item of this.items) item.demand = 0.6 * (item.demand ?? 0) + 0.6 * traits.noise * random.normal();
      return this.sizes.map(() => [
        ...this.items.map(({ demand }) => demand + traits.noise * random.normal()),
        footfall,
      ]);
    });
  }

  /** Units by week, store and item. */
  sell(plan: Plan, shocks = this.shocks): number[][][] {
    const pantries = this.sizes.map(() => this.items.map(() => 0));
    const stocks = this.sizes.map(() => 0);
    const homes = this.sizes.map(() => this.households.map((kind) => kind.copy()));
    return plan.map((week, t) =>
      week.map((tags, store) => {
        const shock = shocks[t % shocks.length][store];
        const scale = 6000 * this.sizes[store] * Math.exp(shock[tags.length]);
        if (this.shoppers === 'households') {
          const [appeals, cuts] = [this.appeals(tags, shock), tags.map(({ cut }) => cut)];
          const [some, others] = homes[store].map((kind) => kind.shop(appeals, cuts));
          return some.map((packs, i) => scale * (packs + others[i]));
        }
        const wanted = this.wanted(tags, shock);
        if (this.shoppers === 'one stock') {
          // Some of the category's extra units are put by, and are later used in place of any item. On half of
          // these shelves only deals have that effect. On the rest any price has, so a rise runs stocks down.
          const plain = tags.map(({ regular }, i) => ({
            regular: this.traits.onlyDeals ? regular : this.items[i].price,
            cut: 0,
            feature: 0,
          }));
          const [usual, used] = [total(this.wanted(plain, shock)), (1 - this.traits.kept) * stocks[store]];
          const left = Math.exp(-used / total(wanted));
          stocks[store] += this.traits.stocked * (total(wanted) - usual) - used;
          return wanted.map((share) => scale * share * left);
        }
        if (this.shoppers !== 'stockpiling') return wanted.map((share) => scale * share);
        // A deal also sells units for later weeks, in which those shoppers stay away.
        return wanted.map((share, i) => {
          const used = (1 - this.traits.kept) * pantries[store][i];
          const away = share * -Math.expm1(-used / share);
          const extra = this.traits.stocked * share * 2.5 * tags[i].cut;
          pantries[store][i] += extra - used;
          return scale * (share - away + extra);
        });
      }),
    );
  }

  private ratios(tags: Tag[]): number[] {
    return tags.map(({ regular, cut }, i) => (regular * (1 - cut)) / this.items[i].price);
  }

  private appeals(tags: Tag[], shock: number[]): number[] {
    const ratios = this.ratios(tags);
    const steepness = ['stockpiling', 'households'].includes(this.shoppers) ? 0.6 : 1;
    return this.items.map(
      ({ weight, slope, lift }, i) =>
        weight * Math.exp(steepness * slope * (1 - ratios[i]) + lift * tags[i].feature + shock[i]),
    );
  }

  private wanted(tags: Tag[], shock: number[]): number[] {
    const { items, traits, shoppers } = this;
    if (shoppers === 'constant elasticity') {
      const ratios = this.ratios(tags);
      return items.map(({ weight, slope, lift, cross }, i) => {
        const prices = total(ratios.map((ratio, j) => (i === j ? -0.7 * slope : cross[j]) * Math.log(ratio)));
        return weight * Math.exp(prices + lift * tags[i].feature + shock[i]);
      });
    }
    const appeals = this.appeals(tags, shock);
    const nesting = shoppers === 'nested' ? traits.nesting : 0;
    const nests = [0, 1].map((nest) => {
      const [usual, now] = [items.map(({ weight }) => weight), appeals].map((some) =>
        total(some.filter((_, i) => items[i].nest === nest)),
      );
      return { now, appeal: usual * (now / usual) ** (1 - nesting) };
    });
    const all = 1 - traits.inside + traits.inside * total(nests.map(({ appeal }) => appeal));
    return appeals.map((appeal, i) => (appeal * nests[items[i].nest].appeal) / nests[items[i].nest].now / all);
  }

  /** The shelf's units and profit, over all weeks from the first. */
  worth(plan: Plan, shocks = this.shocks, first = 0): { total: number; profit: number } {
    const worth = { total: 0, profit: 0 };
    this.sell(plan, shocks).forEach((week, t) =>
      week.forEach((store, s) =>
        store.forEach((units, i) => {
          if (t < first) return;
          const { regular, cut } = plan[t][s][i];
          worth.total += units;
          worth.profit += units * (regular * (1 - cut) - this.items[i].cost);
        }),
      ),
    );
    return worth;
  }

  /** How much more of its item a past deal sold while it ran, as a fraction. It counts the stores that had it. */
  liftOf({
    item,
    start,
    end,
    stores,
  }: {
    item: number;
    start: number;
    end: number;
    stores: readonly number[];
  }): number {
    const before = <T>(weeks: T[]) => weeks.slice(Math.max(0, start - MEMORY), end);
    const [actual, without] = [this.history, this.without(item, start, end)].map((plan) =>
      total(
        this.sell(before(plan), before(this.shocks))
          .slice(start - end)
          .flatMap((week) => stores.map((store) => week[store][item])),
      ),
    );
    return actual / without - 1;
  }

  /** What a past deal truly did to profit. */
  gainOf({ item, start, end }: { item: number; start: number; end: number }): number {
    const around = <T>(weeks: T[]) => weeks.slice(Math.max(0, start - MEMORY), end + MEMORY);
    const [actual, without] = [this.history, this.without(item, start, end)].map(
      (plan) => this.worth(around(plan), around(this.shocks)).profit,
    );
    return actual - without;
  }

  /** What a scenario truly does: the mean over many weeks like the last year's, with the other items' deals as usual. */
  scenario({ item, priceChange, feature = 0, periods = 1, lasting = false }: any, repeats = 250) {
    const [cycle, usual] = [periods + 10, (this.traits.usual ??= this.deals(repeats * 13))];
    const weeks = cycle * Math.floor(usual.length / cycle);
    const planWith = (isOn: (t: number) => boolean) =>
      usual.slice(0, weeks).map((week, t) =>
        week.map((tags) => {
          const [on, { regular }] = [Number(isOn(t)), tags[item]];
          const moved =
            lasting || priceChange > 0
              ? { regular: regular * (1 + on * priceChange), cut: 0 }
              : { regular, cut: -on * priceChange };
          return tags.with(item, { ...moved, feature: on * feature });
        }),
      );
    const [before, after] = [() => false, (t) => lasting || t % cycle < periods].map((isOn) =>
      this.worth(planWith(isOn), this.shocks.slice(-52)),
    );
    const count = weeks / (lasting ? periods : cycle);
    return { total: (after.total - before.total) / count, profit: (after.profit - before.profit) / count };
  }

  /** The history, and after it any plan, with blank sales. */
  rows(planned: Plan = []) {
    const sold = this.sell(this.history);
    return [...this.history, ...planned].flatMap((week, t) =>
      week.flatMap((tags, store) =>
        tags.map(({ regular, cut, feature }, i) => ({
          store: store + 1,
          week: t + 1,
          category: this.names[i],
          units: t < sold.length ? sold[t][store][i].toFixed(1) : '',
          price: (regular * (1 - cut)).toFixed(3),
          flag: feature,
          cost: this.items[i].cost.toFixed(4),
          brand: `Brand ${Math.floor(i / 2)}`,
        })),
      ),
    );
  }
}
