// The files that a spec names, from the disk.
import { createHash } from 'node:crypto';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { describeBytes, LIMITS } from '../common/limits';
import { messageOf, refuse } from '../common/problem';
import { closest, quoted } from '../common/words';
import { readTable } from '../data/read-table';
import type { DataTable, ReadOptions } from '../data/table';
import type { Files } from '../language/load-tables';
import type { Word } from '../language/tree';
import { writeText } from '../language/write';
import type { Fingerprint } from '../report/report';

const MOST_CACHED_FILES = 8;
const MOST_READINGS_OF_A_FILE = 3;

/** A spec written on Windows also works elsewhere. */
export function resolveBeside(specPath: string, path: string): string {
  return resolve(dirname(specPath), path.replaceAll('\\', '/'));
}

/** Windows opens \\server\share over the network, with the user's credentials. A spec may name only its own server. */
export function isElsewhere(specPath: string, path: string): boolean {
  const serverOf = (one: string): string | undefined =>
    /^(?:[\\/]{2}|[\\/]\?\?[\\/])[^\\/]*/.exec(one)?.[0].replaceAll('\\', '/').toLowerCase();
  const server = serverOf(path);
  return (
    /^[a-z][a-z\d+.-]+:\/\//i.test(path) ||
    (server !== undefined && (server !== serverOf(specPath) || /[?.]$/.test(server)))
  );
}

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Whether a path stays inside one of the folders, also once links are followed. */
export async function isInside(folders: readonly string[], path: string): Promise<boolean> {
  if (!folders.some((folder) => isWithin(folder, path))) return false;
  const [real, ...roots] = await Promise.all([path, ...folders].map((one) => realpath(one).catch(() => undefined)));
  return real === undefined || roots.some((root) => root !== undefined && isWithin(root, real));
}

interface Entry {
  /** Changes whenever the file does. */
  readonly stamp: string;
  hash?: Omit<Fingerprint, 'file'>;
  /** By the options that it was read with. */
  tables?: LRUCache<string, Promise<DataTable>>;
}

/** What has been read, by path. Handing the same one to each check reads a file once until it changes. */
export type FileCache = LRUCache<string, Entry>;
export const newFileCache = (): FileCache => new LRUCache({ max: MOST_CACHED_FILES });

export interface Access {
  readonly cache?: FileCache;
  /** In a workspace that is not trusted, the only folders that may be read. */
  readonly onlyInside?: readonly string[];
}

export class DiskFiles implements Files {
  private readonly used = new Map<string, Fingerprint>();
  private readonly cache: FileCache;

  constructor(
    private readonly specPath: string,
    private readonly access: Access = {},
  ) {
    this.cache = access.cache ?? newFileCache();
  }

  /** Of the very bytes that were read. */
  get fingerprints(): Fingerprint[] {
    return [...this.used.values()];
  }

  async bytes(path: Word): Promise<Uint8Array> {
    return this.read(path, await this.entryFor(path));
  }

  async fingerprint(path: Word): Promise<Entry['hash']> {
    const entry = await this.entryFor(path);
    if (!entry.hash) await this.read(path, entry);
    return entry.hash;
  }

  async table(path: Word, options: ReadOptions): Promise<DataTable> {
    const entry = await this.entryFor(path);
    const key = JSON.stringify([path.text, options]);
    entry.tables ??= new LRUCache({ max: MOST_READINGS_OF_A_FILE });
    const table = entry.tables.get(key) ?? this.read(path, entry).then((bytes) => readTable(path.text, bytes, options));
    entry.tables.set(key, table);
    const read = await table.catch((thrown: unknown) => {
      // Where the file could not be opened, the next try may succeed.
      if (!entry.hash) entry.tables?.delete(key);
      throw thrown;
    });
    if (entry.hash) this.used.set(path.text, { file: path.text, ...entry.hash });
    return read;
  }

  private async read(path: Word, entry: Entry): Promise<Uint8Array> {
    const bytes = await readFile(resolveBeside(this.specPath, path.text)).catch((thrown: unknown) =>
      this.explain(path, thrown),
    );
    entry.hash = { sha256: createHash('sha256').update(bytes).digest('hex'), bytes: bytes.length };
    this.used.set(path.text, { file: path.text, ...entry.hash });
    return bytes;
  }

  private async entryFor(path: Word): Promise<Entry> {
    const { text, span } = path;
    if (isElsewhere(this.specPath, text)) {
      const advice = 'Copy the file beside the spec, or name it through a mapped drive.';
      refuse('network-file', `${quoted(text)} is on a network, which a spec never reaches. ${advice}`, { span });
    }
    const full = resolveBeside(this.specPath, text);
    const { onlyInside } = this.access;
    if (onlyInside && !(await isInside(onlyInside, full))) {
      refuse(
        'untrusted-file',
        `${quoted(text)} is outside this workspace, which is not trusted. Trust it, or move the file in.`,
        { span },
      );
    }
    const about = await stat(full).catch((thrown: unknown) => this.explain(path, thrown));
    if (!about.isFile())
      refuse('unreadable-file', `${quoted(text)} is not a file. Name the data file itself.`, { span });
    const most = /\.mfit$/i.test(text) ? LIMITS.resultBytes : LIMITS.fileBytes;
    if (about.size > most) {
      refuse(
        'too-large',
        `${quoted(text)} is past the limit of ${describeBytes(most)}. Remove columns or rows, or save it as Parquet.`,
        { span },
      );
    }
    const stamp = [about.size, about.mtimeMs, about.ctimeMs, about.ino].join();
    const known = this.cache.get(full);
    const entry: Entry = known?.stamp === stamp ? known : { stamp };
    this.cache.set(full, entry);
    return entry;
  }

  private async explain({ text, span }: Word, thrown: unknown): Promise<never> {
    if (!['ENOENT', 'ENOTDIR'].includes((thrown as NodeJS.ErrnoException).code ?? '')) {
      const message = `${quoted(text)} cannot be opened (${messageOf(thrown)}). Check that you may read it, and that no program has locked it.`;
      return refuse('unreadable-file', message, { span });
    }
    const full = resolveBeside(this.specPath, text);
    const { onlyInside } = this.access;
    const mayList = !onlyInside || (await isInside(onlyInside, dirname(full)));
    const siblings = mayList ? await readdir(dirname(full)).catch(() => []) : [];
    const near = closest(
      basename(full),
      siblings.filter((name) => !name.endsWith('.mspec')),
    );
    if (near === undefined)
      return refuse('missing-file', `There is no file ${quoted(text)}. A path starts from the spec's folder.`, {
        span,
      });
    const guess = text.replace(/[^/\\]*$/, () => near);
    const fixes = [{ title: `Change to ${writeText(guess)}`, change: { span, text: writeText(guess) } }];
    return refuse('missing-file', `There is no file ${quoted(text)}. Did you mean ${quoted(guess)}?`, { span, fixes });
  }
}
