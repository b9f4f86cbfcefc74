import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { heading, npm, root } from './processes.mjs';

export function installDependencies() {
  if (areInstalled(root)) return true;
  heading('Installing dependencies');
  // Whoever calls this builds next.
  return npm(['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund']);
}

/** Whether node_modules holds every package of the lock file, at its version. */
function areInstalled(project) {
  const read = (...path) => JSON.parse(readFileSync(join(project, ...path), 'utf8'));
  const wanted = Object.entries(read('package-lock.json').packages).filter(([path, { optional }]) => path && !optional);
  try {
    // npm writes this list last, so an install that was cut short has none.
    const installed = read('node_modules', '.package-lock.json').packages;
    return wanted.every(([path, { version }]) => installed[path]?.version === version);
  } catch {
    return false;
  }
}
