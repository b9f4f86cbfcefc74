import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import type * as Client from './client';
import { SPEC_LANGUAGE } from './ids';
import { overSelection } from './over-selection';

/** The process that checks specs as they are typed. Someone who only reads results never starts it. */
export class LanguageServer {
  private running?: Client.LanguageClient;
  private lastChange = Promise.resolve();

  constructor(
    private readonly scripts: { readonly server: string; readonly client: string },
    private readonly log: vscode.LogOutputChannel,
  ) {}

  startOnDemand(): vscode.Disposable[] {
    const startFor = (document: vscode.TextDocument): void => {
      if (document.languageId === SPEC_LANGUAGE) void this.inTurn(() => this.start());
    };
    vscode.workspace.textDocuments.forEach(startFor);
    return [
      vscode.workspace.onDidOpenTextDocument(startFor),
      // The server learns of trust only as it starts.
      vscode.workspace.onDidGrantWorkspaceTrust(() => {
        void this.stop();
        vscode.workspace.textDocuments.forEach(startFor);
      }),
    ];
  }

  stop(): Promise<void> {
    return this.inTurn(async () => {
      const { running } = this;
      this.running = undefined;
      await running?.dispose();
    });
  }

  private async start(): Promise<void> {
    if (this.running) return;
    // Activation, and any command that caused it, go first.
    await setImmediate();
    const { LanguageClient, TransportKind } = createRequire(this.scripts.client)(this.scripts.client) as typeof Client;
    const client = new LanguageClient(
      'demandlab',
      'Demandlab',
      { module: this.scripts.server, transport: TransportKind.ipc },
      {
        documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: SPEC_LANGUAGE })),
        middleware: {
          provideCompletionItem: async (document, position, context, token, next) =>
            overSelection(document, position, await next(document, position, context, token)),
        },
        initializationOptions: { trusted: vscode.workspace.isTrusted },
        outputChannel: this.log,
      },
    );
    this.running = client;
    await client.start();
  }

  /** A client cannot be stopped while it is starting. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange
      .then(change)
      .catch((thrown: unknown) => this.log.error(`Language server: ${messageOf(thrown)}`));
    return this.lastChange;
  }
}
