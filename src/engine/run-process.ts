// The entry of `run.js`: one run for the editor. This thread only passes messages on, so it always hears them.
import type { FromRunProcess, ToRunProcess } from './protocol';
import { runSpec } from './run';

/** Time enough to tidy a queue. */
const LAST_WORDS_MS = 5000;

const [cancel, stop] = [new AbortController(), new AbortController()];
const send = (message: FromRunProcess): void => void process.send?.(message, () => undefined);

function end(): void {
  cancel.abort();
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), LAST_WORDS_MS).unref();
}

process.on('disconnect', end);
process.on('message', (message: ToRunProcess) => {
  if (message === 'cancel') return end();
  if (message === 'stop') return stop.abort();
  void runSpec(message.request, {
    ...message.settings,
    signal: cancel.signal,
    stopEarly: stop.signal,
    onProgress: (progress) => send({ progress }),
    onNote: (note) => send({ note }),
    onPreview: message.watched ? (preview) => send({ preview }) : undefined,
  }).then((outcome) => send({ outcome }));
});
