// What the editor asks for around a fit. It has a process of its own, so that the extension host never waits for it, and
// outlives a file that is too large for memory.
import { stat } from 'node:fs/promises';
import { readSpecFile } from '../engine/read-named';
import { resultPathOf } from '../engine/result-file';
import { meaningOf } from '../language/features/format';
import { KINDS } from '../models';
import { previewData } from '../fitting/checking/data-preview';
import { answerWhatIf, controlsOf } from '../fitting/what-if';
import { decodeResult, groupsOf } from '../report/archive';
import { compareResults, sideOf } from '../report/compare';
import { forPanel, plainTable } from '../report/for-panel';
import type { ToPanel } from '../report/messages';
import type { Provenance, Result } from '../report/report';
import type { Answer, ControlValues } from '../report/what-if';
import { DataWork, type SpecFile } from '../server/data-work';
import { dependenciesOf } from '../server/spec-dependencies';
import { refuseLoss, type Source } from './destination';
import { DISK } from './disk';
import { contentOf, type ExportFormat } from './export-file';
import { objectionTo, writeGuarded, type Origin } from './guard';
import { replaceResult } from './previous-result';
import { simulateInto, specFor, type FirstSpec } from './start-files';

export class Tools extends DataWork {
  /** What each panel shows, by a number of the panel's own. */
  private readonly shown = new Map<number, Result>();

  constructor() {
    super(KINDS);
  }

  listKinds(withTopics: boolean): { name: string; question: string }[] {
    const asked = KINDS.flatMap((kind) => [kind, ...((withTopics && kind.topics) || [])]);
    return asked.map(({ name, question }) => ({ name, question }));
  }

  newSpec(kind: string, dataPath: string, encoding?: string): Promise<FirstSpec> {
    return specFor(kind, dataPath, encoding);
  }

  simulate(kind: string, folder: string): Promise<string[]> {
    return simulateInto(kind, folder, 1);
  }

  async preview(spec: SpecFile, title: string): Promise<ToPanel> {
    return forPanel({ about: { title }, report: await previewData(spec.text, KINDS, this.filesOf(spec)) });
  }

  groups(archive: Uint8Array): string[] {
    return groupsOf(archive);
  }

  compare(before: { name: string; archive: Uint8Array }, after: typeof before, group?: string): ToPanel {
    const [old, now] = [before, after].map(({ name, archive }) => sideOf(name, archive, group));
    const about = { title: `What changed: ${now.about.title}`, group };
    return forPanel({ about, report: compareResults(old, now) });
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

  contents(archive: Uint8Array, group?: string): { about: Provenance; tables: { name: string; title: string }[] } {
    const { about, report } = decodeResult(archive, group);
    return { about, tables: report.tables.map(({ name, title }) => ({ name, title })) };
  }

  async export(archive: Uint8Array, group: string | undefined, format: ExportFormat): Promise<Uint8Array> {
    return contentOf(decodeResult(archive, group), format);
  }

  objection(path: string, origin: Origin): Promise<string | undefined> {
    return objectionTo(DISK, path, origin);
  }

  write(path: string, content: Uint8Array, origin: Origin): Promise<void> {
    return writeGuarded(DISK, path, content, origin);
  }

  checkResultPath(source: Source): Promise<void> {
    return refuseLoss(resultPathOf(source.path), source, 'Rename the spec, or that file.');
  }

  saveResult(path: string, archive: Uint8Array, source: Source): Promise<void> {
    return replaceResult(path, archive, source);
  }

  async openOutside(path: string): Promise<void> {
    const { default: open } = await import('open');
    await open(path);
  }

  readSpec(path: string): Promise<string> {
    return readSpecFile(path);
  }

  dependenciesOf(spec: SpecFile): string[] {
    return dependenciesOf(spec, KINDS);
  }

  /** Changes when the spec's meaning does, or its data, or its result. */
  async stampOf(spec: SpecFile): Promise<string> {
    const found = await Promise.all(this.dependenciesOf(spec).map((path) => stat(path).catch(() => undefined)));
    return JSON.stringify([meaningOf(spec.text), found.map((one) => one && [one.size, one.ctimeMs, one.ino])]);
  }
}
