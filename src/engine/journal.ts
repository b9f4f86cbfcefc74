// The outputs of a long run's finished tasks, on the disk, so that a run that was killed goes on where it stopped.
// Best effort: if the disk refuses, the run goes on without.
// Not cacache, which writes two files and takes milliseconds for each task, where this appends to one log.
import { createHash, randomUUID } from 'node:crypto';
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fromWire, toWire } from './wire';

/** A run that is over sooner writes nothing. */
const QUIET_MS = 1000;
const MOST_BYTES = 8 * 2 ** 30;
const MOST_AGE_MS = 14 * 24 * 3600 * 1000;
/** A record is its output's length (4 bytes), a digest of its task's name (16), one of both (16), and the output. */
const [NAME_AT, SUM_AT, HEAD] = [4, 20, 36];
const RUN_FOLDER = /^[0-9a-f]{32}-[0-9a-f]{32}$/;

function digest(...parts: (string | Uint8Array)[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest().subarray(0, 16);
}

function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The user's own cache, and not the spec's folder, which may be shared, synced or read-only. */
export function defaultResumeFolder(): string {
  const { DEMANDLAB_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const own = join(quietly(homedir) ?? '', process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const caches = (process.platform === 'win32' ? LOCALAPPDATA : XDG_CACHE_HOME) || own;
  return join(DEMANDLAB_CACHE || join(caches, 'demandlab'), 'resume');
}

export class Journal {
  private readonly folder: string;
  private readonly earlier = new Map<string, { readonly file: number; readonly at: number; readonly size: number }>();
  private readonly opened: number[] = [];
  /** Until the run has proved long. */
  private held?: Buffer[] = [];
  private readonly timer = setTimeout(() => this.startWriting(), QUIET_MS);
  private file?: number;
  private room = MOST_BYTES;

  /** `identity` is all that the outputs depend on. What was kept for this spec under another is deleted. */
  constructor(root: string, specPath: string, identity: readonly (string | Uint8Array)[]) {
    const spec = digest(specPath).toString('hex');
    const name = `${spec}-${digest(...identity.map((part) => digest(part))).toString('hex')}`;
    this.folder = join(root, name);
    for (const other of quietly(() => readdirSync(root)) ?? []) {
      if (other === name || !RUN_FOLDER.test(other)) continue;
      const path = join(root, other);
      quietly(() => {
        if (other.startsWith(spec) || Date.now() - statSync(path).mtimeMs > MOST_AGE_MS)
          rmSync(path, { recursive: true });
      });
    }
    for (const file of quietly(() => readdirSync(this.folder)) ?? []) quietly(() => this.index(file));
  }

  /** How many tasks earlier runs finished. */
  get size(): number {
    return this.earlier.size;
  }

  find(task: string): { readonly output: unknown } | undefined {
    const name = digest(task);
    const found = this.earlier.get(name.toString('hex'));
    if (!found) return undefined;
    return quietly(() => {
      const record = Buffer.alloc(found.size);
      readSync(found.file, record, 0, found.size, found.at);
      const output = record.subarray(HEAD);
      return digest(name, output).equals(record.subarray(SUM_AT, HEAD)) ? { output: fromWire(output) } : undefined;
    });
  }

  keep(task: string, output: unknown): void {
    const bytes = this.room > 0 && quietly(() => toWire(output));
    if (!bytes) return;
    const name = digest(task);
    const head = Buffer.concat([Buffer.alloc(NAME_AT), name, digest(name, bytes)]);
    head.writeUInt32LE(bytes.length);
    this.room -= HEAD + bytes.length;
    if (this.held) this.held.push(head, bytes);
    else this.write([head, bytes]);
  }

  /** For a run that has ended for good. */
  discard(): void {
    clearTimeout(this.timer);
    [this.room, this.held] = [0, []];
    this.earlier.clear();
    for (const file of this.opened.splice(0)) quietly(() => closeSync(file));
    quietly(() => rmSync(this.folder, { recursive: true, force: true }));
  }

  private startWriting(): void {
    const { held = [] } = this;
    this.held = undefined;
    if (held.length > 0) this.write(held);
  }

  private write(parts: readonly Buffer[]): void {
    try {
      if (this.file === undefined) {
        mkdirSync(this.folder, { recursive: true, mode: 0o700 });
        // Each run has a file of its own, so none writes after another's torn record, or into the middle of one.
        this.opened.push((this.file = openSync(join(this.folder, `${randomUUID()}.tasks`), 'wx', 0o600)));
      }
      for (const part of parts) writeFileSync(this.file, part);
    } catch (thrown) {
      this.room = 0;
      // The result needs the space more.
      if ((thrown as NodeJS.ErrnoException).code === 'ENOSPC') this.discard();
    }
  }

  private index(name: string): void {
    const file = openSync(join(this.folder, name), 'r');
    this.opened.push(file);
    const [head, end] = [Buffer.alloc(HEAD), fstatSync(file).size];
    for (let at = 0; readSync(file, head, 0, HEAD, at) === HEAD;) {
      const size = HEAD + head.readUInt32LE();
      if (at + size > end) return;
      this.earlier.set(head.toString('hex', NAME_AT, SUM_AT), { file, at, size });
      this.room -= size;
      at += size;
    }
  }
}
