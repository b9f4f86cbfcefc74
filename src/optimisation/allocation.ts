// Allocation under bounds: projected Newton steps on the amounts, and a local search over which cells are on.
import type { Random } from '../numerics/random';
import { sum } from '../numerics/statistics';
import { type Limits, project, type Target } from './projection';

export interface Valuation {
  readonly spend: Float64Array;
  readonly value: number;
  /** For each cell: the derivative by spend, and roughly the size of the second. */
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  /** To first order, what being on at this spend adds; for a cell that is off, what being on at all would. */
  readonly onValues: Float64Array;
}

export interface AllocationProblem {
  readonly objective: { value(spend: Float64Array): Valuation };
  /** Roughly how many numbers a valuation works out, which sets how many valuations the search can afford. */
  readonly cost: number;
  readonly limits: Limits;
  /** Feasible. */
  readonly start: Float64Array;
}

interface Candidate extends Valuation {
  readonly off: Uint8Array;
  readonly score: number;
}

/** The cost of all the valuations that one search over the switches may use. */
const EFFORT = 2.5e6;
/** With at most so many switches, every single one and every pair is tried, and each trial is polished. */
const FEW = 16;

class Search {
  private readonly objective: AllocationProblem['objective'];
  private readonly limits: Limits;
  private left: number;
  /** A step that promises less, as a share of all that the cells bring, is not taken. */
  private readonly tolerance: number;

  constructor({ objective, cost, limits, start }: AllocationProblem) {
    this.objective = objective;
    this.limits = limits;
    this.tolerance = start.length <= 2 * FEW ? 1e-9 : 1e-4;
    this.left = Math.max(60, EFFORT / cost);
  }

  value(spend: Float64Array, off: Uint8Array): Candidate {
    this.left--;
    const found = this.objective.value(spend);
    return { ...found, off, score: found.value - this.limits.price * sum(spend) };
  }

  /** The top of the quadratic that matches a candidate, with `damping` times its curvature. */
  private targetOf({ spend, slopes, curvatures, off }: Candidate, damping = 1): Target {
    const { most, price } = this.limits;
    const flattest = 1e-7 * Math.max(sum(curvatures) / curvatures.length, 1e-200);
    const variances = curvatures.map(
      (curvature, cell) =>
        1 / (damping * Math.max(curvature, flattest, Math.abs(slopes[cell]) / (100 * most[cell] || 1))),
    );
    return {
      spend: spend.map((amount, cell) => amount + (slopes[cell] - price) * variances[cell]),
      variances,
      off,
    };
  }

  polish(from: Candidate, steps: number): Candidate {
    let best = from;
    for (let step = 0, damping = 1; step < steps && damping < 1e4; step++) {
      const spend = project(this.limits, this.targetOf(best, damping))?.spend;
      if (!spend) break;
      const promise = sum(
        spend.map((amount, cell) => (amount - best.spend[cell]) * (best.slopes[cell] - this.limits.price)),
      );
      if (!(promise > this.tolerance * best.onValues.reduce((total, value) => total + Math.abs(value), 0))) break;
      const next = this.value(spend, best.off);
      const gained = (next.score - best.score) / promise;
      damping *= gained > 0.7 ? 0.6 : gained > 0.25 ? 1 : 3;
      if (gained > 0) best = next;
    }
    return best;
  }

  /** The switches that promise a gain, the best first; or all of them, if they are few. */
  private promising(from: Candidate): number[] {
    const { least, most, price, switches } = this.limits;
    if (switches.length <= FEW) return [...switches];
    const shadowPrices = project(this.limits, this.targetOf(from))?.shadowPrices;
    const gains = switches.map((cell) => {
      const slope = from.slopes[cell];
      const cost = shadowPrices && Number.isFinite(shadowPrices[cell]) ? price + shadowPrices[cell] : slope;
      if (!from.off[cell]) return { cell, gain: cost * from.spend[cell] - from.onValues[cell] };
      // The logarithm with this slope and curvature stands in for the curve.
      const unit = Math.abs(slope) / from.curvatures[cell];
      const amount = Math.min(most[cell], Math.max(least[cell], cost > 0 ? unit * (slope / cost - 1) : most[cell]));
      return { cell, gain: slope * unit * Math.log1p(amount / unit) - cost * amount + from.onValues[cell] };
    });
    return gains
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => b.gain - a.gain)
      .map(({ cell }) => cell);
  }

  private switched(from: Candidate, cells: readonly number[], steps: number): Candidate | undefined {
    const off = from.off.slice();
    for (const cell of cells) off[cell] ^= 1;
    const spend = project(this.limits, { ...this.targetOf(from), off })?.spend;
    const found = spend && this.polish(this.value(spend, off), steps);
    return found && found.score > from.score + 1e-10 * Math.abs(from.score) ? found : undefined;
  }

  private tryAll(from: Candidate): Candidate | undefined {
    const cells = this.promising(from);
    const moves = [
      ...cells.map((cell) => [cell]),
      ...cells.flatMap((cell, i) => cells.slice(0, i).map((other) => [cell, other])),
    ];
    for (const move of moves) {
      const better = this.left > 0 ? this.switched(from, move, 12) : undefined;
      if (better) return better;
    }
    return undefined;
  }

  /** Throws many switches at once while that pays, and fewer when it does not. */
  improve(from: Candidate): Candidate {
    let best = this.polish(from, 30);
    const { switches, groups, budget } = this.limits;
    if (switches.length <= FEW) {
      for (let next = this.tryAll(best); next; next = this.tryAll(best)) best = next;
      return this.polish(best, 60);
    }
    // Cells run by period, and then by what is bought.
    const width = budget ? groups.length : groups[0].cells.length;
    const failed = new Set<number>();
    let cells = this.promising(best);
    for (
      let batch = Math.ceil(switches.length / 8), tries = 0;
      this.left > 0 && cells.length > 0 && tries < 5000;
      tries++
    ) {
      // Two switches in one period, or in one column's neighbouring periods, spoil each other's promise.
      const chosen: number[] = [];
      const clash = (a: number, b: number): boolean =>
        Math.floor(a / width) === Math.floor(b / width) || Math.abs(a - b) === width;
      for (const cell of cells)
        if (chosen.length < batch && !chosen.some((other) => clash(cell, other))) chosen.push(cell);
      const better = this.switched(best, chosen, 1);
      if (better) [best, cells] = [better, this.promising(better)];
      else if (chosen.length === 1) failed.add(chosen[0]);
      batch = better ? Math.ceil(1.5 * chosen.length) : Math.ceil(chosen.length / 2);
      cells = cells.filter((cell) => !failed.has(cell));
    }
    return this.polish(best, 20);
  }
}

/** Start 0 is the given one; start 1 is even, with all on; the others are random. Undefined if it is not feasible. */
export function allocateFrom(
  problem: AllocationProblem,
  index: number,
  random: Random,
): { spend: Float64Array; score: number } | undefined {
  const { limits } = problem;
  const off = new Uint8Array(problem.start.length);
  const switches = new Set(limits.switches);
  const target = limits.most.map((most) => most * (index === 1 ? 0.5 : random.uniform() ** 2));
  const variances = limits.most.map((most) => most || 1);
  let start: Float64Array | undefined = problem.start;
  if (index > 0)
    start = project(
      { ...limits, least: limits.least.map((least, cell) => (switches.has(cell) ? 0 : least)) },
      { spend: target, variances, off },
    )?.spend;
  for (const cell of limits.switches) off[cell] = Number((start?.[cell] ?? 0) < limits.least[cell]);
  // Where the switches so thrown leave a group short, it goes back to those of the given start.
  for (const { cells, total } of index > 0 ? limits.groups : []) {
    const [least, most] = [limits.least, limits.most].map((bounds) =>
      sum(cells.map((cell) => (off[cell] ? 0 : bounds[cell]))),
    );
    if (least > total.to || most < total.from)
      for (const cell of cells) off[cell] = Number(problem.start[cell] === 0 && limits.least[cell] > 0);
  }
  if (index > 0 && start) start = project(limits, { spend: start, variances, off })?.spend;
  if (!start) return undefined;
  const search = new Search(problem);
  const { spend, score } = search.improve(search.value(start, off));
  return { spend, score };
}
