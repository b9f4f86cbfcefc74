import type { Table } from '../src/report/table';
import type { Memory } from './memory';

/** What every part of the page is handed. */
export interface View {
  readonly tables: readonly Table[];
  readonly memory: Memory;
  /** Aborted when the part leaves the page. */
  readonly signal: AbortSignal;
}
