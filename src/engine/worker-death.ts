import type { Worker } from 'node:worker_threads';

/** For the log: what went wrong, and then where. */
export function describeFault(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  return [thrown.message, ...(thrown.stack?.split('\n').filter((line) => /^\s+at /.test(line)) ?? [])].join('\n');
}

/** Calls back when a thread ends for any reason, with words for the user. It may call more than once. */
export function onDeath(worker: Worker, listener: (message: string) => void): void {
  worker.on('error', (thrown: NodeJS.ErrnoException) => {
    const full = thrown.code === 'ERR_WORKER_OUT_OF_MEMORY';
    listener(
      full
        ? 'It ran out of memory. Use fewer threads, or less data.'
        : `A worker thread failed: ${describeFault(thrown)}`,
    );
  });
  worker.on('exit', (code) => listener(`A worker thread stopped unexpectedly (code ${code}). Run the model again.`));
}
