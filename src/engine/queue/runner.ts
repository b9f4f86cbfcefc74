// The lead's end of a queue.
import { createHash } from 'node:crypto';
import type { MessagePort } from 'node:worker_threads';
import * as z from 'zod';
import { TASKS_PER_THREAD, type Job, type Reply, type Runner } from '../protocol';
import { fromWire, toWire } from '../wire';
import { describeFault } from '../worker-death';
import type { TaskResponse, TaskRequest } from './messages';

const problem = z.object({
  severity: z.literal('error'),
  code: z.string(),
  message: z.string(),
  span: z.object({ start: z.number(), end: z.number() }).optional(),
  place: z.object({ file: z.string(), line: z.number() }).optional(),
});

const replySchema: z.ZodType<Reply> = z.union([
  z.strictObject({ problem }),
  z.strictObject({ fault: z.string() }),
  z.strictObject({ output: z.unknown() }),
]);

function pack(shared: unknown): TaskRequest['shared'] {
  const wire = toWire(shared);
  // In shared memory, so that it goes with every order at no cost.
  const bytes = new Uint8Array(new SharedArrayBuffer(wire.length));
  bytes.set(wire);
  return { sha256: createHash('sha256').update(wire).digest('hex'), bytes };
}

export class QueueRunner implements Runner {
  size = 1;
  /** Resolves once the queue is known to have workers. If it has none, the sender ends the run. */
  readonly ready: Promise<void>;
  private readonly packed = new WeakMap<object, TaskRequest['shared']>();
  private readonly unsent: (() => void)[] = [];
  private readonly sent = new Map<number, (reply: Uint8Array) => void>();
  private count = 0;

  constructor(private readonly port: MessagePort) {
    this.ready = new Promise((resolve) => {
      port.on('message', (delivery: TaskResponse) => {
        if ('threads' in delivery) {
          this.size = Math.max(1, delivery.threads);
          resolve();
        } else {
          this.sent.get(delivery.id)?.(delivery.reply);
          this.sent.delete(delivery.id);
        }
        this.sendMore();
      });
    });
  }

  async run({ shared, input, ...job }: Job): Promise<Reply> {
    try {
      const order = { ...job, id: this.count++, input: toWire(input), shared: this.packedOnce(shared) };
      const reply = await new Promise<Uint8Array>((resolve) => {
        this.unsent.push(() => {
          this.sent.set(order.id, resolve);
          this.port.postMessage(order satisfies TaskRequest);
        });
        this.sendMore();
      });
      return replySchema.parse(fromWire(reply));
    } catch (thrown) {
      return { fault: describeFault(thrown) };
    }
  }

  /** However many groups are waiting, the server holds little, and another's run gets its turn. */
  private sendMore(): void {
    while (this.unsent.length > 0 && this.sent.size < TASKS_PER_THREAD * this.size) this.unsent.shift()?.();
  }

  private packedOnce(shared: unknown): TaskRequest['shared'] {
    if (typeof shared !== 'object' || shared === null) return pack(shared);
    const packed = this.packed.get(shared) ?? pack(shared);
    this.packed.set(shared, packed);
    return packed;
  }
}
