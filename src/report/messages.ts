// What the extension and its panel say to each other. All of it is JSON.
import type { Provenance, Report } from './report';
import type { Answer, Control, ControlValues } from './what-if';

/** The buttons above a result. */
export const ACTIONS = ['export', 'compare', 'stop', 'cancel'] as const;
export type Action = (typeof ACTIONS)[number];

export interface Shown {
  /** Of a preview or a comparison, only the title. */
  readonly about: Provenance | Pick<Provenance, 'title' | 'group'>;
  readonly report: Report;
  readonly actions?: readonly Action[];
  readonly controls?: readonly Control[];
  /** Of a result that was fitted by group: their names, and the one on show unless it is their comparison. */
  readonly groups?: { readonly names: readonly string[]; readonly shown?: string };
}

export type ToPanel =
  | ({ readonly type: 'result' } & Shown)
  | { readonly type: 'error'; readonly message: string }
  | { readonly type: 'answer'; readonly answer: Answer | { readonly error: string } };

export type FromPanel =
  | { readonly type: 'ready'; readonly group?: string }
  | { readonly type: 'action'; readonly action: Action }
  | { readonly type: 'new-model'; readonly kind: string }
  | { readonly type: 'what-if' | 'write-scenario'; readonly values: ControlValues }
  | { readonly type: 'save'; readonly name: string; readonly format: 'csv' | 'png'; readonly base64: string };
