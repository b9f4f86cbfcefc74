// The tables behind the answer: settling, the instruments, the errors, the placebos and the benchmarks.
import { intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import type { FittedPoint } from '../../../fitting/fit-views';
import { medianInterval } from '../estimate/effects';
import { correlationName, responseName } from '../estimate/quantities';
import { quickInterval } from '../estimate/quick-interval';
import type { MarketResults, SideResults } from '../estimate/results';
import { SIDES } from '../estimate/side-fits/placebos';
import { BENCHMARKS } from '../model/build-model';
import { meanKnown } from '../model/market';
import { UNKNOWN } from './source-tables';

export function settlingTable({ market, fit, late, arrived }: MarketResults): Table {
  const rows = fit.model.equations.flatMap(({ product: j, measured, scale }) => {
    const { name, role, end } = market.products[j];
    if (!measured && role !== 'launch') return [];
    const steps = fit.draws(`finalStep[${name}]`);
    const units = scale.proportional
      ? steps.map((step, i) => (late.bases[j][i] + scale.shift) * Math.expm1(step))
      : steps.map((step) => step * scale.size);
    const knowable = arrived[j] && end === market.periods.length && (measured || !scale.proportional);
    const final = knowable ? medianInterval(units) : UNKNOWN;
    const time = medianInterval(fit.draws(`timeToSettle[${name}]`));
    return [
      {
        product: name,
        ...time,
        settled: arrived[j],
        longRun: final.estimate,
        longRunLower: final.lower,
        longRunUpper: final.upper,
      },
    ];
  });
  return tableOf(
    {
      name: 'settling',
      title: 'Time to settle',
      caption: `The ${market.unit}s until 90% of an effect has arrived, and the change in base sales that it ends at, as medians. Where a change is not clear, the time is mostly the prior’s. An effect that has not settled has no known long-run level.`,
    },
    {
      product: 'Product',
      ...intervalHeadings('Time to settle'),
      settled: 'Settled',
      longRun: ['Long-run change', 'number'],
      longRunLower: ['Lower 90% of change', 'number'],
      longRunUpper: ['Upper 90% of change', 'number'],
    },
    rows,
  );
}

export function elasticitiesTable({ market, fit }: MarketResults): Table {
  const { products, instruments } = market;
  const rows = fit.model.equations.flatMap((equation) =>
    equation.responses.flatMap((response) =>
      (['shortRun', 'longRun'] as const).map((run) => {
        const { name, logged } = instruments[response.instrument];
        const factor = (logged ? 1 : response.mean) / meanKnown(products[equation.product].sales);
        const draws = fit.draws(responseName(market, equation, response, run)).map((effect) => effect * factor);
        const horizon = run === 'shortRun' ? 'short-run' : 'long-run';
        return {
          instrument: name,
          horizon,
          from: products[response.from].name,
          to: products[equation.product].name,
          ...quickInterval(draws),
        };
      }),
    ),
  );
  return tableOf(
    {
      name: 'elasticities',
      title: 'Elasticities',
      caption: 'The % change in one product’s sales for 1% more of an instrument, at their means.',
    },
    {
      instrument: 'Instrument',
      horizon: 'Horizon',
      from: 'Instrument of',
      to: 'Sales of',
      ...intervalHeadings('Elasticity'),
    },
    rows,
  );
}

export function correlationsTable({ market, fit }: MarketResults): Table {
  const names = fit.model.equations.map(({ product }) => market.products[product].name);
  const rows = names.flatMap((product, j) =>
    names
      .slice(0, j)
      .map((other) => ({ product, other, ...quickInterval(fit.draws(correlationName(other, product))) })),
  );
  return tableOf(
    { name: 'correlations', title: 'Correlations of the errors', bulky: names.length > 15 },
    { product: 'Product', other: 'Other product', ...intervalHeadings('Correlation') },
    rows,
  );
}

export function placebosTable({ market, placebo }: MarketResults): Table {
  const rows = SIDES.flatMap((source) =>
    [...placebo.runs, placebo.real].flatMap((one) => {
      const period = market.periods[one.period];
      const real = one === placebo.real;
      const { share, units } = one[source];
      return Number.isNaN(share.estimate)
        ? []
        : [
            {
              launch: `${real ? 'Real launch' : 'Placebo'}, ${period}`,
              period,
              real,
              source,
              products: source === 'rivals' ? 'Rivals' : 'Your own products',
              ...share,
              units: units.estimate,
              converged: real ? null : one.converged,
            },
          ];
    }),
  );
  return tableOf(
    { name: 'placebos', title: 'Placebo launches' },
    {
      launch: 'Launch',
      period: 'Period',
      real: 'Real',
      source: 'Source',
      products: 'Products',
      ...intervalHeadings('Share of their sales lost', 'percent'),
      units: [`Units a ${market.unit}`, 'number'],
      converged: 'Converged',
    },
    rows,
  );
}

const MODELS = ['full', ...BENCHMARKS] as const;
const LEFT_OUT: Record<(typeof MODELS)[number], string> = {
  full: 'Nothing',
  'diagonal-errors': 'Shared surprises',
  'instant-adjustment': 'Effects that build up',
  'fixed-effects': 'Effects that wander',
};

export function benchmarksTable({ market }: MarketResults, { forecasts }: SideResults): Table {
  return tableOf(
    {
      name: 'benchmarks',
      title: 'Forecasts of simpler models',
      caption: `One ${market.unit} ahead, over the first ${forecasts[0].periods} from the launch, on standardised sales. Theil’s U below 1 beats repeating the last ${market.unit}. Parameters are fitted to all the data, so this compares models and is no test on unseen data.`,
    },
    {
      model: 'Model',
      leavesOut: 'What it leaves out',
      mse: ['Mean squared error', 'number'],
      correlation: ['Correlation', 'number'],
      theilsU: ['Theil’s U', 'number'],
    },
    forecasts.map(({ mse, correlation, theilsU }, k) => ({
      model: MODELS[k],
      leavesOut: LEFT_OUT[MODELS[k]],
      mse,
      correlation,
      theilsU,
    })),
  );
}

export function fittedPoints({ market, fit }: MarketResults, { forecasts }: SideResults): FittedPoint[] {
  return (forecasts[0].fitted ?? []).flatMap((series, j) => {
    const { name, sales, start, end } = market.products[fit.model.equations[j].product];
    return series
      .map((interval, t) => ({ series: name, period: market.periods[t], actual: sales[t], ...interval }))
      .slice(start, end);
  });
}
