// The parameters of the shelf's equations (response.ts), and their priors.
import * as z from 'zod';

/** What decides which parameters there are. It is saved with them. */
export const structure = z.object({
  /** Each item's share of the shelf's units when nothing is on deal. */
  shares: z.array(z.number()),
  /** The same number for items of one brand. */
  brands: z.array(z.int()),
  /** Groups of close substitutes. No item is in two. */
  nests: z.array(z.array(z.int())).default([]),
  hasPrice: z.boolean(),
  promotions: z.int().min(0),
  controls: z.int().min(0),
  waves: z.int().min(0),
  /** A log price this far below the regular one is a deal. */
  dealBelow: z.number(),
  /** The pairs with effects of their own. A `lagged` one has them for three periods after, and any other for one. */
  pairs: z.array(z.object({ from: z.int(), to: z.int(), lagged: z.boolean() })),
  /** Effects held at zero. Levers are the price, if there is one, and then the promotions. */
  excluded: z.array(z.object({ from: z.int(), to: z.int(), lever: z.int() })),
});
export type Structure = z.infer<typeof structure>;

/** The items that do not crowd this one, as the spec excludes an effect. */
export const strangersTo = ({ excluded }: Structure, to: number): number[] => [
  ...new Set(excluded.filter((rule) => rule.to === to && rule.from !== to).map(({ from }) => from)),
];

/**
 * Normal, unless it has a `weight`. Then its parameters are random effects with heavy tails, whose spread is learnt from the
 * data, and `sd` counts for that many observations of it.
 */
export interface Prior {
  readonly mean?: number;
  readonly sd: number;
  readonly weight?: number;
}

export interface Block {
  readonly name: string;
  readonly first: number;
  readonly size: number;
  readonly prior: Prior;
}

/** The lags that share a coefficient, and how large it may be for each unit of pull. */
export const DIPS = [
  { from: 1, to: 1, sd: 0.2 },
  { from: 2, to: 2, sd: 0.1 },
  { from: 3, to: 4, sd: 0.04 },
  { from: 5, to: 8, sd: 0.015 },
];

const effects = (sd: number, weight = 1): Prior => ({ sd, weight });

/** Each field is the place of a block's first parameter. */
export class Layout {
  readonly blocks: Block[] = [];
  size = 0;

  readonly elasticity: number;
  readonly itemElasticity: number;
  readonly curvature: number;
  readonly itemCurvature: number;
  readonly dealStep: number;
  /** By what share the elasticity differs for the regular price, and for small moves about it, which may be only noise. */
  readonly regular: number;
  readonly wobble: number;
  readonly itemRegular: number;
  readonly promotions: readonly Record<'lift' | 'itemLift' | 'withCut' | 'dip' | 'itemDip', number>[];
  readonly crowding: number;
  readonly crowdingCurvature: number;
  readonly itemCrowding: number;
  readonly nesting: number;
  readonly nestNesting: number;
  readonly mover: number;
  readonly sibling: number;
  readonly pair: number;
  readonly levers: readonly Record<'cross' | 'pair' | 'pairAfter', number>[];
  readonly pairLater: readonly number[];
  readonly dips: readonly Record<'pull' | 'units' | 'saving' | 'item' | 'crowding', number>[];
  /** One for each of `Stocks`. */
  readonly stocks: readonly number[];
  /**
   * The stock is learnt from deals, and a regular price may act otherwise. These two count in proportion to it, so they leave
   * a shelf without one alone. The first is how far a regular price is spared the stock's effect.
   */
  readonly regularStock: number;
  /** What a deal's cut adds to its item's sales without taking from any other, as its own buyers take more. */
  readonly hoarding: number;
  /** The part of an item's dip that is so many units, and no share of later sales. */
  readonly pantry: number;
  readonly calendar: readonly Record<'shelf' | 'item', number>[];
  /** For each item, its pairs' places in `structure.pairs`, by mover. */
  readonly pairsTo: readonly ReadonlyMap<number, number>[];
  /** For each item, its nest's place in `structure.nests` plus 1, or 0 if it is in none. */
  readonly groups: readonly number[];

  constructor(readonly structure: Structure) {
    const { shares, nests, pairs, hasPrice, promotions, controls, waves } = structure;
    const items = shares.length;
    const declare = (name: string, size: number, prior: Prior): number => {
      if (size > 0) this.blocks.push({ name, first: this.size, size, prior });
      return (this.size += size) - size;
    };
    this.elasticity = declare('elasticity', 1, { mean: -2, sd: 3 });
    this.itemElasticity = declare('itemElasticity', items, effects(1));
    this.curvature = declare('curvature', 1, { mean: 0.5, sd: 0.8 });
    this.itemCurvature = declare('itemCurvature', items, effects(0.3));
    this.dealStep = declare('dealStep', 1, effects(0.1, 0.5));
    this.regular = declare('regular', 1, effects(0.25, 3));
    this.wobble = declare('wobble', 1, effects(0.1, 0.3));
    this.itemRegular = declare('itemRegular', items, effects(0.07, 2));
    this.promotions = Array.from({ length: promotions }, (_, i) => ({
      lift: declare(`lift ${i}`, 1, { sd: 2 }),
      itemLift: declare(`itemLift ${i}`, items, effects(0.2)),
      withCut: declare(`withCut ${i}`, 1, { sd: 0.5 }),
      dip: declare(`promotionDip ${i}`, 1, { sd: 0.1 }),
      itemDip: declare(`itemPromotionDip ${i}`, items, effects(0.03)),
    }));
    this.crowding = declare('crowding', 1, { sd: 0.7 });
    this.crowdingCurvature = declare('crowdingCurvature', 1, { mean: 0.4, sd: 0.4 });
    this.itemCrowding = declare('itemCrowding', items, effects(0.05));
    this.nesting = declare('nesting', Math.min(1, nests.length), { sd: 0.3 });
    this.nestNesting = declare('nestNesting', nests.length, effects(0.07));
    this.groups = shares.map((_, item) => 1 + nests.findIndex((nest) => nest.includes(item)));
    this.mover = declare('mover', items, effects(0.2 / Math.sqrt(items)));
    this.sibling = declare('sibling', 1, { sd: 0.3 });
    this.pair = declare('pair', pairs.length, effects(0.1));
    this.levers = Array.from({ length: promotions + Number(hasPrice) }, (_, i) => {
      const scale = hasPrice && i === 0 ? 1 : 0.25;
      return {
        cross: declare(`cross ${i}`, 1, effects((0.3 * scale) / Math.sqrt(items), 0.5)),
        pair: declare(`pairLever ${i}`, pairs.length, effects(0.06 * scale)),
        pairAfter: declare(`pairAfter ${i}`, pairs.length, effects(0.03 * scale)),
      };
    });
    const lagged = pairs.some((one) => one.lagged) ? pairs.length : 0;
    this.pairLater = [2, 3].map((lag) => declare(`pairLater ${lag}`, lagged, effects(0.1)));
    this.dips = DIPS.map(({ from, sd }) => ({
      pull: declare(`dip ${from}`, 1, { sd }),
      units: declare(`unitsDip ${from}`, 1, { sd: sd / 2 }),
      saving: declare(`savingDip ${from}`, 1, { sd: sd / 2 }),
      item: declare(`itemDip ${from}`, items, effects(sd / 5)),
      crowding: declare(`crowdingAfter ${from}`, 1, effects(sd / 10)),
    }));
    this.hoarding = declare('hoarding', 1, { mean: 1, sd: 2 });
    this.pantry = declare('pantry', 1, { sd: 0.8 });
    this.regularStock = declare('regularStock', 1, { sd: 0.6 });
    this.stocks = [declare('stock', 1, { mean: 0.15, sd: 0.5 }), declare('slowStock', 1, { sd: 0.2 })];
    // The trend, the shelf's price level, each control and its lag, and the season.
    const sds = [
      0.5,
      1,
      ...Array.from({ length: controls }, () => [1, 0.05]).flat(),
      ...new Array<number>(waves).fill(0.1),
    ];
    this.calendar = sds.map((sd, i) => ({
      shelf: declare(`calendar ${i}`, 1, { sd: 2 * sd }),
      item: declare(`itemCalendar ${i}`, items, effects(Math.min(sd, 0.2))),
    }));
    const pairsTo = shares.map(() => new Map<number, number>());
    pairs.forEach(({ from, to }, place) => pairsTo[to].set(from, place));
    this.pairsTo = pairsTo;
  }

  /** Those of an item's effect on its own later sales. */
  dipParameters(): number[] {
    const byItem = (first: number): number[] => this.structure.shares.map((_, item) => first + item);
    return [
      ...this.dips.flatMap(({ pull, units, saving, item }) => [pull, units, saving, ...byItem(item)]),
      this.pantry,
      ...this.promotions.flatMap(({ dip, itemDip }) => [dip, ...byItem(itemDip)]),
    ];
  }
}

export interface ShelfModel {
  readonly layout: Layout;
  readonly estimates: Float64Array;
  /** `BLOCKS` for each parameter, as in an `Uncertain`. */
  readonly shifts: Float32Array;
  /** For each item, the variance of how well a deal works, for each unit of `dealSize`. */
  readonly dealVariances: readonly number[];
}
