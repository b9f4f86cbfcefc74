// Chooses each stock's carry-over from its grid, by the likelihood of a logit (Liu et al. 2015, section 4).
import { attempt } from '../../../common/problem';
import { chiSquareQuantile } from '../../../numerics/distributions';
import type { FitContext, Task } from '../../../fitting/kind';
import type { ChoiceModel } from '../model/model';
import { buildModel, type Ingredients } from '../spec/build-model';
import type { PreparedChoice } from '../spec/prepare';
import { readAttributes } from '../spec/read-attributes';
import type { Stock } from '../spec/read-stocks';
import { findMaximum } from './mode-search';

export interface Carryover {
  readonly stock: Stock;
  readonly best: number;
  /** At each value of its grid, with the other stocks at their best. NaN where a term has no value. */
  readonly logLikelihoods: readonly number[];
}

const MOST_SWEEPS = 3;
/** How far the log likelihood falls at the ends of a 90% interval. */
const LIKELIHOOD_DROP = chiSquareQuantile(0.9, 1) / 2;

/** The lowest and highest values of the grid that fit about as well as the best. */
export function rangeOf({ stock, logLikelihoods }: Carryover): { lower: number | null; upper: number | null } {
  const top = Math.max(...logLikelihoods.filter(Number.isFinite));
  const near = stock.grid.filter((_, i) => logLikelihoods[i] >= top - LIKELIHOOD_DROP);
  return { lower: near.at(0) ?? null, upper: near.at(-1) ?? null };
}

/** The part of a steady stock, at the first occasion, that would date from before the first exposure on file. */
export const missingOf = ({ stock, best }: Carryover): number => best ** Math.max(0, stock.history + 1);

export const startsCold = (carryover: Carryover): boolean => carryover.best < 1 && missingOf(carryover) > 0.25;

export const tryCarryover: Task<null, ChoiceModel | undefined, number> = {
  name: 'choice.try-carryover',
  run: (_, model, random) => (model ? -findMaximum.run(model, null, random).value : NaN),
};

export async function searchCarryovers(
  context: FitContext,
  { ingredients, form, stocks }: PreparedChoice,
  until: number,
): Promise<{ ingredients: Ingredients; carryovers: Carryover[] }> {
  const reread = (): Ingredients => ({
    ...ingredients,
    read: readAttributes(ingredients.choices, ingredients.settings),
  });
  const carryovers = stocks.map((stock): Carryover => ({
    stock,
    best: stock.grid[stock.grid.length >> 1],
    logLikelihoods: [],
  }));
  const open = [...stocks.keys()].filter((i) => stocks[i].grid.length > 1);
  // One stock at a time, until each has been tried since another last moved.
  for (let turn = 0, settled = 0; settled < open.length && turn < MOST_SWEEPS * open.length; turn++) {
    const place = open[turn % open.length];
    const { stock, best: before } = carryovers[place];
    const logLikelihoods: number[] = [];
    for (let from = 0; from < stock.grid.length; from += 4) {
      const inputs = stock.grid.slice(from, from + 4).map((rate) => {
        stock.define(rate);
        return attempt([], () => buildModel({ ...reread(), hierarchical: false }, { ...form, nesting: 'none' }));
      });
      const stage = `Finding the carry-over of ${stock.name}`;
      logLikelihoods.push(...(await context.round({ stage, task: tryCarryover, shared: null, inputs, until })));
    }
    const best = stock.grid[logLikelihoods.indexOf(Math.max(...logLikelihoods.filter(Number.isFinite)))] ?? before;
    stock.define(best);
    carryovers[place] = { stock, best, logLikelihoods };
    settled = best === before ? settled + 1 : 1;
  }
  return { ingredients: open.length > 0 ? reread() : ingredients, carryovers };
}
