// The tables, figures and findings of scenarios, for a report and for a what-if.
import { counted, listed, quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Figure } from '../../../report/figures';
import { formatInterval, formatPercent, signed } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, moneyIn, type Naming } from '../../../report/naming';
import { type Cell, type Table, tableOf } from '../../../report/table';
import type { Names } from '../model/model';
import type { ScenarioLine, ScenarioResult } from './scenario-totals';

export const PRICING_CAVEAT =
  'Without your own costs, those are taken at which today’s prices are the best, and a change of price then loses by assumption. Give cost in data to learn its profit.';

const CHANGE = {
  measure: 'Measure',
  before: ['Before', 'number'],
  after: ['After', 'number'],
  ...intervalHeadings('Change'),
  relative: ['Relative change', 'percent'],
  relativeLower: ['Relative, lower 90%', 'percent'],
  relativeUpper: ['Relative, upper 90%', 'percent'],
  assumed: 'Repeats the assumed costs',
} as const;

export function scenarioTables(results: readonly ScenarioResult[], names: Names): Table[] {
  const rows = (level: ScenarioLine['level']): Record<'scenario' | 'firm' | 'product' | keyof typeof CHANGE, Cell>[] =>
    results.flatMap(({ scenario, lines, assumed }) =>
      lines
        .filter((line) => line.level === level)
        .map(({ name, measure, before, after, change, relative }) => ({
          ...{ scenario: scenario.name, firm: name, product: name, measure, before, after, ...change },
          ...{ relative: relative.estimate, relativeLower: relative.lower, relativeUpper: relative.upper },
          assumed: assumed && measure === 'profit',
        })),
    );
  const amounts = `Profit, revenue and surplus are ${perOf(names)}, over the markets that the change touches. Shares are of potential sales.`;
  const caption = `Profit, revenue and own price are those of the firms that the change is about. ${amounts}`;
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
    tableOf(
      {
        name: 'breakEven',
        title: 'The margin at which a change of prices just pays',
        caption: 'As a part of today’s price, and the same on all the firm’s products. It needs no costs.',
      },
      { scenario: 'Scenario', pays: 'Pays if the margin is', ...intervalHeadings('Margin', 'percent') },
      results.flatMap(({ scenario, breakEven }) =>
        breakEven
          ? [{ scenario: scenario.name, pays: breakEven.paysBelow ? 'below' : 'above', ...breakEven.margin }]
          : [],
      ),
    ),
  ];
}

export function scenarioFigures(results: readonly ScenarioResult[], names: Names): Figure[] {
  const pickers = results.length > 1 ? [{ column: 'scenario', label: 'Scenario' }] : [];
  const profits: Figure = {
    ...{ type: 'intervals', title: `Change in each firm’s profit, ${perOf(names)}`, table: 'scenarioFirms', pickers },
    ...{ where: { assumed: false }, label: 'firm', value: 'estimate', ...BOUNDS, reference: 0 },
  };
  return [
    ...(results.every(({ assumed }) => assumed) ? [] : [profits]),
    {
      ...{ type: 'intervals', title: 'Relative change in each product', table: 'scenarioProducts' },
      where: { assumed: false },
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
export const percentChange = asChange(formatPercent);
export const moneyChange = (naming: Naming): ((value: number) => string) =>
  asChange((value) => moneyIn(naming)(Number(value.toPrecision(3))));

export const perOf = ({ sized, unit }: Names): string => (sized ? `per ${unit}` : 'per potential buyer');

export function firmCalled(name: string, naming: Naming): string {
  const label = labelOf(naming, name);
  return /^\d+$/.test(label) ? `firm ${label}` : label;
}

/** Undefined where it could not be worked out. */
export const totalOf = ({ lines }: ScenarioResult, measure: string): ScenarioLine | undefined =>
  lines.find((line) => line.level === 'total' && line.measure === measure && Number.isFinite(line.change.estimate));

function breakEvenSentence({ breakEven }: ScenarioResult): string {
  if (!breakEven) return ' Its profit is unknown without cost.';
  const { margin, paysBelow } = breakEven;
  if (margin.lower >= 1 || margin.upper <= 0)
    return ` It ${margin.lower >= 1 === paysBelow ? 'pays' : 'loses'} at any margin.`;
  return ` It pays if the firm’s margins are ${paysBelow ? 'below' : 'above'} ${formatEstimate(margin, formatPercent)} of price.`;
}

/** All that it does, in a sentence or two. */
export function scenarioFinding(result: ScenarioResult, names: Names, naming: Naming): string[] {
  const { scenario, lines, acting, assumed, markets, failed } = result;
  if (failed.length === markets) return [];
  const find = (level: ScenarioLine['level'], measure: string, name = ''): ScenarioLine | undefined =>
    lines.find(
      (line) =>
        line.level === level && line.measure === measure && line.name === name && Number.isFinite(line.change.estimate),
    );
  const { products, entry, priceChange, repricing } = scenario;
  const firms = listed(
    acting.map((firm) => firmCalled(firm, naming)),
    { most: 4 },
  );
  const amountChange = moneyChange(naming);
  const only =
    products.length === 1 || scenario.othersFollow ? find('product', 'share', names.products[products[0]]) : undefined;
  const entrant = entry && find('product', 'share', entry.name);
  const prices = repricing !== 'none' && priceChange === undefined ? find('total', 'own-price') : undefined;
  const money = find('total', assumed ? 'revenue' : 'profit');
  const surplus = priceChange === undefined ? find('total', 'consumer-surplus') : undefined;
  const parts = [
    entrant && `${entrant.name} wins ${formatEstimate(entrant.change, formatPercent)} of potential sales`,
    prices && `prices at ${firms} change by ${formatEstimate(prices.relative, percentChange)}`,
    only && `sales of ${labelOf(naming, only.name)} change by ${formatEstimate(only.relative, percentChange)}`,
    money &&
      `${money.measure} at ${firms} changes by ${formatEstimate(money.change, amountChange)} ${perOf(names)}${money.before > 0 ? `, or ${percentChange(money.relative.estimate)}` : ''}`,
    surplus && `consumer surplus changes by ${formatEstimate(surplus.change, amountChange)}`,
  ];
  const others = { none: 'other prices fixed', 'own-firm': 'rivals’ prices fixed', all: 'all firms repricing' }[
    repricing
  ];
  return [
    `${quoted(scenario.name)}, in ${counted(markets, 'market')} with ${others}: ${parts.filter(Boolean).join('; ')}.${assumed ? breakEvenSentence(result) : ''}`,
  ];
}
