import type { Problem } from '../common/problem';
import { Random } from '../numerics/random';
import type { Warning } from '../report/report';
import type { Ready } from './check-spec';
import type { FitContext, Fitted, Round, Task } from './kind';

/** Names a task's random stream. It does not depend on where or when the task runs. */
export interface StreamKey {
  readonly seed: number;
  /** How many rounds of this task came before. */
  readonly round: number;
}

/** Runs every input of a round, on whatever threads it has. */
export type RoundRunner = (round: Round<unknown, unknown, unknown>, key: StreamKey) => Promise<unknown[]>;

export type Watcher = Pick<FitContext, 'preview' | 'stopping'>;

export function runTask(
  task: Task,
  shared: unknown,
  input: unknown,
  { seed, round }: StreamKey,
  index: number,
): unknown {
  return task.run(shared, input, new Random(seed, task.name, round, index));
}

function warningOf({ code, message, place }: Problem): Warning {
  return { code, message: place ? `${message} (${place.file}, line ${place.line})` : message };
}

/** The warnings of the checks go into the report, for a reader who never sees the spec. */
export async function fitModel(
  { kind, seed, prepared }: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher = { preview: () => undefined, stopping: () => false },
): Promise<Fitted> {
  const rounds = new Map<string, number>();
  const { report, state } = await kind.fit(prepared, {
    ...watcher,
    seed,
    round<Shared, Input, Output>(round: Round<Shared, Input, Output>) {
      const count = rounds.get(round.task.name) ?? 0;
      rounds.set(round.task.name, count + 1);
      return run(round, { seed, round: count }) as Promise<Output[]>;
    },
  });
  return { report: { ...report, warnings: [...warnings.map(warningOf), ...report.warnings] }, state };
}
