import type { Naming } from '../src/report/naming';
import type { Table } from '../src/report/table';
import type { Palette } from './figures/palette';
import type { Memory } from './memory';

/** Hands the reader a file: through the editor's dialog, or as a download. */
export type Save = (name: string, format: 'csv' | 'png', content: Blob) => void;

/** What every part of the page is handed. */
export interface View {
  readonly tables: readonly Table[];
  /** Of the whole result. A picture that leaves the page takes it along. */
  readonly title: string;
  readonly naming: Naming;
  readonly palette: Palette;
  readonly memory: Memory;
  /** Aborted when the part leaves the page. */
  readonly signal: AbortSignal;
  readonly save: Save;
  /** Only in the editor. */
  readonly newModel?: (kind: string) => void;
}
