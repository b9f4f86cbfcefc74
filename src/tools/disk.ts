// The local file system, behind the interface that guard.ts writes through.
import { randomUUID } from 'node:crypto';
import { open, readdir, readFile, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import stubborn from 'stubborn-fs';
import { isElsewhere, resolveBeside } from '../engine/disk-files';
import { readSpecFile } from '../engine/read-named';
import type { FileSystem } from './guard';

/** A virus scanner or an indexer on Windows holds a new file for a moment. */
const HELD_MS = 7500;

/** The file at `path` is the old one or the new one, whole, whatever happens meanwhile. */
// Not write-file-atomic or atomically, which take a write that a full disk cut short for a whole one.
async function writeAtomically(path: string, content: Uint8Array): Promise<void> {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 60)}.${randomUUID()}.tmp`);
  try {
    const file = await open(temporary, 'wx');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await stubborn.retry.rename({ timeout: HELD_MS })(temporary, path);
  } catch (thrown) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw thrown;
  }
}

export const DISK: FileSystem = {
  async about(path) {
    const found = await stat(path, { bigint: true }).catch(() => undefined);
    if (!found?.isFile()) return undefined;
    // Some network drives number no files.
    const identity = found.ino === 0n ? await realpath(path).catch(() => path) : `${found.dev} ${found.ino}`;
    return { identity, bytes: Number(found.size) };
  },
  beside: (path, name) => (isElsewhere(path, name) ? undefined : resolveBeside(path, name)),
  neighbours: (path) => readdir(dirname(path)).catch(() => []),
  read: (path) => readFile(path),
  readSpec: readSpecFile,
  write: writeAtomically,
};
