// Sales split into baseline, controls and themes: over time, in total, and from one year to the next.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatInterval } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { type Table, tableOf } from '../../../report/table';
import { isSeparable, totalOver } from '../model/campaign';
import { shown } from './wording';
import { over, salesOver, themeInterval } from './contributions';
import type { Results } from './results';

interface Step extends Interval {
  readonly part: string;
  readonly total: boolean;
}

/** The parts that this model has, from the bottom of the stack up, with their places among an outcome's. */
function partsOf({ campaign: { themes, controls, structure } }: Results): { name: string; index: number }[] {
  const free = (name: string): string => (themes.some((theme) => theme.name === name) ? `(${name})` : name);
  return [
    { name: free('baseline'), index: themes.length + 2 },
    ...(controls.length > 0 ? [{ name: free('controls'), index: themes.length + 1 }] : []),
    ...themes.map(({ name }, index) => ({ name, index })),
    ...(isSeparable(structure) ? [] : [{ name: free('joint'), index: themes.length }]),
  ];
}

const exact = (part: string, estimate: number, total: boolean): Step => ({
  part,
  estimate,
  lower: NaN,
  upper: NaN,
  total,
});

function waterfall(
  name: string,
  title: string,
  caption: string,
  label: string,
  steps: readonly Step[],
): { table: Table; figure: Figure } {
  const table = tableOf({ name, title }, { part: 'Part', ...intervalHeadings(label), total: 'Total' }, steps);
  return {
    table,
    figure: {
      type: 'waterfall',
      title,
      caption,
      table: name,
      label: 'part',
      value: 'estimate',
      ...BOUNDS,
      total: 'total',
    },
  };
}

function changeOf(results: Results): Part {
  const { windows, comparable, salesLabel, themes } = results.campaign;
  const { sold } = results.words;
  if (!comparable) return {};
  const [now, before] = [salesOver(results, 1), salesOver(results, 2)];
  const steps = partsOf(results).map(({ name, index }) => ({
    part: name,
    ...themeInterval(results, index, ({ parts }) => parts[1][index] - parts[2][index]),
    total: false,
  }));
  const rest = exact('unexplained', now - before - sum(steps.map(({ estimate }) => estimate)), false);
  const media = over(
    results,
    ({ parts }) => sum(parts[1].slice(0, themes.length + 1)) - sum(parts[2].slice(0, themes.length + 1)),
  );
  const text = `In ${windows[1].name}, ${salesLabel} came to ${sold(now)}, which is ${sold(Math.abs(now - before))} ${now < before ? 'less' : 'more'} than in ${windows[2].name}. Advertising changed it by ${formatInterval(media, sold)}.`;
  // Drawn from the earlier total, the steps would be too small to see.
  const all = [...steps, rest, exact('change in all', now - before, true)];
  const { table, figure } = waterfall(
    'change',
    'Why the latest periods differ from the earlier ones',
    text,
    salesLabel,
    all,
  );
  return { tables: [table], sections: [{ title: 'Decomposition', items: [figure] }] };
}

function controlsOf({ campaign, model, counterfactuals }: Results): Part {
  const { controls, counted, scale, salesLabel, windows } = campaign;
  if (controls.length === 0) return {};
  // The controls are the first regressors.
  const rows = controls.map(({ name }, k) => {
    const part = model.regressors[k].values.map((value, t) => scale * value * model.coverage[t]);
    const times = (factor: number): Interval =>
      intervalOf(counterfactuals.map(({ past }) => factor * past.parameters.coefficients[k]));
    const size = Math.abs(times(1).estimate) * totalOver(part.map(Math.abs), counted, windows[0]);
    const total = totalOver(part, counted, windows[0]);
    const [effect, negligible] = [
      times(scale * model.regressors[k].perUnit),
      Math.abs(total) < 1e-4 * totalOver(part.map(Math.abs), counted, windows[0]),
    ];
    return {
      control: name,
      ...times(negligible ? 0 : total),
      swing: size,
      effect: effect.estimate,
      effectLower: effect.lower,
      effectUpper: effect.upper,
    };
  });
  const table = tableOf(
    {
      name: 'controlContributions',
      title: 'What each control brought',
      caption:
        'A control is measured from zero if it is often zero. Any other is measured from its mean, so it adds nothing in all: its swing is what it added or took away, period by period.',
    },
    {
      control: 'Control',
      ...intervalHeadings('Contribution'),
      swing: ['Swing', 'number'],
      effect: [`${salesLabel} a period, for 1 more`, 'number'],
      effectLower: ['Effect, lower 90%', 'number'],
      effectUpper: ['Effect, upper 90%', 'number'],
    },
    rows,
  );
  return { tables: [table], sections: [{ title: 'Decomposition', items: [shown(table.name)] }] };
}

export function decompositionOf(results: Results): Part[] {
  const { campaign, paths } = results;
  const { salesLabel, labels, periods, structure } = campaign;
  const parts = partsOf(results);
  const overTime = tableOf(
    { name: 'decomposition', title: 'Sales by source over time', bulky: true },
    { period: 'Period', part: 'Part', estimate: [salesLabel, 'number'] },
    parts.flatMap(({ name, index }) =>
      labels.slice(0, periods).map((period, t) => ({ period, part: name, estimate: paths[index][t] })),
    ),
  );
  const joint = isSeparable(structure)
    ? ''
    : ` The joint part is what ${results.words.noun}s do to each other, beyond the loss of each alone.`;
  const caption = `The parts add up to the fit. The baseline includes trend, seasons, drift and advertising from before the data.${joint}`;
  const stacked: Figure = {
    ...{
      type: 'lines',
      title: `Where ${salesLabel} came from`,
      caption,
      table: overTime.name,
      x: 'period',
      axis: salesLabel,
    },
    ...{ series: 'part', stacked: true, layers: [{ y: 'estimate', style: 'area' }] },
  };
  const steps = parts.map(({ name, index }) => ({
    part: name,
    ...themeInterval(results, index, (counterfactual) => counterfactual.parts[0][index]),
    total: false,
  }));
  const fit = exact('fit', sum(steps.map(({ estimate }) => estimate)), true);
  const { table, figure } = waterfall('sources', `Where ${salesLabel} came from, in all`, caption, salesLabel, [
    ...steps,
    fit,
  ]);
  return [
    { tables: [table, overTime], sections: [{ title: 'Decomposition', items: [stacked, figure] }] },
    changeOf(results),
    controlsOf(results),
  ];
}
