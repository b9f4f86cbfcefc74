// Runs inside VS Code's extension host: how long its thread is busy from opening a spec until the extension has started,
// and until its language client has too.
import { appendFileSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

const threadCpu = () => parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8')) / 1e6;

/** The window goes on starting up for many seconds, and would take turns with us on the cores. */
async function machineIdle() {
  const busy = () => cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
  for (let tries = 0, quiet = 0; quiet < 2; tries++) {
    if (tries === 45) throw new Error('The machine is never idle.');
    const before = busy();
    await setTimeout(1000);
    quiet = busy() - before < 200 ? quiet + 1 : 0;
  }
}

export async function run() {
  const extension = vscode.extensions.getExtension('demandlab.demandlab')!;
  // The window's own start-up is not ours, nor is what it does for any first document.
  await vscode.workspace.openTextDocument({ language: 'plaintext', content: '' });
  await machineIdle();
  if (extension.isActive) throw new Error('The extension started before any spec was opened.');
  const meter = () => ({ busy: performance.eventLoopUtilization().active, cpu: threadCpu() });
  const before = meter();
  await vscode.workspace.openTextDocument({ language: 'mspec', content: 'model network\n' });
  await extension.activate();
  const activated = meter();
  while (!Object.keys(require.cache).some((path) => path.endsWith('dist/client.js'))) await setTimeout(5);
  const spent = [activated, meter()].map(({ busy, cpu }) => ({ busy: busy - before.busy, cpu: cpu - before.cpu }));
  appendFileSync(process.env.DEMANDLAB_BENCH_LOG!, `${JSON.stringify(spent)}\n`);
}
