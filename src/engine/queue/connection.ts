import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { messageOf } from '../../common/problem';
import { PASSWORD_VARIABLE, type QueueAddress } from './address';

const FIRST_CONTACT_MS = 4000;

/** What a server says while it hands over to another, or takes over. */
const FAILOVER = /\b(READONLY|UNBLOCKED|MASTERDOWN|LOADING|NOREPLICAS)\b/;

export const isFailover = (thrown: unknown): boolean => FAILOVER.test(messageOf(thrown));

const ADVICE: readonly [RegExp, string][] = [
  [
    /NOAUTH|WRONGPASS|invalid password/,
    `Give its password in ${PASSWORD_VARIABLE} or, in the editor, with "Set Queue Password".`,
  ],
  [/NOPERM/, 'Let this user run scripts, and use the keys that start with "demandlab:".'],
  [FAILOVER, 'Name the primary server and not a replica, or wait until its failover is over.'],
  [/OOM/, 'Give the server more memory.'],
  [
    /certificate/i,
    "Use the host name on its certificate, and name the file of a private authority's in NODE_EXTRA_CA_CERTS.",
  ],
  [/^/, 'Check that the server is running at that address, and whether it expects redis:// or rediss:// (TLS).'],
];

/** A server may quote the command that it refused, password and all. */
export function reasonOf(thrown: unknown, { password }: QueueAddress): string {
  const message = messageOf(thrown) || ((thrown as NodeJS.ErrnoException).code ?? 'no reason given');
  const [reason] = message.split(/\n|, with args beginning/);
  return (password ? reason.replaceAll(password, '…') : reason).replace(/\.$/, '');
}

export function describeTrouble(thrown: unknown, address: QueueAddress): string {
  const reason = reasonOf(thrown, address);
  const advice = ADVICE.find(([sign]) => sign.test(reason))?.[1];
  return `The queue at ${address.url} cannot be used (${reason}). ${advice}`;
}

/** Rejects at the first trouble. Once it has connected, it reconnects for ever, and commands wait for that. */
export async function connect({ host, port, database, tls, user, password }: QueueAddress): Promise<Redis> {
  const redis = new Redis({
    host,
    port,
    db: database,
    username: user,
    password,
    tls: tls ? { servername: isIP(host) ? undefined : host } : undefined,
    // Every server and proxy speaks this one.
    protocol: 2,
    keepAlive: 10_000,
    maxRetriesPerRequest: null,
    // The address may lead to another server by now.
    reconnectOnError: isFailover,
    retryStrategy: (attempts) => Math.min(100 * attempts, 1000),
  });
  await Promise.race([
    redis.ping(),
    new Promise((_, reject) => redis.on('error', reject)),
    sleep(FIRST_CONTACT_MS).then(() => Promise.reject(new Error('it does not answer'))),
  ]);
  return redis;
}
