// The most profitable calendar within the bounds, by simulated annealing. A move puts one deal in, and takes out whatever
// stands in its way, so every calendar on the way keeps the bounds.
import { clamp } from '../../../../common/numbers';
import type { Random } from '../../../../numerics/random';
import { quantile, sum } from '../../../../numerics/statistics';
import { type Bounds, type Choice, clash } from './choices';
import type { Placement, Tally } from './tally';

const MOVES_FOR_A_CANDIDATE = 40;
const FEWEST_MOVES = 6000;
/** Moves times items, as a move's time grows with those. */
const MOST_WORK = 750_000;
/** The temperature falls from the first to the second of these shares of a good deal's profit. */
const TEMPERATURES = [0.3, 0.0005];
const COOLINGS = 3;

export function candidatesOf(
  choices: readonly Choice[],
  { periods, lengths, earliest, deals, supports }: Bounds,
): Placement[] {
  const candidates: Placement[] = [];
  for (const choice of choices) {
    const { item } = choice;
    const longest = Math.min(lengths[item].to, ...supports.filter((_, i) => choice.supports[i] > 0));
    for (let length = lengths[item].from; deals[item] > 0 && length <= longest; length++)
      for (let start = earliest[item]; start + length <= periods; start++)
        candidates.push({ item, choice, start, end: start + length });
  }
  return candidates;
}

function byItemAndStart(candidates: readonly Placement[], { deals, periods }: Bounds): Placement[][][] {
  const groups = deals.map(() => Array.from({ length: periods }, (): Placement[] => []));
  for (const deal of candidates) groups[deal.item][deal.start].push(deal);
  return groups;
}

class Search {
  plan: Placement[] = [];
  profit = 0;
  best: { plan: readonly Placement[]; profit: number } = { plan: [], profit: 0 };
  /** What the move that is being tried has put in and taken out. */
  private steps: [deal: Placement, sign: 1 | -1][] = [];

  constructor(
    private readonly bounds: Bounds,
    private readonly tally: Tally,
    private readonly random: Random,
  ) {}

  pick<T>(some: readonly T[]): T {
    return some[this.random.integer(some.length)];
  }

  /** Tries the plan with these deals out and those in, and keeps it if it loses less than `tolerance`. */
  attempt(removed: readonly Placement[], added: readonly Placement[], tolerance: number): void {
    for (const deal of removed) if (this.plan.includes(deal)) this.place(deal, -1);
    for (const deal of added) {
      this.makeRoom(deal);
      this.place(deal, 1);
    }
    let { profit, spend } = this.tally.read();
    while (spend > this.bounds.budget && this.plan.length > 0) {
      const older = this.plan.filter((deal) => !added.includes(deal));
      this.place(this.pick(older.length > 0 ? older : this.plan), -1);
      ({ profit, spend } = this.tally.read());
    }
    if (profit > this.profit - tolerance) this.profit = profit;
    else for (const [deal, sign] of this.steps.toReversed()) this.place(deal, sign === 1 ? -1 : 1);
    if (this.profit > this.best.profit) this.best = { plan: [...this.plan], profit };
    this.steps = [];
  }

  returnToBest(): void {
    this.attempt([...this.plan], this.best.plan, Infinity);
  }

  private place(deal: Placement, sign: 1 | -1): void {
    this.tally.place(deal, sign);
    if (sign === 1) this.plan.push(deal);
    else this.plan.splice(this.plan.indexOf(deal), 1);
    this.steps.push([deal, sign]);
  }

  private makeRoom(deal: Placement): void {
    const { bounds } = this;
    const thin = (most: number, crowds: (other: Placement) => boolean): void => {
      const crowding = this.plan.filter(crowds);
      if (crowding.length >= most) this.place(this.pick(crowding), -1);
    };
    for (const other of this.plan.filter((one) => clash(bounds, deal, one))) this.place(other, -1);
    thin(bounds.deals[deal.item], ({ item }) => item === deal.item);
    for (let t = deal.start; t < deal.end; t++) thin(bounds.atOnce, ({ start, end }) => start <= t && t < end);
    bounds.supports.forEach((most, i) => {
      const has = ({ choice }: Placement): boolean => choice.supports[i] > 0;
      const used = (): number => sum([deal, ...this.plan].filter(has).map(({ start, end }) => end - start));
      while (most < Infinity && has(deal) && used() > most) this.place(this.pick(this.plan.filter(has)), -1);
    });
  }
}

export function searchCalendar(
  choices: readonly Choice[],
  bounds: Bounds,
  tally: Tally,
  random: Random,
): readonly Placement[] {
  const candidates = candidatesOf(choices, bounds);
  if (candidates.length === 0) return [];
  const search = new Search(bounds, tally, random);
  const alone = candidates.map((deal) => {
    tally.place(deal, 1);
    const { profit } = tally.read();
    tally.place(deal, -1);
    return profit;
  });
  const scale = quantile(
    alone.some((profit) => profit > 0) ? alone.filter((profit) => profit > 0) : alone.map(Math.abs),
    0.75,
  );
  const promising = candidates.filter((_, i) => alone[i] > 0);
  const byStart = byItemAndStart(candidates, bounds);
  const movedTo = ({ item, choice, start, end }: Placement, first: number): Placement[] =>
    byStart[item][first].filter((deal) => deal.choice === choice && deal.end - first === end - start);

  function move(tolerance: number): void {
    const kind = search.plan.length === 0 ? 0 : random.integer(7);
    if (kind <= 1)
      return search.attempt([], [search.pick(kind === 1 && promising.length > 0 ? promising : candidates)], tolerance);
    const [one, other] = [search.pick(search.plan), search.pick(search.plan)];
    const variant = ({ item, start }: Placement): Placement => search.pick(byStart[item][start]);
    if (kind === 2) return search.attempt([one], [], tolerance);
    if (kind === 3) return search.attempt([one], [variant(one)], tolerance);
    // Under a budget, one deal can go deeper only as another gives way.
    if (kind === 4) return search.attempt([one, other], [variant(one), variant(other)], tolerance);
    if (kind === 5) return search.attempt([one], movedTo(one, random.integer(bounds.periods)), tolerance);
    search.attempt([one, other], [...movedTo(one, other.start), ...movedTo(other, one.start)], tolerance);
  }

  const most = Math.max(FEWEST_MOVES, MOST_WORK / bounds.deals.length);
  const moves = Math.ceil(clamp(MOVES_FOR_A_CANDIDATE * candidates.length, FEWEST_MOVES, most) / COOLINGS);
  const [hot, cold] = TEMPERATURES;
  for (let cooling = 0; cooling < COOLINGS; cooling++) {
    for (let step = 0; step < moves; step++)
      move(-scale * hot * (cold / hot) ** (step / moves) * Math.log(random.uniform()));
    search.returnToBest();
  }
  for (let last = -Infinity; search.profit > last + 1e-6 * scale;) {
    last = search.profit;
    for (const deal of [...search.plan]) search.attempt([deal], [], 0);
    for (const deal of candidates) search.attempt([], [deal], 0);
  }
  return search.best.plan.toSorted((a, b) => a.start - b.start || a.item - b.item);
}

/** A quick climb from a good plan, which leaves the tally empty. */
export function improveCalendar(
  plan: readonly Placement[],
  candidates: readonly Placement[],
  bounds: Bounds,
  tally: Tally,
  random: Random,
): readonly Placement[] {
  const search = new Search(bounds, tally, random);
  search.attempt([], plan, Infinity);
  const alike = byItemAndStart(candidates, bounds);
  const moves = Math.min(candidates.length, MOST_WORK / bounds.deals.length / MOVES_FOR_A_CANDIDATE);
  for (let step = 0; step < moves; step++) {
    const kind = search.plan.length === 0 ? 0 : random.integer(4);
    const one = kind > 1 ? search.pick(search.plan) : undefined;
    if (!one) search.attempt([], [search.pick(candidates)], 0);
    else search.attempt([one], kind === 2 ? [] : [search.pick(alike[one.item][one.start])], 0);
  }
  const found = [...search.plan];
  search.attempt(found, [], Infinity);
  return found;
}
