// The market's size is the user's guess. This fits the model again with half and twice as large a one.
import { sum } from '../../../numerics/statistics';
import type { Task } from '../../../fitting/kind';
import { averagesAt } from '../decide/effects';
import { runScenario, type ScenarioResult } from '../decide/scenario-totals';
import { GmmObjective, type GmmProblem, tasteAt } from '../model/gmm';
import type { DemandSystem, Names, ObservedMarket } from '../model/model';
import type { PreparedDemand } from '../spec/prepare';
import { possibleNesting } from './default-nest';
import { minimiseFrom } from './search';

/** The most of a smaller market that the products may fill. */
const FULLEST = 0.95;

/** Multiples of the size given. Half gives way to the least that the sales leave room for, if that is worth trying. */
export function sizesToTry(markets: readonly ObservedMarket[]): number[] {
  const fullest = markets.reduce((most, { shares }) => Math.max(most, sum(shares)), 0);
  const smaller = Math.max(0.5, Math.ceil((20 * fullest) / FULLEST) / 20);
  return smaller < 0.9 ? [smaller, 2] : [2];
}

export interface Resizing {
  readonly problem: GmmProblem;
  readonly weighting?: Float64Array;
  /** The tastes as the search left them. */
  readonly start: Float64Array;
  readonly model: DemandSystem;
  readonly names: Names;
  readonly nest: 'none' | 'default' | 'given';
  readonly iterations: number;
  readonly scenarios: PreparedDemand['scenarios'];
}

/** Estimates alone. They are NaN, and there are no scenarios, where the fit fails. */
export interface Resized extends ReturnType<typeof averagesAt> {
  readonly size: number;
  readonly scenarios: readonly ScenarioResult[];
}

export const resize: Task<Resizing, number, Resized> = {
  name: 'demand.resize',
  run({ problem: given, weighting, start, model: fitted, names, nest, iterations, scenarios }, size) {
    const resized = given.markets.map((one) => ({
      ...one,
      size: one.size * size,
      shares: one.shares.map((share) => share / size),
    }));
    const problem = { ...given, markets: resized };
    const objective = new GmmObjective(problem, weighting);
    let found = objective.evaluate(start);
    if (found && start.length > 0) found = minimiseFrom(objective, found, iterations).best;
    if (found && nest === 'default' && found.coefficients[1] !== possibleNesting(found.coefficients[1]))
      found = new GmmObjective({ ...problem, heldNesting: possibleNesting(found.coefficients[1]) }, weighting).evaluate(
        start,
      );
    if (!found) return { size, elasticity: NaN, markup: NaN, leaving: NaN, scenarios: [] };

    const { coefficients, point, utilities } = found;
    const tastes = point.map((value, p) => tasteAt(problem.coordinates[p], value));
    const estimate = { price: coefficients[0], nesting: nest === 'none' ? 0 : coefficients[1], tastes };
    const model = { ...fitted, estimate, intervalEnds: [] };
    let end = 0;
    const markets = resized.map((one) => ({ ...one, utilities: utilities.slice(end, (end += one.shares.length)) }));
    return {
      size,
      ...averagesAt(model, markets, names.products.length),
      scenarios: scenarios.map((one) =>
        runScenario(
          model,
          names,
          one.scenario,
          one.markets.map((m) => markets[m]),
          [],
        ),
      ),
    };
  },
};
