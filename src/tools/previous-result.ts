import { readFile } from 'node:fs/promises';
import { previousPathOf } from '../engine/result-file';
import { DISK } from './disk';
import { objectionTo, writeGuarded, type Origin } from './guard';

/** Saves a result, and keeps the one that it replaces. The same result again would only push out the older one. */
export async function replaceResult(path: string, archive: Uint8Array, origin: Origin): Promise<void> {
  const old = await readFile(path).catch(() => undefined);
  // A file that must not be replaced is not to be copied either.
  if (old && !old.equals(archive) && !(await objectionTo(DISK, path, origin)))
    await writeGuarded(DISK, previousPathOf(path), old, origin);
  await writeGuarded(DISK, path, archive, origin);
}
