import type { FitContext, Fitted, Task } from '../kind';
import type { Series } from './design';
import { estimateVar, penaltyWeights, type VarFit } from './estimate';
import type { Panel } from './panel';
import { reportOf } from './report';

export interface Method {
  /** The numbers of lags to choose among. */
  readonly lags: readonly number[];
  readonly ownLagPenalty: number;
  readonly prune: boolean;
}

export interface Prepared {
  readonly panel: Panel;
  readonly method: Method;
}

export const fitStore: Task<Method, Series, VarFit> = {
  name: 'network.fit-store',
  run: ({ lags, ownLagPenalty, prune }, series) =>
    estimateVar(series, { lags, prune, weights: penaltyWeights(series.length, ownLagPenalty) }),
};

export async function fit({ panel, method }: Prepared, context: FitContext): Promise<Fitted> {
  const fits = await context.round({
    stage: 'Fitting each store',
    task: fitStore,
    shared: method,
    inputs: panel.stores.map((store) => store.series.map(({ values }) => values)),
    until: 1,
  });
  const stores = panel.stores.map(({ name, series }, i) => ({
    name,
    series: series.map(({ variable, category }) => ({ variable, category })),
    fit: fits[i],
  }));
  return { report: reportOf(panel, fits), state: { version: 1, value: { ...panel, stores } } };
}
