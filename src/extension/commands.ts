import * as vscode from 'vscode';
import { givenTarget } from './find-target';
import { openResult } from './open-result';
import { previewData } from './preview-data';
import { runModel } from './run-model';
import type { Services } from './services';
import { compareResults, exportResult } from './share-commands';
import { newModel, openExample, simulateData } from './start-commands';
import { asStep } from './walkthrough';

type Command = (first?: unknown, second?: unknown) => unknown;

/** Those that a row of the side bar has a button for. */
const OF_A_ROW = ['run', 'previewData', 'stop', 'cancel', 'export', 'compare'];

function commandsOn(services: Services): Record<string, Command> {
  return {
    run: (target) => asStep('run', runModel(target, services), (status) => status === 'done'),
    stop: (target) => services.runs.stop(givenTarget(target)),
    cancel: (target) => services.runs.cancel(givenTarget(target)),
    openResult: (target) => openResult(target, services),
    newModel: (data, kind) => asStep('data', newModel(data, kind, services)),
    openExample: (kind) => asStep('example', openExample(kind, services)),
    simulate: (kind) => asStep('check', simulateData(kind, services)),
    previewData: (target) => previewData(target, services),
    export: (target) => asStep('share', exportResult(target, services)),
    compare: (target, other) => compareResults(target, other, services),
  };
}

export function registerCommands(services: Services): vscode.Disposable[] {
  const { messages } = services;
  const commands = commandsOn(services);
  // Given nothing, the others act on the spec in sight, or on every run.
  for (const name of OF_A_ROW) {
    commands[`row.${name}`] = (row) =>
      row instanceof vscode.Uri
        ? commands[name](row)
        : messages.inform('The list was just changing. Press that again.');
  }
  return Object.entries(commands).map(([name, command]) =>
    vscode.commands.registerCommand(`demandlab.${name}`, (first: unknown, second: unknown) =>
      messages.reporting(() => command(first, second)),
    ),
  );
}
