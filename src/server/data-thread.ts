// Calls `DataWork` in a worker thread, and starts a new one if that dies.
import { Worker, type MessagePort } from 'node:worker_threads';
import { describeFault, onDeath } from '../engine/worker-death';
import type { DataWork } from './data-work';

type Method = keyof DataWork;

interface Call {
  readonly id: number;
  readonly method: Method;
  readonly args: unknown[];
}

type Answer = { readonly id: number } & ({ readonly value: unknown } | { readonly fault: string });

export function answerCalls(port: MessagePort, work: DataWork): void {
  port.on('message', ({ id, method, args }: Call) => {
    const answer = (message: Answer): void => port.postMessage(message);
    (work[method] as (...given: unknown[]) => Promise<unknown>).apply(work, args).then(
      (value) => answer({ id, value }),
      (thrown: unknown) => answer({ id, fault: describeFault(thrown) }),
    );
  });
}

export class DataThread {
  private worker?: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private calls = 0;

  constructor(private readonly script: string) {}

  async call<M extends Method>(method: M, ...args: Parameters<DataWork[M]>): Promise<Awaited<ReturnType<DataWork[M]>>> {
    const id = this.calls++;
    const answer = await new Promise<Answer>((resolve) => {
      this.waiting.set(id, resolve);
      (this.worker ??= this.start()).postMessage({ id, method, args } satisfies Call);
    });
    this.waiting.delete(id);
    if ('fault' in answer) throw new Error(answer.fault);
    return answer.value as Awaited<ReturnType<DataWork[M]>>;
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    worker.on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer));
    onDeath(worker, (fault) => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      for (const [id, resolve] of this.waiting) resolve({ id, fault });
    });
    worker.unref();
    return worker;
  }
}
