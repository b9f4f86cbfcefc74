// Tests of the fit: in sample, under another baseline, against experiments and against other models.
import { knownValues } from '../../../common/arrays';
import { listed } from '../../../common/words';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { Random } from '../../../numerics/random';
import { standardDeviation, sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatNumber, formatPercent } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Part, verdict } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import { fitViews } from '../../../fitting/fit-views';
import { drawNoise } from '../model/noise';
import { errorsOf, type ComparedModel } from '../estimate/compare';
import { reachingZero } from '../estimate/evidence';
import { names, said, shown } from './wording';
import { mediaTotal, over, salesOver, themeInterval } from './contributions';
import { holdoutsOf } from './holdouts';
import type { Results } from './results';

/** A change in the total by more than this share of it is another answer. */
const OVERTURNS = 1 / 3;

export function inSample({ campaign, model, counterfactuals, paths, seed }: Results): Part {
  const { sales, scale, salesLabel, labels } = campaign;
  const random = new Random(seed, 'advertising.fit');
  const noises = counterfactuals.map(({ past }) => drawNoise(model, past.parameters, random));
  const points = Array.from(sales, (actual, t) => ({
    ...intervalOf(counterfactuals.map(({ fitted }, k) => scale * (fitted[t] + noises[k][t]))),
    ...{ series: salesLabel, period: labels[t], actual, estimate: sum(paths.map((path) => path[t])) },
  }));
  const caption = 'The fit includes the baseline’s drift, which follows the data, so the holdout is the harder test.';
  const { table, figures } = fitViews(points, { series: 'Series', axis: salesLabel, caption });
  const { mad, rmse } = errorsOf(points.map(({ actual, estimate }) => actual - estimate));
  return {
    summary: { mad, rmse, rSquared: 1 - (rmse / standardDeviation(knownValues(sales))) ** 2 },
    tables: [table],
    sections: [{ title: 'Fit', items: figures }],
  };
}

function sensitivityOf(results: Results, others: readonly Interval[]): Part[] {
  const { themes } = results.campaign;
  const { noun, heading } = results.words;
  const own = [...themes.map((_, i) => themeInterval(results, i, ({ parts }) => parts[0][i])), mediaTotal(results)];
  const labels = [...themes, { name: 'all themes', label: `all ${noun}s together` }];
  const rows = labels.flatMap(({ name }, k) => [
    { theme: name, baseline: 'as specified', ...own[k] },
    { theme: name, baseline: 'flexible', ...(own[k].lower === 0 ? reachingZero(others[k]) : others[k]) },
  ]);
  const table = tableOf(
    { name: 'sensitivity', title: 'Contributions under another baseline' },
    { theme: heading, baseline: 'Baseline', ...intervalHeadings('Contribution') },
    rows,
  );
  const [before, after] = [own, others].map((list) => list[themes.length].estimate / salesOver(results, 0));
  const [from, to] = [before, after].map((share) => formatPercent(share));
  const text = `With a baseline that can wander from year to year, advertising’s share of sales ${from === to ? 'stays at' : `goes from ${from} to`} ${to}.`;
  const figure: Figure = {
    type: 'intervals',
    title: table.title,
    caption: text,
    table: table.name,
    label: 'theme',
    value: 'estimate',
    ...BOUNDS,
    series: 'baseline',
    reference: 0,
  };
  const shaky = labels.filter((_, k) => others[k].estimate < own[k].lower || others[k].estimate > own[k].upper);
  const overturned = shaky.includes(labels[themes.length]) && Math.abs(after / before - 1) > OVERTURNS;
  return [
    { summary: { shareUnderOtherBaseline: after }, tables: [table], sections: [{ title: 'Fit', items: [figure] }] },
    verdict(
      'baseline-matters',
      shaky.length > 0
        ? {
            verdict: overturned ? 'bad' : 'caution',
            weight: 4,
            title: 'The answer depends on the baseline',
            text: `${text} The contribution leaves its interval for ${names(shaky)}. Add controls for slow changes, such as distribution and price.`,
          }
        : { verdict: 'good', title: 'Another baseline gives much the same answer', text },
    ),
  ];
}

function experimentsOf(results: Results): Part[] {
  const { experiments, themes } = results.campaign;
  if (experiments.length === 0) return [];
  const rows = experiments.map(({ name, theme, lift, se }, k) => ({
    experiment: name,
    theme: themes[theme].name,
    lift,
    se,
    ...over(results, ({ lifts }) => lifts[k]),
  }));
  const table = tableOf(
    { name: 'experiments', title: 'Experiments against the fit' },
    {
      experiment: 'Experiment',
      theme: results.words.heading,
      lift: ['Measured lift', 'number'],
      se: ['Standard error', 'number'],
      ...intervalHeadings('The fit’s lift'),
    },
    rows,
  );
  const odd = rows
    .filter(({ lift, se, estimate }) => Math.abs(lift - estimate) > 2 * se)
    .map(({ experiment }) => experiment);
  const text = `The fit is over two standard errors from ${listed(odd)}. Check that the lift is for the same regions and periods; if so, trust the experiment, and look for a missing control.`;
  return [
    { tables: [table], sections: [{ title: 'Fit', items: [shown(table.name)] }] },
    verdict(
      'experiment-disagrees',
      odd.length > 0
        ? { verdict: 'caution', weight: 4, title: 'The data and an experiment disagree', text }
        : {
            verdict: 'good',
            title: 'The fit agrees with the experiments',
            text: 'Each measured lift is within two standard errors of the fit’s.',
          },
    ),
  ];
}

function comparisonOf(comparison: readonly ComparedModel[], unit: string): Part[] {
  const rows = comparison.map(({ model, structure, logMarginal, error, maxRhat, inSample: own, five, ten }, k) => ({
    ...{
      model: `Model ${model}`,
      rank: k + 1,
      forgetting: structure.dynamic ? 'dynamic' : 'constant',
      pooling: structure.pooling,
      interaction: structure.interaction,
    },
    ...{
      logMarginalLikelihood: logMarginal,
      logBayesFactor: logMarginal - comparison[0].logMarginal,
      mcse: error,
      maxRhat,
    },
    ...{ ...own, mad5: five.mad, rmse5: five.rmse, mad10: ten.mad, rmse10: ten.rmse },
    ...{
      rank5: 1 + comparison.filter((other) => other.five.rmse < five.rmse).length,
      rank10: 1 + comparison.filter((other) => other.ten.rmse < ten.rmse).length,
    },
  }));
  const table = tableOf(
    {
      name: 'comparison',
      title: 'The seven models of Bruce (2008)',
      caption:
        'All have a shared stock and wear-out. Forecast errors are over the next 5 or 10 periods, from origins in the last quarter of the data.',
    },
    {
      ...{
        model: 'Model',
        rank: ['Rank', 'integer'],
        forgetting: 'Forgetting',
        pooling: 'Pooling',
        interaction: 'Interaction',
      },
      ...{
        logMarginalLikelihood: ['Log marginal likelihood', 'number'],
        logBayesFactor: ['Log Bayes factor', 'number'],
        mcse: ['Monte Carlo error', 'number'],
      },
      ...{
        mad: ['MAD', 'number'],
        rmse: ['RMSE', 'number'],
        mad5: ['MAD, 5 ahead', 'number'],
        rmse5: ['RMSE, 5 ahead', 'number'],
        rank5: ['Rank, 5 ahead', 'integer'],
      },
      ...{
        mad10: ['MAD, 10 ahead', 'number'],
        rmse10: ['RMSE, 10 ahead', 'number'],
        rank10: ['Rank, 10 ahead', 'integer'],
        maxRhat: ['Largest R-hat', 'number'],
      },
    },
    rows,
  );
  const [best, ...rest] = rows;
  const close = rest.filter(({ logBayesFactor }) => logBayesFactor > -2).map(({ model }) => model);
  const lead =
    close.length > 0
      ? `, but the data hardly tell it from ${listed(close)}`
      : rest.length > 0
        ? `, by a log Bayes factor of ${formatNumber(-rest[0].logBayesFactor, 2)}`
        : '';
  const forecaster = (rank: 'rank5' | 'rank10'): string => rows.find((row) => row[rank] === 1)?.model ?? best.model;
  const text = `Of the paper’s models, ${best.model} (${best.forgetting} forgetting, ${best.pooling === 'none' ? 'no' : best.pooling} pooling, ${best.interaction ? 'with' : 'no'} interaction) is the most likely${lead}. ${forecaster('rank5')} forecasts best 5 ${unit}s ahead, and ${forecaster('rank10')} at 10.`;
  const figure: Figure = {
    type: 'bars',
    title: 'How far each model is behind the most likely',
    caption: 'A gap under 2 says little.',
    table: table.name,
    label: 'model',
    value: 'logBayesFactor',
  };
  const rough = rows.filter(({ maxRhat, mcse }) => !(maxRhat < 1.1 && mcse < 0.5)).map(({ model }) => model);
  const doubt = `The chains or the marginal likelihood did not settle for ${listed(rough)}. Fit those on their own before relying on their rank.`;
  return [
    {
      findings: [
        `Of Bruce’s seven models, ${best.model} is the most likely${close.length > 0 ? ', but not clearly' : ''}.`,
      ],
      tables: [table],
      sections: [{ title: 'Models', items: [said(text), figure, shown(table.name)] }],
    },
    rough.length > 0
      ? verdict('rough-comparison', { verdict: 'caution', weight: 0.5, title: 'The ranking is rough', text: doubt })
      : {},
  ];
}

export function testsOf(results: Results): Part[] {
  const { holdouts = [], otherBaseline, comparison, campaign } = results;
  return [
    ...(holdouts.length > 0 ? holdoutsOf(campaign, holdouts) : []),
    ...(otherBaseline ? sensitivityOf(results, otherBaseline) : []),
    ...experimentsOf(results),
    ...(comparison?.length ? comparisonOf(comparison, campaign.unit) : []),
  ];
}
