// The "Export" and "Compare" commands.
import * as vscode from 'vscode';
import { previousPathOf } from '../engine/result-file';
import type { ExportFormat } from '../tools/export-file';
import { findTarget } from './find-target';
import { runButton } from './messages';
import { pickFrom } from './pick';
import { TransientPanel } from './transient-panel';
import { saveFile } from './save-file';
import type { Services } from './services';
import { exists, folderOf, nameOf, placeOf, resultOf, specOf } from './target';

async function savedResult(argument: unknown, verb: string, { messages }: Services): Promise<vscode.Uri | undefined> {
  const target = await findTarget(argument, verb, messages);
  if (!target) return undefined;
  if (await exists(resultOf(target))) return resultOf(target);
  messages.inform(`${nameOf(specOf(target))} has no result yet. Run it first.`, runButton(target));
  return undefined;
}

interface Choice extends vscode.QuickPickItem {
  readonly format: ExportFormat;
}

/** Says whether a file was saved. */
export async function exportResult(argument: unknown, services: Services): Promise<boolean> {
  const { tools, panels } = services;
  const home = await savedResult(argument, 'export', services);
  if (!home) return false;
  const [archive, group] = [await vscode.workspace.fs.readFile(home), panels.groupShownOf(home)];
  const { about, tables } = await tools.call('contents', archive, group);
  const choices: Choice[] = [
    { label: 'Report', description: 'one HTML page, to send or print', format: 'html' },
    { label: 'Workbook', description: 'Excel, with a sheet for each table', format: 'xlsx' },
    ...tables.map(({ name, title }) => ({
      label: `Table: ${name}`,
      description: `CSV · ${title}`,
      format: { table: name },
    })),
  ];
  const chosen = await pickFrom(choices, {
    title: `Export ${group === undefined ? '' : `${group} in `}${nameOf(home)} as`,
  });
  if (!chosen) return false;
  const { format, label: type } = chosen;
  const [part, ending] = typeof format === 'string' ? ['report', format] : [format.table, 'csv'];
  const content = (): Promise<Uint8Array> => tools.call('export', archive, group, format);
  return saveFile({ home, about, part, ending, type, content }, services);
}

async function askForOther(result: vscode.Uri): Promise<vscode.Uri | undefined> {
  const previous = result.with({ path: previousPathOf(result.path) });
  const others = (await vscode.workspace.findFiles('**/*.mfit', undefined, 200)).filter(
    ({ path }) => path !== result.path && path !== previous.path,
  );
  const items: (vscode.QuickPickItem & { uri?: vscode.Uri })[] = [
    ...((await exists(previous)) ? [{ label: 'The previous run', description: nameOf(previous), uri: previous }] : []),
    ...others.map((uri) => ({ label: nameOf(uri), description: placeOf(uri), uri })),
    { label: 'Another file…' },
  ];
  const chosen = await pickFrom(items, { title: `Compare ${nameOf(result)} with` });
  if (!chosen || chosen.uri) return chosen?.uri;
  return (
    await vscode.window.showOpenDialog({ defaultUri: folderOf(result), filters: { 'Demandlab result': ['mfit'] } })
  )?.[0];
}

export async function compareResults(argument: unknown, other: unknown, services: Services): Promise<void> {
  const after = await savedResult(argument, 'compare', services);
  const selected = (Array.isArray(other) ? other : [other]).find(
    (one) => one instanceof vscode.Uri && one.path !== after?.path,
  ) as vscode.Uri | undefined;
  const before = after && (selected ? await savedResult(selected, 'compare', services) : await askForOther(after));
  if (!after || !before) return;
  const name = (uri: vscode.Uri): string =>
    nameOf(before) === nameOf(after) ? vscode.workspace.asRelativePath(uri) : nameOf(uri);
  const [old, now] = await Promise.all(
    [before, after].map(async (uri) => ({ name: name(uri), archive: await vscode.workspace.fs.readFile(uri) })),
  );
  const { tools, panels } = services;
  const [oldGroups, groups] = await Promise.all([old, now].map(({ archive }) => tools.call('groups', archive)));
  // Where both have groups, the one that Compare was asked of says which is meant.
  let group = panels.groupShownOf(groups.length > 0 ? after : before);
  if (group === undefined && oldGroups.length > 0 !== groups.length > 0) {
    const items = [...oldGroups, ...groups].map((label) => ({ label }));
    group = (await pickFrom(items, { title: `Which group of ${(groups.length > 0 ? now : old).name} to compare` }))
      ?.label;
    if (group === undefined) return;
  }
  const message = await tools.call('compare', old, now, group);
  new TransientPanel(`${old.name} ↔ ${now.name}`, after, services, panels.columnFor(after)).show(message);
}
