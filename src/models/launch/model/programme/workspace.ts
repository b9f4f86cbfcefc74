// The programme's arrays, in the memory of the kernel that solves it.
import { Kernel, type Workspace } from '../../../../numerics/kernels/load';
import { WorkspaceCache } from '../../../../numerics/kernels/scope';
import built from '../kernels/built/bellman';

type Exports = Record<
  'loadProblem' | 'setFlow' | 'addFuture' | 'decide' | 'findThresholds' | 'settle' | 'settleRows',
  (...numbers: number[]) => number
>;

/** Lengths for this many beliefs and levels of goodwill. */
function layoutOf(long: number, wide: number): Record<ProgrammeArray, number> & Record<string, number> {
  const [cells, square] = [(long + 1) * wide, (wide + 1) * wide];
  return {
    ...{ added: wide, costs: wide, middles: wide, transition: square },
    ...{ value: cells, actionValue: cells, staying: cells, targets: long, weights: 4 * long },
    ...{ settled: wide, settledAction: wide, settledStaying: wide, targetNodes: wide },
    ...{ scrapRows: wide, advertiseRows: wide, profits: 4 * long },
    // The kernel's own.
    ...{ convolved: cells, byColumn: square, chancesBelow: square, costsBelow: square, chosen: square, system: square },
    ...{ perCost: wide, cubics: 4 * wide, next: wide, change: wide, groups: wide, unknowns: wide },
  };
}

type ProgrammeArray =
  /** For each node: its added goodwill, what that costs, and where the slope from the node below holds. */
  | 'added'
  | 'costs'
  | 'middles'
  | 'transition'
  /** A row for each belief and a column for each goodwill. `staying` may be negative, and V is not. */
  | 'value'
  | 'actionValue'
  | 'staying'
  /** For each belief. */
  | 'targets'
  /** Of a step in belief. */
  | 'weights'
  | 'profits'
  /** The last stationary solution. Advertising raises each node to a fractional one, or −1 where it is scrapped. */
  | 'settled'
  | 'settledAction'
  | 'settledStaying'
  | 'targetNodes'
  | 'scrapRows'
  | 'advertiseRows';

export type ProgrammeWorkspace = Workspace<Exports, ProgrammeArray>;

const kernel = new Kernel<Exports & Partial<Record<string, { value: number }>>>(built);
const spaces = new WorkspaceCache<object, ProgrammeWorkspace>(1);
let capacity = { long: 0, wide: 0 };

/** Reused, since estimation solves the programme hundreds of times. Its arrays hold leftovers, and may be too long. */
export function workspace(rows: number, width: number): ProgrammeWorkspace {
  if (rows > capacity.long || width > capacity.wide) capacity = { long: Math.max(2 * rows, 512), wide: width + 16 };
  return spaces.get(capacity, () => {
    const space = kernel.open({ floats: layoutOf(capacity.long, capacity.wide) });
    for (const [name, { byteOffset }] of Object.entries(space.floats)) {
      const address = space.run[name];
      if (address) address.value = byteOffset;
    }
    return space;
  });
}
