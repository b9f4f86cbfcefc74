// Whether the answer can be trusted.
import { counted, listed } from '../../../common/words';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Check } from '../../../report/report';
import { isClear } from '../estimate/effects';
import { type MarketResults, sellingBefore } from '../estimate/results';
import { type PlaceboSide, SIDES } from '../estimate/side-fits/placebos';
import { isOwn, meanKnown, periodName } from '../model/market';

/** A check that is not good also becomes a warning with this code. */
interface CodedCheck extends Check {
  readonly code: string;
}

const SIDE_NAMES: Record<PlaceboSide, string> = { 'own-brand': 'your own products', rivals: 'rivals' };

/** For each side that has products: the real launch's share lost, and the placebo that found most, either way. */
export function placeboComparisons({
  placebo,
}: MarketResults): { side: PlaceboSide; real: number; largest: number; period: number; failed: boolean }[] {
  return SIDES.flatMap((side) => {
    const real = placebo.real[side].share.estimate;
    const tried = placebo.runs
      .map((one) => ({ largest: one[side].share.estimate, period: one.period }))
      .filter(({ largest }) => Number.isFinite(largest));
    const [most] = tried.sort((a, b) => Math.abs(b.largest) - Math.abs(a.largest));
    return most && Number.isFinite(real)
      ? [{ side, real, ...most, failed: Math.abs(most.largest) >= Math.abs(real) }]
      : [];
  });
}

export function describeComparison(
  { market }: MarketResults,
  { side, real, largest, period }: ReturnType<typeof placeboComparisons>[number],
): string {
  const change = (share: number): string => `a ${share < 0 ? 'gain' : 'loss'} of ${formatPercent(Math.abs(share))}`;
  return `${change(largest)} for ${SIDE_NAMES[side]} at a pretended launch in ${periodName(market, period)}, against ${change(real)} at the real one`;
}

/** A placebo that finds this much of the real effect could have won with another seed. */
const NEARLY = 0.8;

/** A sentence for each side on which the real launch only just beats a placebo. */
export const nearMisses = (analysis: MarketResults): string[] =>
  placeboComparisons(analysis)
    .filter(({ failed, largest, real }) => !failed && Math.abs(largest) >= NEARLY * Math.abs(real))
    .map(
      (comparison) =>
        `A placebo launch finds nearly as much, so this may be ordinary movement: ${describeComparison(analysis, comparison)}.`,
    );

export function placeboCheck(analysis: MarketResults): CodedCheck {
  const { placebo, market, window } = analysis;
  const comparisons = placeboComparisons(analysis);
  const failed = comparisons.filter((comparison) => comparison.failed);
  const code = 'placebo';
  if (comparisons.length === 0)
    return {
      code,
      verdict: 'caution',
      title: 'No placebo launch could be judged',
      text: 'The other products have too few sales before the launch. Add earlier data.',
    };
  const tried = `${counted(placebo.runs.length, 'earlier date was', 'earlier dates were')} tried, each followed for ${counted(placebo.length, market.unit)}.`;
  const most = (failed.length > 0 ? failed : comparisons)
    .map((comparison) => describeComparison(analysis, comparison))
    .join('; and ');
  const close = nearMisses(analysis);
  if (failed.length === 0 && close.length > 0)
    return {
      code,
      verdict: 'caution',
      title: 'Placebo launches come close to the real one',
      text: [tried, ...close].join(' '),
    };
  if (failed.length === 0)
    return {
      code,
      verdict: 'good',
      title: 'Placebo launches find less than the real one',
      text: `${tried} The most that they found was ${most}.`,
    };
  const claimed = failed.some(({ side }) => isClear(intervalOf(window.parts[side])));
  return {
    code,
    verdict: claimed ? 'bad' : 'caution',
    title: `Placebo launches find as much for ${listed(failed.map(({ side }) => SIDE_NAMES[side]))}`,
    text: `${tried} They found ${most}. Changes of this size happen without a launch. If you know what caused them, add it as an event or a control.`,
  };
}

export function oversizedLossCheck({ market, window }: MarketResults): CodedCheck {
  const oversized = market.products.flatMap((product, j) => {
    const [loss, selling] = [-window.intervals[j].estimate, sellingBefore(market, product)];
    return loss > selling
      ? [`${product.name} (${formatNumber(loss)} a ${market.unit}, against ${formatNumber(selling)})`]
      : [];
  });
  const code = 'loss-exceeds-sales';
  if (oversized.length === 0)
    return {
      code,
      verdict: 'good',
      title: 'Every loss is of a possible size',
      text: 'No product loses more than it was selling just before the launch.',
    };
  const remedy =
    market.baseline.proportional && market.baseline.trend
      ? 'Look at its sales without the launch, under Products.'
      : 'If it was fading anyway, use the default baseline, which has a trend.';
  return {
    code,
    verdict: 'bad',
    title: 'A loss is larger than the product was selling',
    text: `The loss exceeds the sales just before the launch for ${listed(oversized)}. That is believable only if growth or a high season lay ahead. ${remedy}`,
  };
}

/** An interval for new demand wider than this share of the launch's sales leaves the split open. */
const WIDE = 0.5;
/** A posterior this wide, as a share of the prior, has learnt little. */
const MOSTLY_PRIOR = 0.6;

const widthOf = ({ lower, upper }: Interval): number => upper - lower;

/** Why the data leave the split open, in sentences. None if they do not. */
export function reasonsForDoubt({ market, window, priors }: MarketResults): string[] {
  const { products, launch, year, unit } = market;
  const total = mean(window.parts.total);
  if (widthOf(intervalOf(window.parts['primary-demand'])) <= WIDE * total) return [];
  const spreads = window.changes.map(standardDeviation);
  const others = [...products.keys()]
    .filter((j) => products[j].role !== 'launch')
    .sort((a, b) => spreads[b] - spreads[a]);
  const { name, sales } = products[others[0]];
  const horizon = Math.min(Math.round(year), Math.floor(launch / 2));
  const moved =
    meanKnown(sales, launch - horizon, launch) / meanKnown(sales, launch - 2 * horizon, launch - horizon) - 1;
  const ofMarket = total / others.reduce((sum, j) => sum + mean(window.bases[j]), 0);
  const vague = others.filter((j) => {
    const prior = priors[j];
    return prior && widthOf(window.intervals[j]) > MOSTLY_PRIOR * widthOf(intervalOf(prior));
  });
  const reasons = [
    Math.abs(moved) > 0.1
      ? `Most in doubt is ${name}, whose sales had already ${moved < 0 ? 'fallen' : 'risen'} ${formatPercent(Math.abs(moved))} in the ${counted(horizon, unit)} before the launch.`
      : `Most in doubt is ${name}, whose sales wander by themselves.`,
    ofMarket < 0.1 &&
      `The launch is only ${formatPercent(ofMarket)} of the other products’ sales, so their ordinary swings hide it.`,
    launch < year && `There are only ${counted(launch, unit)} before the launch to learn the trends from.`,
    vague.length > 0 &&
      `For ${listed(
        vague.map((j) => products[j].name),
        { most: 4 },
      )} the interval is mostly the prior’s.`,
  ];
  return reasons.filter((reason) => reason !== false);
}

export function separationCheck(analysis: MarketResults): CodedCheck {
  const reasons = reasonsForDoubt(analysis);
  const code = 'weakly-identified';
  if (reasons.length === 0) {
    const text = `The interval for new demand spans at most ${formatPercent(WIDE)} of the launch’s sales. Any other lasting change at the same time would still be put down to the launch.`;
    return { code, verdict: 'good', title: 'The launch can be told from the trends', text };
  }
  const text = `${reasons.join(' ')} More history, prices and promotions as instruments, or a shorter window would narrow the intervals.`;
  return { code, verdict: 'caution', title: 'The launch is hard to tell from the trends', text };
}

export function fitCheck({ forecasts, market }: MarketResults, covered: number): CodedCheck {
  const { theilsU } = forecasts[0];
  const good = covered >= 0.8 && !(theilsU > 1);
  const errors = Number.isFinite(theilsU)
    ? ` Just after the launch, their errors are ${formatPercent(theilsU)} of those from repeating the last ${market.unit}.`
    : '';
  const text = `The 90% bands of forecasts one ${market.unit} ahead hold ${formatPercent(covered)} of the sales.${errors}`;
  const remedy = ' Look under Fit for what is missed, and add it as a season, a control or an event.';
  return {
    code: 'poor-fit',
    verdict: good ? 'good' : 'caution',
    title: `The model follows sales ${good ? 'well' : 'poorly'}`,
    text: good ? text : text + remedy,
  };
}

export const hasOwnProducts = ({ market }: MarketResults): boolean => market.products.some(({ role }) => isOwn(role));
