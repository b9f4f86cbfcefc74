import * as vscode from 'vscode';
import type { Action, ToPanel } from '../report/messages';
import type { Basics } from './basics';
import { Page } from './page';

/** A panel for what has no file of its own: a preview of data, a comparison, or a run under way. */
export class TransientPanel {
  readonly view: vscode.WebviewPanel;
  private readonly page: Page;
  private message?: ToPanel;
  closed = false;

  constructor(
    title: string,
    home: vscode.Uri,
    basics: Basics,
    column: vscode.ViewColumn,
    onAction?: (action: Action) => void,
  ) {
    this.view = vscode.window.createWebviewPanel(
      'demandlab.page',
      title,
      { viewColumn: column, preserveFocus: true },
      { enableFindWidget: true },
    );
    this.page = new Page(this.view.webview, home, basics, (heard) => {
      if (heard.type === 'ready' && this.message) this.page.post(this.message);
      if (heard.type === 'action') onAction?.(heard.action);
    });
    this.view.onDidDispose(() => {
      this.closed = true;
      this.page.dispose();
    });
  }

  show(message: ToPanel): void {
    this.message = message;
    if (!this.closed) this.page.post(message);
  }
}
