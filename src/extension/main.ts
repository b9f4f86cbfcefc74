import * as vscode from 'vscode';
import { inProcess, Remote } from '../server/remote';
import type { Tools } from '../tools/tools';
import { registerCommands } from './commands';
import { rememberRuns } from './interrupted-runs';
import { LanguageServer } from './language-server';
import { Messages } from './messages';
import { ModelsView } from './models-view';
import { QueueSettings } from './queue';
import { ResultPanels } from './result-panels';
import { showRunControls } from './run-controls';
import { Runs } from './runs';

let shutDown: (() => Promise<unknown>) | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Demandlab', { log: true });
  const built = (name: string): string => context.asAbsolutePath(`dist/${name}.js`);
  const basics = {
    extension: context.extensionUri,
    messages: new Messages(log),
    tools: new Remote<Tools>(inProcess(built('tools'))),
  };
  const services = {
    ...basics,
    runs: new Runs(built('worker'), basics),
    queue: new QueueSettings(context.secrets, basics.messages),
    panels: new ResultPanels(basics),
  };
  const server = new LanguageServer({ server: built('server'), client: built('client') }, log);
  const remembering = rememberRuns(context.workspaceState, services);

  context.subscriptions.push(
    log,
    basics.tools,
    ...server.startOnDemand(),
    services.panels.register(),
    ...services.queue.register(),
    ...new ModelsView(services).register(),
    ...showRunControls(services.runs),
    ...registerCommands(services),
  );
  shutDown = () => {
    remembering.dispose();
    return Promise.all([services.runs.cancel(), server.stop()]);
  };
}

export async function deactivate(): Promise<void> {
  await shutDown?.();
}
