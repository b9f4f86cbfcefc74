import * as vscode from 'vscode';
import type { FromPanel, ToPanel } from '../report/messages';
import { readMessage } from './from-panel';
import { loadPage } from './result-page';
import type { Basics } from './services';
import { folderOf, nameOf } from './target';

type Saving = Extract<FromPanel, { type: 'save' }>;

/** A webview that draws reports. It saves the pictures and tables that the reader asks for, and passes on the rest. */
export class Page implements vscode.Disposable {
  private readonly listening: vscode.Disposable;

  constructor(
    private readonly webview: vscode.Webview,
    /** The file that it is about. */
    private readonly home: vscode.Uri,
    private readonly basics: Basics,
    hear: (message: Exclude<FromPanel, Saving>) => unknown,
  ) {
    this.listening = webview.onDidReceiveMessage((sent: unknown) => {
      const message = readMessage(sent);
      if (message) void basics.messages.reporting(() => (message.type === 'save' ? this.save(message) : hear(message)));
    });
    loadPage(webview, basics.extension);
  }

  post(message: ToPanel): void {
    void this.webview.postMessage(message);
  }

  dispose(): void {
    this.listening.dispose();
  }

  private async save({ name, format, base64 }: Saving): Promise<void> {
    const chosen = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.joinPath(folderOf(this.home), `${name}.${format}`),
      filters: { [format.toUpperCase()]: [format] },
    });
    if (!chosen) return;
    await vscode.workspace.fs.writeFile(chosen, Buffer.from(base64, 'base64'));
    this.basics.messages.inform(`Saved ${nameOf(chosen)}.`);
  }
}
