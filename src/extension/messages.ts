import * as vscode from 'vscode';
import { messageOf, Refusal } from '../common/problem';
import { withoutLinks } from './without-links';

export interface Button {
  readonly title: string;
  readonly press: () => unknown;
}

export const runButton = (spec: vscode.Uri): Button => ({
  title: 'Run Model',
  press: () => vscode.commands.executeCommand('demandlab.run', spec),
});

/** Notifications, each also kept in the log. None is waited for: one that is left open must not hold up a command. */
export class Messages {
  constructor(readonly log: vscode.LogOutputChannel) {}

  readonly showLog: Button = { title: 'Show Details', press: () => this.log.show(true) };

  /** Whatever goes wrong in the work becomes a notification. */
  async reporting<T>(work: () => T | Thenable<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (thrown) {
      const [summary, ...details] = messageOf(thrown).split('\n');
      const place = thrown instanceof Refusal && thrown.problem.place;
      this.error(
        place ? `${place.file}:${place.line}: ${summary}` : summary,
        ...(details.length > 0 ? [this.showLog] : []),
      );
      if (details.length > 0) this.log.error(details.join('\n'));
      return undefined;
    }
  }

  inform(text: string, ...buttons: Button[]): void {
    this.log.info(text);
    void vscode.window.showInformationMessage(withoutLinks(text), ...buttons).then((button) => button?.press());
  }

  warn(text: string, ...buttons: Button[]): void {
    this.log.warn(text);
    void vscode.window.showWarningMessage(withoutLinks(text), ...buttons).then((button) => button?.press());
  }

  error(text: string, ...buttons: Button[]): void {
    this.log.error(text);
    void vscode.window.showErrorMessage(withoutLinks(text), ...buttons).then((button) => button?.press());
  }
}
