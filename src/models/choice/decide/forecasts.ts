// The scenarios' part of a result or of a what-if.
import type { Figure } from '../../../report/figures';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { UNNAMED } from '../../../report/naming';
import { type Heading, type Table, tableOf } from '../../../report/table';
import { type ForecastRow, rowsOf, type ScenarioSales } from './forecast-rows';
import { inFull, outcomeOf, type ScenarioVerdict, verdictOf } from './forecast-words';

export function reportScenarios(
  forecasts: ScenarioSales,
  naming = UNNAMED,
): { findings: string[]; verdicts: ScenarioVerdict[]; tables: Table[]; figures: Figure[] } {
  const { market, scenarios } = forecasts;
  const shares = rowsOf(forecasts, 'share');
  const revenue = market.price === undefined ? undefined : rowsOf(forecasts, 'revenue');
  const outcomes = scenarios.map((scenario, i) =>
    outcomeOf(forecasts, scenario, [shares[0], shares[i + 1], revenue?.[i + 1]], naming),
  );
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
    findings: outcomes.map((outcome) => inFull(outcome, naming)),
    verdicts: outcomes.map(verdictOf),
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
