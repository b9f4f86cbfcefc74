import type { Problem } from '../common/problem';
import { withWorkspaces } from '../numerics/kernels/scope';
import { Random } from '../numerics/random';
import type { PackedGroup } from '../report/report';
import type { Ready } from './checking/check-spec';
import type { RoundKey, RoundRunner, StreamKey, Watcher } from './fit-context';
import { fitGroups } from './groups/fit-groups';
import { fitOnce } from './fit-once';
import type { Fitted, Task } from './kind';

export type { RoundRunner, StreamKey, Watcher };

export function runTask(
  task: Task,
  shared: unknown,
  input: unknown,
  { seed, round, first = 0 }: RoundKey,
  index: number,
): unknown {
  return withWorkspaces(() => task.run(shared, input, new Random(seed, task.name, round, first + index)));
}

/** Fits a checked spec: once, or once for each group. */
export function fitModel(
  ready: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher = { preview: () => undefined, stopping: () => false },
): Promise<Fitted & { readonly groups?: readonly PackedGroup[] }> {
  return ready.grouping ? fitGroups(ready, ready.grouping, run, watcher) : fitOnce(ready, warnings, run, watcher);
}
