import * as vscode from 'vscode';
import { LanguageServer } from './language-server';
import { Messages } from './messages';
import { openResult } from './open-result';
import { ResultPanels } from './result-panels';
import { runModel } from './run-model';
import { Runs } from './runs';

let shutDown: (() => Promise<unknown>) | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Demandlab', { log: true });
  const messages = new Messages(log);
  const server = new LanguageServer(context.asAbsolutePath('dist/server.js'), log);
  const runs = new Runs(context.asAbsolutePath('dist/worker.js'));
  const panels = new ResultPanels(context.extensionUri);

  context.subscriptions.push(
    log,
    ...server.startOnDemand(),
    panels.register(),
    vscode.commands.registerCommand('demandlab.run', (target: unknown) => runModel(target, { runs, panels, messages })),
    vscode.commands.registerCommand('demandlab.cancel', () => runs.cancelAll()),
    vscode.commands.registerCommand('demandlab.openResult', (target: unknown) => openResult(target, panels, messages)),
  );
  shutDown = () => Promise.all([runs.cancelAll(), server.stop()]);
}

export async function deactivate(): Promise<void> {
  await shutDown?.();
}
