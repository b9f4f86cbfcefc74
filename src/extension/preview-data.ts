// The "Preview Data" command.
import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import { FileWatch } from '../engine/file-watch';
import type { ToPanel } from '../report/messages';
import { findTarget } from './find-target';
import { TransientPanel } from './transient-panel';
import type { Services } from './services';
import { textOf } from './spec-text';
import { nameOf, specFileOf, specOf } from './target';

const AFTER_TYPING_MS = 700;
const open = new Map<string, TransientPanel>();

/** The preview follows the spec as it is typed, and its files as they change. */
export async function previewData(argument: unknown, services: Services): Promise<void> {
  const { tools, messages, panels } = services;
  const target = await findTarget(argument, 'preview', messages);
  if (!target) return;
  if (target.scheme !== 'file') return messages.error('Save this spec on a disk beside its data, and try again.');
  const uri = specOf(target);
  const existing = open.get(uri.toString());
  if (existing) return existing.view.reveal(undefined, true);

  const panel = new TransientPanel(`Data: ${nameOf(uri)}`, uri, services, panels.columnFor(uri));
  const watch = new FileWatch(updateSoon);
  let [asked, timer]: [number, NodeJS.Timeout?] = [0];
  async function preview(turn: number): Promise<ToPanel> {
    const spec = specFileOf(uri, await textOf(uri, services));
    const [, ...data] = await tools.call('dependenciesOf', spec);
    if (turn === asked) watch.set([uri.fsPath, ...data]);
    return tools.call('preview', spec, `The data of ${nameOf(uri)}`);
  }
  async function update(): Promise<void> {
    const turn = ++asked;
    const message = await preview(turn).catch((thrown: unknown): ToPanel => ({
      type: 'error',
      message: messageOf(thrown).split('\n')[0],
    }));
    if (turn === asked) panel.show(message);
  }
  function updateSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => void update(), AFTER_TYPING_MS);
  }
  const typing = vscode.workspace.onDidChangeTextDocument(({ document }) => {
    if (document.uri.toString() === uri.toString()) updateSoon();
  });
  open.set(uri.toString(), panel);
  panel.view.onDidDispose(() => {
    open.delete(uri.toString());
    asked++;
    clearTimeout(timer);
    watch.set([]);
    typing.dispose();
  });
  await update();
}
