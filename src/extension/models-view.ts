// The side bar's list of the workspace's specs and results.
import * as vscode from 'vscode';
import { naturalOrder } from '../common/natural-order';
import { listed } from '../common/words';
import type { Freshness } from '../language/features/lenses';
import { previousPathOf } from '../tools/previous-result';
import type { Services } from './services';
import { exists, isResult, nameOf, resultOf, specFileOf, specOf } from './target';

const MOST_FILES = 1000;
const SETTLE_MS = 300;

interface Status {
  readonly text: string;
  readonly icon: string;
  readonly colour?: string;
  readonly detail?: string;
}

function statusOf(freshness: Freshness): Status {
  if (freshness.state === 'none') return { text: 'not run', icon: 'circle-large-outline' };
  if (freshness.state !== 'saved') return { text: 'result unreadable', icon: 'error', colour: 'list.errorForeground' };
  const changed = [...(freshness.specChanged ? ['the spec'] : []), ...freshness.changedFiles];
  if (changed.length === 0) return { text: 'fresh', icon: 'pass', colour: 'testing.iconPassed' };
  return {
    text: 'out of date',
    icon: 'history',
    colour: 'list.warningForeground',
    detail: `Changed since the run: ${listed(changed)}`,
  };
}

/** Its rows are the files themselves, so that its menus can use the same commands as the explorer's. */
export class ModelsView implements vscode.TreeDataProvider<vscode.Uri> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private timer?: NodeJS.Timeout;

  constructor(private readonly services: Services) {}

  register(): vscode.Disposable[] {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*.{mspec,mfit,csv,tsv,txt,xlsx,parquet}');
    const events = [
      watcher.onDidChange,
      watcher.onDidCreate,
      watcher.onDidDelete,
      this.services.runs.onDidChange,
      vscode.workspace.onDidChangeWorkspaceFolders,
    ];
    const refresh = (): void => {
      this.timer ??= setTimeout(() => {
        this.timer = undefined;
        this.changed.fire();
      }, SETTLE_MS);
    };
    return [
      watcher,
      ...events.map((event) => event(refresh)),
      vscode.window.registerTreeDataProvider('demandlab.models', this),
    ];
  }

  async getChildren(spec?: vscode.Uri): Promise<vscode.Uri[]> {
    if (spec) {
      const result = resultOf(spec);
      const both = [result, result.with({ path: previousPathOf(result.path) })];
      const present = await Promise.all(both.map(exists));
      return both.filter((_, at) => present[at]);
    }
    const files = await vscode.workspace.findFiles('**/*.{mspec,mfit}', '**/node_modules/**', MOST_FILES);
    const paths = new Set(files.map(({ path }) => path));
    return files
      .filter((file) => !isResult(file) || !paths.has(specOf(file).path))
      .sort((a, b) => naturalOrder(a.path, b.path));
  }

  async getTreeItem(file: vscode.Uri): Promise<vscode.TreeItem> {
    const tooltip = vscode.workspace.asRelativePath(file);
    const row = {
      id: file.toString(),
      label: nameOf(file),
      tooltip,
      command: { title: 'Open', command: 'vscode.open', arguments: [file] },
    };
    if (isResult(file)) {
      const command = { ...row.command, command: 'demandlab.openResult' };
      return { ...row, command, iconPath: new vscode.ThemeIcon('graph'), contextValue: 'result' };
    }
    const { runs } = this.services;
    const { text, icon, colour, detail } = await this.status(file);
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    return {
      ...row,
      description: text,
      tooltip: [tooltip, detail].filter(Boolean).join('\n'),
      iconPath: new vscode.ThemeIcon(icon, colour === undefined ? undefined : new vscode.ThemeColor(colour)),
      contextValue: runs.has(file) ? 'running' : 'spec',
      collapsibleState: (await exists(resultOf(file))) ? Collapsed : None,
    };
  }

  private async status(spec: vscode.Uri): Promise<Status> {
    const run = this.services.runs.stateOf(spec);
    if (run?.state === 'running') return { text: 'running', icon: 'loading~spin' };
    if (run?.state === 'queued') return { text: 'queued', icon: 'watch' };
    if (run?.state === 'failed')
      return { text: 'failed', icon: 'error', colour: 'list.errorForeground', detail: run.reason };
    try {
      const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(spec));
      return statusOf(await this.services.tools.call('freshness', specFileOf(spec, text)));
    } catch {
      return { text: 'cannot be read', icon: 'question' };
    }
  }
}
