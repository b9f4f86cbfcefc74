// The entry of `queue.js`: a thread that sends a run's tasks to a queue, or serves those of any run.
import { parentPort, workerData } from 'node:worker_threads';
import { connect, describeTrouble } from './connection';
import type { QueueEvent, QueueRole } from './messages';
import { Sender } from './send';
import { QueueWorker } from './work';

const role = workerData as QueueRole;
const tell = (news: QueueEvent): void => parentPort?.postMessage(news);
let service: Sender | QueueWorker | undefined;

async function open(): Promise<void> {
  const redis = await connect(role.address);
  service =
    role.role === 'send'
      ? new Sender(redis, role.address, role.lead, tell)
      : new QueueWorker(redis, role.address, role, tell);
  if (service instanceof QueueWorker) await service.start();
}

// In a thread, `exit` ends only that thread, with its sockets and timers.
parentPort?.once('message', () => void Promise.resolve(service?.close()).finally(() => process.exit()));
open().catch((thrown: unknown) => tell({ failure: describeTrouble(thrown, role.address) }));
