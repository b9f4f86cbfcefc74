// The "Preview Data" command.
import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import type { ToPanel } from '../report/messages';
import { PassingPanel } from './passing-panel';
import type { Services } from './services';
import { nameOf, specFileOf, specOf, targetOf } from './target';

const AFTER_TYPING_MS = 700;
const open = new Map<string, PassingPanel>();

/** The preview follows the spec as it is typed. */
export async function previewData(argument: unknown, services: Services): Promise<void> {
  const target = targetOf(argument);
  if (target?.scheme !== 'file')
    return services.messages.error('Open a .mspec file that is saved beside its data, and try again.');
  const uri = specOf(target);
  const existing = open.get(uri.toString());
  if (existing) return existing.view.reveal(undefined, true);

  const panel = new PassingPanel(`Data: ${nameOf(uri)}`, uri, services, services.panels.columnFor(uri));
  let [asked, timer]: [number, NodeJS.Timeout?] = [0];
  async function update(): Promise<void> {
    const turn = ++asked;
    const message = await Promise.resolve(vscode.workspace.openTextDocument(uri))
      .then((document) =>
        services.tools.call('preview', specFileOf(uri, document.getText()), `The data of ${nameOf(uri)}`),
      )
      .catch((thrown: unknown): ToPanel => ({ type: 'error', message: messageOf(thrown).split('\n')[0] }));
    if (turn === asked) panel.show(message);
  }
  const typing = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (document.uri.toString() !== uri.toString() || contentChanges.length === 0) return;
    clearTimeout(timer);
    timer = setTimeout(() => void update(), AFTER_TYPING_MS);
  });
  open.set(uri.toString(), panel);
  panel.view.onDidDispose(() => {
    open.delete(uri.toString());
    clearTimeout(timer);
    typing.dispose();
  });
  await update();
}
