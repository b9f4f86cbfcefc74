// The answer, in sentences: a few to open with, and the rest for the tabs.
import { listed } from '../../../common/words';
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { formatInterval, formatPercent } from '../../../report/format';
import { labelOf, moneyIn } from '../../../report/naming';
import type { Check } from '../../../report/report';
import { isClear } from '../estimate/effects';
import { type MarketResults, netCannibalizationOf } from '../estimate/results';
import { isOwn, lateStart, periodName } from '../model/market';
import { bySign, knownProfit, measuresAny } from './headline';
import { launchName, shareOf } from './source-tables';
import { formatterFor, negated, splitFinding, splitOver } from './split';

type Format = (value: number) => string;

const formatOf = ({ window }: MarketResults): Format => formatterFor(intervalOf(window.parts.total).estimate);

/** Whether the launch adds to the brand: in profit where the margins are known, and else in sales. */
function verdictOf(results: MarketResults): string {
  const { market, window, naming } = results;
  const name = labelOf(naming, launchName(market));
  if (!measuresAny(market, isOwn))
    return `The data show no other product of your brand that ${name} could take from, so all its sales count as a gain.`;
  const profit = knownProfit(results, window);
  const [gain, what] = profit
    ? [profit, 'your profit, before its own costs']
    : [intervalOf(window.parts['net-demand']), 'your brand’s sales'];
  const rate = shareOf(window.parts['own-brand'], window.parts.total);
  const others = bySign(
    rate,
    `, though it takes ${rate.lower > 0.5 ? 'most' : 'some'} of its sales from your other products`,
    ', and lifts your other products too',
    '; any loss to your other products cannot be told from zero',
  );
  return bySign(
    gain,
    `${name} clearly adds to ${what}${others}.`,
    `${name} clearly lowers ${what}: your other products lose more than it brings.`,
    `The data cannot tell whether ${name} adds to ${what}: your other products may lose as much as it brings.`,
  );
}

export function losersFinding({ market, window, mostlyPrior, naming }: MarketResults, format: Format): string {
  const names = market.products
    .map(({ name }, j) => ({ name, ...window.intervals[j] }))
    .filter(({ upper }, j) => upper < 0 && !mostlyPrior[j])
    .sort((a, b) => a.estimate - b.estimate)
    .map(({ name, estimate }) => `${labelOf(naming, name)} (by ${format(-estimate)})`);
  return names.length > 0
    ? `Sales fell clearly for ${listed(names, { most: 4 })}.`
    : 'No one product has a clear loss.';
}

/** `failed` is a check that would overturn the answer. */
export function findingsOf(results: MarketResults, failed: Check | undefined): string[] {
  const { market, window, naming } = results;
  const name = labelOf(naming, launchName(market));
  return [
    failed
      ? `There is no verdict on ${name}: ${failed.title[0].toLowerCase()}${failed.title.slice(1)}.`
      : verdictOf(results),
    splitFinding(splitOver(market, market.window, window.parts), naming, { ranges: false }),
    ...(failed ? [] : [losersFinding(results, formatOf(results))]),
  ];
}

/** The split with its intervals, and what is left of it for the brand. */
export function sourcesText(results: MarketResults): string {
  const { market, window, leavingAnyway, naming } = results;
  const { parts } = window;
  const format = formatOf(results);
  const rate = shareOf(parts['own-brand'], parts.total);
  const profit = knownProfit(results, window);
  const cannibalization = !isClear(rate)
    ? 'Cannibalization cannot be told from zero'
    : rate.upper < 0
      ? `Your own products gain ${formatInterval(negated(rate), formatPercent)} of its sales`
      : `Cannibalization is ${formatInterval(rate, formatPercent)} of its sales`;
  const sentences = [
    splitFinding(splitOver(market, market.window, parts), naming),
    measuresAny(market, isOwn) &&
      `${cannibalization}, and net demand is ${formatInterval(intervalOf(parts['net-demand']), format)} a ${market.unit}.`,
    leavingAnyway !== undefined &&
      `Net of the ${formatPercent(leavingAnyway)} of buyers who would have left anyway, your own products lose ${formatInterval(intervalOf(netCannibalizationOf(results, leavingAnyway)), format)}.`,
    profit &&
      `Net profit is ${formatInterval(profit, moneyIn(naming))} a ${market.unit}, before the launch’s own costs.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** How things stand at the close of the data. */
export function latelyText(results: MarketResults): string {
  const { market, late, settled } = results;
  const format = formatOf(results);
  const [total, net] = [intervalOf(late.parts.total), intervalOf(late.parts['net-demand'])];
  const lately = `${periodName(market, lateStart(market))}, the launch sells ${format(total.estimate)} a ${market.unit}, with net demand of ${formatInterval(net, format)}`;
  return settled
    ? `Once settled, from ${lately}.`
    : `From ${lately}, but the effects are not known to have settled, so that is no long-run level.`;
}
