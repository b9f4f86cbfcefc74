import * as vscode from 'vscode';
import { mergeBlocks } from '../language/features/merge-blocks';
import type { Messages } from './messages';
import { exists, nameOf, specOf } from './target';

/** An ordinary edit, left unsaved, so that it can be read and undone. */
export async function writeScenario(result: vscode.Uri, blocks: string, messages: Messages): Promise<void> {
  const uri = specOf(result);
  if (!(await exists(uri))) {
    const copy = { title: 'Copy It', press: () => vscode.env.clipboard.writeText(blocks) };
    return messages.error(`There is no ${nameOf(uri)} beside this result to write the scenario into.`, copy);
  }
  const document = await vscode.workspace.openTextDocument(uri);
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  const editor = await vscode.window.showTextDocument(document, shown?.viewColumn ?? vscode.ViewColumn.Beside);
  const edits = mergeBlocks(document.getText(), blocks).map(({ span, text }) => ({
    range: new vscode.Range(document.positionAt(span.start), document.positionAt(span.end)),
    text,
  }));
  await editor.edit((builder) => edits.forEach(({ range, text }) => builder.replace(range, text)));
  if (edits.length > 0) editor.revealRange(edits[0].range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
