// The tables and figures of scenarios, for a report and for a what-if.
import type { Figure } from '../../../report/figures';
import { tableOf, type Table } from '../../../report/table';
import { perOf } from '../report/findings';
import type { Names } from '../model/model';
import type { Line, ScenarioResult } from './scenario-totals';

export const BOUNDS = { lower: ['Lower (90%)', 'number'], upper: ['Upper (90%)', 'number'] } as const;

export const PRICING_CAVEAT =
  'Costs are those at which today’s prices are each firm’s best. So with other prices fixed, no change of price can raise a firm’s profit: the result says what it costs, and where the sales go.';

const CHANGE = {
  measure: 'Measure',
  before: ['Before', 'number'],
  after: ['After', 'number'],
  estimate: ['Change', 'number'],
  ...BOUNDS,
  relative: ['Relative change', 'percent'],
  relativeLower: ['Lower (90%)', 'percent'],
  relativeUpper: ['Upper (90%)', 'percent'],
} as const;

export function scenarioTables(results: readonly ScenarioResult[], names: Names): Table[] {
  const rows = (
    level: Line['level'],
  ): Record<'scenario' | 'firm' | 'product' | keyof typeof CHANGE, string | number>[] =>
    results.flatMap(({ scenario, lines }) =>
      lines
        .filter((line) => line.level === level)
        .map(({ name, measure, before, after, change, relative }) => ({
          ...{ scenario: scenario.name, firm: name, product: name, measure, before, after, ...change },
          ...{ relative: relative.estimate, relativeLower: relative.lower, relativeUpper: relative.upper },
        })),
    );
  const amounts = `Profit and surplus are ${perOf(names)}, over the markets that the change touches. Shares are of potential sales.`;
  const caption = `"profit" and "own-price" are those of the firms that the change is about. ${amounts}`;
  return [
    tableOf(
      { name: 'scenarios', title: 'Scenarios in all', caption },
      { scenario: 'Scenario', ...CHANGE },
      rows('total'),
    ),
    tableOf(
      { name: 'scenarioFirms', title: 'Scenarios by firm' },
      { scenario: 'Scenario', firm: 'Firm', ...CHANGE },
      rows('firm'),
    ),
    tableOf(
      { name: 'scenarioProducts', title: 'Scenarios by product', caption: amounts },
      { scenario: 'Scenario', product: 'Product', ...CHANGE },
      rows('product'),
    ),
  ];
}

export function scenarioFigures(results: readonly ScenarioResult[], names: Names): Figure[] {
  const pickers = results.length > 1 ? [{ column: 'scenario', label: 'Scenario' }] : [];
  return [
    {
      ...{ type: 'intervals', title: `Change in each firm’s profit, ${perOf(names)}`, table: 'scenarioFirms', pickers },
      ...{ label: 'firm', value: 'estimate', lower: 'lower', upper: 'upper', reference: 0 },
    },
    {
      ...{ type: 'intervals', title: 'Relative change in each product', table: 'scenarioProducts' },
      pickers: [...pickers, { column: 'measure', label: 'Measure', initial: 'share' }],
      ...{ label: 'product', value: 'relative', lower: 'relativeLower', upper: 'relativeUpper', reference: 0 },
    },
  ];
}
