import { dirname, join } from 'node:path';
import type { Outcome, RunRequest } from './outcome';
import { startProcess } from './own-process';
import type { FromRunProcess, ToRunProcess } from './protocol';
import type { RunOptions } from './run';

/** As `runSpec`, in a process of its own, which has ended when this resolves. `run.js` is built beside `worker.js`. */
export async function runSpecApart(request: RunRequest, options: RunOptions): Promise<Outcome> {
  const { onProgress, onNote, onPreview, signal, stopEarly, ...settings } = options;
  if (signal?.aborted) return { status: 'cancelled' };
  let outcome: Outcome | undefined;
  const child = startProcess(join(dirname(settings.workerScript), 'run.js'), (message: FromRunProcess) => {
    if ('progress' in message) return onProgress?.(message.progress);
    if ('note' in message) return onNote?.(message.note);
    if ('preview' in message) return onPreview?.(message.preview);
    outcome = message.outcome;
    child.kill();
  });
  const send = (message: ToRunProcess): void => child.send(message);
  const [cancel, stop] = [(): void => send('cancel'), (): void => send('stop')];
  send({ request, settings, watched: onPreview !== undefined });
  signal?.addEventListener('abort', cancel);
  stopEarly?.addEventListener('abort', stop);
  if (stopEarly?.aborted) stop();
  const message = await child.ended;
  signal?.removeEventListener('abort', cancel);
  stopEarly?.removeEventListener('abort', stop);
  return outcome ?? (signal?.aborted ? { status: 'cancelled' } : { status: 'failed', message });
}
