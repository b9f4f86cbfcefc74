// The "Open Result" command.
import * as vscode from 'vscode';
import type { Services } from './services';
import { exists, isResult, nameOf, resultOf, specOf, targetOf } from './target';

export async function openResult(argument: unknown, { panels, messages }: Services): Promise<void> {
  const target = targetOf(argument) ?? (await askForResult());
  if (!target) return;
  if (isResult(target)) return panels.show(target, specOf(target));

  const result = resultOf(target);
  if (await exists(result)) return panels.show(result, target);
  messages.inform(`${nameOf(target)} has no result yet.`, {
    title: 'Run Model',
    press: () => vscode.commands.executeCommand('demandlab.run', target),
  });
}

async function askForResult(): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({ filters: { 'Demandlab result': ['mfit'] } });
  return chosen?.[0];
}
