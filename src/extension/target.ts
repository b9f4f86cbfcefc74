// Which file a command is about.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { resultPathOf } from '../engine/result-file';
import type { SpecFile } from '../server/data-work';
import { RESULT_VIEW, SPEC_LANGUAGE } from './ids';

/** Menus pass a Uri and code lenses a string. From the palette, it is the spec or result that the user is looking at. */
export function targetOf(argument: unknown): vscode.Uri | undefined {
  if (argument instanceof vscode.Uri) return argument;
  if (typeof argument === 'string') return vscode.Uri.parse(argument);

  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (input instanceof vscode.TabInputCustom && input.viewType === RESULT_VIEW) return input.uri;
  // In a window that is still starting, a spec may not have its language yet.
  if (input instanceof vscode.TabInputText && /\.mspec$/i.test(input.uri.path)) return input.uri;
  const active = vscode.window.activeTextEditor?.document;
  if (active?.languageId === SPEC_LANGUAGE) return active.uri;
  const inSight = new Set(
    vscode.window.visibleTextEditors
      .map(({ document }) => document)
      .filter(({ languageId }) => languageId === SPEC_LANGUAGE),
  );
  return inSight.size === 1 ? [...inSight][0].uri : undefined;
}

export function isResult(uri: vscode.Uri): boolean {
  return /\.mfit$/i.test(uri.path);
}

/** The spec itself, or the one that lies beside a result. */
export function specOf(target: vscode.Uri): vscode.Uri {
  return target.with({ path: target.path.replace(/(\.previous)?\.mfit$/i, '.mspec') });
}

/** The result itself, or the one that a spec saves. */
export function resultOf(target: vscode.Uri): vscode.Uri {
  return isResult(target) ? target : target.with({ path: resultPathOf(target.path) });
}

/** With the folders that its files must lie in, while the workspace is not trusted. */
export function specFileOf(spec: vscode.Uri, text: string): SpecFile {
  const { isTrusted, workspaceFolders = [] } = vscode.workspace;
  return { path: spec.fsPath, text, onlyInside: isTrusted ? undefined : workspaceFolders.map(({ uri }) => uri.fsPath) };
}

export function folderOf(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(uri, '..');
}

export function nameOf(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

export function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}
