import { readdir } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Problem } from '../common/problem';
import { isElsewhere, isInside, resolveBeside } from '../engine/disk-files';
import { FileWatch } from '../engine/file-watch';
import type { DataSource, Editing } from '../language/features/editing';
import type { Freshness } from '../language/features/lenses';
import { parse } from '../language/parse';
import { KINDS } from '../models';
import { readSpec } from '../fitting/checking/read-spec';
import type { DataWork, SpecFile } from './data-work';
import { dependenciesOf } from './spec-dependencies';
import { LiveCheck } from './live-check';
import type { Remote } from './remote';

/** A list that pops up later than this is in the way. */
const TYPING_PATIENCE_MS = 400;

export interface ServerContext {
  readonly thread: Remote<DataWork>;
  /** Set in a workspace that is not trusted. */
  readonly onlyInside?: readonly string[];
  show(spec: OpenSpec, problems: readonly Problem[]): void;
  refreshLenses(): void;
}

/** A spec in the editor. One that is not yet saved has no folder, and so no data. */
export class OpenSpec {
  readonly path?: string;
  readonly live: LiveCheck;
  /** For when the data thread is busy. By the file's name. */
  private readonly knownColumns = new Map<string | undefined, readonly string[]>();
  private readonly watch = new FileWatch(() => {
    this.update();
    this.context.refreshLenses();
  });

  constructor(
    readonly document: TextDocument,
    private readonly context: ServerContext,
  ) {
    this.path = document.uri.startsWith('file:') ? fileURLToPath(document.uri) : undefined;
    const quick = (text: string): Problem[] => readSpec(text, KINDS).problems;
    this.live = new LiveCheck({
      quick,
      full: async (text) => (this.path ? context.thread.call('check', this.fileOf(this.path, text)) : quick(text)),
      show: (problems) => context.show(this, problems),
    });
  }

  /** Checks it again, and from now on also whenever one of its files changes. */
  update(): void {
    const text = this.document.getText();
    if (this.path) this.watch.set(dependenciesOf(this.fileOf(this.path, text), KINDS));
    this.live.update(text);
  }

  close(): void {
    this.watch.set([]);
    this.live.close();
  }

  /** With `hurry`, answers about the data come from what is at hand, and `late` says if any was not. */
  editing({ hurry = false } = {}): Editing & { readonly late: () => boolean } {
    const text = this.document.getText();
    const { tree } = parse(text);
    const file = this.path && this.fileOf(this.path, text);
    const { thread } = this.context;
    let late = false;
    const inTime = async <T>(work: Promise<T>): Promise<T | undefined> => {
      const answer = work.then(
        (value) => ({ value }),
        () => ({ value: undefined }),
      );
      const first = await (hurry ? Promise.race([answer, sleep(TYPING_PATIENCE_MS)]) : answer);
      late ||= !first;
      return first ? first.value : undefined;
    };
    const data: DataSource = {
      columns: async (block) => {
        if (!file) return [];
        const name = tree.blocks[block].label?.text;
        await inTime(thread.call('columns', file, block).then((columns) => this.knownColumns.set(name, columns)));
        return this.knownColumns.get(name) ?? [];
      },
      profile: async (block, column) => (file ? inTime(thread.call('profile', file, block, column)) : undefined),
      list: (folder) => this.list(folder),
    };
    return { text, tree, kinds: KINDS, data, late: () => late };
  }

  async freshness(): Promise<Freshness> {
    return this.path
      ? this.context.thread.call('freshness', this.fileOf(this.path, this.document.getText()))
      : { state: 'none' };
  }

  private fileOf(path: string, text: string): SpecFile {
    return { path, text, onlyInside: this.context.onlyInside };
  }

  private async list(folder: string): Promise<string[]> {
    const { onlyInside } = this.context;
    const full = this.path && !isElsewhere(this.path, folder) && resolveBeside(this.path, folder);
    if (!full || (onlyInside && !(await isInside(onlyInside, full)))) return [];
    const entries = await readdir(full, { withFileTypes: true }).catch(() => []);
    return entries.map((entry) => entry.name + (entry.isDirectory() ? '/' : ''));
  }
}
