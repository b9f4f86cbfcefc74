import * as vscode from 'vscode';
import type { Runs } from './runs';
import { nameOf } from './target';

/** Offers Cancel and Stop and Keep only while they would do something, and whichever tabs are open. */
export function showRunControls(runs: Runs): vscode.Disposable[] {
  const button = vscode.window.createStatusBarItem('demandlab.stop', vscode.StatusBarAlignment.Left);
  Object.assign(button, { name: 'Demandlab', text: '$(debug-pause) Stop and keep', command: 'demandlab.stop' });
  const following = runs.onDidChange(() => {
    const { specs, stoppable } = runs;
    void vscode.commands.executeCommand('setContext', 'demandlab.running', specs.length > 0);
    void vscode.commands.executeCommand('setContext', 'demandlab.stoppable', stoppable !== undefined);
    if (!stoppable) return button.hide();
    button.tooltip = `End the run of ${nameOf(stoppable)} with the result so far`;
    button.show();
  });
  return [button, following];
}
