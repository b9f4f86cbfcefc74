// The first sentences: what advertising brought or, where the data say little, that they do and what to test.
import { counted } from '../../../common/words';
import { sum } from '../../../numerics/statistics';
import { formatInterval, formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import { isMovable, sizesOf, type Theme } from '../model/campaign';
import { mediaTotal, overallReturn, type Row, rowsOf, salesOver } from './contributions';
import type { Results } from './results';
import { amount, names } from './wording';

const returnOf = (row: Row): string =>
  formatInterval({ estimate: row.roi, lower: row.roiLower, upper: row.roiUpper }, amount);

function wholeOf(results: Results): string {
  const { themes, unit, salesLabel, regions } = results.campaign;
  const [total, sales, roi] = [mediaTotal(results), salesOver(results, 0), overallReturn(results)];
  const unpaid = themes.filter(({ paid, ours }) => ours && !paid);
  const returned = Number.isNaN(roi.estimate)
    ? '. No costs are given, so there are no returns and no advice on budgets'
    : unpaid.length > 0
      ? `. Leaving aside ${names(unpaid)}, with no cost, it returned ${formatInterval(roi, amount)} for each 1 spent`
      : `, or ${formatInterval(roi, amount)} for each 1 spent`;
  const span = `${counted(sum(results.campaign.counted), unit)}${regions ? ` in ${counted(regions.names.length, 'region')}` : ''}`;
  return `Over ${span}, advertising brought ${formatInterval(total, (value) => formatPercent(value / sales))} of ${salesLabel}: ${amount(total.estimate)} in all${returned}.`;
}

function leadersOf(clear: readonly Row[]): string {
  const [most] = clear.toSorted((a, b) => b.estimate - a.estimate);
  const best = clear
    .filter(({ roi }) => !Number.isNaN(roi))
    .sort((a, b) => b.roi - a.roi)
    .at(0);
  if (clear.length === 1)
    return `Only ${most.label} has a clear effect: it brought ${formatInterval(most, amount)}${best ? `, or ${returnOf(best)} for each 1 spent` : ''}.`;
  const opening = `Of the clear effects, ${most.label} brought the most, ${formatInterval(most, amount)}`;
  return best
    ? `${opening}, and ${best === most ? '' : `${best.label} `}returned the most for each 1 spent, ${returnOf(best)}.`
    : `${opening}.`;
}

/** The theme with the most sales in doubt. One with a cost comes first, since a test changes spend. */
function worthTesting({ campaign: { themes } }: Results, rows: readonly Row[]): Row | undefined {
  const doubt = (i: number): number => rows[i].upper - rows[i].lower;
  const own = [...themes.keys()].filter((i) => themes[i].ours);
  return own
    .sort((a, b) => Number(isMovable(themes[b])) - Number(isMovable(themes[a])) || doubt(b) - doubt(a))
    .map((i) => rows[i])
    .at(0);
}

function adviceOn({ campaign }: Results, row: Row): Part {
  const text = `The most is in doubt for ${row.label}, which brought between ${amount(row.lower)} and ${amount(row.upper)} of ${campaign.salesLabel}. Switching it off in some regions would measure that. To design that test from a file of sales by region, run "demandlab new experiment FILE" or New Model. Afterwards, name its result here in an experiment block.`;
  return {
    summary: { worthTesting: row.theme },
    sections: [
      { title: 'What to test', items: [{ type: 'text', text, next: { kind: 'experiment', label: 'Design a test' } }] },
    ],
  };
}

export function headlineOf(results: Results): Part[] {
  const { campaign, evidence } = results;
  const { themes } = campaign;
  const all = rowsOf(results, 0);
  const rows = all.filter((_, i) => themes[i].ours);
  const [clear, unclear] = [true, false].map((wanted) => rows.filter((row) => (row.evidence === 'clear') === wanted));
  const test = worthTesting(results, all);
  if (!test)
    return [
      { findings: all.map((row) => `${row.label} changed ${campaign.salesLabel} by ${formatInterval(row, amount)}.`) },
    ];

  const sizes = sizesOf(campaign).map((size, i) => (themes[i].ours ? size : 0));
  const open = themes.filter(({ ours }, i) => ours && evidence.open[i]);
  const among = (some: readonly Theme[], values: readonly number[]): number =>
    sum(some.map((theme) => values[themes.indexOf(theme)]));
  const unseen = open.filter((theme) => evidence.verdicts[themes.indexOf(theme)] === 'only the prior');
  const estimates = all.map(({ estimate }) => estimate);
  const blind =
    among(unseen, sizes) > sum(sizes) / 2
      ? unseen
      : among(open, estimates) > 2 * sum(clear.map((row) => row.estimate))
        ? open
        : [];
  const vouched = themes.every(({ ours }, i) => !ours || !evidence.open[i]);
  const remedy = `a test of ${test.label} would settle the most`;
  const most = `Advertising brought at most about ${formatPercent(mediaTotal(results).upper / salesOver(results, 0))} of ${campaign.salesLabel}, and even that limit leans on the prior.`;
  const findings =
    !evidence.anyEffect && !vouched
      ? [
          `The data say little: they show no clear effect of ${rows.length > 1 ? 'any theme, nor of all together' : test.label}, so they give no return, and ${remedy}.`,
          most,
        ]
      : blind.length > 0 && clear.length > 0
        ? [
            `The data say little of ${names(blind)}, on which the total mostly depends, so they give no overall return, and ${remedy}.`,
            leadersOf(clear),
          ]
        : [
            wholeOf(results),
            [
              clear.length > 0 && rows.length > 1 ? leadersOf(clear) : '',
              clear.length > 0 && unclear.length > 0 ? `The data show no clear effect of ${names(unclear)}.` : '',
              clear.length === 0 && evidence.anyEffect
                ? 'The data show an effect of the themes together, but no clear effect of any one of them, so the split leans on the prior.'
                : '',
              evidence.anyEffect
                ? ''
                : 'The data show no clear effect, so these figures are those that the spec gives as roi.',
            ]
              .filter(Boolean)
              .join(' '),
          ];
  return [{ findings: findings.filter(Boolean) }, adviceOn(results, test)];
}
