import { Worker } from 'node:worker_threads';
import type { Job, Reply, Role, Runner, ThreadJob } from './protocol';
import { describeFault, onDeath } from './worker-death';

/** How many shared objects a thread keeps, so that groups can take turns on it without being sent again. */
const SLOTS = 3;

class TaskThread {
  busy = false;
  dead = false;
  private readonly worker: Worker;
  private waiting?: (reply: Reply) => void;
  /** The last used is last. */
  private held: { readonly slot: number; readonly value: unknown }[] = [];

  constructor(script: string) {
    this.worker = new Worker(script, { workerData: { role: 'tasks' } satisfies Role });
    this.worker.on('message', (reply: Reply) => this.waiting?.(reply));
    onDeath(this.worker, (fault) => {
      this.dead = true;
      this.waiting?.({ fault });
    });
  }

  holds(shared: unknown): boolean {
    return this.held.some(({ value }) => value === shared);
  }

  run({ shared: value, ...job }: Job): Promise<Reply> {
    const known = this.held.find((one) => one.value === value);
    const slot = known?.slot ?? (this.held.length < SLOTS ? this.held.length : this.held[0].slot);
    return new Promise<Reply>((resolve) => {
      this.waiting = resolve;
      this.worker.postMessage({ ...job, slot, shared: known ? undefined : { value } } satisfies ThreadJob);
      this.held = [...this.held.filter((one) => one.slot !== slot), { slot, value }];
    }).catch((thrown: unknown) => ({ fault: describeFault(thrown) }));
  }

  end(): void {
    this.dead = true;
    void this.worker.terminate();
  }
}

interface Waiting {
  readonly job: Job;
  readonly signal?: AbortSignal;
  readonly resolve: (reply: Reply) => void;
}

/** Threads that are started as they are needed, and end with the thread that started them. One that dies is replaced. */
export class Pool implements Runner {
  private threads: TaskThread[] = [];
  private readonly waiting: Waiting[] = [];

  constructor(
    private readonly script: string,
    public size: number,
  ) {}

  /** `signal` ends the task's thread, even in the middle of a loop. */
  run(job: Job, signal?: AbortSignal): Promise<Reply> {
    return new Promise((resolve) => {
      this.waiting.push({ job, signal, resolve });
      this.assign();
    });
  }

  private assign(): void {
    this.threads = this.threads.filter(({ dead }) => !dead);
    while (this.waiting.length > 0) {
      const idle = this.threads.filter(({ busy }) => !busy);
      // The size may have been lowered since they started.
      if (this.threads.length - idle.length >= this.size) return;
      if (idle.length === 0) idle.push(this.threads[this.threads.push(new TaskThread(this.script)) - 1]);
      // A thread that has a task's shared data, and has cached on it, is the quickest at it.
      const keeper = ({ job }: Waiting): TaskThread | undefined => idle.find((thread) => thread.holds(job.shared));
      const [next] = this.waiting.splice(Math.max(0, this.waiting.findIndex(keeper)), 1);
      void this.runOn(keeper(next) ?? idle[0], next);
    }
  }

  private async runOn(thread: TaskThread, { job, signal, resolve }: Waiting): Promise<void> {
    if (signal?.aborted) return resolve({ fault: 'The task was cancelled.' });
    const end = (): void => thread.end();
    signal?.addEventListener('abort', end);
    thread.busy = true;
    resolve(await thread.run(job));
    thread.busy = false;
    signal?.removeEventListener('abort', end);
    this.assign();
  }
}
