// The limits on an allocation, and the allocation within them that is nearest to a wish. Cells run by period and theme.
import type { Range } from '../../../language/value-types';
import { quantile, sum } from '../../../numerics/statistics';
import { type Campaign, hasQuality, type Plan } from '../campaign';
import type { Stage } from '../model/stage';

export interface Limits {
  /** A cell's spend while it is on air. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The cells that may also be off, where that differs from spending little. */
  readonly switches: readonly number[];
  /** Each cell is in one group, whose total has bounds. */
  readonly groups: readonly { readonly cells: readonly number[]; readonly total: Range }[];
  /** On all the groups together. */
  readonly budget?: Range;
  /** What a unit of spend costs, in the objective's sales. It matters only where the budget is a range. */
  readonly price: number;
}

export interface Wish {
  readonly spend: Float64Array;
  /** The cost of moving a cell by x is x² / (2·give). */
  readonly give: Float64Array;
  readonly off: Uint8Array;
}

const SLACK = 1e-10;

/** Wish less `shadow` times give, within bounds. */
class Clipped {
  constructor(
    private readonly wish: Wish,
    readonly low: Float64Array,
    readonly high: Float64Array,
  ) {}

  at(cell: number, shadow: number): number {
    return Math.min(this.high[cell], Math.max(this.low[cell], this.wish.spend[cell] - shadow * this.wish.give[cell]));
  }

  /** The shadow price at which the cells add up to the total; infinite if they cannot. */
  shadowFor(cells: readonly number[], total: number): number {
    const { low, high, wish } = this;
    let [cheap, dear, least, most] = [Infinity, -Infinity, 0, 0];
    for (const cell of cells) {
      least += low[cell];
      most += high[cell];
      if (low[cell] === high[cell]) continue;
      cheap = Math.min(cheap, (wish.spend[cell] - high[cell]) / wish.give[cell]);
      dear = Math.max(dear, (wish.spend[cell] - low[cell]) / wish.give[cell]);
    }
    if (total >= most) return -Infinity;
    if (total <= least) return Infinity;
    // The sum is piecewise linear, so Newton's step ends it once the right piece is found.
    let shadow = (cheap + dear) / 2;
    for (let step = 0; step < 200; step++) {
      let [excess, slope] = [-total, 0];
      for (const cell of cells) {
        const value = this.at(cell, shadow);
        excess += value;
        if (value > low[cell] && value < high[cell]) slope += wish.give[cell];
      }
      if (Math.abs(excess) <= 1e-13 * total) break;
      if (excess > 0) cheap = shadow;
      else dear = shadow;
      const next = shadow + excess / slope;
      shadow = next > cheap && next < dear ? next : (cheap + dear) / 2;
    }
    return shadow;
  }
}

/** Undefined if the cells that are off leave no allocation. `shadows` are what more spend in each cell would cost elsewhere. */
export function nearest(limits: Limits, wish: Wish): { spend: Float64Array; shadows: Float64Array } | undefined {
  const { groups, budget } = limits;
  const [low, high] = [limits.least, limits.most].map((bounds) =>
    bounds.map((bound, cell) => (wish.off[cell] ? 0 : bound)),
  );
  const clipped = new Clipped(wish, low, high);
  const reaches = (cells: readonly number[], { from, to }: Range): boolean =>
    sum(cells.map((cell) => low[cell])) <= to * (1 + SLACK) &&
    sum(cells.map((cell) => high[cell])) >= from * (1 - SLACK);
  if (!groups.every(({ cells, total }) => reaches(cells, total))) return undefined;
  // A group's bounds come to bounds on its cells, because each cell falls as the shadow price rises.
  const ends = groups.map(({ cells, total }) => {
    const cheap = clipped.shadowFor(cells, total.to);
    const dear = total.from === total.to ? cheap : clipped.shadowFor(cells, total.from);
    for (const cell of cells) [low[cell], high[cell]] = [clipped.at(cell, dear), clipped.at(cell, cheap)];
    return { cheap, dear };
  });
  let shadow = 0;
  if (budget) {
    const cells = [...low.keys()];
    if (!reaches(cells, budget)) return undefined;
    const wanted = sum(cells.map((cell) => clipped.at(cell, 0)));
    if (wanted > budget.to || wanted < budget.from)
      shadow = clipped.shadowFor(cells, wanted > budget.to ? budget.to : budget.from);
  }
  const shadows = new Float64Array(low.length);
  groups.forEach(({ cells }, k) =>
    cells.forEach((cell) => (shadows[cell] = Math.min(ends[k].dear, Math.max(ends[k].cheap, shadow)))),
  );
  return { spend: low.map((_, cell) => clipped.at(cell, shadow)), shadows };
}

/** The least that counts as on air. Otherwise a token spend would buy a whole pooling effect. */
function leastOnAir({ themes, periods, structure }: Campaign): number[] {
  return themes.map(({ spend, paid }) =>
    paid && hasQuality(structure)
      ? quantile(
          spend.subarray(0, periods).filter((one) => one > 0),
          0.1,
        )
      : 0,
  );
}

/** Bruce's problem F1: each period's total is fixed, and a theme stays within the most that it has spent and aired. */
export function pastLimits(campaign: Campaign, stage: Stage): Limits {
  const count = campaign.themes.length;
  const onAir = leastOnAir(campaign);
  const largest = (values: Float64Array): number[] =>
    campaign.themes.map((_, i) =>
      values.reduce((most, value, cell) => (cell % count === i ? Math.max(most, value) : most), 0),
    );
  const [spends, exposures] = [largest(stage.spend), largest(stage.exposure)];
  const free = (cell: number): boolean => stage.counted[Math.floor(cell / count)] === 1;
  const most = stage.spend.map((spend, cell) => {
    const aired = (exposures[cell % count] - stage.unpaid[cell]) / stage.rate[cell];
    return free(cell) ? Math.max(spend, Math.min(spends[cell % count], aired)) : spend;
  });
  const least = stage.spend.map((spend, cell) =>
    free(cell) ? Math.min(onAir[cell % count], spend || Infinity, most[cell]) : spend,
  );
  const groups = Array.from({ length: stage.periods }, (_, t) => {
    const total = sum(stage.spend.subarray(t * count, (t + 1) * count));
    return { cells: campaign.themes.map((_, i) => t * count + i), total: { from: total, to: total } };
  });
  return { least, most, switches: [...least.keys()].filter((cell) => free(cell) && least[cell] > 0), groups, price: 0 };
}

/** With a feasible start: the current plan, or the nearest thing to it. */
export function planLimits(campaign: Campaign, plan: Plan, stage: Stage): { limits: Limits; start: Float64Array } {
  const count = campaign.themes.length;
  const pinned = (cell: number): boolean => plan.pinned[cell % count];
  const [floor, most] = (['from', 'to'] as const).map((end) =>
    stage.spend.map((spend, cell) => (pinned(cell) ? spend : plan.perPeriod[cell % count][end])),
  );
  const groups = plan.totals.map((total, i) => ({
    cells: Array.from({ length: stage.periods }, (_, t) => t * count + i),
    total,
  }));
  const price = plan.margin && plan.budget.from < plan.budget.to ? 1 / (plan.margin * campaign.scale) : 0;
  const loose = { least: floor, most, switches: [], groups, budget: plan.budget, price };
  const give = stage.spend.map((spend, cell) => spend || most[cell] / 10 || 1);
  const near = (off: Uint8Array): Float64Array | undefined => nearest(loose, { spend: stage.spend, give, off })?.spend;
  const start = near(Uint8Array.from(stage.spend, (spend) => Number(spend === 0))) ?? near(new Uint8Array(give.length));
  if (!start) throw new Error('The plan’s checked bounds cannot be met.');
  const onAir = leastOnAir(campaign);
  const switches = [...floor.keys()].filter((cell) => !pinned(cell) && floor[cell] === 0 && onAir[cell % count] > 0);
  const least = floor.slice();
  for (const cell of switches) least[cell] = Math.min(onAir[cell % count], start[cell] || Infinity, most[cell]);
  return { limits: { ...loose, least, switches }, start };
}
