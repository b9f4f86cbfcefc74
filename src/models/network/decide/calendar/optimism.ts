// The best of many calendars is partly the one whose errors flatter it most. This is by how much, by a parametric bootstrap.
import type { Random } from '../../../../numerics/random';
import { mean } from '../../../../numerics/statistics';
import { BLOCKS } from '../../model/deal-model';
import type { ShelfModel } from '../../model/shelf/parameters';
import type { Placement, Tally } from './tally';

/** Each is tried in both directions. */
const DRAWS = 3;
/** About this much of the errors is noise in the estimates. The rest allows for shrinkage and form, which flatter no choice. */
const NOISE = 0.8;

function profitOf(tally: Tally, plan: readonly Placement[]): number {
  for (const deal of plan) tally.place(deal, 1);
  const { profit } = tally.read();
  for (const deal of plan) tally.place(deal, -1);
  return profit;
}

/**
 * Under estimates that are off as the fit's may be, `improved` finds a plan that seems better than the chosen one, and
 * leaves its tally empty. The optimism is how much better it seems than it is.
 */
export function optimismOf(
  model: ShelfModel,
  chosen: readonly Placement[],
  tallyUnder: (model: ShelfModel) => Tally,
  improved: (tally: Tally) => readonly Placement[],
  random: Random,
): number {
  const fitted = tallyUnder(model);
  const gainIn = (tally: Tally, plan: readonly Placement[]): number => profitOf(tally, plan) - profitOf(tally, chosen);
  const excesses = Array.from({ length: DRAWS }, () => {
    const signs = Array.from({ length: BLOCKS }, () => (random.uniform() < 0.5 ? -1 : 1));
    const errors = model.estimates.map((_, i) =>
      signs.reduce((total: number, sign, block) => total + sign * model.shifts[i * BLOCKS + block], 0),
    );
    return [-NOISE, NOISE].map((side) => {
      const off = { ...model, estimates: model.estimates.map((value, i) => value + side * errors[i]) };
      const tally = tallyUnder(off);
      const plan = improved(tally);
      return gainIn(tally, plan) - gainIn(fitted, plan);
    });
  });
  return Math.max(0, mean(excesses.flat().filter(Number.isFinite)) || 0);
}
