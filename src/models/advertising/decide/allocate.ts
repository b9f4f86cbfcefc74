// Finds the spend with the most expected sales, from one start.
import { allocateFrom } from '../../../optimisation/allocation';
import type { Limits } from '../../../optimisation/projection';
import type { Task } from '../../../fitting/kind';
import { type Caution, ExpectedSales, type Objective } from './expected-sales';

export interface Allocation extends Objective {
  readonly limits: Limits;
  /** Feasible. */
  readonly start: Float64Array;
}

const costOf = ({ draws, schedule: { spend, weights, panel } }: Objective): number =>
  draws.length * (panel ? weights.length * panel.sizes.length : spend.length);

export const allocate: Task<Allocation, { start: number; caution?: Caution }, ReturnType<typeof allocateFrom>> = {
  name: 'advertising.allocate',
  run: ({ limits, start, ...objective }, { start: index, caution }, random) =>
    allocateFrom(
      { objective: new ExpectedSales({ ...objective, caution }), cost: costOf(objective), limits, start },
      index,
      random,
    ),
};
