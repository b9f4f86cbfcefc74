// The "Export" and "Compare" commands.
import * as vscode from 'vscode';
import { previousPathOf } from '../tools/previous-result';
import { PassingPanel } from './passing-panel';
import type { Services } from './services';
import { exists, folderOf, nameOf, resultOf, targetOf } from './target';

async function savedResult(argument: unknown, { messages }: Services): Promise<vscode.Uri | undefined> {
  const target = targetOf(argument);
  const result = target && resultOf(target);
  if (result && (await exists(result))) return result;
  messages.error(
    target ? `${nameOf(target)} has no result yet. Run it first.` : 'Open a result or its spec, and try again.',
  );
  return undefined;
}

interface Format extends vscode.QuickPickItem {
  readonly ending: 'html' | 'xlsx' | 'csv';
  readonly table?: string;
}

export async function exportResult(argument: unknown, services: Services): Promise<void> {
  const { tools, panels, messages } = services;
  const result = await savedResult(argument, services);
  if (!result) return;
  const [archive, group] = [await vscode.workspace.fs.readFile(result), panels.groupShownOf(result)];
  const formats: Format[] = [
    { label: 'Report', description: 'one HTML page, to send or print', ending: 'html' },
    { label: 'Workbook', description: 'Excel, with a sheet for each table', ending: 'xlsx' },
    ...(await tools.call('tables', archive, group)).map(({ name, title }): Format => ({
      label: `Table: ${name}`,
      description: `CSV · ${title}`,
      ending: 'csv',
      table: name,
    })),
  ];
  const format = await vscode.window.showQuickPick(formats, { title: `Export ${nameOf(result)} as` });
  if (!format) return;
  const { ending, table } = format;
  // Never just the spec's name, which may be that of its data.
  const name = `${nameOf(result).replace(/\.mfit$/i, '')}-${table?.replace(/[^\w-]/g, '_') ?? 'report'}.${ending}`;
  const file = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.joinPath(folderOf(result), name),
    filters: { [format.label]: [ending] },
  });
  if (!file) return;
  await tools.call('export', archive, { from: result.fsPath, to: file.fsPath, group, table });
  const openIt = { title: 'Open', press: () => vscode.env.openExternal(file) };
  messages.inform(`Saved ${nameOf(file)}.`, ...(vscode.env.remoteName ? [] : [openIt]));
}

async function askForOther(result: vscode.Uri): Promise<vscode.Uri | undefined> {
  const previous = result.with({ path: previousPathOf(result.path) });
  const others = (await vscode.workspace.findFiles('**/*.mfit', undefined, 200)).filter(
    ({ path }) => path !== result.path && path !== previous.path,
  );
  const items: (vscode.QuickPickItem & { uri?: vscode.Uri })[] = [
    ...((await exists(previous)) ? [{ label: 'The previous run', description: nameOf(previous), uri: previous }] : []),
    ...others.map((uri) => ({ label: nameOf(uri), description: vscode.workspace.asRelativePath(folderOf(uri)), uri })),
    { label: 'Another file…' },
  ];
  const chosen = await vscode.window.showQuickPick(items, { title: `Compare ${nameOf(result)} with` });
  if (!chosen || chosen.uri) return chosen?.uri;
  return (
    await vscode.window.showOpenDialog({ defaultUri: folderOf(result), filters: { 'Demandlab result': ['mfit'] } })
  )?.[0];
}

export async function compareResults(argument: unknown, other: unknown, services: Services): Promise<void> {
  const after = await savedResult(argument, services);
  const selected = (Array.isArray(other) ? other : [other]).find(
    (one) => one instanceof vscode.Uri && one.path !== after?.path,
  ) as vscode.Uri | undefined;
  const before = after && (selected ? await savedResult(selected, services) : await askForOther(after));
  if (!after || !before) return;
  const name = (uri: vscode.Uri): string =>
    nameOf(before) === nameOf(after) ? vscode.workspace.asRelativePath(uri) : nameOf(uri);
  const [old, now] = await Promise.all(
    [before, after].map(async (uri) => ({ name: name(uri), archive: await vscode.workspace.fs.readFile(uri) })),
  );
  const message = await services.tools.call('compare', old, now);
  new PassingPanel(`${old.name} ↔ ${now.name}`, after, services, services.panels.columnFor(after)).show(message);
}
