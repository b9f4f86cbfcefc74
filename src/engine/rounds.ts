import { Refusal } from '../common/problem';
import type { Round } from '../fitting/kind';
import type { Reply } from './protocol';

/** A task's failure. Its message already holds the stack of the task's thread. */
export class TaskFault extends Error {}

/** Runs a round's tasks, no more than `atOnce()` at a time, and starts none after one has failed. */
export function runRound(
  { inputs }: Round<unknown, unknown, unknown>,
  runTask: (index: number) => Promise<Reply>,
  atOnce: () => number,
  onDone?: (done: number) => void,
): Promise<unknown[]> {
  const outputs = new Array<unknown>(inputs.length);
  let refused: { readonly index: number; readonly refusal: Refusal } | undefined;
  let [next, running, done] = [0, 0, 0];
  onDone?.(0);
  return new Promise((resolve, reject) => {
    function fail(thrown: Error): void {
      next = inputs.length;
      reject(thrown);
    }
    function take(index: number, reply: Reply): void {
      running--;
      if ('fault' in reply) return fail(new TaskFault(reply.fault));
      if ('output' in reply) {
        outputs[index] = reply.output;
        onDone?.(++done);
      } else if (!refused || index < refused.index) {
        // The refusal of the earliest task, whichever thread was quickest.
        [refused, next] = [{ index, refusal: new Refusal(reply.problem) }, inputs.length];
      }
      fill();
    }
    function fill(): void {
      for (; next < inputs.length && running < atOnce(); running++) {
        const index = next++;
        runTask(index)
          .then((reply) => take(index, reply))
          .catch(fail);
      }
      if (running > 0) return;
      if (refused) reject(refused.refusal);
      else resolve(outputs);
    }
    fill();
  });
}
