// Tables of the estimation itself.
import { boundHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import type { DemandResults } from './results';

const PARAMETER = {
  name: 'Parameter',
  estimate: ['Estimate', 'number'],
  sd: ['Standard error', 'number'],
  ...boundHeadings(),
} as const;

export function fitTables({ prepared, estimate, effects, plain, shocks }: DemandResults): Table[] {
  const { fixed, cluster, sharesShocks } = prepared.design;
  const [price] = estimate.parameters;
  const errors = cluster ? `are clustered (${cluster.count} clusters)` : 'take rows as independent';
  const parameters = tableOf(
    {
      name: 'parameters',
      title: 'Parameters',
      caption: `Effects on utility, in the data’s units. Standard errors ${errors}. Go by the intervals, which also allow for ${sharesShocks ? 'shocks that rows share, and ' : ''}the degrees of freedom that the fit uses up.`,
    },
    PARAMETER,
    [...estimate.parameters, ...shocks.meanTastes.filter((_, k) => fixed[k].listed)],
  );
  const meanTastes = tableOf(
    {
      name: 'meanTastes',
      title: 'Mean tastes for fixed characteristics',
      caption: 'From a regression of the product effects on them.',
    },
    PARAMETER,
    shocks.meanTastes,
  );
  const estimators = tableOf(
    {
      name: 'estimators',
      title: 'With and without instruments',
      caption:
        'Prices that rise with demand hide part of their own effect. Without instruments, differences in taste, and the default nest, are held as estimated.',
    },
    {
      method: 'Method',
      estimate: ['Price coefficient', 'number'],
      sd: PARAMETER.sd,
      ...boundHeadings(),
      elasticity: ['Mean elasticity', 'number'],
    },
    [
      { method: 'instrumented', ...price, elasticity: effects.elasticity.estimate },
      {
        method: 'uninstrumented',
        ...plain,
        estimate: plain.price,
        lower: plain.price - plain.reach,
        upper: plain.price + plain.reach,
      },
    ],
  );
  const firstStage = tableOf(
    { name: 'firstStage', title: 'Strength of the instruments' },
    {
      name: 'For',
      instruments: ['Instruments', 'integer'],
      f: ['Effective F', 'number'],
      explained: ['Variation explained', 'percent'],
    },
    estimate.firstStages,
  );
  const starts = tableOf(
    {
      name: 'starts',
      title: 'The search from each start',
      caption: 'In the first step. A lower objective is a better fit.',
    },
    {
      start: ['Start', 'integer'],
      objective: ['Objective', 'number'],
      iterations: ['Steps', 'integer'],
      converged: 'Converged',
    },
    estimate.searches.map((one, place) => ({ ...one, start: place + 1 })),
  );
  return [parameters, meanTastes, estimators, firstStage, starts];
}
