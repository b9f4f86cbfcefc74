// What advertising brought or, where the data say little, that they do and what to test.
import { counted } from '../../../common/words';
import { sum } from '../../../numerics/statistics';
import { formatInterval, formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import { isMovable, sizesOf, type Theme } from '../model/campaign';
import { mediaTotal, overallReturn, returnsTab, type Row, rowsOf, salesOver } from './contributions';
import type { Results } from './results';
import { amount, fewNames, names, said } from './wording';

const returnOf = (row: Row): string =>
  formatInterval({ estimate: row.roi, lower: row.roiLower, upper: row.roiUpper }, amount);

/** Our themes with no clear effect, if the total rests so much on them that the data give none. */
export function decidingBlindSpots({ campaign, evidence, paths }: Results): Theme[] {
  const { themes } = campaign;
  const totalOf = (values: readonly number[], counts: (i: number) => boolean): number =>
    sum(values.filter((_, i) => themes[i].ours && counts(i)));
  const open = themes.filter(({ ours }, i) => ours && evidence.open[i]);
  if (!evidence.anyEffect) return open;
  const isClear = (i: number): boolean => evidence.verdicts[i] === 'clear';
  if (!themes.some(({ ours }, i) => ours && isClear(i))) return [];
  const isUnseen = (i: number): boolean => evidence.open[i] && evidence.verdicts[i] === 'only the prior';
  const [sizes, brought] = [sizesOf(campaign), themes.map((_, i) => sum(paths[i]))];
  if (totalOf(sizes, isUnseen) > totalOf(sizes, () => true) / 2)
    return open.filter((theme) => isUnseen(themes.indexOf(theme)));
  return totalOf(brought, (i) => evidence.open[i]) > 2 * totalOf(brought, isClear) ? open : [];
}

function wholeOf(results: Results): string {
  const { themes, unit, salesLabel, regions } = results.campaign;
  const [total, sales, roi] = [mediaTotal(results), salesOver(results, 0), overallReturn(results)];
  const unpaid = themes.filter(({ paid, ours }) => ours && !paid);
  const returned = Number.isNaN(roi.estimate)
    ? ''
    : unpaid.length > 0
      ? `. Leaving aside ${names(unpaid)}, with no cost, it returned ${formatInterval(roi, amount)} for ${results.words.each}`
      : `, or ${formatInterval(roi, amount)} for ${results.words.each}`;
  const span = `${counted(sum(results.campaign.counted), unit)}${regions ? ` in ${counted(regions.names.length, 'region')}` : ''}`;
  return `Over ${span}, advertising brought ${formatInterval(total, (value) => formatPercent(value / sales))} of ${salesLabel}: ${results.words.sold(total.estimate)} in all${returned}.`;
}

function leaderOf({ words }: Results, clear: readonly Row[], several: boolean): string {
  const paid = clear.filter(({ roi }) => !Number.isNaN(roi));
  const [best] =
    paid.length > 0 ? paid.sort((a, b) => b.roi - a.roi) : clear.toSorted((a, b) => b.estimate - a.estimate);
  const [verb, figure] =
    paid.length > 0
      ? ['returned', `${returnOf(best)} for ${words.each}`]
      : ['brought', formatInterval(best, words.sold)];
  if (clear.length > 1) return `Of the clear effects, ${best.label} ${verb} the most: ${figure}.`;
  return several
    ? `Only ${best.label} has a clear effect: it ${verb} ${figure}.`
    : `The effect of ${best.label} is clear: it ${verb} ${figure}.`;
}

/** The theme with the most sales in doubt. One with a cost comes first, since a test changes spend, and one that was tested last. */
function worthTesting({ campaign: { themes, experiments } }: Results, rows: readonly Row[]): Row | undefined {
  const doubt = (i: number): number => rows[i].upper - rows[i].lower;
  const rank = (i: number): number =>
    2 * Number(isMovable(themes[i])) - Number(experiments.some(({ theme }) => theme === i));
  const own = [...themes.keys()].filter((i) => themes[i].ours);
  return own
    .sort((a, b) => rank(b) - rank(a) || doubt(b) - doubt(a))
    .map((i) => rows[i])
    .at(0);
}

function adviceOn({ campaign, words }: Results, row: Row): Part {
  const text = `The most is in doubt for ${row.label}, which brought between ${words.sold(row.lower)} and ${words.sold(row.upper)} of ${campaign.salesLabel}. Switching it off in some regions would measure that. To design that test from a file of sales by region, run "demandlab new experiment FILE" or New Model. Afterwards, name its result here in an experiment block.`;
  return {
    summary: { worthTesting: row.theme },
    sections: [
      { title: 'What to test', items: [{ type: 'text', text, next: { kind: 'experiment', label: 'Design a test' } }] },
    ],
  };
}

function figuresOf(results: Results): HeadlineFigure[] {
  const [total, sales, roi] = [mediaTotal(results), salesOver(results, 0), overallReturn(results)];
  const share = { estimate: total.estimate / sales, lower: total.lower / sales, upper: total.upper / sales };
  return [
    Number.isNaN(roi.estimate)
      ? { label: 'Sales from advertising', ...total, format: results.campaign.salesAreMoney ? 'money' : 'number' }
      : { label: `Return for ${results.words.each}`, ...roi, format: 'number' },
    { label: 'Share of sales from advertising', ...share, format: 'percent' },
  ];
}

function littleSaid(results: Results, blind: readonly Theme[], clear: readonly Row[], test: Row): Part {
  const { campaign, words } = results;
  const most = mediaTotal(results).upper / salesOver(results, 0);
  const remedy = `a test of ${test.label} would settle the most`;
  const limit = `Advertising brought at most about ${formatPercent(most)} of ${campaign.salesLabel}, and even that limit leans on the prior.`;
  const several = campaign.themes.filter(({ ours }) => ours).length > 1;
  return {
    headline: [
      { label: `${words.heading}s with a clear effect`, estimate: clear.length, format: 'integer' },
      { label: 'Share of sales, at most', estimate: most, format: 'percent' },
    ],
    findings:
      clear.length > 0
        ? [
            `The data say little of ${fewNames(blind)}, on which the total mostly depends, so they give no overall return, and ${remedy}.`,
            leaderOf(results, clear, several),
          ]
        : [
            `The data say little: they show no clear effect of ${several ? `any ${words.noun}, nor of all together` : test.label}, so they give no return, and ${remedy}.`,
            limit,
          ],
    sections: [{ title: returnsTab(results), items: [said(limit)] }],
  };
}

function muchSaid(results: Results, clear: readonly Row[], unclear: readonly Row[]): Part {
  const { campaign, evidence, words } = results;
  const unproven = evidence.anyEffect
    ? `The data show an effect of the ${words.noun}s together, but no clear effect of any one of them, so the split leans on the prior.`
    : 'The data show no clear effect, so these figures are those that the spec gives as roi.';
  const sentences = [
    clear.length > 0 ? leaderOf(results, clear, clear.length + unclear.length > 1) : unproven,
    clear.length > 1 && unclear.length > 0 ? `The data show no clear effect of ${fewNames(unclear)}.` : '',
    campaign.themes.some(isMovable) ? '' : 'No costs are given, so there are no returns and no advice on budgets.',
  ];
  return {
    headline: figuresOf(results),
    findings: [sentences.filter(Boolean).join(' ')],
    sections: [{ title: returnsTab(results), items: [said(wholeOf(results))] }],
  };
}

export function headlineOf(results: Results): { opening: Part; advice: Part } {
  const { campaign, words } = results;
  const all = rowsOf(results, 0);
  const decisions = [
    ...all.map(({ label, evidence }) => ({
      subject: label,
      verdict: evidence === 'clear' ? 'clear effect' : evidence,
    })),
    ...campaign.leftOut.map(({ label, reason }) => ({ subject: label, verdict: reason })),
  ];
  const test = worthTesting(results, all);
  if (!test) {
    const format = campaign.salesAreMoney ? 'money' : 'number';
    const headline = all.map(({ label, estimate, lower, upper }): HeadlineFigure => {
      return { label: `Sales from ${label}`, estimate, lower, upper, format, signed: true };
    });
    const findings = all.map(
      (row) => `${row.label} changed ${campaign.salesLabel} by ${formatInterval(row, words.sold)}.`,
    );
    return { opening: { headline, decisions, findings }, advice: {} };
  }
  const ours = all.filter((_, i) => campaign.themes[i].ours);
  const [clear, unclear] = [true, false].map((wanted) => ours.filter((row) => (row.evidence === 'clear') === wanted));
  const blind = decidingBlindSpots(results);
  const opening = blind.length > 0 ? littleSaid(results, blind, clear, test) : muchSaid(results, clear, unclear);
  return { opening: { ...opening, decisions }, advice: adviceOn(results, test) };
}
