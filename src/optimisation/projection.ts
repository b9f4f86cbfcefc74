// Bounds on an allocation's cells, groups and total, and the allocation within them that is nearest to a target.
import { largestDifference } from '../numerics/matrix';
import { sum } from '../numerics/statistics';

interface Bounds {
  readonly from: number;
  readonly to: number;
}

interface Group {
  readonly cells: readonly number[];
  readonly total: Bounds;
}

export interface Limits {
  /** A cell's spend while it is on. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The cells that may also be off, where that differs from spending little. */
  readonly switches: readonly number[];
  /** Each cell is in one group, whose total has bounds. */
  readonly groups: readonly Group[];
  /** More groups, which cut across those but not across each other, as rows do across columns. */
  readonly crossing?: readonly Group[];
  /** On all the groups together. */
  readonly budget?: Bounds;
  /** What a unit of spend costs, in the objective's units. It matters only where the budget is a range. */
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

interface Projection {
  readonly spend: Float64Array;
  /** What more spend in each cell would cost elsewhere. */
  readonly shadowPrices: Float64Array;
}

function projectOnGroups(limits: Limits, target: Target): Projection | undefined {
  const { groups, budget } = limits;
  const [low, high] = [limits.least, limits.most].map((bounds) =>
    bounds.map((bound, cell) => (target.off[cell] ? 0 : bound)),
  );
  const clipped = new Clipped(target, low, high);
  const reaches = (cells: readonly number[], { from, to }: Bounds): boolean =>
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

const MOST_ROUNDS = 3000;

/** Undefined if no allocation meets the bounds. With crossing groups, it is Dykstra's alternation between the two sets. */
export function project(limits: Limits, target: Target): Projection | undefined {
  const { crossing = [] } = limits;
  if (crossing.length === 0) return projectOnGroups(limits, target);
  const across = { ...limits, groups: crossing, budget: undefined };
  let [spend, own, other] = [target.spend, target.spend.map(() => 0), target.spend.map(() => 0)];
  for (let round = 1, earlier = Infinity; round <= MOST_ROUNDS; round++) {
    const wanted = spend.map((amount, cell) => amount + other[cell]);
    const crossed = projectOnGroups(across, { ...target, spend: wanted })?.spend;
    const next = crossed?.map((amount, cell) => amount + own[cell]);
    const found = next && projectOnGroups(limits, { ...target, spend: next });
    if (!crossed || !next || !found) return undefined;
    spend = found.spend;
    other = wanted.map((amount, cell) => amount - crossed[cell]);
    own = next.map((amount, cell) => amount - found.spend[cell]);
    const gap = largestDifference(spend, crossed);
    if (gap <= 1e-9 * (sum(spend) / spend.length)) return found;
    if (round % 100 !== 0) continue;
    // Two sets that do not meet stay the same distance apart.
    if (gap > 0.999 * earlier) break;
    earlier = gap;
  }
  return undefined;
}
