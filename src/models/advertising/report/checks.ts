// Reasons to doubt the answer that no amount of sampling would remove.
import { counted, listed } from '../../../common/words';
import { LeastSquares } from '../../../numerics/least-squares';
import { dot } from '../../../numerics/matrix';
import { correlation, quantile, sum } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import { type Part, verdict } from '../../../report/parts';
import { CLEAR } from '../estimate/evidence';
import { exposureByRegion } from '../model/campaign';
import { pastCells } from '../model/mix/regional-fit';
import { names } from './wording';
import { mediaTotal, salesOver } from './contributions';
import type { Results } from './results';

function identification({ campaign: { themes }, evidence }: Results): Part[] {
  const having = (wanted: string): typeof themes => themes.filter((_, i) => evidence.verdicts[i] === wanted);
  const [blind, unclear] = [having('only the prior'), having('no clear effect')];
  const twins = evidence.twins.map(([i, j]) => `${themes[i].label} from ${themes[j].label}`);
  const parts: Part[] = [];
  const caution = (code: string, title: string, text: string): number =>
    parts.push(verdict(code, { verdict: 'caution', title, text }));
  if (blind.length > 0) {
    const text = `The data show no clear effect of ${names(blind)}, and could not have shown one of a plausible size. Those figures are the prior’s. Give what you know as roi in a theme block, or run an experiment.`;
    caution('only-prior', 'Some effects are only their prior', text);
  }
  if (unclear.length > 0)
    caution(
      'no-clear-effect',
      'Some themes show no clear effect',
      `The data cannot rule out that ${names(unclear)} did nothing. Read the upper end of the interval as a limit.`,
    );
  if (twins.length > 0)
    caution(
      'themes-not-separable',
      'Some themes cannot be told apart',
      `The data cannot tell ${listed(twins, { most: 12 })}, so the split between them is mostly the prior’s. Add them together, or air them at different times.`,
    );
  return parts.length > 0
    ? parts
    : [
        {
          checks: [
            {
              verdict: 'good',
              title: 'Every theme’s effect is clear',
              text: `The data alone put each more than ${CLEAR} standard errors from zero.`,
            },
          ],
        },
      ];
}

/** A theme that airs in one part of the data only is hard to tell from whatever else marks that part. */
function confinedInTime({ campaign }: Results): Part {
  const { themes, periods, labels, counted: rows } = campaign;
  const confined = themes.flatMap(({ label, exposure }) => {
    const airs = (_: number, t: number): boolean => rows[t] === 1 && exposure[t] > 0;
    const [first, last] = [rows.findIndex(airs), rows.findLastIndex(airs)];
    const when = first === last ? `in ${labels[first]}` : `from ${labels[first]} to ${labels[last]}`;
    return last - first < periods / 2 ? [`${label} airs only ${when}`] : [];
  });
  if (confined.length === 0) return {};
  const text = `${listed(confined, { most: Infinity })}. Anything else that changed just then may be taken for its effect, and a budget assumes that it would do as well at other times.`;
  return verdict('confined-in-time', { verdict: 'caution', title: 'A theme is tied to one stretch of time', text });
}

/** A contribution compares with no spend, which the data must come near if they are to speak of it. */
function alwaysOn({ campaign }: Results): Part {
  const steady = campaign.themes.filter(
    (theme, i) =>
      quantile(pastCells(campaign, exposureByRegion(theme)), 0.05) > theme.typical / 5 &&
      !campaign.experiments.some((one) => one.theme === i && (one.tested === 1 || one.withheld)),
  );
  if (steady.length === 0) return {};
  const text = `Spend on ${names(steady)} is seldom or never near zero, so what would be lost without it rests on the shape of the curve. The marginal return is firmer. A break or an experiment would settle it.`;
  return verdict('always-on', { verdict: 'caution', title: 'Some contributions are extrapolated', text });
}

function plausibility(results: Results): Part[] {
  const { campaign, paths } = results;
  const share = mediaTotal(results).estimate / salesOver(results, 0);
  const [controls, baseline] = paths.slice(-2);
  // With no intercept the baseline is meant to be zero, and goodwill's shocks take it to either side.
  const floor = -(campaign.baseline.intercept ? 0.01 : 0.15) * campaign.scale;
  const below = baseline.filter((value, t) => campaign.counted[t] === 1 && value + controls[t] < floor).length;
  const parts: Part[] = [];
  if (below > 0) {
    const text = `Without advertising, ${campaign.salesLabel} would be below zero in ${counted(below, campaign.unit)}, so advertising is given too much. Add the controls that are missing, or narrow share in a prior block.`;
    parts.push(
      verdict('negative-baseline', {
        verdict: below > 0.1 * campaign.periods ? 'bad' : 'caution',
        title: 'The baseline is negative',
        text,
      }),
    );
  }
  if (share > Math.max(0.5, campaign.share.byReturn ? 0 : campaign.share.to)) {
    const text = `It is given ${formatPercent(share)} of ${campaign.salesLabel}, which is rare for an established brand. It may be taking credit for seasons or growth: add controls for those. If you expect so much, say so with share in a prior block.`;
    parts.push(
      verdict('implausible-share', { verdict: 'caution', title: 'Advertising’s share is implausibly high', text }),
    );
  }
  return parts;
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

function followsDemand({ campaign, model: { guards }, paths }: Results): Part {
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
  if (suspects.length === 0) return {};
  const text = `Spend on ${names(suspects)} is high when demand is high anyway, or in the ${unit} after. ${widened.length > 0 ? `The interval is widened for ${names(widened)}, to allow for such demand as the controls miss.` : 'Any such demand that the controls miss is credited to advertising.'} An experiment would settle it.`;
  return verdict('spend-follows-demand', { verdict: 'caution', title: 'Spend seems to follow demand', text });
}

function nationDisagrees({ campaign: { themes }, model: { guards, standIns } }: Results): Part {
  const overruled = standIns.filter(({ theme }) => guards[theme] === 'regions').map(({ theme }) => themes[theme]);
  if (overruled.length === 0) return {};
  const text = `National sales rise with ${names(overruled)} far more than regions that get more of it outsell the others. The difference is taken for demand that the spend follows. That is right only if the file says truly where it aired.`;
  return verdict('regions-overrule', { verdict: 'caution', title: 'The regions show less than the nation does', text });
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

export function checksOf(results: Results): Part[] {
  return [
    ...identification(results),
    confinedInTime(results),
    alwaysOn(results),
    ...plausibility(results),
    followsDemand(results),
    nationDisagrees(results),
    instrumentStrength(results),
  ];
}
