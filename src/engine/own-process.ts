// Work that may need gigabytes runs outside the editor's extension host. Electron gives a process 4 GB of heap for all
// its threads, and ends it when that is full, along with every other extension.
import { fork } from 'node:child_process';

/** Enough of standard error for V8's crash message. */
const KEPT_CHARACTERS = 8000;
const OUT_OF_MEMORY = /out of memory|\bOOM\b|allocation failed/i;
const ADVICE = 'Lower demandlab.threads, use less data, or use the command line, which has no limit of 4 GB.';

export interface OwnProcess {
  send(message: object | string): void;
  /** Lets it end once the work at hand is done. */
  release(): void;
  /** Ends it at once. */
  kill(): void;
  /** Resolves when it has ended for any reason, with words for a user who did not expect that. */
  readonly ended: Promise<string>;
}

function describeEnd(code: number | null, signal: string | null, said: string): string {
  if (OUT_OF_MEMORY.test(said)) return `Demandlab's process ran out of memory. ${ADVICE}`;
  if (signal === 'SIGKILL')
    return `Demandlab's process was ended from outside, as happens when the machine runs out of memory. ${ADVICE}`;
  return `Demandlab's process stopped unexpectedly (${signal ?? `code ${code}`}). Try again.`;
}

/** The script is to end once its channel closes, which it does however the editor ends. */
export function startProcess<Message>(script: string, hear: (message: Message) => void): OwnProcess {
  const child = fork(script, {
    // On the desktop, the program that runs this is the editor itself, and would open a window.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    // The host's own flags, such as a debugger's port, are not for it.
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let said = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-KEPT_CHARACTERS)));
  child.on('message', (message) => hear(message as Message));
  return {
    // A message fails only where the process has ended, which `ended` tells.
    send: (message) => void child.send(message, () => undefined),
    release: () => void (child.connected && child.disconnect()),
    kill: () => void child.kill('SIGKILL'),
    ended: new Promise((resolve) => {
      child.on('error', ({ message }) => resolve(`Demandlab could not start a process (${message}). Try again.`));
      child.on('close', (code, signal) => resolve(`${describeEnd(code, signal, said)}\n${said}`.trimEnd()));
    }),
  };
}
