// The advertising in a run of periods, past or coming, as the response sees it. Matrices are by period and then theme.
import { rowOf, transpose } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { type Campaign, exposureByRegion, regionCount, sizesOf, type Stretch, totalOver, unitFree } from './campaign';
import { type Indices, type Panel, panelOf } from './mix/panel';

export interface Schedule {
  readonly periods: number;
  readonly spend: Float64Array;
  /** For each region in turn, in units of each theme's typical level. It is `unpaid` plus `rate` times all regions' spend. */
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
  /** Of the default model. */
  readonly panel?: Panel;
}

interface Source {
  readonly campaign: Campaign;
  readonly indices?: Indices;
}

/** A past period keeps the prices that it had. A coming one is bought at each region's average. */
function pricesOf(campaign: Campaign, { from, to }: Stretch): Pick<Schedule, 'unpaid' | 'rate'> {
  const { themes, periods, horizon, regions } = campaign;
  const [past, sizes] = [{ from: 0, to: periods }, sizesOf(campaign)];
  const size = (to - from) * themes.length;
  const [unpaid, rate] = [0, 1].map(() => new Float64Array(regionCount(campaign) * size));
  for (let g = 0; g < regionCount(campaign); g++) {
    const counted = regions ? rowOf(regions.counted, g, periods) : campaign.counted;
    themes.forEach((theme, i) => {
      const { spend, typical, paid, byRegion } = theme;
      const [exposure, own] = [exposureByRegion(theme), byRegion?.spend ?? spend].map((cells) =>
        rowOf(cells, g, periods + horizon),
      );
      const [aired, spent] = [exposure, own].map((values) => totalOver(values, counted, past));
      const everywhere = totalOver(theme.exposure, campaign.counted, past) / typical / sizes[i];
      const price = spent > 0 ? aired / typical / spent : everywhere / (regions?.heads[g] ?? 1);
      const usual = regions && paid ? (price * spent) / sizes[i] : everywhere;
      for (let t = from, cell = g * size + i; t < to; t++, cell += themes.length) {
        const seen = exposure[t] / typical;
        rate[cell] = spend[t] === 0 ? usual : t < periods ? seen / spend[t] : price * (own[t] / spend[t]);
        if ((t < periods || !paid) && spend[t] === 0) unpaid[cell] = seen;
      }
    });
  }
  return { unpaid, rate };
}

function scheduleOf({ campaign, indices }: Source, stretch: Stretch): Schedule {
  const { themes, counted, rivals, periods } = campaign;
  const { from, to } = stretch;
  const sizes = sizesOf(campaign);
  const spend = new Float64Array((to - from) * themes.length).map(
    (_, cell) => themes[cell % themes.length].spend[from + Math.floor(cell / themes.length)],
  );
  const { unpaid, rate } = pricesOf(campaign, stretch);

  const spent = sum(sizes);
  const usualShare = sum(themes.map((theme, i) => (theme.emotional ? sizes[i] : 0))) / spent;
  const weights = Float64Array.from(themes, ({ exposure, typical }, i) =>
    unitFree(periods / ((totalOver(exposure, counted, { from: 0, to: periods }) / typical / sizes[i]) * spent)),
  );
  const emotions = weights.map((weight, i) => unitFree(weight * (Number(themes[i].emotional) - usualShare)));
  const soFar = (parts: Float64Array): number =>
    sum(themes.map(({ exposure, typical }, i) => (parts[i] * sum(exposure.subarray(0, from))) / typical));
  const rivalLevel = rivals ? mean(rivals.subarray(0, periods)) : 0;
  const logRivals =
    rivals && rivalLevel > 0 ? rivals.map((value) => Math.log1p(unitFree(value / rivalLevel))) : new Float64Array(to);
  const usualRivals = mean(logRivals.subarray(0, periods));
  const tail = from === 0 ? 0 : Math.round(Math.max(campaign.perYear ?? 0, 12));
  return {
    periods: to - from,
    spend,
    exposure: rate.map((one, cell) => unitFree(unpaid[cell] + one * spend[cell % spend.length])),
    unpaid,
    rate,
    rivals: logRivals.slice(from, to).map((value) => value - usualRivals),
    weights,
    emotions,
    // A hundredth of a period's advertising at the usual share, so that the share is defined before any has aired.
    before: [soFar(weights) + 0.01, soFar(emotions)],
    counted: new Float64Array(to - from).map((_, t) => (from + t < periods ? counted[from + t] : 1)),
    tail,
    ...(indices && { panel: panelOf(campaign, indices, stretch, tail) }),
  };
}

export const pastOf = (source: Source): Schedule => scheduleOf(source, { from: 0, to: source.campaign.periods });

export const comingOf = (source: Source): Schedule =>
  scheduleOf(source, { from: source.campaign.periods, to: source.campaign.periods + source.campaign.horizon });

/** The past and then the coming periods. */
export const wholeOf = (source: Source): Schedule =>
  scheduleOf(source, { from: 0, to: source.campaign.periods + source.campaign.horizon });

export const shapeOf = ({ periods, weights, panel }: Schedule): Record<'regions' | 'columns' | 'periods', number> => ({
  regions: panel?.regions ?? 1,
  columns: weights.length,
  periods,
});

/** A schedule's matrices in the order of a tensor: by region, theme and then period. */
export function byTheme({ periods, weights, spend }: Schedule, cells: Float64Array): Float64Array {
  const out = new Float64Array(cells.length);
  for (let first = 0; first < cells.length; first += spend.length)
    out.set(transpose(cells.subarray(first, first + spend.length), periods, weights.length), first);
  return out;
}
