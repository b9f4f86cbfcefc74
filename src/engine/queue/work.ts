// Serves a queue's tasks. They run in the pool's threads, so that this one is free to renew BullMQ's locks.
import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { LRUCache } from 'lru-cache';
import { version } from '../../../package.json';
import { messageOf } from '../../common/problem';
import { counted, quoted } from '../../common/words';
import { Pool } from '../pool';
import type { Reply } from '../protocol';
import { fromWire, toWire } from '../wire';
import type { QueueAddress } from './address';
import { reasonOf } from './connection';
import type { QueueEvent } from './messages';
import { announce, answer, HEARTBEAT_MS, FIELD, jobSchema, keysOf, QUEUE, take, withdraw, workerEntry } from './store';
import type { JobData } from './store';

/** A task that has taken down so many workers would take down the rest. */
const MOST_STARTS = 5;
const UNUSED_SHARED_MS = 30_000;

/** The server lost it. The sender will store it again. */
class Missing extends Error {}

export class QueueWorker {
  private readonly pool: Pool;
  private readonly worker: Worker<unknown>;
  /** Inputs can be large, and must not hold up a lock's renewal. */
  private readonly data: Redis;
  private readonly entry: string;
  private readonly running = new Map<AbortController, JobData>();
  /** By digest. The pool knows a shared input by its identity. */
  private readonly shared: LRUCache<string, Promise<unknown>>;
  private lastComplaint?: string;
  private closed = false;

  constructor(
    private readonly redis: Redis,
    private readonly address: QueueAddress,
    { script, threads }: { readonly script: string; readonly threads: number },
    private readonly tell: (news: QueueEvent) => void,
  ) {
    this.pool = new Pool(script, threads);
    this.shared = new LRUCache({ max: 4 * threads, ttl: UNUSED_SHARED_MS, ttlAutopurge: true });
    this.data = redis.duplicate().on('error', () => undefined);
    this.entry = workerEntry(threads, randomUUID());
    this.worker = new Worker(QUEUE.name, (job) => this.serve(job.data), {
      connection: redis,
      prefix: QUEUE.prefix,
      concurrency: threads,
      // So the task of a worker that died starts again within ten seconds.
      lockDuration: 5000,
      stalledInterval: 1000,
      maxStalledCount: MOST_STARTS,
      runRetryDelay: 1000,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    this.worker.on('error', (thrown) => this.complain(thrown));
    this.worker.on('failed', (_, thrown) => this.complain(thrown));
  }

  /** Rejects if the server will not have it. */
  async start(): Promise<void> {
    await Promise.all([this.worker.waitUntilReady(), announce(this.redis, this.entry)]);
    this.tell({ note: `Demandlab ${version} is serving ${this.address.url} on ${counted(this.pool.size, 'thread')}.` });
    this.redis.on('ready', () => this.tell({ note: 'Connected again.' }));
    void this.keepUp();
  }

  /** Finishes the tasks at hand. */
  async close(): Promise<void> {
    if (this.redis.status !== 'ready') return;
    await this.worker.close();
    this.closed = true;
    await withdraw(this.redis, this.entry);
  }

  private complain(thrown: unknown): void {
    const note = `Trouble with the queue: ${reasonOf(thrown, this.address)}.`;
    if (note !== this.lastComplaint) this.tell({ note });
    this.lastComplaint = note;
  }

  private async keepUp(): Promise<void> {
    for (await sleep(HEARTBEAT_MS); !this.closed; await sleep(HEARTBEAT_MS)) {
      const checks = [...this.running].map(async ([cancel, { run, id }]) => {
        if (!(await this.redis.hexists(keysOf(run).data, FIELD.input(id)))) cancel.abort();
      });
      await Promise.all([announce(this.redis, this.entry), ...checks]).catch((thrown) => this.complain(thrown));
    }
  }

  private async serve(data: unknown): Promise<void> {
    const { data: job } = jobSchema.safeParse(data);
    if (!job) {
      const theirs = (data as { version?: unknown } | null)?.version;
      const why =
        typeof theirs === 'string' && theirs !== version ? `is for version ${quoted(theirs)}` : 'is not valid';
      return this.tell({ note: `Refused a job that ${why}.` });
    }
    const taken = await take(this.data, job);
    const reply = taken && (await this.replyTo(job, ...taken));
    if (reply) await answer(this.data, job, reply);
  }

  /** Nothing where no reply is wanted, or the task will be offered again. */
  private async replyTo(job: JobData, input: Buffer, starts: number): Promise<Buffer | undefined> {
    const fault = (text: string): Buffer => toWire({ fault: text } satisfies Reply);
    if (starts > MOST_STARTS)
      return fault(`${MOST_STARTS} workers stopped during one task. Give them more memory, or fewer threads each.`);
    const cancel = new AbortController();
    this.running.set(cancel, job);
    try {
      const { task, key, index } = job;
      const shared = await this.sharedFor(job);
      const reply = await this.pool.run({ task, key, index, shared, input: fromWire(input) }, cancel.signal);
      if (!cancel.signal.aborted) return toWire(reply);
      this.tell({ note: 'Dropped a task that is no longer wanted.' });
      return undefined;
    } catch (thrown) {
      return thrown instanceof Missing ? undefined : fault(`A worker could not do a task: ${messageOf(thrown)}`);
    } finally {
      this.running.delete(cancel);
    }
  }

  private sharedFor({ run, shared: digest }: JobData): Promise<unknown> {
    const fetch = async (): Promise<unknown> => {
      const bytes = await this.data.hgetBuffer(keysOf(run).data, FIELD.shared(digest));
      if (!bytes) throw new Missing();
      if (createHash('sha256').update(bytes).digest('hex') === digest) return fromWire(bytes);
      throw new Error('Its data have changed on the server.');
    };
    const value = this.shared.get(digest) ?? fetch();
    value.catch(() => this.shared.delete(digest));
    this.shared.set(digest, value);
    return value;
  }
}
