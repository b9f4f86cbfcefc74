// Whether the answer can be trusted.
import { counted, listed } from '../../../common/words';
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import { labelOf } from '../../../report/naming';
import type { Check } from '../../../report/report';
import { widthOf } from '../estimate/effects';
import { type MarketResults, sellingBefore, type SideResults } from '../estimate/results';
import { type PlaceboSide, SIDES } from '../estimate/side-fits/placebos';
import { isOwn, meanKnown, periodName, windowOf } from '../model/market';

/** A check that is not good also becomes a warning with this code. */
interface CodedCheck extends Check {
  readonly code: string;
}

const SIDE_NAMES: Record<PlaceboSide, string> = { 'own-brand': 'your own products', rivals: 'rivals' };

/** Placebos that widen an interval by less than this have found nothing worth a mention. */
const NOTABLE_WIDENING = 1.2;

/** For each side that has products: the placebo that found most, either way, and whether they widen its interval. */
export function placeboFinds({
  placebo,
}: MarketResults): { side: PlaceboSide; largest: number; period: number; widens: boolean }[] {
  return SIDES.flatMap((side) => {
    const tried = placebo.runs
      .map((one) => ({ largest: one[side].share.estimate, period: one.period }))
      .filter(({ largest }) => Number.isFinite(largest));
    const most = tried.sort((a, b) => Math.abs(b.largest) - Math.abs(a.largest)).at(0);
    return most ? [{ side, ...most, widens: placebo.widening[side] > NOTABLE_WIDENING }] : [];
  });
}

function describeFinds({ market }: MarketResults, finds: ReturnType<typeof placeboFinds>): string {
  return finds
    .map(
      ({ side, largest, period }) =>
        `a ${largest < 0 ? 'gain' : 'loss'} of ${formatPercent(Math.abs(largest))} for ${SIDE_NAMES[side]} in ${periodName(market, period)}`,
    )
    .join(', and ');
}

/** None where the placebos find no more than the model expects. */
function wideningSentence(analysis: MarketResults): string | undefined {
  const finds = placeboFinds(analysis).filter(({ widens }) => widens);
  if (finds.length === 0) return undefined;
  const times = formatNumber(Math.max(...finds.map(({ side }) => analysis.placebo.widening[side])), 2);
  return `The intervals are ${finds.length > 1 ? 'up to ' : ''}${times} times as wide as the model’s own, because pretended launches at earlier dates also found changes: ${describeFinds(analysis, finds)}. If you know the cause, add it as an event or a control.`;
}

export function placeboCheck(analysis: MarketResults): CodedCheck {
  const { placebo, market } = analysis;
  const finds = placeboFinds(analysis);
  const code = 'placebo';
  if (finds.length === 0)
    return {
      code,
      verdict: 'caution',
      title: 'No placebo launch could be judged',
      text: 'The other products have too few sales before the launch. Add earlier data.',
      weight: 2,
    };
  const tried = `${counted(placebo.runs.length, 'earlier date was', 'earlier dates were')} tried, each followed for ${counted(placebo.length, market.unit)}.`;
  const unsettled = placebo.runs.filter(({ converged }) => !converged).map(({ period }) => periodName(market, period));
  const rough =
    unsettled.length > 0 ? ` The chains for ${listed(unsettled)} did not converge, so what they found is rough.` : '';
  const widening = wideningSentence(analysis);
  if (widening)
    return {
      code,
      verdict: 'caution',
      title: 'Placebo launches widen the intervals',
      text: `${widening} ${tried}${rough}`,
      weight: 2,
    };
  return {
    code,
    verdict: rough ? 'caution' : 'good',
    title: rough
      ? 'Some placebo launches are only rough'
      : 'Placebo launches find no more than the intervals allow for',
    text: `${tried} The most that they found was ${describeFinds(analysis, finds)}.${rough}`,
  };
}

/** Shares of the launch's sales: a doubt about less than the first is no concern, and one of the second moves the answer. */
const [NOTICEABLE, MATERIAL] = [0.01, 0.1];

/** A replaced product loses all that it would have sold, which is as likely to be a little more than it sold as less. */
const ROOM_FOR_REPLACED = 1.1;

export function oversizedLossCheck({ market, window, naming }: MarketResults): CodedCheck {
  const total = mean(window.parts.total);
  const oversized = market.products.flatMap((product, j) => {
    const [{ estimate, upper }, selling] = [window.intervals[j], sellingBefore(market, product)];
    const most = selling * (product.replaced ? ROOM_FOR_REPLACED : 1);
    const words = `${labelOf(naming, product.name)} (${formatNumber(-estimate)} a ${market.unit}, against ${formatNumber(selling)})`;
    const excess = (-estimate - most) / total;
    return excess > NOTICEABLE ? [{ words, clearly: -upper > most && excess > MATERIAL }] : [];
  });
  const code = 'loss-exceeds-sales';
  if (oversized.length === 0)
    return {
      code,
      verdict: 'good',
      title: 'Every loss is of a possible size',
      text: 'No product loses noticeably more than it was selling just before the launch.',
    };
  const remedy =
    market.baseline.proportional && market.baseline.trend
      ? 'Look at its sales without the launch, under Products.'
      : 'If it was fading anyway, use the default baseline, which has a trend.';
  return {
    code,
    verdict: oversized.some(({ clearly }) => clearly) ? 'bad' : 'caution',
    weight: 4,
    title: 'A loss is larger than the product was selling',
    text: `The loss exceeds the sales just before the launch for ${listed(oversized.map(({ words }) => words))}. That is believable only if growth or a high season lay ahead. ${remedy}`,
  };
}

/** The data cannot say why a product went. None unless the answer hangs on it. */
export function withdrawalChecks({ market, window, naming }: MarketResults): CodedCheck[] {
  const [from, to] = windowOf(market);
  const gone = market.products.filter(
    ({ role, replaced, explained, end }) => isOwn(role) && !replaced && !explained && end >= market.launch && end < to,
  );
  const uncounted = sum(gone.map((one) => (sellingBefore(market, one) || 0) * (to - Math.max(from, one.end))));
  const share = uncounted / (to - from) / mean(window.parts.total);
  if (!(share > MATERIAL)) return [];
  const names = listed(gone.map(({ name }) => labelOf(naming, name)));
  const text = `No loss is counted for ${names} once off sale. If the launch was the cause, up to ${formatPercent(share)} more of its sales come from your own products: say so with replaces in the launch block, or else set replaces = [].`;
  return [
    {
      code: 'own-product-left',
      verdict: 'caution',
      title: 'A product of yours went after the launch',
      text,
      weight: 5,
    },
  ];
}

/** An interval for new demand wider than this share of the launch's sales leaves the split open. */
const WIDE = 0.5;

/** Why the data leave the split open, in sentences. None if they do not. */
function reasonsForDoubt({ market, window, mostlyPrior, naming }: MarketResults): string[] {
  const { products, launch, year, unit } = market;
  const total = mean(window.parts.total);
  if (widthOf(intervalOf(window.parts['primary-demand'])) <= WIDE * total) return [];
  const spreads = window.changes.map(standardDeviation);
  const others = [...products.keys()]
    .filter((j) => products[j].role !== 'launch')
    .sort((a, b) => spreads[b] - spreads[a]);
  const { sales } = products[others[0]];
  const name = labelOf(naming, products[others[0]].name);
  const horizon = Math.min(Math.round(year), Math.floor(launch / 2));
  const moved =
    meanKnown(sales, launch - horizon, launch) / meanKnown(sales, launch - 2 * horizon, launch - horizon) - 1;
  const ofMarket = total / others.reduce((sum, j) => sum + mean(window.bases[j]), 0);
  const vague = others.filter((j) => mostlyPrior[j]);
  const reasons = [
    Math.abs(moved) > 0.1
      ? `Most in doubt is ${name}, whose sales had already ${moved < 0 ? 'fallen' : 'risen'} ${formatPercent(Math.abs(moved))} in the ${counted(horizon, unit)} before the launch.`
      : `Most in doubt is ${name}, whose sales wander by themselves.`,
    ofMarket < 0.1 &&
      `The launch is only ${formatPercent(ofMarket)} of the other products’ sales, so their ordinary swings hide it.`,
    launch < year && `There are only ${counted(launch, unit)} before the launch to learn the trends from.`,
    vague.length > 0 &&
      `For ${listed(
        vague.map((j) => labelOf(naming, products[j].name)),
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
  const { instruments, window, year } = analysis.market;
  const remedies = [
    'More history',
    ...(instruments.length === 0 ? ['prices and promotions as instruments'] : []),
    ...(window > year / 4 + 1 ? ['a shorter window'] : []),
  ];
  const text = `${reasons.join(' ')} ${listed(remedies, { last: 'or' })} would narrow the intervals.`;
  return { code, verdict: 'caution', title: 'The launch is hard to tell from the trends', text, weight: 3 };
}

export function fitCheck({ market }: MarketResults, { forecasts }: SideResults, covered: number): CodedCheck {
  const { theilsU } = forecasts[0];
  const good = covered >= 0.8 && !(theilsU > 1);
  const errors = Number.isFinite(theilsU)
    ? ` Just after the launch, their errors are ${formatPercent(theilsU)} of those from repeating the last ${market.unit}.`
    : '';
  const text = `The 90% bands of forecasts one ${market.unit} ahead hold ${formatPercent(covered)} of the sales.${errors}`;
  const remedy = ` Look under Fit for what is missed, and add it as ${market.baseline.season ? '' : 'a season, '}a control or an event.`;
  return {
    code: 'poor-fit',
    verdict: good ? 'good' : 'caution',
    title: `The model follows sales ${good ? 'well' : 'poorly'}`,
    text: good ? text : text + remedy,
  };
}

export const CLEAR_ONLY: Check = {
  verdict: 'caution',
  title: 'These intervals are too narrow',
  text: 'Only products with a clear change are added up, as in the paper. Remove count from the launch block to add up all.',
  weight: 6,
};
