// A spec and what it reads, copied so that nothing is written beside the original.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { decodeResult } from '../../../src/report/archive';
import { scratchFolder } from './scratch';

/** Returns the copy's path. Each file keeps its whole path, so that "../data/sales.csv" is still found. */
export function copySpec(spec: string): string {
  const mirror = scratchFolder();
  const quoted = [...readFileSync(spec, 'utf8').matchAll(/"([^"\n]{1,255})"/g)];
  const named = quoted.map(([, text]) => resolve(dirname(spec), text));
  for (const path of [spec, ...named.filter((path) => existsSync(path) && statSync(path).isFile())]) {
    mkdirSync(dirname(join(mirror, path)), { recursive: true });
    writeFileSync(join(mirror, path), readFileSync(path));
  }
  return join(mirror, spec);
}

/** Whether a result exists and came from this very spec and data. */
export function isFresh(result: string, spec: string): boolean {
  try {
    const { about } = decodeResult(readFileSync(result));
    const digestOf = (file: string) =>
      createHash('sha256')
        .update(readFileSync(resolve(dirname(spec), file)))
        .digest('hex');
    return (
      about.spec === readFileSync(spec, 'utf8') && about.data.every(({ file, sha256 }) => digestOf(file) === sha256)
    );
  } catch {
    return false;
  }
}
