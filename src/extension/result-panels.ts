import * as vscode from 'vscode';
import { RESULT_VIEW } from './ids';
import { resultColumn, type Group } from './result-column';
import { ResultPanel } from './result-panel';

/** The editor for .mfit files. As a custom editor, it opens by a click and comes back after a reload. */
export class ResultPanels implements vscode.CustomReadonlyEditorProvider {
  private readonly open = new Map<string, ResultPanel>();

  constructor(private readonly extension: vscode.Uri) {}

  register(): vscode.Disposable {
    return vscode.window.registerCustomEditorProvider(RESULT_VIEW, this, {
      webviewOptions: { enableFindWidget: true },
    });
  }

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    return { uri, dispose: () => undefined };
  }

  resolveCustomEditor({ uri }: vscode.CustomDocument, view: vscode.WebviewPanel): void {
    const panel = new ResultPanel(uri, view.webview, this.extension);
    this.open.set(uri.toString(), panel);
    view.onDidDispose(() => {
      panel.dispose();
      if (this.open.get(uri.toString()) === panel) this.open.delete(uri.toString());
    });
  }

  /** Leaves the focus alone: a fit may end while the user is typing. */
  async show(result: vscode.Uri, spec: vscode.Uri): Promise<void> {
    // File watchers miss changes on network drives.
    await this.open.get(result.toString())?.refresh();
    const groups = vscode.window.tabGroups.all.map((group) => ({
      column: group.viewColumn,
      spec: placeOf(spec, group),
      result: placeOf(result, group),
      hasResults: group.tabs.some(
        ({ input }) => input instanceof vscode.TabInputCustom && input.viewType === RESULT_VIEW,
      ),
    }));
    await vscode.commands.executeCommand('vscode.openWith', result, RESULT_VIEW, {
      viewColumn: resultColumn(groups),
      preserveFocus: true,
      preview: false,
    } satisfies vscode.TextDocumentShowOptions);
  }
}

function placeOf(file: vscode.Uri, group: vscode.TabGroup): Group['spec'] {
  const tab = group.tabs.find(
    ({ input }) =>
      (input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom) &&
      input.uri.toString() === file.toString(),
  );
  if (!tab) return 'absent';
  return tab.isActive ? 'shown' : 'behind';
}
