// Specs and results, by their URIs.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { resultPathOf } from '../engine/result-file';
import type { SpecFile } from '../server/data-work';

export function isSpec(uri: vscode.Uri): boolean {
  return /\.mspec$/i.test(uri.path);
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

/** Its folder, as briefly as will tell it from others. */
export function placeOf(uri: vscode.Uri): string {
  const [folder, root] = [folderOf(uri), vscode.workspace.getWorkspaceFolder(uri)];
  return root?.uri.path === folder.path ? root.name : vscode.workspace.asRelativePath(folder);
}

export function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}
