// The three ways to a first spec: from a data file, from an example, or with simulated data.
import { homedir } from 'node:os';
import { join, posix } from 'node:path';
import * as vscode from 'vscode';
import { refuse } from '../common/problem';
import { parse } from '../language/parse';
import type { FirstSpec } from '../tools/start-files';
import { pickFrom } from './pick';
import type { Services } from './services';
import { exists, folderOf, nameOf } from './target';
import { showsWalkthrough } from './walkthrough';

const DATA_FILE = /\.(csv|tsv|txt|xlsx|parquet)$/i;

async function askForKind({ tools }: Services, given: unknown, withTopics = false): Promise<string | undefined> {
  const kinds = tools.call('listKinds', withTopics);
  if (typeof given === 'string') return (await kinds).find(({ name }) => name === given)?.name;
  const items = kinds.then((all) => all.map(({ name, question }) => ({ label: question, description: name })));
  return (await pickFrom(items, { title: 'What do you want to know?', matchOnDescription: true }))?.description;
}

/** `stem`, or else `stem-2` and so on: nothing is ever written over. */
async function freePlace(folder: vscode.Uri, stem: string, ending = ''): Promise<vscode.Uri> {
  for (let count = 1; ; count++) {
    const place = vscode.Uri.joinPath(folder, `${stem}${count > 1 ? `-${count}` : ''}${ending}`);
    if (!(await exists(place))) return place;
  }
}

async function openSpec(uri: vscode.Uri): Promise<vscode.Uri> {
  const viewColumn = showsWalkthrough(vscode.window.tabGroups.activeTabGroup) ? vscode.ViewColumn.Beside : undefined;
  await vscode.window.showTextDocument(uri, { viewColumn, preview: false });
  return uri;
}

async function dataFileFor(argument: unknown): Promise<vscode.Uri | undefined> {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: unknown } | undefined;
  const given = [argument, input?.uri].find((one) => one instanceof vscode.Uri && DATA_FILE.test(one.path));
  if (given instanceof vscode.Uri) return given;
  const filters = { Data: ['csv', 'tsv', 'txt', 'xlsx', 'parquet'] };
  return (await vscode.window.showOpenDialog({ title: 'Choose your data file', filters }))?.[0];
}

/** The guesses rest on the file's words, so they are made anew once the user has said how those are spelt. */
async function firstSpec(kind: string, data: vscode.Uri, { tools }: Services): Promise<string | undefined> {
  const progress = { location: vscode.ProgressLocation.Window, title: 'Reading the data' };
  const { text, readings } = await vscode.window.withProgress(progress, () => tools.call('newSpec', kind, data.fsPath));
  if (!readings) return text;
  const items = readings.map(({ encoding, word }) => ({ label: word, description: encoding }));
  const picked = await pickFrom(items, { title: 'The file does not state its encoding. Which spelling is right?' });
  if (!picked) return undefined;
  const guessAgain = (): Promise<FirstSpec> => tools.call('newSpec', kind, data.fsPath, picked.description);
  return (await vscode.window.withProgress(progress, guessAgain)).text;
}

export async function newModel(
  argument: unknown,
  kindGiven: unknown,
  services: Services,
): Promise<vscode.Uri | undefined> {
  const data = await dataFileFor(argument);
  if (data && data.scheme !== 'file')
    refuse('not-on-disk', `${nameOf(data)} is not on a disk, where a model reads its data. Copy it to one first.`);
  const kind = data && (await askForKind(services, kindGiven, true));
  if (!data || !kind) return undefined;
  const text = await firstSpec(kind, data, services);
  if (text === undefined) return undefined;
  const spec = await freePlace(folderOf(data), `${posix.parse(nameOf(data)).name}-${kind}`, '.mspec');
  await services.tools.call('write', spec.fsPath, Buffer.from(text), {});
  return openSpec(spec);
}

/** Where the user will find it again: in the open folder, or without one, in Demandlab under the home folder. */
function newFolder(name: string): Promise<vscode.Uri> {
  const open = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri;
  return freePlace(open ?? vscode.Uri.file(join(homedir(), 'Demandlab')), name);
}

/** The Explorer does not show a folder outside the workspace. */
function sayWhere(folder: vscode.Uri, { messages }: Services): void {
  if (vscode.workspace.getWorkspaceFolder(folder)) return;
  messages.inform(`The spec and its data are in ${folder.fsPath}.`, {
    title: 'Open That Folder',
    press: () => vscode.commands.executeCommand('vscode.openFolder', folder),
  });
}

export async function openExample(kindGiven: unknown, services: Services): Promise<vscode.Uri | undefined> {
  const kind = await askForKind(services, kindGiven);
  if (!kind) return undefined;
  const source = vscode.Uri.joinPath(services.extension, 'examples', kind);
  const names = (await vscode.workspace.fs.readDirectory(source))
    .map(([name]) => name)
    .filter((name) => name.endsWith('.mspec'));
  const specs = await Promise.all(
    names.sort().map(async (name) => {
      const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(source, name)));
      return { label: parse(text).tree.header?.title?.text ?? name, description: name };
    }),
  );
  const chosen = specs.length > 1 ? await pickFrom(specs, { title: 'Which example?' }) : specs[0];
  if (!chosen) return undefined;
  const copy = await newFolder(`${kind}-example`);
  await vscode.workspace.fs.copy(source, copy, { overwrite: false });
  sayWhere(copy, services);
  return openSpec(vscode.Uri.joinPath(copy, chosen.description));
}

export async function simulateData(kindGiven: unknown, services: Services): Promise<vscode.Uri | undefined> {
  const kind = await askForKind(services, kindGiven);
  if (!kind) return undefined;
  const folder = await newFolder(`${kind}-simulated`);
  const [spec] = await services.tools.call('simulate', kind, folder.fsPath);
  sayWhere(folder, services);
  services.messages.inform(
    `The data in ${nameOf(folder)} are simulated. Run the spec, and set its answer beside the truth.`,
    {
      title: 'Open the Truth',
      press: () => vscode.window.showTextDocument(vscode.Uri.joinPath(folder, 'truth.json')),
    },
  );
  return openSpec(vscode.Uri.file(spec));
}
