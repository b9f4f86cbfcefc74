// Runs inside VS Code's extension host: the time from asking to open a spec until the extension has loaded and started.
import { appendFileSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

export async function run() {
  const extension = vscode.extensions.getExtension('demandlab.demandlab')!;
  // The window's own start-up is not ours.
  await setTimeout(4000);
  if (extension.isActive) throw new Error('The extension started before any spec was opened.');
  const asked = performance.now();
  await vscode.workspace.openTextDocument({ language: 'mspec', content: 'model network\n' });
  await extension.activate();
  // The language client is loaded just after `activate` returns.
  await setImmediate();
  appendFileSync(process.env.DEMANDLAB_BENCH_LOG!, `${performance.now() - asked}\n`);
}
