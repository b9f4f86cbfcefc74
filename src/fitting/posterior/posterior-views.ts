// Pictures of a posterior: intervals, densities with the prior behind them, traces and ranks.
import { doubledRanks } from '../../inference/mcmc/diagnostics';
import { quantileOfSorted } from '../../numerics/statistics';
import type { Figure } from '../../report/figures';
import { BOUNDS, intervalHeadings } from '../../report/intervals';
import { type Table, tableOf } from '../../report/table';
import type { Diagnosed } from './quantity';

const MOST_PICTURED = 48;
const GRID = 60;
const TRACE_POINTS = 150;
const RANK_BINS = 12;

/** A normal kernel of Silverman's width, reflected at the extreme draws so that a bound keeps its height. */
function densityOf(draws: Float64Array): (value: number) => number {
  const sorted = draws.slice().sort();
  const between = (tail: number): number => quantileOfSorted(sorted, 1 - tail) - quantileOfSorted(sorted, tail);
  const width = (between(0.25) || between(0)) * 0.8 * sorted.length ** -0.2;
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const count = Math.min(sorted.length, 500);
  const points = new Float64Array(count).map((_, i) => quantileOfSorted(sorted, (i + 0.5) / count));
  function near(value: number): number {
    let total = 0;
    for (let i = 0; i < count && value - 4 * width < most; i++) {
      const score = (points[i] - value) / width;
      if (score >= 4) break;
      if (score > -4) total += Math.exp(-(score * score) / 2);
    }
    return total;
  }
  return (value) => {
    if (value < least || value > most) return 0;
    const total = near(value) + near(2 * least - value) + near(2 * most - value);
    return total / (count * width * Math.sqrt(2 * Math.PI));
  };
}

function densitiesTable(quantities: readonly Diagnosed[]): Table {
  const rows = quantities.flatMap(({ name, draws, prior, lower, upper }) => {
    const posterior = densityOf(draws);
    const before = prior instanceof Float64Array ? densityOf(prior) : prior;
    return Array.from({ length: GRID + 1 }, (_, i) => {
      const value = lower + (upper - lower) * ((2.2 * i) / GRID - 0.6);
      return { name, value, posterior: posterior(value), prior: before?.(value) ?? null };
    });
  });
  return tableOf(
    { name: 'densities', title: 'Posterior and prior densities', bulky: true },
    { name: 'Parameter', value: ['Value', 'number'], posterior: ['Posterior', 'number'], prior: ['Prior', 'number'] },
    rows,
  );
}

function chainTables(quantities: readonly Diagnosed[], chains: number): Table[] {
  const traces = [];
  const ranks = [];
  for (const { name, draws } of quantities) {
    const length = draws.length / chains;
    const doubled = doubledRanks(draws);
    for (let c = 0; c < chains; c++) {
      const chain = `Chain ${c + 1}`;
      for (let i = 0; i < length; i += Math.ceil(length / TRACE_POINTS))
        traces.push({ name, chain, draw: i + 1, value: draws[c * length + i] });
      const counts = new Array<number>(RANK_BINS).fill(0);
      for (let i = 0; i < length; i++) counts[Math.floor((doubled[c * length + i] * RANK_BINS) / (2 * draws.length))]++;
      ranks.push(
        ...counts.map((count, bin) => ({ name, chain, rank: (bin + 0.5) / RANK_BINS, share: count / length })),
      );
    }
  }
  const keys = { name: 'Parameter', chain: 'Chain' };
  return [
    tableOf(
      { name: 'traces', title: 'Traces', bulky: true },
      { ...keys, draw: ['Draw', 'integer'], value: ['Value', 'number'] },
      traces,
    ),
    tableOf(
      { name: 'ranks', title: 'Ranks', bulky: true },
      { ...keys, rank: ['Rank among all draws', 'percent'], share: ['Share of the chain', 'percent'] },
      ranks,
    ),
  ];
}

/** Every parameter has an interval. The first few dozen of `featured` have the other pictures. */
export function posteriorViews(
  parameters: readonly Diagnosed[],
  featured: readonly Diagnosed[],
  chains: number,
): Record<'intervals' | 'densities' | 'traces' | 'ranks', Figure> & { tables: Table[] } {
  const pictured = featured.filter(({ lower, upper }) => upper > lower).slice(0, MOST_PICTURED);
  const grouped = tableOf(
    { name: 'parameterIntervals', title: 'Parameters by group', bulky: true },
    {
      group: 'Group',
      name: 'Parameter',
      ...intervalHeadings('Estimate'),
    },
    parameters.map((one) => ({ ...one, group: one.group ?? 'Parameters' })),
  );
  const pickers = [{ column: 'name', label: 'Parameter' }];
  return {
    tables: [grouped, densitiesTable(pictured), ...chainTables(pictured, chains)],
    intervals: {
      type: 'intervals',
      title: 'Estimates and their 90% intervals',
      table: grouped.name,
      pickers: [{ column: 'group', label: 'Group' }],
      label: 'name',
      value: 'estimate',
      ...BOUNDS,
      reference: 0,
    },
    densities: {
      type: 'lines',
      title: 'What the data added to the prior',
      caption: 'Where the posterior looks like the prior, the data say little about that parameter.',
      table: 'densities',
      pickers,
      x: 'value',
      axis: 'Density',
      layers: [
        { y: 'posterior', style: 'area' },
        { y: 'prior', style: 'dashed' },
      ],
    },
    traces: {
      type: 'lines',
      title: 'The path of each chain',
      caption: 'Chains that have converged overlap, and none drifts.',
      table: 'traces',
      pickers,
      x: 'draw',
      axis: 'Value',
      series: 'chain',
      layers: [{ y: 'value', style: 'line' }],
    },
    ranks: {
      type: 'lines',
      title: 'Where each chain ranks among all the draws',
      caption:
        'The lines zigzag about the level when the chains agree. One that slopes or bows has kept to its own region.',
      table: 'ranks',
      pickers,
      x: 'rank',
      axis: 'Share of the chain',
      series: 'chain',
      layers: [{ y: 'share', style: 'line' }],
      marks: [{ axis: 'y', at: 1 / RANK_BINS, label: 'Even' }],
    },
  };
}
