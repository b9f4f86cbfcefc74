import type { Naming } from '../src/report/naming';
import type { Table } from '../src/report/table';
import type { Memory } from './memory';

/** Hands the reader a file: through the editor's dialog, or as a download. */
export type Save = (name: string, format: 'csv' | 'png', content: Blob) => void;

/** What every part of the page is handed. */
export interface View {
  readonly tables: readonly Table[];
  readonly naming: Naming;
  readonly memory: Memory;
  /** Aborted when the part leaves the page. */
  readonly signal: AbortSignal;
  readonly save: Save;
  /** Only in the editor. */
  readonly newModel?: (kind: string) => void;
}
