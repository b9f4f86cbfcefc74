// Runs inside VS Code's extension host: how long its thread is busy from opening a spec until the extension has started.
import { appendFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

export async function run() {
  const extension = vscode.extensions.getExtension('demandlab.demandlab')!;
  // The window's own start-up is not ours, nor is what it does for any first document.
  await vscode.workspace.openTextDocument({ language: 'plaintext', content: '' });
  await setTimeout(5000);
  if (extension.isActive) throw new Error('The extension started before any spec was opened.');
  const before = performance.eventLoopUtilization();
  await vscode.workspace.openTextDocument({ language: 'mspec', content: 'model network\n' });
  await extension.activate();
  // The language client is loaded just after `activate` returns.
  await setImmediate();
  appendFileSync(process.env.DEMANDLAB_BENCH_LOG!, `${performance.eventLoopUtilization(before).active}\n`);
}
