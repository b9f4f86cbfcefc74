// Real data and reference values, which are read where they are and never copied into the project.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const folder = resolve(__dirname, '../../../shared');

export const sharedPath = (path: string) => resolve(folder, path);

export const readReference = (name: string) => JSON.parse(readFileSync(sharedPath(`reference/${name}.json`), 'utf8'));

/** A suite that reads `../shared`. Read inside its tests and hooks, not in its body. */
export function describeWithShared(title: string, body: (this: Mocha.Suite) => void) {
  if (existsSync(folder)) describe(title, body);
  else describe.skip(`${title} (skipped: ../shared is absent)`, body);
}
