import * as vscode from 'vscode';
import { Remote } from '../server/remote';
import type { Tools } from '../tools/tools';
import { LanguageServer } from './language-server';
import { Messages } from './messages';
import { ModelsView } from './models-view';
import { openResult } from './open-result';
import { previewData } from './preview-data';
import { QueueSettings } from './queue';
import { ResultPanels } from './result-panels';
import { runModel } from './run-model';
import { Runs } from './runs';
import type { Services } from './services';
import { compareResults, exportResult } from './share-commands';
import { newModel, openExample, simulateData } from './start-commands';

let shutDown: (() => Promise<unknown>) | undefined;

function commandsOn(services: Services): Record<string, (first?: unknown, second?: unknown) => unknown> {
  return {
    run: (target) => runModel(target, services),
    cancel: (target) => services.runs.cancel(target instanceof vscode.Uri ? target : undefined),
    openResult: (target) => openResult(target, services),
    newModel: (data, kind) => newModel(data, kind, services),
    openExample: (kind) => openExample(kind, services),
    simulate: (kind) => simulateData(kind, services),
    previewData: (target) => previewData(target, services),
    export: (target) => exportResult(target, services),
    compare: (target, other) => compareResults(target, other, services),
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Demandlab', { log: true });
  const built = (name: string): string => context.asAbsolutePath(`dist/${name}.js`);
  const basics = {
    extension: context.extensionUri,
    messages: new Messages(log),
    tools: new Remote<Tools>(built('tools')),
  };
  const services = {
    ...basics,
    runs: new Runs(built('worker'), log),
    queue: new QueueSettings(context.secrets, basics.messages),
    panels: new ResultPanels(basics),
    storage: context.globalStorageUri,
  };
  const server = new LanguageServer({ server: built('server'), client: built('client') }, log);

  context.subscriptions.push(
    log,
    basics.tools,
    ...server.startOnDemand(),
    services.panels.register(),
    ...services.queue.register(),
    ...new ModelsView(services).register(),
    ...Object.entries(commandsOn(services)).map(([name, command]) =>
      vscode.commands.registerCommand(`demandlab.${name}`, (first: unknown, second: unknown) =>
        basics.messages.reporting(() => command(first, second)),
      ),
    ),
  );
  shutDown = () => Promise.all([services.runs.cancel(), server.stop()]);
}

export async function deactivate(): Promise<void> {
  await shutDown?.();
}
