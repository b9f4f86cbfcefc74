// Sales in each scenario, from what a result keeps. A run and a what-if both come through here, and so give the same numbers.
import { sum } from '../../../numerics/statistics';
import { meanDraw } from '../../../fitting/posterior/chains';
import type { Sales } from '../estimate/assess';
import type { Draws } from '../model/draws';
import type { ChoiceMarket } from '../model/market';
import { predict } from '../model/predictor';
import { type ChoiceScenario, marketAfter } from '../model/scenario';
import type { ScenarioSales } from './forecast-rows';
import { householdsDiffer, salesScaledTo } from './split-only';
import type { SavedChoices } from './state';

/** Scales the kept occasions' sales to those of all occasions, so that the present is as in the rest of the report. */
function calibrated(
  { sales, draws }: SavedChoices,
  all: readonly Sales[],
  scenarios: readonly ChoiceScenario[],
): Sales[] {
  const [present] = all;
  const count = sales.length / 2;
  const kept = draws.stepsPerError ? present[0] : meanDraw(present);
  const factors = sales.map((total, i) => total / kept[i]);
  const total = sum(sales.subarray(0, count));
  return all.map((rows, index) => {
    const like = scenarios[index - 1]?.added?.like ?? 0;
    return rows.map((row) => {
      const size = row.length / 2;
      const scaled = row.map(
        (value, i) => value && value * factors[Math.floor(i / size) * count + (i % size < count ? i % size : like)],
      );
      const excess = sum(scaled.subarray(0, size)) / total;
      return scaled.map((value) => value / excess);
    });
  });
}

/** Refuses a scenario in which a term has no value. */
export function forecastSales(kept: SavedChoices, scenarios: readonly ChoiceScenario[]): ScenarioSales {
  const { market, draws, weights, focus, flexible, nested } = kept;
  const salesIn = (present: ChoiceMarket, some: Draws): Sales[] =>
    [undefined, ...scenarios].map(
      (scenario) => predict(scenario ? marketAfter(present, scenario) : present, weights, some).sales,
    );
  const sales = calibrated(kept, salesIn(market, draws), scenarios);
  const others = [...(flexible ? [flexible] : []), ...nested].map((other) => {
    const own = salesIn({ ...market, utility: other.utility }, other.draws);
    const scaled = other !== flexible && householdsDiffer(draws);
    return { uncertainty: other.draws, sales: scaled ? salesScaledTo(sales, own) : own };
  });
  return { market, scenarios, focus, uncertainty: draws, sales, tested: !!flexible, others };
}
