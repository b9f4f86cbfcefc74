// The answer, in sentences.
import { counted, listed } from '../../common/words';
import { type Interval, intervalOf } from '../../inference/diagnostics';
import { formatInterval, formatNumber, formatPercent } from '../../report/format';
import { type Analysis, netCannibalizationOf, netProfitOf } from './analysis';
import { describeContest, hasOwnProducts, placeboContests, reasonsForDoubt } from './checks';
import { isClear } from './effects';
import { isRival, lateStart } from './market';
import { launchName, shareOf } from './source-tables';

const negated = ({ estimate, lower, upper }: Interval): Interval => ({
  estimate: -estimate,
  lower: -upper,
  upper: -lower,
});

/** Every figure gets the decimals that suit the launch's sales, so that the parts are seen to add up. */
function formatterFor(total: number): (value: number) => string {
  const step = Math.min(1, 10 ** (Math.floor(Math.log10(total || 1)) - 2));
  return (value) => {
    const steps = Math.round(value / step);
    return formatNumber(steps * step, String(Math.abs(steps)).length);
  };
}

function splitFinding(analysis: Analysis, format: (value: number) => string): string {
  const { market, window } = analysis;
  const [total, own, rivals, fresh] = (['total', 'own-brand', 'rivals', 'primary-demand'] as const).map((part) =>
    intervalOf(window.parts[part]),
  );
  const span = market.window === 1 ? market.unit : counted(market.window, market.unit);
  const sells = `${launchName(market)} sells ${format(total.estimate)} a ${market.unit} over its first ${span}.`;
  const sides = [
    ...(hasOwnProducts(analysis) ? [{ name: 'your own products', loss: own }] : []),
    ...(market.products.some(({ role }) => isRival(role)) ? [{ name: 'rivals', loss: rivals }] : []),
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

function netFinding(analysis: Analysis, format: (value: number) => string): string {
  const { market, window, leavingAnyway, hasMargins } = analysis;
  const { parts } = window;
  const rate = shareOf(parts['own-brand'], parts.total);
  const profit = intervalOf(netProfitOf(analysis));
  const cannibalization = isClear(rate)
    ? `Cannibalization is ${formatInterval(rate, formatPercent)} of its sales`
    : 'Cannibalization cannot be told from zero';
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

function losersFinding({ market, window, late, settled }: Analysis, format: (value: number) => string): string {
  const losers = market.products
    .map(({ name }, j) => ({ name, ...window.intervals[j] }))
    .filter(({ upper }) => upper < 0);
  const names = losers
    .sort((a, b) => a.estimate - b.estimate)
    .map(({ name, estimate }) => `${name} (${format(-estimate)})`);
  const who =
    names.length > 0
      ? `The clear ${names.length > 1 ? 'losses are those' : 'loss is that'} of ${listed(names, { most: 4 })}.`
      : 'No one product has a clear loss.';
  if (!settled)
    return `${who} The effects are not known to have settled by the end of the data, so no long-run level is given.`;
  const [total, net] = [intervalOf(late.parts.total), intervalOf(late.parts['net-demand'])];
  return `${who} Once settled, from ${market.periods[lateStart(market)]}, it sells ${format(total.estimate)} a ${market.unit}, with net demand of ${formatInterval(net, format)}.`;
}

/** The placebos lead if they match the real launch on the own brand, or without one on the rivals. */
function placeboFinding(analysis: Analysis): string[] {
  const contest = placeboContests(analysis).at(0);
  if (!contest?.failed) return [];
  const claim = contest.side === 'own-brand' ? 'cannibalization' : 'loss to rivals';
  return [
    `Placebo launches find as much as the real one, so the data show no ${claim} beyond ordinary movement: ${describeContest(analysis, contest)}.`,
  ];
}

export function findingsOf(analysis: Analysis, converged: boolean): string[] {
  const format = formatterFor(intervalOf(analysis.window.parts.total).estimate);
  const doubts = reasonsForDoubt(analysis);
  return [
    ...placeboFinding(analysis),
    splitFinding(analysis, format),
    netFinding(analysis, format),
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
