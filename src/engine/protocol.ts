// What the threads of a run say to each other.
import type { Problem } from '../common/problem';
import type { StreamKey } from '../models/fit-model';
import type { Result } from '../report/report';
import type { Outcome, RunRequest } from './outcome';

export type Role =
  | { readonly role: 'lead'; readonly request: RunRequest; readonly script: string; readonly watched: boolean }
  | { readonly role: 'tasks' };

export type FromLead =
  | { readonly stage: string; readonly fraction: number }
  | { readonly preview: Omit<Result, 'state'> }
  | { readonly outcome: Outcome };

export type ToLead = 'stop';

export interface Job {
  readonly task: string;
  /** Absent if the thread has it from its last job. */
  readonly shared?: { readonly value: unknown };
  readonly input: unknown;
  readonly key: StreamKey;
  readonly index: number;
}

export type Reply = { readonly output: unknown } | { readonly problem: Problem } | { readonly fault: string };
