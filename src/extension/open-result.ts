// The "Open Result" command.
import * as vscode from 'vscode';
import { candidatesFor, oneOf } from './find-target';
import { runButton } from './messages';
import type { Services } from './services';
import { exists, isResult, nameOf, resultOf, specOf } from './target';

export async function openResult(argument: unknown, { panels, messages }: Services): Promise<void> {
  const candidates = candidatesFor(argument);
  const target = await (candidates.length > 0 ? oneOf(candidates, 'Which result?') : askForResult());
  if (!target) return;
  if (isResult(target)) return panels.show(target, specOf(target));

  const result = resultOf(target);
  if (await exists(result)) return panels.show(result, target);
  messages.inform(`${nameOf(target)} has no result yet.`, runButton(target));
}

async function askForResult(): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({ filters: { 'Demandlab result': ['mfit'] } });
  return chosen?.[0];
}
