// Calls the methods of an object that lives in another thread or process, and starts a new one if that one dies.
import { Worker } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import { Refusal, type Problem } from '../common/problem';
import { startProcess } from '../engine/own-process';
import { describeFault, onDeath } from '../engine/worker-death';

type Method = (...args: never[]) => unknown;
type Methods<Work> = { [Name in keyof Work]: Method };

/** An error, as it crosses to the caller. A structured clone would drop a refusal's problem. */
type Failure = { readonly problem: Problem } | { readonly fault: string };

interface Channel {
  send(message: object): void;
  end(): void;
}

type Start = (hear: (message: unknown) => void, died: (fault: string) => void) => Channel;

export const inThread =
  (script: string): Start =>
  (hear, died) => {
    const worker = new Worker(script);
    onDeath(worker.on('message', hear), died);
    worker.unref();
    return { send: (message) => worker.postMessage(message), end: () => void worker.terminate() };
  };

export const inProcess =
  (script: string): Start =>
  (hear, died) => {
    const child = startProcess(script, hear);
    void child.ended.then(died);
    return { send: (message) => child.send(message), end: () => child.release() };
  };

export function answerCalls<Work extends Methods<Work>>(
  port: { on(event: 'message', hear: (message: unknown) => void): unknown; postMessage(message: unknown): void },
  work: Work,
): void {
  const failureOf = (thrown: unknown): Failure =>
    thrown instanceof Refusal ? { problem: thrown.problem } : { fault: describeFault(thrown) };
  createBirpc(work, {
    bind: 'functions',
    on: (hear) => void port.on('message', hear),
    post: (message) => port.postMessage(message),
    serialize: (reply: { e?: unknown }) => (reply.e ? { ...reply, e: failureOf(reply.e) } : reply),
    // A result that cannot be cloned then fails its call, and not the whole thread.
    onGeneralError: () => true,
  });
}

export class Remote<Work extends Methods<Work>> {
  private channel?: Channel;
  private hear: (message: unknown) => void = () => undefined;
  private readonly rpc: BirpcReturn<Work> = createBirpc<Work>(
    {},
    {
      timeout: -1,
      on: (hear) => void (this.hear = hear),
      post: (message: object) => (this.channel ??= this.connect()).send(message),
    },
  );

  constructor(private readonly start: Start) {}

  call<Name extends keyof Work & string>(
    method: Name,
    ...args: Parameters<Work[Name]>
  ): Promise<Awaited<ReturnType<Work[Name]>>> {
    return (this.rpc.$callRaw({ method, args }) as Promise<Awaited<ReturnType<Work[Name]>>>).catch(
      (failure: Failure | Error) => {
        if (failure instanceof Error) throw failure;
        throw 'problem' in failure ? new Refusal(failure.problem) : new Error(failure.fault);
      },
    );
  }

  dispose(): void {
    this.channel?.end();
  }

  private connect(): Channel {
    const channel = this.start(this.hear, (fault) => {
      if (this.channel !== channel) return;
      this.channel = undefined;
      void this.rpc.$rejectPendingCalls(({ reject }) => reject(new Error(fault)));
    });
    return channel;
  }
}
