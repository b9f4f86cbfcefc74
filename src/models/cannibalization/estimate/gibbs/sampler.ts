import type { Random } from '../../../../numerics/random';
import type { MarketModel } from '../../model/equation';
import { EquationStep } from './equation-step';
import { MarketStep } from './market-step';
import { recentreSeason } from './season-step';
import type { GibbsState } from './state';

/** The workspace of a model's chains. It holds nothing from one sweep to the next, so any chain may use it. */
export class GibbsSampler {
  readonly steps: readonly EquationStep[];
  private readonly market: MarketStep;

  constructor(readonly model: MarketModel) {
    this.steps = model.equations.map((_, index) => new EquationStep(model, index));
    this.market = new MarketStep(model, this.steps);
  }

  sweep(state: GibbsState, random: Random): void {
    for (const step of this.steps) step.update(state, random);
    recentreSeason(this.model, state, random);
    this.market.update(state, random);
  }
}
