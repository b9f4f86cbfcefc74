import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import type { FromPanel } from '../report/messages';
import type { ControlValues } from '../report/what-if';
import type { Basics } from './basics';
import { Page } from './page';
import { folderOf } from './target';
import { writeScenario } from './write-scenario';

let panelsMade = 0;

/** Keeps one webview showing what one .mfit file holds. */
export class ResultPanel implements vscode.Disposable {
  private readonly id = panelsMade++;
  private readonly page: Page;
  private readonly subscriptions: vscode.Disposable[];
  private lastRefresh = Promise.resolve();
  private shownDigest?: string;
  /** The one on show, of a result that was fitted by group. */
  group?: string;

  constructor(
    private readonly file: vscode.Uri,
    webview: vscode.Webview,
    private readonly basics: Basics,
  ) {
    // The file's own name will not do as a pattern: it may hold brackets or braces.
    const watcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(folderOf(file), '*'),
      false,
      false,
      true,
    );
    const onChange = (changed: vscode.Uri): void => {
      if (changed.toString() === file.toString()) void this.refresh();
    };
    this.page = new Page(webview, file, basics, (message) => this.hear(message));
    this.subscriptions = [watcher, watcher.onDidChange(onChange), watcher.onDidCreate(onChange), this.page];
  }

  /** One at a time, so that a slow read never overwrites a later one. */
  refresh(): Promise<void> {
    this.lastRefresh = this.lastRefresh.then(() => this.showFile());
    return this.lastRefresh;
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
    this.lastRefresh.then(() => this.basics.tools.call('close', this.id)).catch(() => undefined);
  }

  private async hear(message: FromPanel): Promise<void> {
    if (message.type === 'ready') {
      // The page starts afresh whenever its tab comes back into sight.
      [this.shownDigest, this.group] = [undefined, message.group];
      await this.refresh();
    } else if (message.type === 'what-if') await this.answer(message.values);
    else if (message.type === 'new-model')
      await vscode.commands.executeCommand('demandlab.newModel', undefined, message.kind);
    else if (message.type === 'write-scenario') {
      await writeScenario(
        this.file,
        (await this.basics.tools.call('whatIf', this.id, message.values)).spec,
        this.basics.messages,
      );
    } else if (message.type === 'action' && (message.action === 'export' || message.action === 'compare')) {
      await vscode.commands.executeCommand(`demandlab.${message.action}`, this.file);
    }
  }

  private async answer(values: ControlValues): Promise<void> {
    const answer = await this.basics.tools
      .call('whatIf', this.id, values)
      .catch((thrown: unknown) => ({ error: messageOf(thrown).split('\n')[0] }));
    this.page.post({ type: 'answer', answer });
  }

  private async showFile(): Promise<void> {
    try {
      const bytes = await vscode.workspace.fs.readFile(this.file);
      // One save raises several events, and a redraw would lose the reader's place.
      const digest = createHash('sha256').update(bytes).digest('hex');
      if (digest === this.shownDigest) return;
      const message = await this.basics.tools.call('open', this.id, bytes, this.group);
      if (message.type === 'result') this.group = message.groups?.shown;
      this.page.post(message);
      this.shownDigest = digest;
    } catch (thrown) {
      this.shownDigest = undefined;
      const gone = thrown instanceof vscode.FileSystemError && thrown.code === 'FileNotFound';
      const message = gone ? 'This result has been moved or deleted. Run its spec again.' : messageOf(thrown);
      this.page.post({ type: 'error', message });
    }
  }
}
