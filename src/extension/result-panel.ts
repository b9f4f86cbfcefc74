import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import { decodeResult } from '../report/archive';
import { forPanel } from '../report/for-panel';
import type { FromPanel, ToPanel } from '../report/messages';
import { loadPage } from './result-page';

/** Keeps one webview showing what one .mfit file holds. */
export class ResultPanel implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[];
  private lastRefresh = Promise.resolve();
  private shownDigest?: string;

  constructor(
    private readonly file: vscode.Uri,
    private readonly webview: vscode.Webview,
    extension: vscode.Uri,
  ) {
    // The file's own name will not do as a pattern: it may hold brackets or braces.
    const folder = new vscode.RelativePattern(vscode.Uri.joinPath(file, '..'), '*');
    const watcher = vscode.workspace.createFileSystemWatcher(folder, false, false, true);
    const onChange = (changed: vscode.Uri): void => {
      if (changed.toString() === file.toString()) void this.refresh();
    };
    this.subscriptions = [
      watcher,
      watcher.onDidChange(onChange),
      watcher.onDidCreate(onChange),
      // The page starts afresh whenever its tab comes back into sight.
      webview.onDidReceiveMessage((message: unknown) => {
        if (!isReady(message)) return;
        this.shownDigest = undefined;
        void this.refresh();
      }),
    ];
    loadPage(webview, extension);
  }

  /** One at a time, so that a slow read never overwrites a later one. */
  refresh(): Promise<void> {
    this.lastRefresh = this.lastRefresh.then(() => this.showFile());
    return this.lastRefresh;
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async showFile(): Promise<void> {
    try {
      const bytes = await vscode.workspace.fs.readFile(this.file);
      // One save raises several events, and a redraw would lose the reader's place.
      const digest = createHash('sha256').update(bytes).digest('hex');
      if (digest === this.shownDigest) return;
      this.post(forPanel(decodeResult(bytes)));
      this.shownDigest = digest;
    } catch (thrown) {
      this.shownDigest = undefined;
      const gone = thrown instanceof vscode.FileSystemError && thrown.code === 'FileNotFound';
      const message = gone ? 'This result has been moved or deleted. Run its spec again.' : messageOf(thrown);
      this.post({ type: 'error', message });
    }
  }

  private post(message: ToPanel): void {
    void this.webview.postMessage(message);
  }
}

function isReady(message: unknown): message is FromPanel {
  return typeof message === 'object' && message !== null && 'type' in message && message.type === 'ready';
}
