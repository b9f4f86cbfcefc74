// Small steps in the editor, for the tests in this folder.
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { specOn } from '../harness/fixtures';
import { until } from '../harness/until';

export const SPEC = specOn('sales.csv');

export function command<T>(name: string, ...args: unknown[]): Thenable<T> {
  return vscode.commands.executeCommand<T>(name, ...args);
}

export function file(name: string): vscode.Uri {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, name);
}

/** A new folder outside the workspace. */
export function elsewhere(): string {
  return mkdtempSync(join(process.env.DEMANDLAB_ELSEWHERE!, 'folder-'));
}

/** The process that the extension has started with this script. On Linux only. */
export function processOf(script: string): number | undefined {
  const read = (pid: string, what: string) => {
    try {
      return readFileSync(`/proc/${pid}/${what}`, 'utf8');
    } catch {
      return '';
    }
  };
  const isIt = (pid: string) =>
    read(pid, 'status').includes(`PPid:\t${process.pid}\n`) && read(pid, 'cmdline').includes(`dist/${script}`);
  return readdirSync('/proc').filter(isIt).map(Number).at(0);
}

export const onLinux = process.platform === 'linux' ? it : it.skip;

export async function open(name: string): Promise<vscode.TextDocument> {
  return (await vscode.window.showTextDocument(file(name), { viewColumn: 1, preview: false })).document;
}

export function create(name: string, text = SPEC): Promise<vscode.TextDocument> {
  writeFileSync(file(name).fsPath, text);
  return open(name);
}

export function rangeOf(document: vscode.TextDocument, text: string): vscode.Range {
  const offset = document.getText().indexOf(text);
  assert.notEqual(offset, -1, `${text} is not in ${document.fileName}`);
  return new vscode.Range(document.positionAt(offset), document.positionAt(offset + text.length));
}

export async function apply(document: vscode.TextDocument, edits: vscode.TextEdit[]): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.set(document.uri, edits);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** Changes the text without saving it. */
export function retype(document: vscode.TextDocument, from: string, to: string): Promise<void> {
  return apply(document, [vscode.TextEdit.replace(rangeOf(document, from), to)]);
}

export function diagnostic(document: vscode.TextDocument, code: string): Promise<vscode.Diagnostic> {
  return until(`a problem with the code ${code}`, () =>
    vscode.languages.getDiagnostics(document.uri).find((found) => found.code === code),
  );
}

export async function noProblems(document: vscode.TextDocument): Promise<void> {
  await until('the problems to clear', () => vscode.languages.getDiagnostics(document.uri).length === 0);
}

/** The results that are open in the panel, each with its editor column. */
export function panels(): { name: string; column: number }[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs, viewColumn }) =>
    tabs.flatMap(({ input }) =>
      input instanceof vscode.TabInputCustom && input.viewType === 'demandlab.result'
        ? [{ name: basename(input.uri.fsPath), column: viewColumn }]
        : [],
    ),
  );
}

/** Saves first, since closing a changed file would ask a question. */
export async function closeEverything(): Promise<void> {
  await vscode.workspace.saveAll();
  await command('workbench.action.closeAllEditors');
  await command('notifications.clearAll');
}

/** What the extension tells the user during each test. The API cannot read notifications, so this listens in. */
export function overhear() {
  const heard = { errors: [] as string[], information: [] as string[], progress: [] as string[] };
  const { showErrorMessage, showInformationMessage, withProgress } = vscode.window;
  const noting =
    (texts: string[], show) =>
    (text: string, ...rest) => {
      texts.push(text);
      return show(text, ...rest);
    };
  const notingProgress: typeof withProgress = (options, task) =>
    withProgress(options, (bar, token) => {
      const report = noting(heard.progress, (_text, step) => bar.report(step));
      return task({ report: (step) => report(step.message ?? '', step) }, token);
    });

  beforeEach(() => {
    for (const texts of Object.values(heard)) texts.length = 0;
    Object.assign(vscode.window, {
      showErrorMessage: noting(heard.errors, showErrorMessage),
      showInformationMessage: noting(heard.information, showInformationMessage),
      withProgress: notingProgress,
    });
  });
  afterEach(() => void Object.assign(vscode.window, { showErrorMessage, showInformationMessage, withProgress }));
  return heard;
}
