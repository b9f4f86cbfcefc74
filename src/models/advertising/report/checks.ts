// Reasons to doubt the answer that no amount of sampling would remove.
import { counted, listed } from '../../../common/words';
import { LeastSquares } from '../../../numerics/least-squares';
import { dot } from '../../../numerics/matrix';
import { correlation, quantile, sum } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import { type Part, verdict } from '../../../report/parts';
import { CLEAR } from '../estimate/evidence';
import { exposureByRegion, type Theme } from '../model/campaign';
import { pastCells } from '../model/mix/regional-fit';
import { mediaTotal, salesOver } from './contributions';
import { decidingBlindSpots } from './headline';
import type { Results } from './results';
import { doubtOf, names } from './wording';

/** From 1 up: a doubt weighs more, the more of what advertising brought it is about. */
function weightOf({ campaign: { themes }, paths }: Results, some: readonly Theme[], most: number): number {
  const brought = themes.map((_, i) => Math.abs(sum(paths[i])));
  return 1 + ((most - 1) * sum(brought.filter((_, i) => some.includes(themes[i])))) / (sum(brought) || 1);
}

const isTested = ({ campaign }: Results, theme: Theme): boolean =>
  campaign.experiments.some((one) => campaign.themes[one.theme] === theme);

function identification(results: Results): Part {
  const { campaign, evidence, words } = results;
  const [{ themes }, { noun }] = [campaign, words];
  const having = (wanted: string): Theme[] => themes.filter((_, i) => evidence.verdicts[i] === wanted);
  const [blind, unclear] = [having('only the prior'), having('no clear effect')];
  const twins = evidence.twins.map(([i, j]) => `${themes[i].label} from ${themes[j].label}`);
  const advice = blind.every(({ roi }) => roi) ? '' : ` Give what you know as roi in a ${noun} block, or run a test.`;
  const doubtful = [...blind, ...unclear, ...evidence.twins.flat().map((i) => themes[i])];
  const doubt = doubtOf('caution', weightOf(results, doubtful, 6), [
    blind.length > 0 && {
      code: 'only-prior',
      title: 'Some effects are only their prior',
      text: `The data could not have shown a plausible effect of ${names(blind)}, so those figures are the prior’s.${advice}`,
    },
    unclear.length > 0 && {
      code: 'no-clear-effect',
      title: `Some ${noun}s show no clear effect`,
      text: `The data cannot rule out that ${names(unclear)} did nothing: read the upper end of the interval as a limit.`,
    },
    twins.length > 0 && {
      code: 'themes-not-separable',
      title: `Some ${noun}s cannot be told apart`,
      text: `The data cannot tell ${listed(twins, { most: 12 })}, so the split between them is mostly the prior’s. Add them together, or air them at different times.`,
    },
  ]);
  const text = `The data alone put each more than ${CLEAR} standard errors from zero.`;
  if (!doubt.checks) return { checks: [{ verdict: 'good', title: `Every ${noun}’s effect is clear`, text }] };
  if (decidingBlindSpots(results).length === 0) return doubt;
  return {
    ...doubt,
    checks: [{ ...doubt.checks[0], verdict: 'bad', title: 'Too little is clear for an overall return' }],
  };
}

/** A theme that airs in one part of the data only is hard to tell from whatever else marks that part. */
function confinedInTime(results: Results): Part {
  const { themes, periods, labels, counted: rows } = results.campaign;
  const confined = themes.flatMap((theme) => {
    const airs = (_: number, t: number): boolean => rows[t] === 1 && theme.exposure[t] > 0;
    const [first, last] = [rows.findIndex(airs), rows.findLastIndex(airs)];
    const when = first === last ? `in ${labels[first]}` : `from ${labels[first]} to ${labels[last]}`;
    return last - first < periods / 2 ? [{ theme, label: `${theme.label} airs only ${when}` }] : [];
  });
  if (confined.length === 0) return {};
  return verdict('confined-in-time', {
    verdict: 'caution',
    title: `A ${results.words.noun} is tied to one stretch of time`,
    text: `${names(confined)}. Anything else that changed just then may be taken for its effect, and a budget assumes that it would do as well at other times.`,
    weight: weightOf(
      results,
      confined.map(({ theme }) => theme),
      4,
    ),
  });
}

/** Those with a clear effect whose spend is seldom near zero. An unclear one's interval reaches zero anyway. */
const steadyOf = ({ campaign, evidence }: Results): Theme[] =>
  campaign.themes.filter(
    (theme, i) =>
      evidence.verdicts[i] === 'clear' &&
      quantile(pastCells(campaign, exposureByRegion(theme)), 0.05) > theme.typical / 5,
  );

/** A contribution compares with no spend, which the data must come near if they are to speak of it. */
function alwaysOn(results: Results): Part {
  const { themes, experiments } = results.campaign;
  const steady = steadyOf(results).filter(
    (theme) => !experiments.some((one) => themes[one.theme] === theme && (one.tested === 1 || one.withheld)),
  );
  if (steady.length === 0) return {};
  return verdict('always-on', {
    verdict: 'caution',
    title: 'Some contributions are extrapolated',
    text: `Spend on ${names(steady)} is seldom or never near zero, so what would be lost without it rests on the shape of the curve. The marginal return is firmer. Switching it off for a while would settle it.`,
    weight: weightOf(results, steady, 2),
  });
}

function plausibility(results: Results): Part {
  const { campaign, paths } = results;
  const { salesLabel } = campaign;
  // Where the data say little, the result gives no total to doubt.
  if (decidingBlindSpots(results).length > 0) return {};
  const share = mediaTotal(results).estimate / salesOver(results, 0);
  const [controls, baseline] = paths.slice(-2);
  // With no intercept the baseline is meant to be zero, and goodwill's shocks take it to either side.
  const floor = -(campaign.baseline.intercept ? 0.01 : 0.15) * campaign.scale;
  const below = baseline.filter((value, t) => campaign.counted[t] === 1 && value + controls[t] < floor).length;
  const most = Math.max(0.5, campaign.share.byReturn ? 0 : campaign.share.to);
  return doubtOf(share > most || below > 0.1 * campaign.periods ? 'bad' : 'caution', 4, [
    share > most && {
      code: 'implausible-share',
      title: 'Advertising’s share is implausibly high',
      text: `It is given ${formatPercent(share)} of ${salesLabel}, which is rare for an established brand. It may be taking credit for seasons or growth: add controls for those. If you expect so much, let share in a prior block reach that far.`,
    },
    below > 0 && {
      code: 'negative-baseline',
      title: 'The baseline is negative',
      text: `Without advertising, ${salesLabel} would be below zero in ${counted(below, campaign.unit)}, so advertising is given too much${share > most ? '' : ': add the controls that are missing'}.`,
    },
  ]);
}

/** The t statistic of last period's surprise in sales, in a regression of a theme's spend on its own past and a trend. */
function reaction(spend: Float64Array, surprises: Float64Array, usable: readonly number[]): number {
  const column = (value: (t: number) => number): Float64Array => Float64Array.from(usable, value);
  const fit = new LeastSquares([
    column(() => 1),
    column((t) => t),
    column((t) => spend[t - 1]),
    column((t) => spend[t - 2]),
    column((t) => surprises[t - 1]),
  ]);
  const target = column((t) => spend[t]);
  const { residuals } = fit.fit(target);
  return (
    dot(fit.basis[4], target) /
    Math.sqrt(dot(residuals, residuals) / (usable.length - fit.rank) + 1e-12 * dot(target, target))
  );
}

function followsDemand(results: Results): Part {
  const { campaign, model, paths } = results;
  const { guards, standIns, regional } = model;
  const { themes, sales, periods, counted: rows, unit } = campaign;
  const [controls, baseline] = paths.slice(-2);
  const demand = baseline.map((value, t) => value + controls[t]);
  const unadvertised = sales.map((value, t) => value - sum(paths.slice(0, -2).map((path) => path[t])));
  const usable = [...sales.keys()].filter((t) => t >= 2 && rows[t] + rows[t - 2] === 2 && !Number.isNaN(sales[t - 1]));
  const widened = themes.filter((_, i) => guards[i] === 'doubt');
  const suspects = themes.filter(({ spend }, i) => {
    if (guards[i]) return guards[i] === 'doubt';
    const together = correlation(spend.subarray(0, periods), demand);
    return (together > 0.5 && together * Math.sqrt(periods) > 3.5) || reaction(spend, unadvertised, usable) > 3.5;
  });
  const overruled = standIns.filter(({ theme }) => guards[theme] === 'regions').map(({ theme }) => themes[theme]);
  const followers = regional?.followers.map((i) => themes[i]) ?? [];
  const summed = campaign.addedUp ? steadyOf(results).filter((theme) => !isTested(results, theme)) : [];
  const allowance =
    widened.length > 0
      ? `The interval is widened for ${names(widened)}, to allow for such demand as the controls miss.`
      : 'Any such demand that the controls miss is credited to advertising.';
  // What regions measure is corrected already, and so matters less.
  return doubtOf('caution', weightOf(results, [...suspects, ...summed], 6), [
    summed.length > 0 && {
      code: 'regions-unused',
      title: 'Added up, the regions cannot tell spend from demand',
      text: `If spend on ${names(summed)} rises when national demand does, its return may be several times too high. Name the regions in the data block to settle it.`,
    },
    suspects.length > 0 && {
      code: 'spend-follows-demand',
      title: 'Spend seems to follow demand',
      text: `Spend on ${names(suspects)} is high when demand is high anyway, or in the ${unit} after. ${allowance} A test would settle it.`,
    },
    followers.length > 0 && {
      code: 'spend-follows-regions',
      title: 'Spend seems to follow each region’s demand',
      text: `A region’s sales go with its later spend on ${names(followers)} too, which no effect can explain. So the effect is measured by the quick changes in that spend, and a slow one would be missed.`,
    },
    overruled.length > 0 && {
      code: 'regions-overrule',
      title: 'The regions show less than the nation does',
      text: `National sales rise with ${names(overruled)} far more than regions that get more of it outsell the others. The difference is taken for demand that the spend follows. That is right only if the file says truly where it aired.`,
    },
  ]);
}

function instrumentStrength({ model: { fStatistic } }: Results): Part {
  if (fStatistic === undefined) return {};
  const text = `Their first-stage F statistic is ${formatNumber(fStatistic)}`;
  const check =
    fStatistic >= 10
      ? ({
          verdict: 'good',
          title: 'The instruments move the price',
          text: `${text}. That they do not move demand is an assumption.`,
        } as const)
      : ({
          verdict: 'bad',
          title: 'The instruments are weak',
          text: `${text}, under the usual 10, so do not rely on the effect of price. Find stronger ones.`,
        } as const);
  return { ...verdict('weak-instruments', check), summary: { instrumentF: fStatistic } };
}

export const checksOf = (results: Results): Part[] =>
  [identification, confinedInTime, alwaysOn, plausibility, followsDemand, instrumentStrength].map((check) =>
    check(results),
  );
