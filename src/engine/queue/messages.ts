// What the threads that use a queue say to the others. They alone load BullMQ, from `queue.js`.
import type { MessagePort } from 'node:worker_threads';
import type { StreamKey } from '../../fitting/fit-model';
import type { QueueAddress } from './address';

export type QueueRole =
  | { readonly role: 'send'; readonly address: QueueAddress; readonly lead: MessagePort }
  | { readonly role: 'work'; readonly address: QueueAddress; readonly script: string; readonly threads: number };

/** To the thread that started it. `waiting` is a stage to show until there is more news. */
export type QueueEvent = { readonly note: string; readonly waiting?: string } | { readonly failure: string };

/** From the thread that started it. It tidies up, and ends. */
export type ToQueueThread = 'close';

/** From the lead to the sender: a task, with its data as bytes. */
export interface TaskRequest {
  readonly id: number;
  readonly task: string;
  readonly key: StreamKey;
  readonly index: number;
  readonly input: Uint8Array;
  readonly shared: { readonly sha256: string; readonly bytes: Uint8Array };
}

/** From the sender to the lead. `threads` are those of all workers. */
export type TaskResponse = { readonly id: number; readonly reply: Uint8Array } | { readonly threads: number };
