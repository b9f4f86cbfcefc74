import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Result } from '../report/report';
import type { Outcome, Progress, RunRequest } from './outcome';
import { Pace } from './pace';
import type { FromLead, Role, ToLead } from './protocol';
import { describeFault, onDeath } from './worker-death';

export interface RunOptions {
  /** The built `worker.js`. */
  readonly workerScript: string;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets interim reports, from the kinds that have them. */
  readonly onPreview?: (preview: Omit<Result, 'state'>) => void;
  /** Cancels at once, and keeps nothing. */
  readonly signal?: AbortSignal;
  /** Ends the run after its present round, with the result as it then stands. */
  readonly stopEarly?: AbortSignal;
}

export function defaultThreads(): number {
  return availableParallelism();
}

/** Checks and fits a spec in worker threads. It never rejects, and its threads have ended when it resolves. */
export async function runSpec(
  request: RunRequest,
  { workerScript, onProgress, onPreview, signal, stopEarly }: RunOptions,
): Promise<Outcome> {
  if (signal?.aborted) return { status: 'cancelled' };
  let lead: Worker;
  try {
    lead = new Worker(workerScript, {
      workerData: { role: 'lead', request, script: workerScript, watched: onPreview !== undefined } satisfies Role,
    });
  } catch (thrown) {
    return { status: 'failed', message: describeFault(thrown) };
  }
  const stop = (): void => lead.postMessage('stop' satisfies ToLead);
  stopEarly?.addEventListener('abort', stop);
  if (stopEarly?.aborted) stop();
  const pace = new Pace();
  let cancel = (): void => undefined;
  const outcome = await new Promise<Outcome>((resolve) => {
    signal?.addEventListener('abort', (cancel = () => resolve({ status: 'cancelled' })));
    onDeath(lead, (message) => resolve({ status: 'failed', message }));
    lead.on('message', (message: FromLead) => {
      if ('outcome' in message) return resolve(message.outcome);
      if ('preview' in message) return onPreview?.(message.preview);
      const progress = pace.next(message.stage, message.fraction, performance.now());
      if (progress) onProgress?.(progress);
    });
  });
  signal?.removeEventListener('abort', cancel);
  stopEarly?.removeEventListener('abort', stop);
  lead.removeAllListeners('message');
  // This stops its task threads too, even in the middle of a loop.
  await lead.terminate();
  return outcome;
}
