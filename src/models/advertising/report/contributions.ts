// What each theme brought: contributions, returns and response curves.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { recordsOf, type Table, tableOf } from '../../../report/table';
import { isMovable, type Theme, totalOver } from '../model/campaign';
import { CURVE, type Counterfactual } from '../estimate/counterfactuals';
import { reachingZero } from '../estimate/evidence';
import { shown } from './wording';
import type { Results } from './results';

const HEADINGS = {
  spend: ['Spend', 'number'],
  ...intervalHeadings('Contribution'),
  roi: ['Return on spend', 'number'],
  marginalRoi: ['Marginal return', 'number'],
  evidence: 'Evidence',
  roiLower: ['Return, lower 90%', 'number'],
  roiUpper: ['Return, upper 90%', 'number'],
  marginalRoiLower: ['Marginal, lower 90%', 'number'],
  marginalRoiUpper: ['Marginal, upper 90%', 'number'],
  share: ['Share of sales', 'percent'],
} as const;

export type Row = Record<Exclude<keyof typeof HEADINGS, 'evidence'>, number> & {
  theme: string;
  label: string;
  evidence: string;
};

const NO_RETURN: Interval = { estimate: NaN, lower: NaN, upper: NaN };

/** In the user's units. */
export const over = (
  { counterfactuals, campaign }: Results,
  value: (counterfactual: Counterfactual) => number,
): Interval => intervalOf(counterfactuals.map((counterfactual) => campaign.scale * value(counterfactual)));

/** What all themes bring, less those that are someone else's or, for a return, have no cost. */
const lostWithout =
  ({ campaign: { themes } }: Results, counts: (theme: Theme) => boolean) =>
  ({ parts }: Counterfactual): number =>
    sum(parts[0].slice(0, -2).filter((_, i) => i === themes.length || counts(themes[i])));

/** The sales that would be lost without any of our own advertising. */
export function mediaTotal(results: Results, counts = (theme: Theme): boolean => theme.ours): Interval {
  const found = over(results, lostWithout(results, counts));
  const { anyEffect, open } = results.evidence;
  const { themes } = results.campaign;
  if (themes.every((theme, i) => open[i] || !counts(theme))) return anyEffect ? found : reachingZero(found);
  // An unclear theme may have done nothing, so the total reaches down to that of the others.
  const { lower } = over(
    results,
    lostWithout(results, (theme) => counts(theme) && !open[themes.indexOf(theme)]),
  );
  return { ...found, lower: Math.min(found.lower, lower) };
}

/** What our themes with a cost brought for each 1 spent. NaN if there are none. */
export function overallReturn(results: Results): Interval {
  const spent = sum(results.campaign.themes.filter(isMovable).map((theme) => theme.spent)) || NaN;
  const { estimate, lower, upper } = mediaTotal(results, isMovable);
  return { estimate: estimate / spent, lower: lower / spent, upper: upper / spent };
}

/** Where sales are unknown, the fit stands in. */
export function salesOver({ campaign, paths }: Results, window: number): number {
  const sales = campaign.sales.map((value, t) => (Number.isNaN(value) ? sum(paths.map((path) => path[t])) : value));
  return totalOver(sales, campaign.counted, campaign.windows[window]);
}

/** Only the prior keeps an unclear effect above zero, so its interval is taken down to zero. */
export function themeInterval(
  results: Results,
  theme: number,
  value: (counterfactual: Counterfactual) => number,
): Interval {
  const found = over(results, value);
  return results.evidence.open[theme] ? reachingZero(found) : found;
}

export function rowsOf(results: Results, w: number): Row[] {
  const { campaign, evidence } = results;
  const sales = salesOver(results, w);
  return campaign.themes.map(({ name, label, spend: spends, paid }, i) => {
    const spend = paid ? totalOver(spends, campaign.counted, campaign.windows[w]) : NaN;
    const lost = themeInterval(results, i, ({ parts }) => parts[w][i]);
    const [roi, marginal] = (['returns', 'marginals'] as const).map((key) =>
      paid ? themeInterval(results, i, (counterfactual) => counterfactual[key][w][i] / spend) : NO_RETURN,
    );
    return {
      ...{ theme: name, label, spend, ...lost, share: lost.estimate / sales, evidence: evidence.verdicts[i] },
      ...{ roi: roi.estimate, roiLower: roi.lower, roiUpper: roi.upper },
      ...{ marginalRoi: marginal.estimate, marginalRoiLower: marginal.lower, marginalRoiUpper: marginal.upper },
    };
  });
}

function withLeftOut({ campaign }: Results, rows: readonly Row[]): Row[] {
  const missing = campaign.leftOut.map(({ name, label, spent, reason }): Row => {
    const lost = reason === 'never airs' ? 0 : NaN;
    return {
      ...{ theme: name, label, spend: spent, estimate: lost, lower: lost, upper: lost, share: lost, evidence: reason },
      ...{ roi: NaN, roiLower: NaN, roiUpper: NaN, marginalRoi: NaN, marginalRoiLower: NaN, marginalRoiUpper: NaN },
    };
  });
  return [...rows, ...missing].sort((a, b) => campaign.order.indexOf(a.theme) - campaign.order.indexOf(b.theme));
}

function curvesOf(results: Results): Part {
  const { themes, salesLabel } = results.campaign;
  const { noun, heading } = results.words;
  const rows = themes.flatMap(({ name, spent, paid }, i) =>
    CURVE.map((multiple, k) => {
      const found = themeInterval(results, i, ({ curves }) => curves[i][k]);
      return {
        theme: name,
        multiple,
        spend: paid ? multiple * spent : NaN,
        ...found,
        today: multiple === 1 ? found.estimate : null,
      };
    }),
  );
  const table = tableOf(
    { name: 'responseCurves', title: 'Response curves', bulky: true },
    {
      theme: heading,
      multiple: ['Multiple of actual spend', 'number'],
      spend: ['Spend over the data', 'number'],
      ...intervalHeadings('Contribution'),
      today: ['Actual spend', 'number'],
    },
    rows,
  );
  const costed = themes.every(({ paid }) => paid);
  const curve = { type: 'lines', table: table.name, x: costed ? 'spend' : 'multiple', axis: salesLabel } as const;
  const caption =
    'Spend is scaled in every period, so the pattern of airing stays the same. The point is actual spend; beyond it, some periods spend more than the data have seen.';
  const today = { y: 'today', style: 'points' } as const;
  const one: Figure = {
    ...curve,
    title: `What more or less spend on a ${noun} would have brought`,
    caption,
    pickers: themes.length > 1 ? [{ column: 'theme', label: heading }] : [],
    layers: [{ y: 'estimate', ...BOUNDS }, today],
  };
  const all: Figure = {
    ...curve,
    title: `All the ${noun}s’ curves`,
    caption: 'The next unit of spend does most where a curve is steepest.',
    series: 'theme',
    layers: [{ y: 'estimate' }, today],
  };
  return {
    tables: [table],
    sections: [{ title: 'Response curves', items: costed && themes.length > 1 ? [one, all] : [one] }],
  };
}

/** Where units were turned into revenue, it gives them too. */
function inUnits(table: Table, revenuePerUnit?: number): Table {
  if (!revenuePerUnit) return table;
  const rows = recordsOf(table).map(({ estimate, roi }) => ({
    units: Number(estimate ?? NaN) / revenuePerUnit,
    costPerUnit: roi ? revenuePerUnit / Number(roi) : NaN,
  }));
  const more = tableOf(table, { units: ['Units', 'number'], costPerUnit: ['Cost of each unit', 'number'] }, rows);
  return { ...table, columns: [...table.columns, ...more.columns] };
}

export const returnsTab = ({ campaign }: Results): string =>
  campaign.themes.some(isMovable) ? 'Returns' : 'Contributions';

export function contributionsOf(results: Results): Part[] {
  const { campaign } = results;
  const { noun, heading } = results.words;
  const byWindow = campaign.windows.map((_, w) => rowsOf(results, w));
  const total = mediaTotal(results);
  const [sales, { estimate: roi, lower: roiLower, upper: roiUpper }] = [salesOver(results, 0), overallReturn(results)];
  const caption = `A contribution is the ${campaign.salesLabel} that would be lost without the ${noun}. Where the data show no clear effect, the interval reaches down to 0.`;
  const contributions = tableOf(
    { name: 'contributions', title: 'Contributions and returns', caption },
    { theme: heading, ...HEADINGS },
    withLeftOut(results, byWindow[0]),
  );
  const windows = tableOf(
    {
      name: 'windows',
      title: 'Contributions and returns by window',
      caption:
        'A contribution is of the window’s sales, whenever the advertising ran. A return is of the window’s spend, whenever in the data the sales came.',
    },
    { window: 'Window', theme: heading, ...HEADINGS },
    byWindow.flatMap((rows, w) => rows.map((row) => ({ window: campaign.windows[w].name, ...row }))),
  );
  const picture = (title: string, value: string, lower: string, upper: string, about: string): Figure => ({
    ...{
      type: 'intervals',
      title,
      caption: about,
      table: windows.name,
      label: 'theme',
      value,
      lower,
      upper,
      reference: 0,
    },
    pickers: [{ column: 'window', label: 'Periods' }],
  });
  const returns = [
    picture(
      'Return on spend',
      'roi',
      'roiLower',
      'roiUpper',
      `The ${campaign.salesLabel} for ${results.words.each}, on average.`,
    ),
    picture(
      'Marginal return',
      'marginalRoi',
      'marginalRoiLower',
      'marginalRoiUpper',
      'What the next 1 spent would bring. Move money by this, not by the average.',
    ),
  ];
  const items = [
    picture(`What each ${noun} brought`, 'estimate', 'lower', 'upper', caption),
    ...(Number.isNaN(roi) ? [] : returns),
  ];
  const costed = !Number.isNaN(roi);
  // The full table is too wide for a terminal.
  const overview = tableOf(
    { name: 'overview', title: costed ? 'Return on spend' : items[0].title },
    {
      theme: heading,
      value: [costed ? 'Return' : 'Contribution', 'number'],
      from: ['Lower 90%', 'number'],
      to: ['Upper 90%', 'number'],
      evidence: 'Evidence',
    },
    byWindow[0].map((row) => {
      const [value, from, to] = costed ? [row.roi, row.roiLower, row.roiUpper] : [row.estimate, row.lower, row.upper];
      return { theme: row.theme, value, from, to, evidence: row.evidence };
    }),
  );
  const main: Figure = {
    ...{
      type: 'intervals',
      title: overview.title,
      caption: costed ? returns[0].caption : undefined,
      table: overview.name,
    },
    ...{ label: 'theme', value: 'value', lower: 'from', upper: 'to', reference: 0 },
  };
  const summary = {
    periods: sum(campaign.counted),
    themes: campaign.themes.length,
    contribution: total.estimate,
    share: total.estimate / sales,
    shareLower: total.lower / sales,
    shareUpper: total.upper / sales,
    ...{ roi, roiLower, roiUpper },
    ...(campaign.revenuePerUnit && { revenuePerUnit: campaign.revenuePerUnit }),
  };
  return [
    {
      summary,
      main,
      tables: [inUnits(contributions, campaign.revenuePerUnit), windows, overview],
      sections: [{ title: returnsTab(results), items: [...items, shown(contributions.name)] }],
    },
    curvesOf(results),
  ];
}
