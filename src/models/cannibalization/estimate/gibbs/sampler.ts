import type { Random } from '../../../../numerics/random';
import type { MarketModel } from '../../model/equation';
import { roomFor } from '../../model/regression';
import { SeriesSet } from '../../model/series';
import { EquationStep } from './equation-step';
import { MarketStep } from './market-step';
import { recentreSeason } from './season-step';
import type { GibbsState } from './state';

/** The workspace of a model's chains. It holds nothing from one sweep to the next, so any chain may use it. */
export class GibbsSampler {
  readonly steps: readonly EquationStep[];
  private readonly market: MarketStep;
  private readonly errors: SeriesSet;

  constructor(readonly model: MarketModel) {
    const { equations, length } = model;
    this.errors = new SeriesSet(equations.length, length);
    const room = roomFor(equations.length + Math.max(...equations.map(({ columns }) => columns.length)), length);
    this.steps = equations.map((_, index) => new EquationStep(model, index, this.errors, room));
    this.market = new MarketStep(model, this.steps, this.errors);
  }

  sweep(state: GibbsState, random: Random): void {
    this.updateEquations(state, random);
    recentreSeason(this.model, state, random);
    this.market.update(state, random);
  }

  /** All of them, or `only` some. What the products share stays as it is. */
  updateEquations(state: GibbsState, random: Random, only?: readonly number[]): void {
    state.equations.forEach(({ errors }, j) => this.errors.rows[j].set(errors));
    for (const j of only ?? this.steps.keys()) this.steps[j].update(state, random);
  }
}
