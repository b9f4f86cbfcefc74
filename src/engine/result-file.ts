import { randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

export function resultPathOf(specPath: string): string {
  return `${specPath.replace(/\.mspec$/i, '')}.mfit`;
}

/** The file at `path` is the old result or the new one, whole, whatever happens meanwhile. */
export async function saveResult(path: string, archive: Uint8Array): Promise<void> {
  const draft = join(dirname(path), `.${basename(path).slice(0, 60)}.${randomUUID()}.tmp`);
  try {
    const file = await open(draft, 'wx');
    try {
      await file.writeFile(archive);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (thrown) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw thrown;
  }
}
