// Each region's contributions, decomposition and fit, and the plan by region.
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { tQuantile } from '../../../numerics/distributions';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import { reachingZero } from '../estimate/evidence';
import { regionalNoiseOf } from '../estimate/whitened';
import { isMovable, type Regions } from '../model/campaign';
import { smoothedDrift, studentWeights } from '../model/drift';
import type { RegionalFit } from '../model/mix/regional-fit';
import { errorSizes } from '../model/noise';
import type { Results } from './results';
import { shown } from './wording';

const SECTION = 'Regions';
const PICKER = { column: 'region', label: 'Region' };

function contributionsOf(
  { campaign, counterfactuals, evidence, words: { noun, heading } }: Results,
  regions: Regions,
): Part {
  const { themes, periods, horizon, scale, salesLabel } = campaign;
  const rows = regions.names.flatMap((region, g) =>
    themes.map(({ name, paid, byRegion }, i) => {
      const spend =
        paid && byRegion ? dot(rowOf(regions.counted, g, periods), rowOf(byRegion.spend, g, periods + horizon)) : NaN;
      const drawn = intervalOf(counterfactuals.map(({ regional }) => scale * regional[g * themes.length + i]));
      const found = evidence.open[i] ? reachingZero(drawn) : drawn;
      const [roi, roiLower, roiUpper] = [found.estimate, found.lower, found.upper].map(
        (value) => value / (spend || NaN),
      );
      return { region, theme: name, spend, ...found, roi, roiLower, roiUpper };
    }),
  );
  const caption = `A region’s figures lean on the other regions’ as far as its own data are weak. A national ${noun}’s cost is shared out by size.`;
  const table = tableOf(
    { name: 'regions', title: 'Contributions and returns by region', caption },
    {
      ...{ region: 'Region', theme: heading, spend: ['Spend', 'number'], ...intervalHeadings('Contribution') },
      ...{
        roi: ['Return on spend', 'number'],
        roiLower: ['Return, lower 90%', 'number'],
        roiUpper: ['Return, upper 90%', 'number'],
      },
    } as const,
    rows,
  );
  const paid = themes.filter((theme) => theme.paid);
  const figure: Figure = {
    ...{ type: 'intervals', table: table.name, label: 'region', reference: 0, caption },
    ...(paid.length > 0
      ? { title: 'Return on spend in each region', value: 'roi', lower: 'roiLower', upper: 'roiUpper' }
      : { title: `The ${salesLabel} that a ${noun} brought in each region`, value: 'estimate', ...BOUNDS }),
    pickers: [{ column: 'theme', label: heading, options: (paid.length > 0 ? paid : themes).map(({ name }) => name) }],
  };
  return {
    summary: { regions: regions.names.length },
    tables: [table],
    sections: [{ title: SECTION, items: [figure] }],
  };
}

/** At the parameters' means. A region's baseline is the nation's, its own level and controls, and its own drift. */
function pathsOf(
  { campaign, model, counterfactuals, paths, regionalPaths }: Results,
  regions: Regions,
  fit: RegionalFit,
): Part {
  const { themes, periods, labels, scale, salesLabel } = campaign;
  const names = [
    'regionalDriftShare',
    'regionalPersistence',
    'logNoise',
    'noiseWithSales',
    'noiseVariance',
    'regionalCoefficients',
    'degreesOfFreedom',
  ];
  const first = counterfactuals[0].past.parameters;
  const means = Object.fromEntries(
    names
      .filter((name) => name in first)
      .map((name) => [
        name,
        first[name].map((_, k) => mean(counterfactuals.map(({ past }) => past.parameters[name][k]))),
      ]),
  );
  const [{ sds, drift }, sizes] = [regionalNoiseOf(fit, means), errorSizes(model, means)];
  const degrees = 'degreesOfFreedom' in means ? means.degreesOfFreedom[0] : 1000;
  const national = paths[themes.length + 2].map(
    (value, t) => (value + paths[themes.length + 1][t]) / scale / model.coverage[t],
  );
  const baselineName = themes.some(({ name }) => name === 'baseline') ? '(baseline)' : 'baseline';
  const byRegion = regions.names.map((region, g) => {
    const [size, seen] = [scale * regions.sizes[g], rowOf(fit.seen, g, periods)];
    const losses = themes.map((_, i) => rowOf(regionalPaths, g * themes.length + i, periods));
    const baseline = national.slice();
    fit.terms.forEach(({ values }, k) => addScaled(baseline, means.regionalCoefficients[k], rowOf(values, g, periods)));
    const residuals = baseline.map(
      (value, t) => fit.sales[g * periods + t] - value - sum(losses.map((loss) => loss[t])) / size,
    );
    const level = dot(residuals, seen) / sum(seen) || 0;
    for (const unit of fit.patterns.map((pattern) => rowOf(pattern, g, periods))) {
      const slope = dot(residuals, unit);
      addScaled(baseline, slope, unit);
      addScaled(residuals, -slope, unit);
    }
    const even = residuals.map((value, t) => (value - level) / sds[g] / sizes[t]);
    const wander = smoothedDrift(even, studentWeights(even, seen, drift, degrees), drift);
    const reach = tQuantile(0.95, degrees) * size * Math.sqrt(sds[g] ** 2 + means.noiseVariance[0]);
    return [...seen.keys()]
      .filter((t) => regions.counted[g * periods + t] === 1)
      .map((t) => {
        const parts = [size * (baseline[t] + level + wander[t] * sds[g] * sizes[t]), ...losses.map((loss) => loss[t])];
        const [estimate, half] = [sum(parts), reach * sizes[t]];
        return {
          region,
          period: labels[t],
          actual: regions.sales[g * periods + t],
          estimate,
          lower: estimate - half,
          upper: estimate + half,
          parts,
        };
      });
  });
  const fitted = tableOf(
    { name: 'regionalFit', title: 'Each region’s fit', bulky: true },
    { region: 'Region', period: 'Period', actual: ['Actual', 'number'], ...intervalHeadings('Predicted') },
    byRegion.flat(),
  );
  const decomposition = tableOf(
    { name: 'regionalDecomposition', title: 'Each region’s sales by source over time', bulky: true },
    { region: 'Region', period: 'Period', part: 'Part', estimate: [salesLabel, 'number'] },
    byRegion.flatMap((rows) =>
      [baselineName, ...themes.map(({ name }) => name)].flatMap((part, k) =>
        rows.map(({ region, period, parts }) => ({ region, period, part, estimate: parts[k] })),
      ),
    ),
  );
  const shared = { type: 'lines', x: 'period', axis: salesLabel, pickers: [PICKER] } satisfies Partial<Figure>;
  const items: Figure[] = [
    {
      ...{
        ...shared,
        title: `Where a region’s ${salesLabel} came from`,
        caption: 'The baseline includes the controls.',
        table: decomposition.name,
      },
      ...{ series: 'part', stacked: true, layers: [{ y: 'estimate', style: 'area' }] },
    },
    {
      ...{
        ...shared,
        title: 'A region’s fit',
        caption: 'About nine in ten of the points should lie in the band.',
        table: fitted.name,
      },
      layers: [
        { y: 'estimate', ...BOUNDS },
        { y: 'actual', style: 'points' },
      ],
    },
  ];
  return { tables: [decomposition, fitted], sections: [{ title: SECTION, items: [...items, shown('regions')] }] };
}

export function regionalPlanOf({ campaign: { themes, regions }, plan, words: { noun, heading } }: Results): Part {
  const amounts = plan?.regional;
  if (!regions || !amounts) return {};
  const rows = regions.names.flatMap((region, g) =>
    themes.flatMap((theme, i) => {
      const [current, best] = [amounts.current, amounts.best].map((spend) => spend[g * themes.length + i]);
      return isMovable(theme) && !theme.byRegion?.national
        ? [{ region, theme: theme.name, current, best, change: current > 0 ? best / current - 1 : NaN }]
        : [];
    }),
  );
  if (rows.length === 0) return {};
  const caption = `Of the ${noun}s that are bought by region. In every region a ${noun} follows the plan’s national timing.`;
  const table = tableOf(
    { name: 'regionalPlan', title: 'The plan by region', caption },
    {
      region: 'Region',
      theme: heading,
      current: ['Current', 'number'],
      best: ['Best', 'number'],
      change: ['Change', 'percent'],
    },
    rows,
  );
  const figure: Figure = {
    type: 'heatmap',
    title: 'How the plan changes each region’s spend',
    caption,
    table: table.name,
    x: 'theme',
    y: 'region',
    value: 'change',
  };
  return { tables: [table], sections: [{ title: 'Plan', items: [figure, shown(table.name)] }] };
}

export function regionsOf(results: Results): Part[] {
  const { regions } = results.campaign;
  const { regional } = results.model;
  return regions && regional ? [contributionsOf(results, regions), pathsOf(results, regions, regional)] : [];
}
