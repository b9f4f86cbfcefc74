// The shapes that the default model learnt: each theme's curve and lag, the worth of frequency, and drift in effectiveness.
import { constant, multiply, series, Tape, type Tensor, variable } from '../../../autodiff';
import type { Lookup } from '../../../components/parameters';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { dot } from '../../../numerics/matrix';
import { quantile } from '../../../numerics/statistics';
import type { FigureOf } from '../../../report/figures';
import { formatInterval, formatNumber } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf } from '../../../report/naming';
import type { Part } from '../../../report/parts';
import { type Table, tableOf } from '../../../report/table';
import { reachingZero } from '../estimate/evidence';
import { exposureByRegion, type Form, totalOver } from '../model/campaign';
import { typicalFrequency } from '../model/mix/panel';
import { pastCells } from '../model/mix/regional-fit';
import { effectivenessOf, frequencyEffect, lagged } from '../model/mix/response';
import { curveOf } from '../model/response';
import type { Results } from './results';
import { said, shown } from './wording';

const POINTS = 31;
const STEPS = [...Array(POINTS).keys()].map((k) => k / (POINTS - 1));

/** The value of a formula in each draw. A theme's amplitude is its mean over the regions. */
function inEachDraw({ counterfactuals, campaign }: Results, formula: (parameter: Lookup) => Tensor): Float64Array[] {
  const { themes, regions } = campaign;
  const inputs = new Map<string, Tensor>();
  const valuesOf = (name: string, k: number): readonly number[] => {
    const values = counterfactuals[k].past.parameters[name];
    if (name !== 'amplitude' || !regions) return values;
    return themes.map((_, i) =>
      dot(
        regions.sizes,
        regions.sizes.map((_, g) => values[g * themes.length + i]),
      ),
    );
  };
  const result = formula((name) => {
    const tensor = inputs.get(name) ?? variable({ columns: valuesOf(name, 0).length });
    inputs.set(name, tensor);
    return tensor;
  });
  const tape = new Tape([result]);
  return counterfactuals.map((_, k) => {
    for (const [name, { value }] of inputs) value.set(valuesOf(name, k));
    tape.forward();
    return result.value.slice();
  });
}

const intervalAt = (draws: readonly Float64Array[], cell: number): Interval =>
  intervalOf(draws.map((draw) => draw[cell]));

/** Where there is one theme and so no picker, the title names it. */
function pictured(
  { naming }: Results,
  section: string,
  table: Table,
  figure: Pick<FigureOf<'lines'>, 'title' | 'caption' | 'x' | 'axis' | 'marks'>,
  more: FigureOf<'lines'>['layers'] = [],
): Part {
  const themes = [...new Set(table.columns[0].values as readonly string[])];
  const title = themes.length > 1 ? figure.title : `${figure.title}: ${labelOf(naming, themes[0])}`;
  const pickers = themes.length > 1 ? [{ column: 'theme', label: table.columns[0].label }] : [];
  const layers = [{ y: 'estimate', ...BOUNDS } as const, ...more];
  return {
    tables: [table],
    sections: [{ title: section, items: [{ type: 'lines', table: table.name, pickers, layers, ...figure, title }] }],
  };
}

function curvesOf(results: Results): Part {
  const { campaign, evidence } = results;
  const { themes, scale, salesLabel, unit, counted, windows } = campaign;
  const ranges = themes.map((theme) => {
    const aired = pastCells(campaign, exposureByRegion(theme)).filter((one) => one > 0);
    return [0.02, 0.98].map((end) => quantile(aired, end) / theme.typical);
  });
  const grid = ranges.flatMap(([, most]) => STEPS.map((step) => 1.5 * most * step));
  const draws = inEachDraw(results, (parameter) =>
    multiply(
      curveOf(campaign.structure).apply(constant(grid, { columns: themes.length, periods: POINTS }), parameter),
      parameter('amplitude'),
      scale,
    ),
  );
  const rows = grid.map((level, cell) => {
    const i = Math.floor(cell / POINTS);
    const { name, typical, paid, spent, exposure } = themes[i];
    const found = evidence.open[i] ? reachingZero(intervalAt(draws, cell)) : intervalAt(draws, cell);
    const seen = level >= ranges[i][0] - 0.025 * ranges[i][1] && level <= 1.001 * ranges[i][1];
    const price = paid ? spent / totalOver(exposure, counted, windows[0]) : 1;
    return { theme: name, amount: level * typical * price, ...found, seen: seen ? found.estimate : null };
  });
  const amount = `${themes.every(({ paid }) => paid) ? 'Spend' : 'Spend, or exposure with no cost,'} each ${unit}`;
  const table = tableOf(
    { name: 'saturation', title: 'Saturation curves', bulky: true },
    {
      theme: results.words.heading,
      amount: [amount, 'number'],
      ...intervalHeadings('Effect'),
      seen: ['Where the data are', 'number'],
    },
    rows,
  );
  const caption = `The points mark the range that the ${results.words.noun} has aired at. Elsewhere the curve is mostly assumed.`;
  return pictured(
    results,
    'Response curves',
    table,
    { title: `What steady spend brings each ${unit}`, caption, x: 'amount', axis: salesLabel },
    [{ y: 'seen', style: 'points' }],
  );
}

function lagsOf(results: Results, { longestDelay }: Form): Part {
  const { campaign, model } = results;
  const length = 2 * longestDelay + 4;
  const impulse = series(new Float64Array(length).fill(1, 0, 1));
  const draws = inEachDraw(results, (parameter) => lagged({ ...model, parameter }, impulse, 0));
  const rows = campaign.themes.flatMap(({ name }, i) =>
    Array.from({ length }, (_, lag) => ({ theme: name, lag, ...intervalAt(draws, i * length + lag) })),
  );
  const table = tableOf(
    { name: 'lags', title: 'When each effect comes', bulky: true },
    {
      theme: results.words.heading,
      lag: [`${campaign.unit[0].toUpperCase()}${campaign.unit.slice(1)}s after`, 'integer'],
      ...intervalHeadings('Share of the effect', 'percent'),
    },
    rows,
  );
  const caption = `How one ${campaign.unit}’s advertising is spread over those that follow.`;
  return pictured(results, 'Carry-over', table, {
    title: `When a ${results.words.noun}’s effect comes`,
    caption,
    x: 'lag',
    axis: 'Share of the effect',
  });
}

function frequenciesOf(results: Results, { withFrequency }: Form): Part[] {
  const { campaign, evidence } = results;
  if (withFrequency.length === 0) return [];
  const own = withFrequency.map((i) => {
    const { name, label, frequency = new Float64Array() } = campaign.themes[i];
    const [least, most] = [0.02, 0.98].map((end) =>
      quantile(
        pastCells(campaign, frequency).filter((one) => one > 0),
        end,
      ),
    );
    return {
      name,
      label,
      clear: evidence.verdicts[i] === 'clear',
      typical: typicalFrequency(frequency),
      grid: STEPS.map((step) => least + step * (most - least)),
    };
  });
  const levels = constant(
    own.flatMap(({ grid, typical }) => grid.map((one) => one / typical)),
    { columns: own.length, periods: POINTS },
  );
  const draws = inEachDraw(results, (parameter) => frequencyEffect(levels, parameter));
  const rows = own.map(({ name, grid }, k) =>
    grid.map((frequency, step) => ({ theme: name, frequency, ...intervalAt(draws, k * POINTS + step) })),
  );
  const topOf = (values: ArrayLike<number>): number => Array.from(values).indexOf(Math.max(...Array.from(values)));
  const bests = own.map(({ name, grid, typical }, k) => {
    const { lower, upper } = intervalOf(draws.map((draw) => grid[topOf(draw.subarray(k * POINTS, (k + 1) * POINTS))]));
    const half = (grid[1] - grid[0]) / 2;
    const top = rows[k][topOf(rows[k].map(({ estimate }) => estimate))];
    return {
      theme: name,
      current: typical,
      estimate: top.frequency,
      // The best lies anywhere within half a step of the grid's.
      lower: Math.max(grid[0], lower - half),
      upper: Math.min(grid[POINTS - 1], upper + half),
      gain: top.estimate - 1,
      gainLower: top.lower - 1,
      gainUpper: top.upper - 1,
    };
  });
  const curves = tableOf(
    { name: 'frequencyCurves', title: 'The worth of an exposure, by frequency', bulky: true },
    { theme: results.words.heading, frequency: ['Frequency', 'number'], ...intervalHeadings('Worth') },
    rows.flat(),
  );
  const best = tableOf(
    {
      name: 'frequencies',
      title: 'The best frequency',
      caption: 'Among those that the data have seen, at the same cost for each exposure.',
    },
    {
      ...{ theme: results.words.heading, current: ['Usual', 'number'], ...intervalHeadings('Best') },
      ...{
        gain: ['Gain in an exposure’s worth', 'percent'],
        gainLower: ['Gain, lower 90%', 'percent'],
        gainUpper: ['Gain, upper 90%', 'percent'],
      },
    } as const,
    bests,
  );
  const isBetter = own.map(({ clear }, k) => clear && bests[k].gainLower > 0);
  const texts = own.map(({ label, typical }, k) =>
    isBetter[k]
      ? `For ${label}, the best frequency is ${formatInterval(bests[k], (value) => formatNumber(value, 2))}, against the usual ${formatNumber(typical, 2)}.`
      : `For ${label}, the data show no frequency to be clearly better than the usual ${formatNumber(typical, 2)}.`,
  );
  const figure = {
    title: 'What an exposure is worth at each frequency',
    caption: 'At the same cost for each exposure, the best frequency is where the curve is highest.',
    x: 'frequency',
    axis: 'Worth',
    marks: [{ axis: 'y' as const, at: 1, label: 'At the usual frequency' }],
  };
  return [
    {
      findings: texts.filter((_, k) => isBetter[k]),
      decisions: bests.map(({ estimate, current }, k) => ({
        subject: `Frequency of ${own[k].label}`,
        verdict: !isBetter[k] ? 'keep' : estimate > current ? 'raise' : 'lower',
      })),
      sections: [{ title: 'Frequency', items: texts.map(said) }],
    },
    pictured(results, 'Frequency', curves, figure),
    { tables: [best], sections: [{ title: 'Frequency', items: [shown(best.name)] }] },
  ];
}

function driftOf(results: Results, { drifting }: Form): Part {
  const { campaign, model } = results;
  const { periods, labels, themes } = campaign;
  if (drifting.length === 0 || !model.schedule.panel) return {};
  const { time } = model.schedule.panel;
  const draws = inEachDraw(results, (parameter) => effectivenessOf(parameter, time));
  const rows = drifting.flatMap((i) =>
    labels
      .slice(0, periods)
      .map((period, t) => ({ theme: themes[i].name, period, ...intervalAt(draws, i * periods + t) })),
  );
  const table = tableOf(
    { name: 'effectiveness', title: 'Effectiveness over time', bulky: true },
    { theme: results.words.heading, period: 'Period', ...intervalHeadings('Effectiveness') },
    rows,
  );
  const caption = 'What the same advertising does, against 1 for the usual. A plan takes the latest.';
  return pictured(results, 'Drift', table, {
    title: `How a ${results.words.noun}’s effectiveness has drifted`,
    caption,
    x: 'period',
    axis: 'Effectiveness',
    marks: [{ axis: 'y', at: 1, label: 'The usual' }],
  });
}

export function shapesOf(results: Results): Part[] {
  const { form } = results.campaign.structure;
  return form
    ? [curvesOf(results), lagsOf(results, form), ...frequenciesOf(results, form), driftOf(results, form)]
    : [];
}
