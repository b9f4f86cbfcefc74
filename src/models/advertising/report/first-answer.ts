// What the regression that places the sampler says, for a reader who is waiting for the chains.
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import { labelOf, type Naming } from '../../../report/naming';
import { merged } from '../../../report/parts';
import type { HeadlineFigure, Report } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { CLEAR } from '../estimate/evidence';
import type { Model } from '../model/model';
import { fewNames, relabelled, wordsOf } from './wording';

const MOST_FIGURES = 3;

export function firstAnswerOf({ campaign, shares }: Model, naming: Naming): Report {
  const { noun, heading, each, sold } = wordsOf(campaign, naming);
  const sales = campaign.scale * sum(campaign.counted);
  const themes = campaign.themes.map((theme, i) => ({ ...relabelled(theme, naming), ...shares[i] }));
  const [seen, unseen] = [true, false].map((wanted) =>
    themes.filter(({ estimate, error }) => estimate > CLEAR * error === wanted),
  );
  const opening = 'A first, rough answer, with one curve and lag for all.';
  const count: HeadlineFigure = { label: `${heading}s that stand out`, estimate: seen.length, format: 'integer' };
  if (seen.length === 0)
    return merged([{ headline: [count], findings: [`${opening} No ${noun}’s effect stands out so far.`] }]);
  const rows = seen.map(({ name, estimate, paid, spent }) => ({
    theme: name,
    brought: estimate * sales,
    roi: paid ? (estimate * sales) / spent : NaN,
  }));
  const costed = seen.every(({ paid }) => paid);
  const table = tableOf(
    { name: 'firstAnswer', title: costed ? 'Rough returns on spend' : 'Rough contributions' },
    { theme: heading, brought: [labelOf(naming, campaign.salesLabel), 'number'], roi: ['Return on spend', 'number'] },
    rows,
  );
  const figures = rows.map(({ roi, brought }, k) => ({
    label: `${costed ? formatNumber(roi, 2) : sold(brought)} for ${seen[k].label}`,
  }));
  const findings = [
    `${opening} ${costed ? `The return for ${each}` : 'The contribution'} is about ${fewNames(figures)}.`,
    ...(unseen.length > 0 ? [`No effect of ${fewNames(unseen)} stands out so far.`] : []),
  ];
  const value = costed ? 'roi' : 'brought';
  const largest = rows
    .map((row, k) => ({ ...row, label: seen[k].label }))
    .sort((a, b) => b.brought - a.brought)
    .slice(0, MOST_FIGURES)
    .map(({ label, roi, brought }): HeadlineFigure => {
      if (costed) return { label: `Rough return of ${label}`, estimate: roi, format: 'number' };
      return {
        label: `Rough sales from ${label}`,
        estimate: brought,
        format: campaign.salesAreMoney ? 'money' : 'number',
      };
    });
  return merged([
    { headline: [...largest, count] },
    { findings, tables: [table], main: { type: 'bars', title: table.title, table: table.name, label: 'theme', value } },
  ]);
}
