import { Worker } from 'node:worker_threads';
import { Refusal } from '../common/problem';
import type { StreamKey } from '../models/fit-model';
import type { Round } from '../models/kind';
import type { Job, Reply, Role } from './protocol';
import { onDeath } from './worker-death';

/** Its message is whole as it stands. */
export class TaskFault extends Error {}

class TaskThread {
  private readonly worker: Worker;
  private waiting?: (reply: Reply) => void;
  private death?: string;
  private shared?: { readonly value: unknown };

  constructor(script: string) {
    this.worker = new Worker(script, { workerData: { role: 'tasks' } satisfies Role });
    this.worker.on('message', (reply: Reply) => this.waiting?.(reply));
    onDeath(this.worker, (message) => {
      this.death ??= message;
      this.waiting?.({ fault: this.death });
    });
  }

  async run(job: Job, value: unknown): Promise<unknown> {
    if (this.death) throw new TaskFault(this.death);
    const shared = this.shared && this.shared.value === value ? undefined : (this.shared = { value });
    const reply = await new Promise<Reply>((resolve) => {
      this.waiting = resolve;
      this.worker.postMessage({ ...job, shared } satisfies Job);
    });
    if ('output' in reply) return reply.output;
    throw 'problem' in reply ? new Refusal(reply.problem) : new TaskFault(reply.fault);
  }
}

/** Threads that are started as they are needed, and end with the thread that started them. */
export class Pool {
  private readonly threads: TaskThread[];
  private lastRound: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly script: string,
    private readonly size: number,
  ) {
    // The first starts up while the data are read.
    this.threads = [new TaskThread(script)];
  }

  /** Rounds take turns, should a kind ask for two at once. */
  run(round: Round<unknown, unknown, unknown>, key: StreamKey, onDone: (done: number) => void): Promise<unknown[]> {
    const outputs = this.lastRound.then(() => this.share(round, key, onDone));
    this.lastRound = outputs.catch(() => undefined);
    return outputs;
  }

  private async share(
    { task, shared, inputs }: Round<unknown, unknown, unknown>,
    key: StreamKey,
    onDone: (done: number) => void,
  ): Promise<unknown[]> {
    while (this.threads.length < Math.min(this.size, inputs.length)) this.threads.push(new TaskThread(this.script));
    const outputs = new Array<unknown>(inputs.length);
    const failures: { index: number; thrown: unknown }[] = [];
    let [next, done] = [0, 0];
    onDone(0);
    await Promise.all(
      this.threads.map(async (thread) => {
        while (next < inputs.length && failures.length === 0) {
          const index = next++;
          try {
            outputs[index] = await thread.run({ task: task.name, input: inputs[index], key, index }, shared);
            onDone(++done);
          } catch (thrown) {
            if (thrown instanceof TaskFault) throw thrown;
            failures.push({ index, thrown });
          }
        }
      }),
    );
    // The refusal of the earliest task, whichever thread was quickest.
    if (failures.length > 0) throw failures.sort((a, b) => a.index - b.index)[0].thrown;
    return outputs;
  }
}
