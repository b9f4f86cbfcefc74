import type * as vscode from 'vscode';
import type { FromPanel, ToPanel } from '../report/messages';
import type { Provenance } from '../report/report';
import type { Basics } from './basics';
import { readMessage } from './from-panel';
import { loadPage } from './result-page';
import { saveFile } from './save-file';

type Saving = Extract<FromPanel, { type: 'save' }>;

/** A webview that draws reports. It saves the pictures and tables that the reader asks for, and passes on the rest. */
export class Page implements vscode.Disposable {
  private readonly listening: vscode.Disposable;
  /** Of what is on show. */
  private about: Partial<Provenance> = {};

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
    if (message.type === 'result') this.about = message.about;
    void this.webview.postMessage(message);
  }

  dispose(): void {
    this.listening.dispose();
  }

  private save({ name, format, base64 }: Saving): Promise<boolean> {
    const { home, about } = this;
    const content = (): Uint8Array => Buffer.from(base64, 'base64');
    return saveFile({ home, about, part: name, ending: format, type: format.toUpperCase(), content }, this.basics);
  }
}
