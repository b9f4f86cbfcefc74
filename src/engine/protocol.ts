// What the threads and the process of a run say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { Problem } from '../common/problem';
import type { StreamKey } from '../fitting/fit-model';
import type { Result } from '../report/report';
import type { Outcome, Progress, RunRequest, RunSettings } from './outcome';

export interface LeadRole {
  readonly role: 'lead';
  readonly request: RunRequest;
  readonly script: string;
  readonly watched: boolean;
  /** Where finished tasks are kept. */
  readonly resumeFolder: string;
  /** To the thread that sends tasks to a queue, if there is one. */
  readonly queue?: MessagePort;
}

export type Role = LeadRole | { readonly role: 'tasks' };

export type FromLead =
  /** `resumed` work was done by an earlier run, and so is no guide to the pace. */
  | { readonly stage: string; readonly fraction: number; readonly resumed?: boolean }
  | { readonly note: string }
  | { readonly preview: Omit<Result, 'state'> }
  | { readonly outcome: Outcome };

export type ToLead = 'stop';

export type ToRunProcess =
  | {
      readonly request: RunRequest;
      readonly settings: RunSettings;
      readonly watched: boolean;
    }
  | 'stop'
  | 'cancel';

export type FromRunProcess = { readonly progress: Progress } | Exclude<FromLead, { readonly stage: string }>;

/** One task, with all that it needs. */
export interface Job {
  readonly task: string;
  readonly shared: unknown;
  readonly input: unknown;
  readonly key: StreamKey;
  readonly index: number;
}

/** A thread keeps a few shared objects, each in a numbered slot. */
export interface ThreadJob extends Omit<Job, 'shared'> {
  readonly slot: number;
  /** Absent if the slot has it already. */
  readonly shared?: { readonly value: unknown };
}

export type Reply = { readonly output: unknown } | { readonly problem: Problem } | { readonly fault: string };

/** How many tasks are handed out for each thread, so that its next is at hand when one ends. */
export const TASKS_PER_THREAD = 4;

/** Local threads, or the workers of a queue. */
export interface Runner {
  /** How many tasks can run at once. */
  readonly size: number;
  /** Never rejects. */
  run(job: Job): Promise<Reply>;
}
