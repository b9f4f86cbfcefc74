// The tables, figures and findings of scenarios, for a report and for a what-if.
import { counted, listed, quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Figure } from '../../../report/figures';
import { formatInterval, formatNumber, formatPercent, signed } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import type { Names } from '../model/model';
import type { ScenarioLine, ScenarioResult } from './scenario-totals';

export const PRICING_CAVEAT =
  'Costs are those at which today’s prices are each firm’s best. So with other prices fixed, no change of price can raise a firm’s profit: the result says what it costs, and where the sales go.';

const CHANGE = {
  measure: 'Measure',
  before: ['Before', 'number'],
  after: ['After', 'number'],
  ...intervalHeadings('Change'),
  relative: ['Relative change', 'percent'],
  relativeLower: ['Lower 90%', 'percent'],
  relativeUpper: ['Upper 90%', 'percent'],
} as const;

export function scenarioTables(results: readonly ScenarioResult[], names: Names): Table[] {
  const rows = (
    level: ScenarioLine['level'],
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
      ...{ label: 'firm', value: 'estimate', ...BOUNDS, reference: 0 },
    },
    {
      ...{ type: 'intervals', title: 'Relative change in each product', table: 'scenarioProducts' },
      pickers: [...pickers, { column: 'measure', label: 'Measure', initial: 'share' }],
      ...{ label: 'product', value: 'relative', lower: 'relativeLower', upper: 'relativeUpper', reference: 0 },
    },
  ];
}

export function formatEstimate(interval: Interval, format: (value: number) => string): string {
  return Number.isNaN(interval.lower) ? `${format(interval.estimate)} (no interval)` : formatInterval(interval, format);
}

const asChange = (format: (value: number) => string) => (value: number) =>
  signed(Math.abs(value) < 1e-9 ? 0 : value, format);
const [percentChange, amountChange] = [
  asChange(formatPercent),
  asChange((value) => formatNumber(Number(value.toPrecision(3)))),
];

export const perOf = ({ sized, unit }: Names): string => (sized ? `per ${unit}` : 'per potential buyer');

export function scenarioFinding({ scenario, lines, acting, markets, failed }: ScenarioResult, names: Names): string[] {
  if (failed.length === markets) return [];
  const find = (level: ScenarioLine['level'], measure: string, name = ''): ScenarioLine | undefined =>
    lines.find(
      (line) =>
        line.level === level && line.measure === measure && line.name === name && Number.isFinite(line.change.estimate),
    );
  const { products, entry, priceChange, repricing } = scenario;
  const firms = listed(
    acting.map((name) => (/^\d+$/.test(name) ? `firm ${name}` : name)),
    { most: 4 },
  );
  const only = products.length === 1 ? find('product', 'share', names.products[products[0]]) : undefined;
  const entrant = entry && find('product', 'share', entry.name);
  const prices = repricing !== 'none' && priceChange === undefined ? find('total', 'own-price') : undefined;
  const [profit, surplus] = [find('total', 'profit'), find('total', 'consumer-surplus')];
  const parts = [
    entrant && `${entrant.name} wins ${formatEstimate(entrant.change, formatPercent)} of potential sales`,
    prices && `prices at ${firms} change by ${formatEstimate(prices.relative, percentChange)}`,
    only && `sales of ${only.name} change by ${formatEstimate(only.relative, percentChange)}`,
    profit &&
      `profit at ${firms} changes by ${formatEstimate(profit.change, amountChange)} ${perOf(names)}${profit.before > 0 ? `, or ${percentChange(profit.relative.estimate)}` : ''}`,
    surplus && `consumer surplus changes by ${formatEstimate(surplus.change, amountChange)}`,
  ];
  const others = { none: 'other prices fixed', 'own-firm': 'rivals’ prices fixed', all: 'all firms repricing' }[
    repricing
  ];
  return [
    `${quoted(scenario.name)}, in ${counted(markets, 'market')} with ${others}: ${parts.filter(Boolean).join('; ')}.`,
  ];
}
