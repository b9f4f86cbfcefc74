// All that needs a file. It runs in a thread of its own, so that typing never waits for a file.
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { problemOf, type Problem } from '../common/problem';
import { profileOf, type ColumnProfile } from '../data/profile';
import { columnsNamed, type DataColumn, type DataTable } from '../data/table';
import { DiskFiles, newFileCache } from '../engine/disk-files';
import { resultPathOf } from '../engine/result-file';
import type { DataKeys } from '../language/data-block';
import { meaningOf } from '../language/features/format';
import type { Freshness } from '../language/features/lenses';
import { loadTables } from '../language/load-tables';
import type { BlockSettings } from '../language/schema';
import type { Word } from '../language/tree';
import { checkSpec } from '../fitting/checking/check-spec';
import type { ModelKind } from '../fitting/kind';
import { readSpec } from '../fitting/checking/read-spec';
import { decodeProvenance, wasStopped } from '../report/archive';
import type { Provenance } from '../report/report';

export interface SpecFile {
  readonly path: string;
  readonly text: string;
  readonly onlyInside?: readonly string[];
}

type Saved = Provenance & { readonly stopped: boolean };

const named = (text: string): Word => ({ text, span: { start: 0, end: 0 } });

export class DataWork {
  private readonly cache = newFileCache();
  private readonly profiles = new WeakMap<DataColumn, ColumnProfile>();
  private readonly results = new Map<string, { readonly stamp: string; readonly saved?: Saved }>();

  constructor(private readonly kinds: readonly ModelKind[]) {}

  async check(spec: SpecFile): Promise<readonly Problem[]> {
    return (await checkSpec(readSpec(spec.text, this.kinds), this.filesOf(spec))).problems;
  }

  async columns(spec: SpecFile, block: number): Promise<string[]> {
    return (await this.tableOf(spec, block))?.table.columns.map(({ name }) => name) ?? [];
  }

  async profile(spec: SpecFile, block: number, name: string): Promise<ColumnProfile | undefined> {
    const found = await this.tableOf(spec, block);
    const column = found && columnsNamed(found.table.columns, name).at(0);
    if (!column) return undefined;
    const profile = this.profiles.get(column) ?? profileOf(column, found.table.rows, found.settings.values.dates);
    // Dates that are ambiguous look like text until the spec settles them.
    if (profile.type === 'number') this.profiles.set(column, profile);
    return profile;
  }

  async freshness(spec: SpecFile): Promise<Freshness> {
    const path = resultPathOf(spec.path);
    const found = await stat(path).catch(() => undefined);
    if (!found) return { state: 'none' };
    const files = this.filesOf(spec);
    const stamp = [found.size, found.mtimeMs, found.ino].join();
    if (this.results.get(path)?.stamp !== stamp) {
      const saved = await files
        .bytes(named(basename(path)))
        .then((archive) => ({ ...decodeProvenance(archive), stopped: wasStopped(archive) }))
        .catch((thrown: unknown) => void problemOf(thrown));
      this.results.set(path, { stamp, saved });
    }
    const about = this.results.get(path)?.saved;
    if (!about) return { state: 'unreadable' };
    const specChanged = meaningOf(about.spec) !== meaningOf(spec.text);
    const changedFiles: string[] = [];
    // A result may be a stranger's, so only files that the open spec also names are looked at.
    for (const { file, sha256 } of about.data.filter(({ file }) => !specChanged || spec.text.includes(file))) {
      const now = await files.fingerprint(named(file)).catch((thrown: unknown) => void problemOf(thrown));
      if (now?.sha256 !== sha256) changedFiles.push(file);
    }
    return { state: 'saved', specChanged, changedFiles, stopped: about.stopped };
  }

  protected filesOf({ path, onlyInside }: SpecFile): DiskFiles {
    return new DiskFiles(path, { cache: this.cache, onlyInside });
  }

  private async tableOf(
    spec: SpecFile,
    place: number,
  ): Promise<{ table: DataTable; settings: BlockSettings<DataKeys> } | undefined> {
    const { tree, model } = readSpec(spec.text, this.kinds);
    const block = model?.blocks.find(({ node }) => node === tree.blocks[place]);
    if (!model || !block) return undefined;
    const load = async (blocks: typeof model.blocks): Promise<DataTable | undefined> =>
      (await loadTables(blocks, this.filesOf(spec), [])).get(block.settings);
    // While a join is half typed, the file's own columns are still of use.
    const table = (await load(model.blocks)) ?? (await load([block]));
    return table && { table, settings: block.settings as BlockSettings<DataKeys> };
  }
}
