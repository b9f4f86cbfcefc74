import * as vscode from 'vscode';

/** The list stays open when a panel that is still loading, or the walkthrough, takes the focus. */
export function pickFrom<Item extends vscode.QuickPickItem>(
  items: readonly Item[] | Promise<readonly Item[]>,
  options: vscode.QuickPickOptions,
): Thenable<Item | undefined> {
  return vscode.window.showQuickPick(items, { ...options, ignoreFocusOut: true });
}
