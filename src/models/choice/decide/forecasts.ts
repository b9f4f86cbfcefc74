// Shares and revenue in each scenario, beside the present.
import { sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatInterval, formatNumber, formatPercent, signed } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Heading, type Table, tableOf } from '../../../report/table';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { Sales } from '../estimate/assess';
import { type DrawSummary, summarise, summariseRatio, type Uncertainty } from '../model/draws';
import type { ChoiceMarket } from '../model/market';
import { type ChoiceScenario, PRESENT } from '../model/scenario';
import { OUTSIDE } from '../spec/read-counts';

const CATEGORY = 'whole category';

interface ScenarioSales {
  readonly market: Pick<ChoiceMarket, 'utility' | 'price'>;
  readonly uncertainty: Uncertainty;
  readonly scenarios: readonly ChoiceScenario[];
  /** As things are, and then in each scenario. */
  readonly sales: readonly Sales[];
  readonly focus: number;
}

interface ForecastRow extends DrawSummary {
  readonly scenario: string;
  readonly alternative: string;
  readonly total: boolean;
  /** Relative to the present; NaN for an alternative that is new. */
  readonly change: number;
  readonly changeLower: number;
  readonly changeUpper: number;
}

/** By scenario: a row for each alternative, and at last one for all but the outside option. */
function rowsOf(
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

const changeOf = ({ change, changeLower, changeUpper }: ForecastRow): string =>
  formatInterval({ estimate: change, lower: changeLower, upper: changeUpper }, (fraction) =>
    signed(Math.abs(fraction) < 5e-6 ? 0 : fraction, formatPercent),
  );

function findingOf(
  { market, focus }: ScenarioSales,
  scenario: ChoiceScenario,
  present: readonly ForecastRow[],
  shares: readonly ForecastRow[],
  revenue?: readonly ForecastRow[],
): string {
  const { alternatives, outside } = market.utility;
  const { targets, moves, removed, added } = scenario;
  const survivors = [...alternatives.keys()].filter((one) => one !== outside && !removed.includes(one));
  const rise = (one: number): number => shares[one].estimate - present[one].estimate;
  const moved = moves.length > 0 && (targets.includes(focus) ? focus : targets.at(0));
  const one = added
    ? alternatives.length
    : typeof moved === 'number'
      ? moved
      : survivors.reduce((a, b) => (rise(b) > rise(a) ? b : a));
  const precise = (fraction: number): string => formatPercent(fraction, 3);
  const own = added
    ? `${added.name} would win ${formatInterval(shares[one], precise)} of occasions${revenue ? `, and revenue of ${formatNumber(revenue[one].estimate)} per 1,000 occasions` : ''}`
    : `${alternatives[one]} would go from ${precise(present[one].estimate)} to ${precise(shares[one].estimate)} of occasions, a change of ${changeOf(shares[one])}${revenue && Number.isFinite(revenue[one].change) ? `. Its revenue would change by ${changeOf(revenue[one])}` : ''}`;
  return `${scenario.name}: ${own}.${outside >= 0 ? ` The category’s sales would change by ${changeOf(shares[shares.length - 1])}.` : ''}`;
}

export function reportScenarios(forecasts: ScenarioSales): { findings: string[]; tables: Table[]; figures: Figure[] } {
  const { market, scenarios } = forecasts;
  const shares = rowsOf(forecasts, 'share');
  const revenue = market.price === undefined ? undefined : rowsOf(forecasts, 'revenue');
  const table = (
    name: string,
    title: string,
    amounts: Record<'estimate' | 'lower' | 'upper', Heading>,
    rows: readonly ForecastRow[],
  ): Table =>
    tableOf(
      { name, title },
      {
        scenario: 'Scenario',
        alternative: 'Alternative',
        ...amounts,
        change: ['Change', 'percent'],
        changeLower: ['Change, lower 90%', 'percent'],
        changeUpper: ['Change, upper 90%', 'percent'],
        total: 'Is a total',
      },
      rows,
    );
  const shown = shares.flat().filter(({ total }) => !total || market.utility.outside >= 0);
  const tables = [
    table('scenarios', 'Shares in each scenario', intervalHeadings('Share of occasions', 'percent'), shown),
  ];
  if (revenue) {
    const amounts = {
      ...intervalHeadings('Revenue per 1,000 occasions'),
    } as const;
    const inside = revenue.flatMap((rows) => rows.filter((_, one) => one !== market.utility.outside));
    tables.push(table('revenue', 'Revenue in each scenario', amounts, inside));
  }
  return {
    findings: scenarios.map((scenario, i) =>
      findingOf(forecasts, scenario, shares[0], shares[i + 1], revenue?.[i + 1]),
    ),
    tables,
    figures: tables.map(({ name, title }) => ({
      type: 'bars',
      title: `${title}, beside the present`,
      table: name,
      where: name === 'scenarios' ? { total: false } : undefined,
      label: 'alternative',
      series: 'scenario',
      value: 'estimate',
      ...BOUNDS,
    })),
  };
}
