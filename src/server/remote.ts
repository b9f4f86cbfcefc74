// Calls the methods of an object that lives in a worker thread, and starts a new thread if that one dies.
import { Worker, type MessagePort } from 'node:worker_threads';
import { Refusal, type Problem } from '../common/problem';
import { describeFault, onDeath } from '../engine/worker-death';

type Method = (...args: never[]) => unknown;
type Methods<Work> = { [Name in keyof Work]: Method };

interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: unknown[];
}

type Answer = { readonly id: number } & (
  { readonly value: unknown } | { readonly problem: Problem } | { readonly fault: string }
);

export function answerCalls<Work extends Methods<Work>>(port: MessagePort, work: Work): void {
  port.on('message', ({ id, method, args }: Call) => {
    const answer = (message: Answer): void => port.postMessage(message);
    new Promise((resolve) => resolve(work[method as keyof Work](...(args as never[]))))
      .then((value) => answer({ id, value }))
      .catch((thrown: unknown) =>
        answer(thrown instanceof Refusal ? { id, problem: thrown.problem } : { id, fault: describeFault(thrown) }),
      );
  });
}

export class Remote<Work extends Methods<Work>> {
  private worker?: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private calls = 0;

  constructor(private readonly script: string) {}

  async call<Name extends keyof Work & string>(
    method: Name,
    ...args: Parameters<Work[Name]>
  ): Promise<Awaited<ReturnType<Work[Name]>>> {
    const id = this.calls++;
    const answer = await new Promise<Answer>((resolve) => {
      this.waiting.set(id, resolve);
      (this.worker ??= this.start()).postMessage({ id, method, args } satisfies Call);
    });
    this.waiting.delete(id);
    if ('value' in answer) return answer.value as Awaited<ReturnType<Work[Name]>>;
    throw 'problem' in answer ? new Refusal(answer.problem) : new Error(answer.fault);
  }

  dispose(): void {
    void this.worker?.terminate();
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
