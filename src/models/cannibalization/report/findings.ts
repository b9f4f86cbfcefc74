// The answer, in sentences.
import { listed } from '../../../common/words';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { formatInterval, formatNumber, formatPercent } from '../../../report/format';
import { isClear, type LaunchEffects } from '../estimate/effects';
import { type MarketResults, netCannibalizationOf, netProfitOf } from '../estimate/results';
import {
  isOwn,
  isRival,
  lateStart,
  type LaunchMarket,
  periodName,
  type ProductRole,
  windowName,
} from '../model/market';
import { hasOwnProducts, reasonsForDoubt, wideningSentence } from './checks';
import { launchName, shareOf } from './source-tables';

const negated = (of: Interval): Interval => ({ estimate: -of.estimate, lower: -of.upper, upper: -of.lower });

/** Every figure gets the decimals that suit the launch's sales, so that the parts are seen to add up. */
function formatterFor(total: number): (value: number) => string {
  const step = Math.min(1, 10 ** (Math.floor(Math.log10(total || 1)) - 2));
  return (value) => {
    const steps = Math.round(value / step);
    return formatNumber(steps * step, String(Math.abs(steps)).length);
  };
}

/** What the first sentences say. A side with no products is left out. */
export interface SalesSplit {
  readonly name: string;
  readonly unit: string;
  readonly window: number;
  readonly skipped?: number;
  /** The launch's period, as a sentence has it. */
  readonly from?: string;
  readonly total: Interval;
  readonly own?: Interval;
  readonly rivals?: Interval;
  readonly fresh: Interval;
}

export function splitOver(market: LaunchMarket, window: number, parts: LaunchEffects['parts']): SalesSplit {
  const has = (belongs: (role: ProductRole) => boolean): boolean => market.products.some(({ role }) => belongs(role));
  return {
    name: launchName(market),
    unit: market.unit,
    window,
    skipped: market.skipped,
    from: periodName(market, market.launch),
    total: intervalOf(parts.total),
    ...(has(isOwn) ? { own: intervalOf(parts['own-brand']) } : {}),
    ...(has(isRival) ? { rivals: intervalOf(parts.rivals) } : {}),
    fresh: intervalOf(parts['primary-demand']),
  };
}

export function splitFinding(split: SalesSplit): string {
  const { name, unit, from, total, own, rivals, fresh } = split;
  const format = formatterFor(total.estimate);
  const sells = `${name} sells ${format(total.estimate)} a ${unit} over ${windowName(split)}${from ? `, from its launch in ${from}` : ''}.`;
  const sides = [
    ...(own ? [{ name: 'your own products', loss: own }] : []),
    ...(rivals ? [{ name: 'rivals', loss: rivals }] : []),
  ];
  const range = ({ lower, upper }: Interval): string => `(90%: ${format(lower)} to ${format(upper)})`;
  if (fresh.estimate >= 0 && sides.every(({ loss }) => loss.estimate >= 0)) {
    const parts = sides.map(
      ({ name, loss }, k) => `${format(loss.estimate)} ${k === 0 ? 'of them come ' : ''}from ${name} ${range(loss)}`,
    );
    return `${sells} ${parts.join(', ')}, and ${format(fresh.estimate)} are new demand ${range(fresh)}.`;
  }
  const moves = (loss: Interval, down: string, up: string): string =>
    loss.estimate >= 0 ? `${down} ${formatInterval(loss, format)}` : `${up} ${formatInterval(negated(loss), format)}`;
  const parts = sides.map(({ name, loss }) => `${name} ${moves(loss, 'lose', 'gain')}`);
  return `${sells} With it, ${parts.join(', ')}, and the market as a whole ${moves(negated(fresh), 'shrinks by', 'grows by')}.`;
}

function netFinding(analysis: MarketResults, format: (value: number) => string): string {
  const { market, window, leavingAnyway, hasMargins } = analysis;
  const { parts } = window;
  const rate = shareOf(parts['own-brand'], parts.total);
  const profit = intervalOf(netProfitOf(analysis));
  const cannibalization = !isClear(rate)
    ? 'Cannibalization cannot be told from zero'
    : rate.upper < 0
      ? `Your own products gain ${formatInterval(negated(rate), formatPercent)} of its sales`
      : `Cannibalization is ${formatInterval(rate, formatPercent)} of its sales`;
  const sentences = [
    hasOwnProducts(analysis)
      ? `${cannibalization}, and net demand is ${formatInterval(intervalOf(parts['net-demand']), format)} a ${market.unit}.`
      : 'The data have no other product of its brand, so all its sales count as net demand.',
    leavingAnyway !== undefined &&
      `Net of the ${formatPercent(leavingAnyway)} of buyers who would have left anyway, your own products lose ${formatInterval(intervalOf(netCannibalizationOf(analysis, leavingAnyway)), format)}.`,
    hasMargins &&
      Number.isFinite(profit.estimate) &&
      `Net profit is ${formatInterval(profit)} a ${market.unit}, before the launch’s own costs.`,
  ];
  return sentences.filter((sentence) => sentence !== false).join(' ');
}

export function losersFinding(
  { market, window, late, settled, mostlyPrior }: MarketResults,
  format: (value: number) => string,
): string {
  const losers = market.products
    .map(({ name }, j) => ({ name, ...window.intervals[j] }))
    .filter(({ upper }, j) => upper < 0 && !mostlyPrior[j]);
  const names = losers
    .sort((a, b) => a.estimate - b.estimate)
    .map(({ name, estimate }) => `${name} (by ${format(-estimate)})`);
  const who =
    names.length > 0
      ? `Sales fell clearly below their baseline for ${listed(names, { most: 4 })}.`
      : 'No one product has a clear loss.';
  const [total, net] = [intervalOf(late.parts.total), intervalOf(late.parts['net-demand'])];
  const lately = `${periodName(market, lateStart(market))}, the launch sells ${format(total.estimate)} a ${market.unit}, with net demand of ${formatInterval(net, format)}`;
  return settled
    ? `${who} Once settled, from ${lately}.`
    : `${who} From ${lately}, but the effects are not known to have settled, so that is no long-run level.`;
}

export function findingsOf(analysis: MarketResults, converged: boolean): string[] {
  const format = formatterFor(intervalOf(analysis.window.parts.total).estimate);
  const widening = wideningSentence(analysis);
  const doubts = widening ? [] : reasonsForDoubt(analysis);
  return [
    splitFinding(splitOver(analysis.market, analysis.market.window, analysis.window.parts)),
    netFinding(analysis, format),
    ...(widening ? [widening] : []),
    losersFinding(analysis, format),
    ...(doubts.length > 0
      ? [`The intervals are wide because the data can hardly separate the launch from the trends. ${doubts.join(' ')}`]
      : []),
    ...(analysis.count === 'clear'
      ? ['Only products with a clear change are added up, so these intervals are too narrow.']
      : []),
    ...(converged ? [] : ['The sampler has not converged, so these figures may change in a longer run.']),
  ];
}
