// Starts programs without a shell, so that a path with spaces in it works on every system.
import { spawn, spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(dirname(fileURLToPath(import.meta.url)), '../..');

/** Runs a script in the project's folder, and says whether it succeeded. */
export function node(args, env = {}) {
  const { status } = spawnSync(process.execPath, args, {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
  return status === 0;
}

/** On Windows `npm` is a batch file, so this runs the script behind it, which npm names to whatever it starts. */
export function npm(args, env) {
  const script = process.env.npm_execpath;
  if (!script) throw new Error('Start this through npm: "npm start" or "npm test".');
  return node([script, ...args], env);
}

/** As `node`, but it runs beside other work, and keeps its output until it is asked for. */
export function nodeInBackground(args) {
  const child = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  return new Promise((resolve) => child.on('close', (status) => resolve({ passed: status === 0, output })));
}

export function heading(text) {
  console.log(`\n== ${text}`);
}
