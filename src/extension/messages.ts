import * as vscode from 'vscode';
import { withoutLinks } from './without-links';

export interface Button {
  readonly title: string;
  readonly press: () => unknown;
}

/** Notifications, each also kept in the log. None is waited for: one that is left open must not hold up a command. */
export class Messages {
  constructor(readonly log: vscode.LogOutputChannel) {}

  readonly showLog: Button = { title: 'Show Details', press: () => this.log.show(true) };

  inform(text: string, ...buttons: Button[]): void {
    this.log.info(text);
    void vscode.window.showInformationMessage(withoutLinks(text), ...buttons).then((button) => button?.press());
  }

  error(text: string, ...buttons: Button[]): void {
    this.log.error(text);
    void vscode.window.showErrorMessage(withoutLinks(text), ...buttons).then((button) => button?.press());
  }
}
