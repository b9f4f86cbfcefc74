// Finds the spend with the most expected sales, from one start.
import { allocateFrom } from '../../../optimisation/allocation';
import type { Limits } from '../../../optimisation/projection';
import type { Task } from '../../../fitting/kind';
import type { Structure } from '../model/campaign';
import type { Schedule } from '../model/schedule';
import type { Draw } from '../model/simulator';
import { ExpectedSales } from './expected-sales';

export interface Allocation {
  readonly structure: Structure;
  readonly schedule: Schedule;
  readonly draws: readonly Draw[];
  readonly limits: Limits;
  /** Feasible. */
  readonly start: Float64Array;
}

export const allocate: Task<Allocation, number, ReturnType<typeof allocateFrom>> = {
  name: 'advertising.allocate',
  run: ({ structure, schedule, draws, limits, start }, index, random) =>
    allocateFrom(
      { objective: new ExpectedSales(structure, schedule, draws), draws: draws.length, limits, start },
      index,
      random,
    ),
};
