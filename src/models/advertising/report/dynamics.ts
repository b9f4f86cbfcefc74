// How advertising builds up and fades: half-lives, goodwill, quality, carry-over and pooling.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { type Table, tableOf } from '../../../report/table';
import { hasQuality } from '../model/campaign';
import type { Counterfactual } from '../estimate/counterfactuals';
import { names, shown } from './wording';
import { over } from './contributions';
import type { Results } from './results';

const section = (table: Table, ...items: Figure[]): Part => ({
  tables: [table],
  sections: [{ title: 'Carry-over', items }],
});

function overTime(
  { campaign, counterfactuals, words: { heading } }: Results,
  about: { name: string; title: string; caption: string; axis: string },
  themes: readonly string[],
  value: (counterfactual: Counterfactual, period: number, theme: number) => number,
): Part {
  const { name, title, caption, axis } = about;
  const rows = themes.flatMap((theme, i) =>
    campaign.labels.slice(0, campaign.periods).map((period, t) => ({
      period,
      theme,
      ...intervalOf(counterfactuals.map((counterfactual) => value(counterfactual, t, i))),
    })),
  );
  const table = tableOf(
    { name, title, bulky: true },
    { period: 'Period', theme: heading, ...intervalHeadings() },
    rows,
  );
  const pickers = themes.length > 1 ? [{ column: 'theme', label: heading }] : [];
  return section(table, {
    type: 'lines',
    title,
    caption,
    axis,
    table: name,
    pickers,
    x: 'period',
    layers: [{ y: 'estimate', ...BOUNDS }],
  });
}

function halfLivesOf(results: Results): Part {
  const { campaign, counterfactuals, evidence } = results;
  const { themes, structure, unit } = campaign;
  const { noun, heading } = results.words;
  const kept = (counterfactual: Counterfactual, i: number): number =>
    structure.dynamic
      ? mean(counterfactual.carryover)
      : counterfactual.past.parameters.carryover[structure.shared ? 0 : i];
  const halfLife = (carryover: number): number => Math.log(0.5) / Math.log(carryover);
  const rows = themes.map(({ name, spent, paid }, i) => {
    const { estimate, lower, upper } = intervalOf(counterfactuals.map((counterfactual) => kept(counterfactual, i)));
    const carried = over(results, ({ parts, immediate }) => (parts[0][i] - immediate[i]) / spent).estimate;
    return {
      theme: name,
      carryover: estimate,
      estimate: halfLife(estimate),
      lower: halfLife(lower),
      upper: halfLife(upper),
      carriedRoi: paid ? carried : NaN,
      delay:
        (structure.form?.longestDelay ?? 0) *
        mean(counterfactuals.map(({ past }) => (structure.form?.lag === 'delayed' ? past.parameters.delay[i] : 0))),
      evidence: evidence.verdicts[i],
    };
  });
  const unclear = themes.filter((_, i) => evidence.verdicts[i] !== 'clear');
  const table = tableOf(
    {
      name: 'halfLives',
      title: 'Half-lives',
      caption:
        'An effect arrives after its delay, and then fades. The later return is the part of the return on spend that comes after the period of the advertising.',
    },
    {
      theme: heading,
      carryover: [`Kept each ${unit}`, 'percent'],
      ...intervalHeadings(`Half-life in ${unit}s`),
      carriedRoi: ['Later return', 'number'],
      evidence: 'Evidence of an effect',
      delay: [`Delay in ${unit}s`, 'number'],
    },
    rows,
  );
  const figure: Figure = {
    type: 'intervals',
    title: `How long each ${noun}’s effect takes to halve`,
    caption:
      unclear.length > 0
        ? `The data show no clear effect of ${names(unclear)}, so the half-life there says little.`
        : undefined,
    table: table.name,
    label: 'theme',
    value: 'estimate',
    ...BOUNDS,
  };
  return {
    summary: structure.shared ? { carryover: rows[0].carryover, halfLife: rows[0].estimate } : {},
    tables: [table],
    sections: [{ title: 'Carry-over', items: [...(structure.shared ? [] : [figure]), shown(table.name)] }],
  };
}

function poolingOf({ campaign: { themes, unit }, counterfactuals, words: { noun } }: Results): Part {
  const matrices = counterfactuals.map(({ past }) => past.parameters.pooling);
  const effect = (to: number, from: number): Interval =>
    intervalOf(matrices.map((matrix) => matrix[to * themes.length + from]));
  const rows = themes
    .flatMap((from, j) =>
      themes.flatMap((to, i) => (i === j ? [] : [{ from: from.name, to: to.name, ...effect(i, j) }])),
    )
    .map((row) => ({ ...row, clear: row.lower > 0 || row.upper < 0 }));
  const table = tableOf(
    {
      name: 'pooling',
      title: 'Pooling effects',
      caption: `The change in one ${noun}’s quality in each ${unit} that another is on air at full quality.`,
    },
    { from: 'On air', to: 'Changes the quality of', ...intervalHeadings(), clear: 'Clear' },
    rows,
  );
  const anyClear = rows.some(({ clear }) => clear);
  const network: Figure = {
    ...{
      type: 'network',
      title: `Which ${noun}s refresh which`,
      table: table.name,
      nodes: themes.map(({ name }) => name),
    },
    caption: `An effect is clear where its 90% interval leaves out zero.${anyClear ? '' : ' None is, so any of these arrows may have the wrong sign.'}`,
    pickers: [{ column: 'clear', label: 'Clear', options: [true, false], initial: anyClear }],
    ...{
      from: 'from',
      to: 'to',
      value: 'estimate',
      ...BOUNDS,
      positive: 'Slows its wear-out',
      negative: 'Speeds its wear-out',
    },
    empty: 'No pooling effects of this kind.',
  };
  return { tables: [table], sections: [{ title: 'Pooling', items: [network, shown(table.name)] }] };
}

export function dynamicsOf(results: Results): Part[] {
  const { structure, themes, scale, salesLabel, unit, periods } = results.campaign;
  const goodwill = {
    name: 'goodwill',
    title: 'Goodwill',
    caption: `The stock that advertising has built, in the sales that it brings.${structure.shared ? ' It also holds the baseline’s drift, which can take it below zero.' : ''}`,
    axis: salesLabel,
  };
  const carryover = {
    name: 'carryover',
    title: 'Carry-over',
    caption: `The share of goodwill that each ${unit} keeps.`,
    axis: 'Share kept',
  };
  const quality = {
    name: 'quality',
    title: `Each ${results.words.noun}’s quality`,
    caption: 'What the same advertising does, against 1 at the start.',
    axis: 'Quality',
  };
  return [
    overTime(results, goodwill, ['all'], (counterfactual, t) => scale * counterfactual.goodwill[t]),
    structure.dynamic ? overTime(results, carryover, ['all'], (counterfactual, t) => counterfactual.carryover[t]) : {},
    hasQuality(structure)
      ? overTime(
          results,
          quality,
          themes.map(({ name }) => name),
          (counterfactual, t, i) => counterfactual.quality[i * periods + t],
        )
      : {},
    halfLivesOf(results),
    structure.pooling === 'none' ? {} : poolingOf(results),
  ];
}
