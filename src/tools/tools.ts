// What the editor asks for around a fit. It runs in a worker thread, so that the extension host never waits for it.
import { KINDS } from '../models';
import { previewData } from '../models/data-preview';
import { answerWhatIf, controlsOf } from '../models/what-if';
import { decodeResult, groupsOf } from '../report/archive';
import { csvPieces } from '../report/as-csv';
import { compareResults } from '../report/compare';
import { forPanel, plainTable } from '../report/for-panel';
import type { ToPanel } from '../report/messages';
import type { Result } from '../report/report';
import type { Answer, ControlValues } from '../report/what-if';
import { DataWork, type SpecFile } from '../server/data-work';
import { exportResult, tableNamed, writeWhole } from './export-file';
import { simulateInto, specFor } from './start-files';

interface Export {
  /** The paths of the result and of the new file. */
  readonly from: string;
  readonly to: string;
  readonly group?: string;
  /** Only this one, as CSV. */
  readonly table?: string;
}

export class Tools extends DataWork {
  /** What each panel shows, by a number of the panel's own. */
  private readonly shown = new Map<number, Result>();

  constructor() {
    super(KINDS);
  }

  listKinds(): { name: string; question: string }[] {
    return KINDS.map(({ name, question }) => ({ name, question }));
  }

  newSpec(kind: string, dataPath: string): Promise<string> {
    return specFor(kind, dataPath);
  }

  simulate(kind: string, folder: string): Promise<string[]> {
    return simulateInto(kind, folder, 1);
  }

  async preview(spec: SpecFile, title: string): Promise<ToPanel> {
    return forPanel({ about: { title }, report: await previewData(spec.text, KINDS, this.filesOf(spec)) });
  }

  compare(before: { name: string; archive: Uint8Array }, after: typeof before): ToPanel {
    const [old, now] = [before, after].map(({ name, archive }) => ({ name, ...decodeResult(archive) }));
    return forPanel({ about: { title: `What changed: ${now.about.title}` }, report: compareResults(old, now) });
  }

  /** A group that the page remembers may be gone since. */
  open(panel: number, archive: Uint8Array, wanted?: string): ToPanel {
    const names = groupsOf(archive);
    const shown = names.find((name) => name === wanted);
    const result = decodeResult(archive, shown);
    this.shown.set(panel, result);
    const groups = names.length > 0 ? { names, shown } : undefined;
    const controls = groups && shown === undefined ? [] : controlsOf(result, KINDS);
    return forPanel({ ...result, actions: ['export', 'compare'], controls, groups });
  }

  close(panel: number): void {
    this.shown.delete(panel);
  }

  whatIf(panel: number, values: ControlValues): Answer {
    const result = this.shown.get(panel);
    if (!result) throw new Error('The result is no longer at hand. Close it, and open it again.');
    const answer = answerWhatIf(result, KINDS, values);
    return { ...answer, tables: answer.tables.map(plainTable) };
  }

  tables(archive: Uint8Array, group?: string): { name: string; title: string }[] {
    return decodeResult(archive, group).report.tables.map(({ name, title }) => ({ name, title }));
  }

  async export(archive: Uint8Array, { from, to, group, table }: Export): Promise<void> {
    const result = decodeResult(archive, group);
    if (table === undefined) return exportResult(result, from, to);
    // The mark tells Excel that this is UTF-8.
    await writeWhole(
      to,
      Buffer.concat(['\ufeff', ...csvPieces(tableNamed(result, table))].map((text) => Buffer.from(text))),
    );
  }
}
