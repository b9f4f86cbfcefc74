import * as vscode from 'vscode';
import type { Basics } from './basics';
import { RESULT_VIEW } from './ids';
import { resultColumn, type Group } from './result-column';
import { ResultPanel } from './result-panel';
import { resultOf, specOf } from './target';
import { showsWalkthrough } from './walkthrough';

/** The editor for .mfit files. As a custom editor, it opens by a click and comes back after a reload. */
export class ResultPanels implements vscode.CustomReadonlyEditorProvider {
  private readonly open = new Map<string, ResultPanel>();

  constructor(private readonly basics: Basics) {}

  register(): vscode.Disposable {
    return vscode.window.registerCustomEditorProvider(RESULT_VIEW, this, {
      webviewOptions: { enableFindWidget: true },
    });
  }

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    return { uri, dispose: () => undefined };
  }

  resolveCustomEditor({ uri }: vscode.CustomDocument, view: vscode.WebviewPanel): void {
    const panel = new ResultPanel(uri, view.webview, this.basics);
    this.open.set(uri.toString(), panel);
    view.onDidDispose(() => {
      panel.dispose();
      if (this.open.get(uri.toString()) === panel) this.open.delete(uri.toString());
    });
  }

  /** Where the result of a spec goes, and so where anything else about it should. */
  columnFor(target: vscode.Uri): vscode.ViewColumn {
    return columnOf(resultOf(target), specOf(target)) ?? vscode.ViewColumn.Beside;
  }

  groupShownOf(result: vscode.Uri): string | undefined {
    return this.open.get(result.toString())?.group;
  }

  /** Leaves the focus alone: a fit may end while the user is typing. */
  async show(result: vscode.Uri, spec: vscode.Uri): Promise<void> {
    // File watchers miss changes on network drives.
    await this.open.get(result.toString())?.refresh();
    const viewColumn: vscode.ViewColumn | undefined = columnOf(result, spec);
    const { activeTab, viewColumn: userColumn } = vscode.window.tabGroups.activeTabGroup;
    const options: vscode.TextDocumentShowOptions = { viewColumn, preserveFocus: true, preview: false };
    await vscode.commands.executeCommand('vscode.openWith', result, RESULT_VIEW, options);

    // That made the result's group the active one, so Save and Close would go to the result. Hand it back.
    if (activeTab?.input instanceof vscode.TabInputText && viewColumn !== undefined && viewColumn !== userColumn) {
      const back: vscode.TextDocumentShowOptions = { viewColumn: userColumn, preserveFocus: true };
      await vscode.commands.executeCommand('vscode.open', activeTab.input.uri, back);
    }
  }
}

function columnOf(result: vscode.Uri, spec: vscode.Uri): number | undefined {
  const typing = vscode.window.tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputText;
  const groups = vscode.window.tabGroups.all.map((group) => ({
    column: group.viewColumn,
    spec: placeOf(spec, group),
    result: placeOf(result, group),
    guiding: !typing && showsWalkthrough(group),
    hasResults: group.tabs.some(
      ({ input }) => input instanceof vscode.TabInputCustom && input.viewType === RESULT_VIEW,
    ),
  }));
  return resultColumn(groups);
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
