import { dirname, join } from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { onDeath } from '../worker-death';
import type { QueueAddress } from './address';
import type { QueueEvent, QueueRole, ToQueueThread } from './messages';

/** What is not removed from the server by then expires by itself. */
const TIDYING_MS = 2000;

class QueueThread {
  private readonly worker: Worker;
  private readonly ended: Promise<unknown>;
  private listener?: (news: QueueEvent) => void;
  private closing = false;

  /** `queue.js` is built beside `worker.js`. */
  constructor(workerScript: string, workerData: QueueRole) {
    const transferList = workerData.role === 'send' ? [workerData.lead] : [];
    this.worker = new Worker(join(dirname(workerScript), 'queue.js'), { workerData, transferList });
    this.ended = new Promise((resolve) => this.worker.on('exit', resolve));
    this.worker.on('message', (news: QueueEvent) => this.listener?.(news));
    onDeath(this.worker, (failure) => this.closing || this.listener?.({ failure }));
  }

  listen(listener: (news: QueueEvent) => void): void {
    this.listener = listener;
  }

  async close(patienceMs = TIDYING_MS): Promise<void> {
    this.closing = true;
    this.worker.postMessage('close' satisfies ToQueueThread);
    const timer = patienceMs < Infinity ? setTimeout(() => void this.worker.terminate(), patienceMs) : undefined;
    await this.ended;
    clearTimeout(timer);
  }
}

/** `port` is for the lead. */
export type Sender = QueueThread & { readonly port: MessagePort };

/** A thread of its own keeps the run alive on the server while the lead is busy, and tidies up after it is cancelled. */
export function startSender(workerScript: string, address: QueueAddress): Sender {
  const { port1: port, port2: lead } = new MessageChannel();
  return Object.assign(new QueueThread(workerScript, { role: 'send', address, lead }), { port });
}

/** Serves a queue's tasks until it is closed. */
export function startWorker(script: string, address: QueueAddress, threads: number): QueueThread {
  return new QueueThread(script, { role: 'work', address, script, threads });
}
