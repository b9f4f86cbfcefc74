// Processes that a test starts, watches and kills.
import assert from 'node:assert/strict';
import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../support/cli';

export async function until(what: string, test: () => unknown) {
  for (const end = Date.now() + 60_000; !(await test()); await sleep(25)) assert.ok(Date.now() < end, `never: ${what}`);
}

const children = new Set<ChildProcess>();
export const killAll = () => children.forEach((child) => child.kill('SIGKILL'));
process.on('exit', killAll);

export function launch(command: string, args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  children.add(child);
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
  const ended = new Promise<typeof seen & { status: number | string }>((resolve) =>
    child.on('close', (code, signal) => (children.delete(child), resolve({ ...seen, status: code ?? signal }))),
  );
  return {
    ended,
    kill: (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), ended),
    says: (text: RegExp) =>
      until(
        `${text}`,
        () => text.test(seen.stdout + seen.stderr) || assert.ok(children.has(child), seen.stdout + seen.stderr),
      ),
  };
}

export function isAlive(pid: number) {
  try {
    // In a container, nothing may collect an orphan that has ended.
    return (
      process.kill(pid, 0) && !(process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')))
    );
  } catch {
    return false;
  }
}

export const realBuild = join(root, 'dist');
