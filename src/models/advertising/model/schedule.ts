// The advertising in a run of periods, past or coming, as the response sees it. Matrices are by period and then theme.
import { transpose } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { type Campaign, sizesOf, type Stretch, totalOver, unitFree } from './campaign';

export interface Schedule {
  readonly periods: number;
  readonly spend: Float64Array;
  /** In units of each theme's typical level. It is `unpaid` plus `rate` times spend. */
  readonly exposure: Float64Array;
  readonly unpaid: Float64Array;
  readonly rate: Float64Array;
  /** ln(1 + rivals' advertising), centred. */
  readonly rivals: Float64Array;
  /** What a unit of each theme's exposure adds to all advertising, and to the emotional part's excess over its usual share. */
  readonly weights: Float64Array;
  readonly emotions: Float64Array;
  /** Those two sums before the schedule. */
  readonly before: readonly [all: number, emotional: number];
  /** 1 for a period whose sales count. */
  readonly counted: Float64Array;
  /** For how many periods after the schedule the goodwill that is left still counts. */
  readonly tail: number;
}

function scheduleOf(campaign: Campaign, { from, to }: Stretch): Schedule {
  const { themes, counted, rivals, periods } = campaign;
  const past = { from: 0, to: periods };
  const sizes = sizesOf(campaign);
  const usualRates = themes.map(({ exposure, typical }, i) => totalOver(exposure, counted, past) / typical / sizes[i]);
  const cells = (value: (t: number, i: number) => number): Float64Array =>
    new Float64Array((to - from) * themes.length).map((_, cell) =>
      value(from + Math.floor(cell / themes.length), cell % themes.length),
    );
  const spend = cells((t, i) => themes[i].spend[t]);
  const seen = (t: number, i: number): number => themes[i].exposure[t] / themes[i].typical;
  // A past period keeps the prices that it had. A coming one is bought at the average.
  const rate = cells((t, i) =>
    t < periods && themes[i].spend[t] > 0 ? seen(t, i) / themes[i].spend[t] : usualRates[i],
  );
  const unpaid = cells((t, i) => ((t < periods || !themes[i].paid) && themes[i].spend[t] === 0 ? seen(t, i) : 0));

  const spent = sum(sizes);
  const usualShare = sum(themes.map((theme, i) => (theme.emotional ? sizes[i] : 0))) / spent;
  const weights = Float64Array.from(usualRates, (one) => unitFree(periods / (one * spent)));
  const emotions = weights.map((weight, i) => unitFree(weight * (Number(themes[i].emotional) - usualShare)));
  const soFar = (parts: Float64Array): number =>
    sum(themes.map(({ exposure, typical }, i) => (parts[i] * sum(exposure.subarray(0, from))) / typical));
  const rivalLevel = rivals ? mean(rivals.subarray(0, periods)) : 0;
  const logRivals =
    rivals && rivalLevel > 0 ? rivals.map((value) => Math.log1p(unitFree(value / rivalLevel))) : new Float64Array(to);
  const usualRivals = mean(logRivals.subarray(0, periods));
  return {
    periods: to - from,
    spend,
    exposure: spend.map((amount, cell) => unitFree(unpaid[cell] + rate[cell] * amount)),
    unpaid,
    rate,
    rivals: logRivals.slice(from, to).map((value) => value - usualRivals),
    weights,
    emotions,
    // A hundredth of a period's advertising at the usual share, so that the share is defined before any has aired.
    before: [soFar(weights) + 0.01, soFar(emotions)],
    counted: new Float64Array(to - from).map((_, t) => (from + t < periods ? counted[from + t] : 1)),
    tail: from === 0 ? 0 : Math.round(Math.max(campaign.perYear ?? 0, 12)),
  };
}

export const pastOf = (campaign: Campaign): Schedule => scheduleOf(campaign, { from: 0, to: campaign.periods });

export const comingOf = (campaign: Campaign): Schedule =>
  scheduleOf(campaign, { from: campaign.periods, to: campaign.periods + campaign.horizon });

/** The past and then the coming periods. */
export const wholeOf = (campaign: Campaign): Schedule =>
  scheduleOf(campaign, { from: 0, to: campaign.periods + campaign.horizon });

/** A schedule's matrix in the order of a tensor, by theme and then period. */
export const byTheme = ({ periods, weights }: Schedule, cells: Float64Array): Float64Array =>
  transpose(cells, periods, weights.length);
