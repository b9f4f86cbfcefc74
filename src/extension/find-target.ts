// Which spec or result a command is about.
import * as vscode from 'vscode';
import { RESULT_VIEW, SPEC_LANGUAGE } from './ids';
import type { Messages } from './messages';
import { pickFrom } from './pick';
import { isSpec, nameOf, placeOf, specOf } from './target';

/** In a window that is still starting, a spec may not have its language yet, so its name counts too. */
export function targetIn(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  const input = tab?.input;
  if (input instanceof vscode.TabInputCustom) return input.viewType === RESULT_VIEW ? input.uri : undefined;
  if (!(input instanceof vscode.TabInputText)) return undefined;
  const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === input.uri.toString());
  return isSpec(input.uri) || document?.languageId === SPEC_LANGUAGE ? input.uri : undefined;
}

/** A spec and its result count as one. */
function targetsIn(tabs: readonly (vscode.Tab | undefined)[]): vscode.Uri[] {
  return [...new Map(tabs.flatMap((tab) => targetIn(tab) ?? []).map((uri) => [specOf(uri).toString(), uri])).values()];
}

/** Menus pass a Uri and code lenses a string. */
export function givenTarget(argument: unknown): vscode.Uri | undefined {
  if (argument instanceof vscode.Uri) return argument;
  return typeof argument === 'string' ? vscode.Uri.parse(argument) : undefined;
}

/** The one given; or else the one with the focus, those in sight, or those behind another tab, such as the walkthrough. */
export function candidatesFor(argument: unknown): vscode.Uri[] {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  const active = vscode.window.activeTextEditor?.document;
  const focused = targetIn(activeTabGroup.activeTab) ?? (active?.languageId === SPEC_LANGUAGE ? active.uri : undefined);
  const one = givenTarget(argument) ?? focused;
  if (one) return [one];
  const inSight = targetsIn(all.map(({ activeTab }) => activeTab));
  return inSight.length > 0 ? inSight : targetsIn(all.flatMap(({ tabs }) => tabs));
}

/** It asks, and never guesses, where there are several. */
export async function oneOf(candidates: readonly vscode.Uri[], title: string): Promise<vscode.Uri | undefined> {
  if (candidates.length < 2) return candidates.at(0);
  const items = candidates.map((uri) => ({ label: nameOf(uri), description: placeOf(uri), uri }));
  return (await pickFrom(items, { title }))?.uri;
}

/** `verb` completes "the spec that you want to …". Where nothing is open, the user is told. */
export function findTarget(argument: unknown, verb: string, messages: Messages): Promise<vscode.Uri | undefined> {
  const candidates = candidatesFor(argument);
  if (candidates.length === 0) {
    messages.error(`Open the .mspec file that you want to ${verb}, and try again.`, {
      title: 'Open Example',
      press: () => vscode.commands.executeCommand('demandlab.openExample'),
    });
  }
  return oneOf(candidates, `Which do you want to ${verb}?`);
}
