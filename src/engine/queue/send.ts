// Sends one run's tasks to a queue, and brings back their replies. It holds each task until it is answered, so the
// server may lose anything at any time.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { version } from '../../../package.json';
import { counted, listed } from '../../common/words';
import type { QueueAddress } from './address';
import { describeTrouble, isFailover } from './connection';
import type { TaskResponse, QueueEvent, TaskRequest } from './messages';
import { HEARTBEAT_MS, countWorkers, FIELD, keysOf, TTL_MS, put, QUEUE, type JobData } from './store';

// Counted in heartbeats, and not by the clock, so that a laptop's sleep is not taken for an outage.
const HEARTBEATS = { forFirstWorker: 3, beforeTelling: 3, beforeGivingUp: TTL_MS / HEARTBEAT_MS, forUnusedShared: 30 };

export class Sender {
  private readonly run = randomUUID();
  private readonly keys = keysOf(this.run);
  private readonly queue: Queue<JobData>;
  private readonly unanswered = new Map<number, TaskRequest & { readonly heartbeat: number }>();
  /** The shared inputs on the server, and the heartbeat at which each was last needed. */
  private readonly stored = new Map<string, number>();
  private heartbeat = 0;
  /** The last heartbeats at which the server answered, and at which it had workers. */
  private readonly last: { answered: number; hadWorkers?: number } = { answered: 0 };
  private trouble?: string;
  private closed = false;

  constructor(
    private readonly redis: Redis,
    private readonly address: QueueAddress,
    private readonly lead: MessagePort,
    private readonly tell: (news: QueueEvent) => void,
  ) {
    this.queue = new Queue(QUEUE.name, {
      connection: redis,
      prefix: QUEUE.prefix,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 100 } },
    });
    // A lost connection is noticed by its silence.
    this.queue.on('error', () => undefined);
    lead.on('message', (order: TaskRequest) => void this.attempt(this.submit(order)));
    setInterval(() => this.watch(), HEARTBEAT_MS);
    void this.keepUp();
    void this.listen();
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.redis.status !== 'ready') return;
    const jobs = [...this.unanswered.keys()].map((id) => this.queue.remove(this.jobId(id)));
    // A worker that is in the middle of a task sees that the data have gone, and stops.
    await Promise.allSettled([this.redis.del(this.keys.data, this.keys.finished), ...jobs]);
  }

  /** Says whether it went well. A failover during a run is waited out like any silence, and `repair` restores what it lost. */
  private attempt(work: Promise<unknown>): Promise<boolean> {
    return work.then(
      () => true,
      (thrown: unknown) => {
        const passing = isFailover(thrown) && this.last.hadWorkers !== undefined;
        if (!passing) this.tell({ failure: describeTrouble(thrown, this.address) });
        return false;
      },
    );
  }

  private jobId(id: number): string {
    return `${this.run}-${id}`;
  }

  private async submit(order: TaskRequest): Promise<void> {
    if (this.closed) return;
    this.unanswered.set(order.id, { ...order, heartbeat: this.heartbeat });
    await this.offer([order], (field) => this.stored.has(field));
  }

  /** Stores whatever the server lacks. BullMQ ignores a job that it has already. */
  private async offer(orders: readonly TaskRequest[], has: (field: string) => boolean): Promise<void> {
    const lacking = new Map<string, Uint8Array>();
    for (const { id, input, shared } of orders) {
      const [sharedField, inputField] = [FIELD.shared(shared.sha256), FIELD.input(id)];
      if (!has(sharedField)) lacking.set(sharedField, shared.bytes);
      if (!has(inputField)) lacking.set(inputField, input);
      this.stored.set(sharedField, this.heartbeat);
    }
    const jobs = orders.map(({ id, task, shared, key, index }) => ({
      name: task,
      data: { version, run: this.run, id, task, shared: shared.sha256, key, index },
      opts: { jobId: this.jobId(id) },
    }));
    // One connection keeps its order, so the data are there before their job.
    const puts = [...lacking].map(([field, bytes]) => put(this.redis, this.run, field, bytes));
    await Promise.all([...puts, this.queue.addBulk(jobs)]);
  }

  private async listen(): Promise<void> {
    const blocked = this.redis.duplicate().on('error', () => undefined);
    const next = async (): Promise<void> => {
      const popped = await blocked.blpop(this.keys.finished, 5);
      if (popped) void this.attempt(this.collect(Number(popped[1])));
    };
    while (!this.closed) if (!(await this.attempt(next()))) await sleep(HEARTBEAT_MS);
  }

  private async collect(id: number): Promise<void> {
    const order = this.unanswered.get(id);
    if (!order) return;
    this.unanswered.delete(id);
    const reply = await this.redis.hgetBuffer(this.keys.data, FIELD.reply(id)).catch((thrown: unknown) => {
      this.unanswered.set(id, order);
      throw thrown;
    });
    if (!reply) return void this.unanswered.set(id, order);
    this.last.answered = this.heartbeat;
    this.lead.postMessage({ id, reply } satisfies TaskResponse);
    await this.redis.hdel(this.keys.data, FIELD.input(id), FIELD.reply(id), FIELD.starts(id));
  }

  private async keepUp(): Promise<void> {
    for (; !this.closed; await sleep(this.last.hadWorkers === undefined ? HEARTBEAT_MS / 4 : HEARTBEAT_MS))
      await this.attempt(this.renew());
  }

  private async renew(): Promise<void> {
    // A replica would answer countWorkers too, so only a write shows that the server works.
    const [{ threads, others }] = await Promise.all([
      countWorkers(this.redis),
      this.redis.pexpire(this.keys.data, TTL_MS),
    ]);
    this.last.answered = this.heartbeat;
    if (threads > 0) {
      this.last.hadWorkers = this.heartbeat;
      this.lead.postMessage({ threads } satisfies TaskResponse);
    } else if (this.last.hadWorkers === undefined && this.heartbeat >= HEARTBEATS.forFirstWorker) {
      const which = others.length > 0 ? ` of Demandlab ${version}, only of ${listed(others)}` : '';
      const advice = `Start one${which && ' of this version'} with: demandlab worker --queue ${this.address.url}`;
      return this.tell({ failure: `The queue at ${this.address.url} has no workers${which}. ${advice}` });
    }
    await this.repair();
  }

  /** Makes good whatever a restart, a failover or a broken connection has lost. */
  private async repair(): Promise<void> {
    const { data } = this.keys;
    const old = [...this.unanswered.values()].filter(({ heartbeat }) => heartbeat < this.heartbeat - 1);
    const fields = await this.redis.hkeys(data);
    if (this.closed) return;
    const present = new Set(fields);
    for (const { id } of old) if (present.has(FIELD.reply(id))) void this.attempt(this.collect(id));
    const waiting = old.filter(({ id }) => this.unanswered.has(id));
    if (waiting.length > 0) await this.offer(waiting, (field) => present.has(field));

    const unused = [...this.stored].flatMap(([field, heartbeat]) =>
      heartbeat < this.heartbeat - HEARTBEATS.forUnusedShared ? field : [],
    );
    for (const field of unused) this.stored.delete(field);
    if (unused.length > 0) await this.redis.hdel(data, ...unused);
  }

  private watch(): void {
    const { answered, hadWorkers = 0 } = this.last;
    const withoutWorkers = ++this.heartbeat - hadWorkers;
    const silent = this.heartbeat - answered > HEARTBEATS.beforeTelling;
    const trouble = silent
      ? 'does not answer'
      : answered - hadWorkers > HEARTBEATS.beforeTelling
        ? 'has no workers'
        : undefined;
    const queue = `The queue at ${this.address.url}`;
    const patience = counted(TTL_MS / 60_000, 'minute');
    if (trouble && withoutWorkers > HEARTBEATS.beforeGivingUp) {
      const failure = `${queue} still ${trouble} after ${patience}. Run the spec again when it is back: it goes on where it stopped.`;
      return this.tell({ failure });
    }
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    if (!trouble) return this.tell({ note: `${queue} is working again.` });
    this.tell({ note: `${queue} ${trouble}. Waiting for up to ${patience}.`, waiting: `The queue ${trouble}` });
  }
}
