// What is kept on the server. BullMQ's jobs only name a task; its data are in one hash for each run, which expires
// unless the run renews it.
import type { Redis } from 'ioredis';
import * as z from 'zod';
import { version } from '../../../package.json';

/** Each version has a queue of its own, so old and new workers can share a server during an upgrade. */
export const QUEUE = { name: `tasks-${version}`, prefix: 'demandlab' };

/** How long a run's data outlive the last sign of it. */
export const TTL_MS = 5 * 60_000;
export const HEARTBEAT_MS = 1000;
const SILENT_WORKER_MS = 5000;
const WORKERS = 'demandlab:workers';

const count = z.int().nonnegative();

export const jobSchema = z.strictObject({
  version: z.literal(version),
  run: z.uuid(),
  id: count,
  task: z.string().regex(/^[\w.-]{1,100}$/),
  shared: z.string().regex(/^[0-9a-f]{64}$/),
  key: z.strictObject({ seed: z.number(), round: count }),
  index: count,
});

export type JobData = z.infer<typeof jobSchema>;

export const keysOf = (run: string): { data: string; finished: string } => ({
  data: `demandlab:run:${run}`,
  /** A list of the tasks whose replies have just arrived. */
  finished: `demandlab:run:${run}:finished`,
});

export const FIELD = {
  shared: (sha256: string): string => `shared:${sha256}`,
  input: (id: number): string => `input:${id}`,
  starts: (id: number): string => `starts:${id}`,
  reply: (id: number): string => `reply:${id}`,
};

// Scripts, so that no key is ever without its expiry, and none is made again after its run has ended.
const PUT = `redis.call('hset', KEYS[1], ARGV[1], ARGV[2])
  redis.call('pexpire', KEYS[1], ARGV[3])`;
const TAKE = `local input = redis.call('hget', KEYS[1], ARGV[1])
  if not input or redis.call('hexists', KEYS[1], ARGV[2]) == 1 then return nil end
  return {input, redis.call('hincrby', KEYS[1], ARGV[3], 1)}`;
const ANSWER = `if redis.call('hexists', KEYS[1], ARGV[1]) == 0 then return end
  redis.call('hset', KEYS[1], ARGV[2], ARGV[3])
  redis.call('rpush', KEYS[2], ARGV[4])
  redis.call('pexpire', KEYS[2], ARGV[5])`;

export function put(redis: Redis, run: string, field: string, bytes: Uint8Array): Promise<unknown> {
  const value = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return redis.eval(PUT, 1, keysOf(run).data, field, value, TTL_MS);
}

/** A task's input, and how often it has now been started. Nothing if it is answered, or no longer wanted. */
export async function take(redis: Redis, { run, id }: JobData): Promise<[input: Buffer, starts: number] | null> {
  const fields = [FIELD.input(id), FIELD.reply(id), FIELD.starts(id)];
  return (await redis.callBuffer('eval', TAKE, 1, keysOf(run).data, ...fields)) as [Buffer, number] | null;
}

export function answer(redis: Redis, { run, id }: JobData, reply: Buffer): Promise<unknown> {
  const { data, finished } = keysOf(run);
  return redis.eval(ANSWER, 2, data, finished, FIELD.input(id), FIELD.reply(id), reply, id, TTL_MS);
}

/** By the server's clock, as those of the machines may differ. */
async function now(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return 1000 * Number(seconds) + Math.floor(Number(microseconds) / 1000);
}

export const workerEntry = (threads: number, id: string): string => `${version} ${threads} ${id}`;

export async function announce(redis: Redis, entry: string): Promise<void> {
  const time = await now(redis);
  await Promise.all([
    redis.zadd(WORKERS, time, entry),
    redis.zremrangebyscore(WORKERS, 0, time - SILENT_WORKER_MS),
    redis.pexpire(WORKERS, TTL_MS),
  ]);
}

export const withdraw = (redis: Redis, entry: string): Promise<unknown> => redis.zrem(WORKERS, entry);

/** The threads of the live workers of this version, and the other versions that have workers. */
export async function countWorkers(redis: Redis): Promise<{ threads: number; others: string[] }> {
  const entries = await redis.zrangebyscore(WORKERS, (await now(redis)) - SILENT_WORKER_MS, '+inf');
  const workers = entries.map((entry) => entry.split(' '));
  return {
    threads: workers.reduce((sum, [its, threads]) => sum + (its === version ? Number(threads) || 0 : 0), 0),
    others: [...new Set(workers.map(([its]) => its))].filter((its) => its !== version),
  };
}
