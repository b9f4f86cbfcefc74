import { readFile } from 'node:fs/promises';
import { saveResult } from '../engine/result-file';

export function previousPathOf(resultPath: string): string {
  return `${resultPath.replace(/\.mfit$/i, '')}.previous.mfit`;
}

/** Saves a result, and keeps the one that it replaces. The same result again would only push out the older one. */
export async function replaceResult(path: string, archive: Uint8Array): Promise<void> {
  const old = await readFile(path).catch(() => undefined);
  if (old && !old.equals(archive)) await saveResult(previousPathOf(path), old);
  await saveResult(path, archive);
}
