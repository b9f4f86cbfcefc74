// The side bar's list of the workspace's specs and results, and of any other spec that has been opened.
import * as vscode from 'vscode';
import { naturalOrder } from '../common/natural-order';
import { targetIn } from './find-target';
import { ModelRow } from './model-row';
import type { Services } from './services';
import { exists, isResult, isSpec, nameOf, placeOf, resultOf, specOf } from './target';

const MOST_FILES = 1000;
const SETTLE_MS = 300;
const FILES = '**/*.[mM]{[sS][pP][eE][cC],[fF][iI][tT]}';

const keyOf = (file: vscode.Uri): string => file.toString();

/**
 * The editor forgets the rows that it is drawing again, and a button of one of those then names nothing. So a row is
 * drawn from what is at hand, and the whole list only when its files have changed.
 */
export class ModelsView implements vscode.TreeDataProvider<vscode.Uri> {
  private readonly changed = new vscode.EventEmitter<vscode.Uri | vscode.Uri[] | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView('demandlab.models', { treeDataProvider: this });
  private readonly rows = new Map<string, ModelRow>();
  private readonly opened = new Map<string, vscode.Uri>();
  /** Specs, and the results that have none. */
  private files?: vscode.Uri[];
  private listing?: Promise<void>;
  private timer?: NodeJS.Timeout;

  constructor(private readonly services: Services) {}

  register(): vscode.Disposable[] {
    // A folder that is moved raises one event, and none for its files.
    const watcher = vscode.workspace.createFileSystemWatcher('**', false, true, false);
    this.noteTabs();
    return [
      this.view,
      watcher,
      watcher.onDidCreate((file) => this.onMade(file)),
      watcher.onDidDelete((file) => this.onDeleted(file)),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.listSoon()),
      vscode.window.tabGroups.onDidChangeTabs(() => this.noteTabs()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.update(document.uri)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.update(uri)),
      this.services.runs.onDidChange((spec) => {
        if (this.services.runs.stateOf(spec)) this.rows.get(keyOf(spec))?.tell();
        else this.update(spec);
      }),
      this.view.onDidChangeVisibility(({ visible }) => {
        for (const row of this.rows.values()) row[visible ? 'update' : 'rest']();
        this.listSoon();
      }),
      { dispose: () => this.rows.forEach((row) => row.rest()) },
    ];
  }

  async getChildren(spec?: vscode.Uri): Promise<vscode.Uri[]> {
    if (spec) return [...(this.rows.get(keyOf(spec))?.results ?? [])];
    if (!this.files) await (this.listing ??= this.list());
    return this.files ?? [];
  }

  getTreeItem(file: vscode.Uri): vscode.TreeItem {
    const [label, tooltip] = [nameOf(file), vscode.workspace.asRelativePath(file)];
    const alike = this.files?.includes(file) && this.files.some((other) => other !== file && nameOf(other) === label);
    const place = alike ? placeOf(file) : undefined;
    const item = { id: keyOf(file), label, tooltip, description: place };
    const row = this.rows.get(keyOf(file));
    if (!row) {
      const command = { title: 'Open', command: 'demandlab.openResult', arguments: [file] };
      return { ...item, command, iconPath: new vscode.ThemeIcon('graph'), contextValue: 'result' };
    }
    const { text, icon, colour, detail, context = 'spec' } = row.status;
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    return {
      ...item,
      command: { title: 'Open', command: 'vscode.open', arguments: [file] },
      description: [place, text].filter(Boolean).join(' · '),
      tooltip: [tooltip, detail].filter(Boolean).join('\n'),
      iconPath: new vscode.ThemeIcon(icon, colour === undefined ? undefined : new vscode.ThemeColor(colour)),
      contextValue: context,
      collapsibleState: row.results.length > 0 ? Collapsed : None,
    };
  }

  private update(file: vscode.Uri): void {
    if (this.view.visible) this.rows.get(keyOf(specOf(file)))?.update();
  }

  private async onMade(file: vscode.Uri): Promise<void> {
    if (!this.view.visible) return;
    this.update(file);
    const isFolder = (): Thenable<boolean> =>
      vscode.workspace.fs.stat(file).then(
        ({ type }) => (type & vscode.FileType.Directory) !== 0,
        () => false,
      );
    if (isSpec(file) || isResult(file) || (await isFolder())) this.listSoon();
  }

  private onDeleted(file: vscode.Uri): void {
    this.update(file);
    if (this.files?.some(({ path }) => `${path}/`.startsWith(`${file.path}/`))) this.listSoon();
  }

  private noteTabs(): void {
    const targets = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.flatMap((tab) => targetIn(tab) ?? []));
    for (const spec of targets.filter((file) => file.scheme === 'file' && isSpec(file))) {
      if (vscode.workspace.getWorkspaceFolder(spec) || this.opened.has(keyOf(spec))) continue;
      this.opened.set(keyOf(spec), spec);
      this.listSoon();
    }
  }

  private listSoon(): void {
    if (!this.view.visible || !this.listing) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.listing = this.listing?.then(() => this.list());
    }, SETTLE_MS);
  }

  private async list(): Promise<void> {
    const inside = await vscode.workspace.findFiles(FILES, '**/node_modules/**', MOST_FILES).then(undefined, () => []);
    const outside = [...this.opened.values()].filter((spec) => !vscode.workspace.getWorkspaceFolder(spec));
    const present = await Promise.all(outside.map(exists));
    const all = [...inside, ...outside.filter((_, at) => present[at])];
    const owned = new Set(all.filter(isSpec).map((spec) => keyOf(resultOf(spec))));
    const files = all
      .filter((file) => !isResult(file) || !owned.has(keyOf(resultOf(specOf(file)))))
      .sort((a, b) => naturalOrder(a.path, b.path));
    const [keys, before] = [files.map(keyOf), this.files];
    if (before?.map(keyOf).join() === keys.join()) return;

    for (const [key, row] of this.rows) {
      if (keys.includes(key)) continue;
      row.rest();
      this.rows.delete(key);
    }
    // The editor knows a row by the very object that it was given.
    this.files = files.map((file) => (isSpec(file) ? this.rowOf(file).spec : file));
    if (before) this.changed.fire(undefined);
  }

  private rowOf(spec: vscode.Uri): ModelRow {
    const known = this.rows.get(keyOf(spec));
    if (known) return known;
    const row = new ModelRow(spec, this.services, {
      // The editor indents a row by whether its neighbours can be unfolded.
      changed: (folding) => this.changed.fire(folding ? this.files : spec),
      gone: () => this.listSoon(),
    });
    this.rows.set(keyOf(spec), row);
    row.update();
    return row;
  }
}
