import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { parse } from '../language/parse';
import type { Result } from '../report/report';
import { defaultResumeFolder } from './journal';
import type { Outcome, Progress, RunRequest, RunSettings } from './outcome';
import { ProgressEstimator } from './progress-estimator';
import type { FromLead, Role, ToLead } from './protocol';
import { startSender, type Sender } from './queue/start';
import { describeFault, onDeath } from './worker-death';

export interface RunOptions extends RunSettings {
  readonly onProgress?: (progress: Progress) => void;
  /** Gets news that is worth a line in a log: that a run was resumed, or that its queue is out of reach. */
  readonly onNote?: (note: string) => void;
  /** Gets interim reports, from the kinds that have them. */
  readonly onPreview?: (preview: Omit<Result, 'state'>) => void;
  /** Cancels at once, with no result. The finished tasks of a long run are kept for the next. */
  readonly signal?: AbortSignal;
  /** Ends the run after its present round, with the result as it then stands. */
  readonly stopEarly?: AbortSignal;
}

export function defaultThreads(): number {
  return availableParallelism();
}

/** The worker that holds the spec's kind alone starts sooner. A spec that names no kind is refused by the one with all. */
function scriptFor({ text }: RunRequest, workerScript: string): string {
  const kind = parse(text).tree.header?.kind?.text ?? '';
  const own = workerScript.replace(/\.js$/, `-${kind}.js`);
  return /^[a-z]+$/.test(kind) && existsSync(own) ? own : workerScript;
}

/** Checks and fits a spec in worker threads. It never rejects, and its threads have ended when it resolves. */
export async function runSpec(request: RunRequest, options: RunOptions): Promise<Outcome> {
  const { workerScript, onProgress, onNote, onPreview, signal, stopEarly, queue } = options;
  if (signal?.aborted) return { status: 'cancelled' };
  let lead: Worker;
  let sender: Sender | undefined;
  try {
    sender = queue && startSender(workerScript, queue);
    const script = scriptFor(request, workerScript);
    const workerData: Role = {
      role: 'lead',
      request,
      script,
      watched: onPreview !== undefined,
      resumeFolder: options.resumeFolder ?? defaultResumeFolder(),
      queue: sender?.port,
    };
    lead = new Worker(script, { workerData, transferList: sender && [sender.port] });
  } catch (thrown) {
    await sender?.close();
    return { status: 'failed', message: describeFault(thrown) };
  }
  const stop = (): void => lead.postMessage('stop' satisfies ToLead);
  stopEarly?.addEventListener('abort', stop);
  if (stopEarly?.aborted) stop();
  const pace = new ProgressEstimator();
  let reached = { stage: '', fraction: 0 };
  let cancel = (): void => undefined;
  const outcome = await new Promise<Outcome>((resolve) => {
    const fail = (message: string): void => resolve({ status: 'failed', message });
    signal?.addEventListener('abort', (cancel = () => resolve({ status: 'cancelled' })));
    onDeath(lead, fail);
    sender?.listen((news) => {
      if ('failure' in news) return fail(news.failure);
      onNote?.(news.note);
      onProgress?.({ stage: news.waiting ?? reached.stage, fraction: reached.fraction });
    });
    lead.on('message', (message: FromLead) => {
      if ('outcome' in message) return resolve(message.outcome);
      if ('preview' in message) return onPreview?.(message.preview);
      if ('note' in message) return onNote?.(message.note);
      reached = message;
      const progress = pace.next(message.stage, message.fraction, performance.now(), message.resumed);
      if (progress) onProgress?.(progress);
    });
  });
  signal?.removeEventListener('abort', cancel);
  stopEarly?.removeEventListener('abort', stop);
  lead.removeAllListeners('message');
  // This stops its task threads too, even in the middle of a loop.
  await Promise.all([lead.terminate(), sender?.close()]);
  return outcome;
}
