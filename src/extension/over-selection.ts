import * as vscode from 'vscode';

type Found = vscode.CompletionList | vscode.CompletionItem[] | null | undefined;

/**
 * The editor keeps only the suggestions that match the text before the cursor. Selected text, such as a snippet's
 * placeholder, is there to be replaced and not to be completed, so then all of them are made to match.
 */
export function overSelection(document: vscode.TextDocument, position: vscode.Position, found: Found): Found {
  const editor = vscode.window.activeTextEditor;
  if (!found || editor?.document !== document || editor.selection.isEmpty) return found;
  const items = Array.isArray(found) ? found : found.items;
  for (const item of items) {
    if (item.range instanceof vscode.Range && item.range.contains(editor.selection))
      item.filterText = document.getText(item.range.with({ end: position }));
  }
  // Once typing has replaced the selection, they are asked for again.
  return new vscode.CompletionList(items, true);
}
