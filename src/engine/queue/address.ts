import { refuse } from '../../common/problem';

export const PASSWORD_VARIABLE = 'DEMANDLAB_QUEUE_PASSWORD';

/** A Redis or Valkey server. */
export interface QueueAddress {
  /** Holds no password, so it may be shown. */
  readonly url: string;
  readonly host: string;
  readonly port: number;
  readonly database: number;
  readonly tls: boolean;
  readonly user?: string;
  readonly password?: string;
}

function parsed(text: string): { url: URL; user: string } | undefined {
  try {
    const url = new URL(text.trim());
    return { url, user: decodeURIComponent(url.username) };
  } catch {
    return undefined;
  }
}

/** Its refusals never quote the text, which may hold a password. */
export function readQueueAddress(text: string): QueueAddress {
  const { url, user } = parsed(text) ?? {};
  if (url?.password) {
    const message = `A queue's address must not hold its password, which would be kept in histories and settings. Put it in ${PASSWORD_VARIABLE} or, in the editor, use "Set Queue Password".`;
    refuse('queue-password', message);
  }
  if (
    !url?.hostname ||
    !/^rediss?:$/.test(url.protocol) ||
    !/^\/?\d{0,4}$/.test(url.pathname) ||
    url.search ||
    url.hash
  )
    refuse('queue-address', "Write the queue's address as redis://HOST:PORT, or as rediss://HOST:PORT for TLS.");
  const [port, database] = [Number(url.port || 6379), Number(url.pathname.slice(1))];
  return {
    // In `redis://secret@host`, what we take for a user is to some tools the password.
    url: `${url.protocol}//${url.hostname}:${port}${database > 0 ? `/${database}` : ''}`,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port,
    database,
    tls: url.protocol === 'rediss:',
    user: user || undefined,
  };
}
