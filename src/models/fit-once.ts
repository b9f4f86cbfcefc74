// One fit of a kind: of a whole spec, or of one group.
import type { Problem } from '../common/problem';
import type { Warning } from '../report/report';
import type { Ready } from './check-spec';
import type { FitContext, Fitted, Round } from './kind';

/** Names a task's random stream. It does not depend on where or when the task runs. */
export interface StreamKey {
  readonly seed: number;
  /** How many rounds of this task came before. */
  readonly round: number;
}

export interface RoundKey extends StreamKey {
  /** The group's place. It is no part of the stream, so a group's result is the one that it would have alone. */
  readonly group?: number;
}

/** Runs every input of a round, on whatever threads it has, and tells `onDone` how many have finished. */
export type RoundRunner = (
  round: Round<unknown, unknown, unknown>,
  key: RoundKey,
  onDone?: (done: number) => void,
) => Promise<unknown[]>;

export interface Watcher extends Pick<FitContext, 'preview' | 'stopping'> {
  readonly progress?: (stage: string, fraction: number) => void;
  /** How many groups to fit at once, so that no thread is idle. By default, one. */
  readonly groupsAtOnce?: () => number;
}

export function warningOf({ code, message, place }: Problem): Warning {
  return { code, message: place ? `${message} (${place.file}, line ${place.line})` : message };
}

/** The warnings of the checks go into the report, for a reader who never sees the spec. */
export async function fitOnce(
  { kind, seed, prepared }: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher,
): Promise<Fitted> {
  const rounds = new Map<string, number>();
  let lastRound: Promise<unknown> = Promise.resolve();
  let reached = 0;

  function start(round: Round<unknown, unknown, unknown>): Promise<unknown[]> {
    const count = rounds.get(round.task.name) ?? 0;
    rounds.set(round.task.name, count + 1);
    const from = reached;
    const to = (reached = Math.min(1, Math.max(from, round.until)));
    const share = (to - from) / Math.max(1, round.inputs.length);
    return run(round, { seed, round: count }, (done) =>
      watcher.progress?.(round.stage, Math.min(to, from + share * done)),
    );
  }

  const { report, state } = await kind.fit(prepared, {
    seed,
    preview: (make) => watcher.preview(make),
    stopping: () => watcher.stopping(),
    round<Shared, Input, Output>(round: Round<Shared, Input, Output>) {
      // Should a kind ask for two rounds at once, they take turns: else their numbers would depend on timing.
      const outputs = lastRound.then(() => start(round));
      lastRound = outputs.catch(() => undefined);
      return outputs as Promise<Output[]>;
    },
  });
  return { report: { ...report, warnings: [...warnings.map(warningOf), ...report.warnings] }, state };
}
