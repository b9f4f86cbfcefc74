import { counted, listed, quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { formatInterval, formatNumber, formatPercent, signed } from '../../../report/format';
import type { Trial } from './checks';
import type { Results } from '../estimate/fit';
import type { Names } from '../model/model';
import type { Line, ScenarioResult } from '../decide/scenario-totals';

/** Nothing that follows can be taken at its word after one of these. */
const FATAL = [
  'never-left-start',
  'not-converged',
  'not-identified',
  'weak-instruments',
  'uncertain-slope',
  'no-intervals',
];

function said(interval: Interval, format: (value: number) => string): string {
  return Number.isNaN(interval.lower) ? `${format(interval.estimate)} (no interval)` : formatInterval(interval, format);
}

const asChange = (format: (value: number) => string) => (value: number) =>
  signed(Math.abs(value) < 1e-9 ? 0 : value, format);
const [percentChange, amountChange] = [
  asChange(formatPercent),
  asChange((value) => formatNumber(Number(value.toPrecision(3)))),
];

export const perOf = ({ sized, unit }: Names): string => (sized ? `per ${unit}` : 'per potential buyer');

export function findingsOf(
  { effects, plain, sound, prepared, scenarios, firstStages }: Results,
  trials: readonly Trial[],
): string[] {
  const { elasticity, markup, leaving } = effects;
  if (Number.isNaN(elasticity.estimate))
    return ['This fit describes no possible demand, so it has no elasticities, margins or scenarios.'];
  if (!sound) {
    return [
      `In this fit demand slopes upward, with an average price elasticity of ${said(elasticity, formatNumber)}. That is hardly ever true, so do not set prices by it. It has no margins or scenarios.`,
    ];
  }
  const failed = trials.filter(({ verdict, code = '' }) => verdict === 'bad' && FATAL.includes(code));
  const lost = { estimate: -elasticity.estimate, lower: -elasticity.upper, upper: -elasticity.lower };
  const setter = prepared.hasFirms ? 'each firm prices' : 'each product is priced on its own';
  const implausible = trials.some(({ verdict, code }) => verdict === 'bad' && code === 'negative-costs')
    ? ' But many costs would then be below zero, so margins and profits are overstated.'
    : '';
  const price = prepared.retailMarkup > 0 ? 'the maker’s price' : 'price';
  return [
    ...(failed.length > 0
      ? [`Do not rely on these figures: see the checks on ${listed(failed.map(({ title }) => title.toLowerCase()))}.`]
      : []),
    `A product that raises its price by 1% loses ${said(lost, (value) => `${formatNumber(value)}%`)} of its sales, on average. Of those lost sales, ${formatPercent(1 - leaving.estimate)} go to other products, and the rest leave the market.`,
    `If ${setter} for the most profit, margins average ${said(markup, formatPercent)} of ${price}.${implausible}`,
    ...scenarios.flatMap((one) => scenarioFinding(one, prepared.names)),
    ...(firstStages[0].f < Infinity && Number.isFinite(plain.elasticity)
      ? [
          `Without instruments, which allow for prices that follow demand, the average elasticity would read ${formatNumber(plain.elasticity)} and not ${formatNumber(elasticity.estimate)}.`,
        ]
      : []),
  ];
}

export function scenarioFinding({ scenario, lines, acting, markets, failed }: ScenarioResult, names: Names): string[] {
  if (failed.length === markets) return [];
  const find = (level: Line['level'], measure: string, name = ''): Line | undefined =>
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
    entrant && `${entrant.name} wins ${said(entrant.change, formatPercent)} of potential sales`,
    prices && `prices at ${firms} change by ${said(prices.relative, percentChange)}`,
    only && `sales of ${only.name} change by ${said(only.relative, percentChange)}`,
    profit &&
      `profit at ${firms} changes by ${said(profit.change, amountChange)} ${perOf(names)}${profit.before > 0 ? `, or ${percentChange(profit.relative.estimate)}` : ''}`,
    surplus && `consumer surplus changes by ${said(surplus.change, amountChange)}`,
  ];
  const others = { none: 'other prices fixed', 'own-firm': 'rivals’ prices fixed', all: 'all firms repricing' }[
    repricing
  ];
  return [
    `${quoted(scenario.name)}, in ${counted(markets, 'market')} with ${others}: ${parts.filter(Boolean).join('; ')}.`,
  ];
}
