// What the extension and its panel say to each other. All of it is JSON.
import type { Provenance, Report } from './report';

export type ToPanel =
  | { readonly type: 'result'; readonly about: Provenance; readonly report: Report }
  | { readonly type: 'error'; readonly message: string };

export type FromPanel = { readonly type: 'ready' };
