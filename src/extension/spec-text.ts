import * as vscode from 'vscode';
import type { Basics } from './basics';

/** As the user sees it: with what is typed and not yet saved. */
export async function textOf(spec: vscode.Uri, { tools }: Basics): Promise<string> {
  const typed = vscode.workspace.textDocuments.find(
    ({ uri, isDirty }) => isDirty && uri.toString() === spec.toString(),
  );
  return typed?.getText() ?? tools.call('readSpec', spec.fsPath);
}
