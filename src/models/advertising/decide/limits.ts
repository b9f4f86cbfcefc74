// The limits on an allocation, and the projection of a target onto them. Cells run by period and theme.
import type { Range } from '../../../language/value-types';
import { quantile, sum } from '../../../numerics/statistics';
import { type Campaign, hasQuality, type Plan } from '../campaign';
import type { Schedule } from '../model/schedule';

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

export interface Target {
  readonly spend: Float64Array;
  /** The cost of moving a cell by x is x² / (2·variance). */
  readonly variances: Float64Array;
  readonly off: Uint8Array;
}

const SLACK = 1e-10;

/** The target less `shadow` times each variance, within bounds. */
class Clipped {
  constructor(
    private readonly target: Target,
    readonly low: Float64Array,
    readonly high: Float64Array,
  ) {}

  at(cell: number, shadow: number): number {
    return Math.min(
      this.high[cell],
      Math.max(this.low[cell], this.target.spend[cell] - shadow * this.target.variances[cell]),
    );
  }

  /** The shadow price at which the cells add up to the total; infinite if they cannot. */
  shadowFor(cells: readonly number[], total: number): number {
    const { low, high, target } = this;
    let [cheap, dear, least, most] = [Infinity, -Infinity, 0, 0];
    for (const cell of cells) {
      least += low[cell];
      most += high[cell];
      if (low[cell] === high[cell]) continue;
      cheap = Math.min(cheap, (target.spend[cell] - high[cell]) / target.variances[cell]);
      dear = Math.max(dear, (target.spend[cell] - low[cell]) / target.variances[cell]);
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
        if (value > low[cell] && value < high[cell]) slope += target.variances[cell];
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

/** Undefined if the cells that are off leave no allocation. `shadowPrices` are what more spend in each cell would cost elsewhere. */
export function project(
  limits: Limits,
  target: Target,
): { spend: Float64Array; shadowPrices: Float64Array } | undefined {
  const { groups, budget } = limits;
  const [low, high] = [limits.least, limits.most].map((bounds) =>
    bounds.map((bound, cell) => (target.off[cell] ? 0 : bound)),
  );
  const clipped = new Clipped(target, low, high);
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
  const shadowPrices = new Float64Array(low.length);
  groups.forEach(({ cells }, k) =>
    cells.forEach((cell) => (shadowPrices[cell] = Math.min(ends[k].dear, Math.max(ends[k].cheap, shadow)))),
  );
  return { spend: low.map((_, cell) => clipped.at(cell, shadow)), shadowPrices };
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
export function pastLimits(campaign: Campaign, schedule: Schedule): Limits {
  const count = campaign.themes.length;
  const onAir = leastOnAir(campaign);
  const largest = (values: Float64Array): number[] =>
    campaign.themes.map((_, i) =>
      values.reduce((most, value, cell) => (cell % count === i ? Math.max(most, value) : most), 0),
    );
  const [spends, exposures] = [largest(schedule.spend), largest(schedule.exposure)];
  const free = (cell: number): boolean => schedule.counted[Math.floor(cell / count)] === 1;
  const most = schedule.spend.map((spend, cell) => {
    const aired = (exposures[cell % count] - schedule.unpaid[cell]) / schedule.rate[cell];
    return free(cell) ? Math.max(spend, Math.min(spends[cell % count], aired)) : spend;
  });
  const least = schedule.spend.map((spend, cell) =>
    free(cell) ? Math.min(onAir[cell % count], spend || Infinity, most[cell]) : spend,
  );
  const groups = Array.from({ length: schedule.periods }, (_, t) => {
    const total = sum(schedule.spend.subarray(t * count, (t + 1) * count));
    return { cells: campaign.themes.map((_, i) => t * count + i), total: { from: total, to: total } };
  });
  return { least, most, switches: [...least.keys()].filter((cell) => free(cell) && least[cell] > 0), groups, price: 0 };
}

/** With a feasible start: the current plan, or the nearest thing to it. */
export function planLimits(
  campaign: Campaign,
  plan: Plan,
  schedule: Schedule,
): { limits: Limits; start: Float64Array } {
  const count = campaign.themes.length;
  const pinned = (cell: number): boolean => plan.pinned[cell % count];
  const [floor, most] = (['from', 'to'] as const).map((end) =>
    schedule.spend.map((spend, cell) => (pinned(cell) ? spend : plan.perPeriod[cell % count][end])),
  );
  const groups = plan.totals.map((total, i) => ({
    cells: Array.from({ length: schedule.periods }, (_, t) => t * count + i),
    total,
  }));
  const price = plan.margin && plan.budget.from < plan.budget.to ? 1 / (plan.margin * campaign.scale) : 0;
  const loose = { least: floor, most, switches: [], groups, budget: plan.budget, price };
  const variances = schedule.spend.map((spend, cell) => spend || most[cell] / 10 || 1);
  const near = (off: Uint8Array): Float64Array | undefined =>
    project(loose, { spend: schedule.spend, variances, off })?.spend;
  const start =
    near(Uint8Array.from(schedule.spend, (spend) => Number(spend === 0))) ?? near(new Uint8Array(variances.length));
  if (!start) throw new Error('The plan’s checked bounds cannot be met.');
  const onAir = leastOnAir(campaign);
  const switches = [...floor.keys()].filter((cell) => !pinned(cell) && floor[cell] === 0 && onAir[cell % count] > 0);
  const least = floor.slice();
  for (const cell of switches) least[cell] = Math.min(onAir[cell % count], start[cell] || Infinity, most[cell]);
  return { limits: { ...loose, least, switches }, start };
}
