// Folders and processes that must not outlive a run, even one that is interrupted.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const chores: (() => void)[] = [];

process.once('exit', () => chores.reverse().forEach((chore) => chore()));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(1));

/** The last chore given is the first done, so a server stops before its folder goes. */
export function atExit(chore: () => void): void {
  chores.push(chore);
}

export function scratchFolder(parent = tmpdir()): string {
  mkdirSync(parent, { recursive: true });
  const folder = realpathSync(mkdtempSync(join(parent, 'demandlab-')));
  atExit(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
