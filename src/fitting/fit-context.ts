// Numbers the rounds of a fit, hands them to a runner, and follows their progress.
import { clamp } from '../common/numbers';
import { sum } from '../numerics/statistics';
import { UNNAMED } from '../report/naming';
import type { EagerRound, FitContext, Round } from './kind';

/** Names a task's random stream. It does not depend on where or when the task runs. */
export interface StreamKey {
  readonly seed: number;
  /** How many rounds of this task came before. */
  readonly round: number;
}

export interface RoundKey extends StreamKey {
  /** The group's place. It is no part of the stream, so a group's result is the one that it would have alone. */
  readonly group?: number;
  /** The place of the first input, where these are only some of the round's. */
  readonly first?: number;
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

interface Begun {
  readonly key: StreamKey;
  /** Says how many of its tasks have finished. */
  readonly reach: (done: number) => void;
  readonly end: () => void;
}

export function contextOf(seed: number, run: RoundRunner, watcher: Watcher, naming = UNNAMED): FitContext {
  const counts = new Map<string, number>();
  /** The rounds that are running, oldest first, and how much of the whole run each has yet to do. */
  const open = new Map<{ readonly stage: string }, number>();
  let [promised, shown] = [0, 0];
  let lastRound: Promise<unknown> = Promise.resolve();

  function begin({ stage, task, inputs, until }: EagerRound<unknown, unknown, unknown>): Begun {
    const key = { seed, round: counts.get(task.name) ?? 0 };
    counts.set(task.name, key.round + 1);
    const [own, from] = [{ stage }, promised];
    const part = (promised = clamp(until, from, 1)) - from;
    if (inputs.length > 0) open.set(own, part);
    function reach(done: number): void {
      const [oldest = own] = open.keys();
      if (done < inputs.length) open.set(own, part * (1 - done / inputs.length));
      else open.delete(own);
      shown = Math.max(shown, promised - sum([...open.values()]));
      watcher.progress?.(oldest.stage, shown);
    }
    return { key, reach, end: () => open.delete(own) };
  }

  return {
    seed,
    naming,
    preview: (make) => watcher.preview(make),
    stopping: () => watcher.stopping(),
    round<Shared, Input, Output>(round: Round<Shared, Input, Output>) {
      // Should a kind ask for two rounds at once, they take turns: else their numbers would depend on timing.
      const outputs = lastRound.then(() => {
        const { key, reach, end } = begin(round);
        return run(round, key, reach).finally(end);
      });
      lastRound = outputs.catch(() => undefined);
      return outputs as Promise<Output[]>;
    },
    start<Shared, Input, Output>(round: EagerRound<Shared, Input, Output>) {
      const { key, reach } = begin(round);
      let done = 0;
      reach(done);
      return round.inputs.map((given, first) => {
        async function runOn(input: Input): Promise<Output> {
          const [output] = await run({ ...round, inputs: [input] }, { ...key, first });
          reach(++done);
          return output as Output;
        }
        const output = given instanceof Promise ? given.then(runOn) : runOn(given);
        // A fit that has failed awaits no more of them.
        output.catch(() => undefined);
        return output;
      });
    },
  };
}
