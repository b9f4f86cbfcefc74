// The last release, built from this repository's history in the user's cache.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/cli';
import { cache, step } from './install';

export const RELEASE = '067a4cc';

export function releaseFolder() {
  const folder = join(cache, `release-${RELEASE}`);
  // The build writes this last.
  if (existsSync(join(folder, 'dist/third-party-notices.txt'))) return folder;
  console.error(`Building ${RELEASE} in ${folder} (once)`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  step('git', ['archive', '--output', join(folder, 'source.tar'), RELEASE], root);
  step('tar', ['-xf', 'source.tar'], folder);
  step('npm', ['ci'], folder);
  return folder;
}
