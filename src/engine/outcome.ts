import type { Problem } from '../common/problem';
import type { QueueAddress } from './queue/address';

export interface RunRequest {
  /** Absolute. The spec's data files are found from here. */
  readonly specPath: string;
  readonly text: string;
  /** Unused where the tasks go to a queue. */
  readonly threads: number;
}

export interface RunSettings {
  /** The built `worker.js`. */
  readonly workerScript: string;
  /** Sends the tasks there, and not to local threads. */
  readonly queue?: QueueAddress;
  /** Where finished tasks are kept. By default, in the user's cache. */
  readonly resumeFolder?: string;
}

export interface Progress {
  readonly stage: string;
  /** Of the whole run, from 0 to 1. It never goes back. */
  readonly fraction: number;
  /** Absent until there is something to go by. */
  readonly secondsLeft?: number;
}

export type Outcome =
  /** `archive` is the content of the `.mfit` file, not yet saved; `problems` are warnings. */
  | { readonly status: 'done'; readonly archive: Uint8Array; readonly problems: readonly Problem[] }
  /** The spec or its data are at fault. */
  | { readonly status: 'refused'; readonly problems: readonly Problem[] }
  | { readonly status: 'cancelled' }
  /** A bug, or a failure of the machine. */
  | { readonly status: 'failed'; readonly message: string };

/** "Fitting each store, about 20 s left" */
export function describeProgress({ stage, secondsLeft }: Progress): string {
  if (secondsLeft === undefined) return stage;
  const left = secondsLeft < 90 ? `${Math.max(1, Math.round(secondsLeft))} s` : `${Math.round(secondsLeft / 60)} min`;
  return `${stage}, about ${left} left`;
}
