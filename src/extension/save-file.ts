// Saves a report, a table or a picture where the user says.
import * as vscode from 'vscode';
import { fileName } from '../report/file-name';
import type { Provenance } from '../report/report';
import { objectionTo, writeGuarded, type Origin } from '../tools/guard';
import type { Basics } from './basics';
import { folderOf, nameOf } from './target';
import { fileSystemOf } from './virtual-file-system';

/** More names than this are taken only where every name is. */
const MOST_TRIES = 20;

export interface Saving {
  /** The spec or result that it comes from. */
  readonly home: vscode.Uri;
  readonly about: Partial<Provenance>;
  /** Such as "report", or a table's name. */
  readonly part: string;
  readonly ending: string;
  /** What the dialog calls such files. */
  readonly type: string;
  readonly content: () => Uint8Array | Promise<Uint8Array>;
}

const pathOf = (uri: vscode.Uri): string => (uri.scheme === 'file' ? uri.fsPath : uri.path);

function originFor(file: vscode.Uri, { home, about }: Saving): Origin {
  const together = file.scheme === home.scheme && (file.scheme === 'file' || file.authority === home.authority);
  return { path: together ? pathOf(home) : undefined, spec: about.spec, data: about.data };
}

async function proposal(saving: Saving, { tools }: Basics): Promise<vscode.Uri> {
  const { home, about, part, ending } = saving;
  const stem = nameOf(home).replace(/\.(mspec|mfit)$/i, '');
  for (let count = 1; ; count++) {
    const name = `${stem}-${fileName([about.group, part, count > 1 ? String(count) : undefined], ending)}`;
    const file = vscode.Uri.joinPath(folderOf(home), name);
    const origin = originFor(file, saving);
    const objection = await (file.scheme === 'file'
      ? tools.call('objection', file.fsPath, origin)
      : objectionTo(fileSystemOf(file), file.path, origin));
    if (!objection || count === MOST_TRIES) return file;
  }
}

/** On Windows the editor cannot open a path that has a letter outside ASCII. */
function openOutside(file: vscode.Uri, { tools, messages }: Basics): unknown {
  return messages.reporting(async () => {
    await (process.platform === 'win32' ? tools.call('openOutside', file.fsPath) : vscode.env.openExternal(file));
  });
}

/** Says whether it was saved. */
export async function saveFile(saving: Saving, basics: Basics): Promise<boolean> {
  const defaultUri = await proposal(saving, basics);
  const file = await vscode.window.showSaveDialog({ defaultUri, filters: { [saving.type]: [saving.ending] } });
  if (!file) return false;
  const [content, origin, onDisk] = [await saving.content(), originFor(file, saving), file.scheme === 'file'];
  await (onDisk
    ? basics.tools.call('write', file.fsPath, content, origin)
    : writeGuarded(fileSystemOf(file), file.path, content, origin));
  const buttons = onDisk && !vscode.env.remoteName ? [{ title: 'Open', press: () => openOutside(file, basics) }] : [];
  basics.messages.inform(`Saved ${nameOf(file)}.`, ...buttons);
  return true;
}
