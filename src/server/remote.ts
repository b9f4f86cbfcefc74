// Calls the methods of an object that lives in another thread or process, and starts a new one if that one dies.
import { Worker } from 'node:worker_threads';
import { Refusal, type Problem } from '../common/problem';
import { startProcess } from '../engine/own-process';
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

/** The far end of the calls. */
interface Link {
  send(call: Call): void;
  end(): void;
}

type Start = (hear: (answer: Answer) => void, died: (fault: string) => void) => Link;

export const inThread =
  (script: string): Start =>
  (hear, died) => {
    const worker = new Worker(script);
    onDeath(worker.on('message', hear), died);
    worker.unref();
    return { send: (call) => worker.postMessage(call), end: () => void worker.terminate() };
  };

export const inProcess =
  (script: string): Start =>
  (hear, died) => {
    const child = startProcess(script, hear);
    void child.ended.then(died);
    return { send: (call) => child.send(call), end: () => child.release() };
  };

export function answerCalls<Work extends Methods<Work>>(
  port: { on(event: 'message', hear: (call: Call) => void): unknown; postMessage(answer: Answer): void },
  work: Work,
): void {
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
  private link?: Link;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private calls = 0;

  constructor(private readonly start: Start) {}

  async call<Name extends keyof Work & string>(
    method: Name,
    ...args: Parameters<Work[Name]>
  ): Promise<Awaited<ReturnType<Work[Name]>>> {
    const id = this.calls++;
    const answer = await new Promise<Answer>((resolve) => {
      this.waiting.set(id, resolve);
      (this.link ??= this.connect()).send({ id, method, args });
    });
    this.waiting.delete(id);
    if ('value' in answer) return answer.value as Awaited<ReturnType<Work[Name]>>;
    throw 'problem' in answer ? new Refusal(answer.problem) : new Error(answer.fault);
  }

  dispose(): void {
    this.link?.end();
  }

  private connect(): Link {
    const link = this.start(
      (answer) => this.waiting.get(answer.id)?.(answer),
      (fault) => {
        if (this.link !== link) return;
        this.link = undefined;
        for (const [id, resolve] of this.waiting) resolve({ id, fault });
      },
    );
    return link;
  }
}
