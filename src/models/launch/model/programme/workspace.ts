// The programme's arrays, in the memory of the kernel that takes its expectations.
import { Kernel, type Workspace } from '../../../../numerics/kernels/load';
import { WorkspaceCache } from '../../../../numerics/kernels/scope';
import built from '../kernels/built/value-grid';

interface Exports {
  multiply(out: number, matrix: number, square: number, rows: number, width: number, first: number): void;
  convolve(out: number, matrix: number, weights: number, reach: number, rows: number, width: number): void;
  factor(square: number, width: number): void;
  solve(factors: number, vector: number, width: number): void;
}

/** The first three have a row for each belief and a column for each goodwill. */
export type ProgrammeWorkspace = Workspace<
  Exports,
  'value' | 'convolved' | 'actionValue' | 'transition' | 'system' | 'vector' | 'weights'
>;

const kernel = new Kernel<Exports>(built);
const spaces = new WorkspaceCache<object, ProgrammeWorkspace>(1);
let capacity = { long: 0, wide: 0 };

/** Reused, since estimation solves the programme hundreds of times. Its arrays hold leftovers, and may be too long. */
export function workspace(rows: number, width: number): ProgrammeWorkspace {
  if (rows > capacity.long || width > capacity.wide) capacity = { long: Math.max(2 * rows, 512), wide: width + 16 };
  return spaces.get(capacity, () => {
    const { long, wide } = capacity;
    const [cells, square] = [long * wide, wide * wide];
    const floats = { value: cells, convolved: cells, actionValue: cells, transition: square, system: square };
    return kernel.open({ floats: { ...floats, vector: wide, weights: 4 * long } });
  });
}
