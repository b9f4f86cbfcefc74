// Shares and revenue in each scenario, beside the present.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { Sales } from '../estimate/assess';
import { type DrawSummary, spanning, summarise, summariseRatio, type Uncertainty } from '../model/draws';
import type { ChoiceMarket } from '../model/market';
import { type ChoiceScenario, PRESENT } from '../model/scenario';
import { OUTSIDE } from '../spec/read-counts';

const CATEGORY = 'whole category';

export interface ScenarioSales {
  readonly market: Pick<ChoiceMarket, 'utility' | 'price' | 'attributes'>;
  readonly uncertainty: Uncertainty;
  readonly scenarios: readonly ChoiceScenario[];
  /** As things are, and then in each scenario. */
  readonly sales: readonly Sales[];
  readonly focus: number;
  /** Whether the data were tested for spillovers. */
  readonly tested: boolean;
  /** Those of models with spillovers or nests, whose intervals are spanned too. */
  readonly others: readonly Pick<ScenarioSales, 'uncertainty' | 'sales'>[];
}

export interface ForecastRow extends DrawSummary {
  readonly scenario: string;
  readonly alternative: string;
  readonly total: boolean;
  /** Relative to the present; NaN for an alternative that is new. */
  readonly change: number;
  readonly changeLower: number;
  readonly changeUpper: number;
}

/** By scenario: a row for each alternative, and at last one for all but the outside option. */
function rowsIn(
  { market, uncertainty, scenarios, sales }: ScenarioSales,
  measure: 'share' | 'revenue',
): ForecastRow[][] {
  const { alternatives, outside } = market.utility;
  const scale = (measure === 'share' ? 1 : 1000) / sum(sales[0][0].subarray(0, alternatives.length));
  const amounts = sales.map((draws) => {
    const count = draws[0].length / 2;
    const each = Array.from({ length: count }, (_, one) =>
      drawsOf(draws, measure === 'share' ? one : count + one).map((value) => scale * value),
    );
    return {
      each,
      all: each[0].map((_, draw) =>
        each.reduce((total, values, one) => total + (one === outside ? 0 : values[draw]), 0),
      ),
    };
  });
  return amounts.map(({ each, all }, index) => {
    const scenario = index > 0 ? scenarios[index - 1] : undefined;
    const row = (
      alternative: string,
      values: Float64Array,
      present: Float64Array | undefined,
      total = false,
    ): ForecastRow => {
      const found = summarise(uncertainty, values);
      const ratio =
        present && index > 0 ? summariseRatio(uncertainty, values, present) : { estimate: NaN, lower: NaN, upper: NaN };
      const changes = {
        change: ratio.estimate - 1,
        changeLower: Math.max(-1, ratio.lower - 1),
        changeUpper: ratio.upper - 1,
      };
      const lower = Math.max(0, found.lower);
      return { ...found, lower, ...changes, scenario: scenario?.name ?? PRESENT, alternative, total };
    };
    const names = [...alternatives, scenario?.added?.name ?? ''];
    return [
      ...each.map((values, one) => row(one === outside ? OUTSIDE : names[one], values, amounts[0].each.at(one))),
      row(CATEGORY, all, amounts[0].all, true),
    ];
  });
}

export const changeIn = ({ change, changeLower, changeUpper }: ForecastRow): Interval => ({
  estimate: change,
  lower: changeLower,
  upper: changeUpper,
});

function widened(own: readonly ForecastRow[][], others: readonly ForecastRow[][]): ForecastRow[][] {
  return own.map((rows, index) =>
    rows.map((row, one) => {
      if (index === 0) return row;
      const other = others[index][one];
      if (Number.isNaN(row.change)) return spanning(row, other);
      const { lower, upper } = spanning(changeIn(row), changeIn(other));
      const present = row.total ? own[0][own[0].length - 1] : own[0][one];
      const level = { ...row, lower: present.estimate * (1 + lower), upper: present.estimate * (1 + upper) };
      return { ...spanning(row, level), changeLower: lower, changeUpper: upper };
    }),
  );
}

export const rowsOf = (forecasts: ScenarioSales, measure: 'share' | 'revenue'): ForecastRow[][] =>
  forecasts.others.reduce(
    (rows, other) => widened(rows, rowsIn({ ...forecasts, ...other }, measure)),
    rowsIn(forecasts, measure),
  );
