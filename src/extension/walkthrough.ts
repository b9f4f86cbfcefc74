import * as vscode from 'vscode';

/** The editor names no type for its own pages. Once covered, the walkthrough may come back at another page. */
export function showsWalkthrough({ activeTab }: vscode.TabGroup): boolean {
  return activeTab !== undefined && activeTab.input === undefined;
}

/** The walkthrough ticks a step when its work is done, and not when its button is pressed. */
export async function asStep<T>(step: string, work: Promise<T>, isDone: (outcome: T) => boolean = Boolean): Promise<T> {
  const outcome = await work;
  if (isDone(outcome)) await vscode.commands.executeCommand('setContext', `demandlab.done.${step}`, true);
  return outcome;
}
