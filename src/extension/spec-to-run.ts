import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import { SPEC_LANGUAGE } from './ids';
import type { Messages } from './messages';
import { exists, isResult, nameOf, specOf } from './target';

/** The target's spec, saved to disk. Where there is none that can be run, the user is told why. */
export async function specToRun(target: vscode.Uri, messages: Messages): Promise<vscode.TextDocument | undefined> {
  const found = await find(target).catch(messageOf);
  if (typeof found !== 'string') return found;
  messages.error(found);
  return undefined;
}

async function find(target: vscode.Uri): Promise<vscode.TextDocument | string> {
  if (target.scheme !== 'file') return 'Save this spec as a .mspec file beside its data, then run it again.';

  const uri = specOf(target);
  if (isResult(target) && !(await exists(uri))) {
    return `There is no ${nameOf(uri)} beside ${nameOf(target)}. Open the spec that it came from, and run that.`;
  }
  const spec = await vscode.workspace.openTextDocument(uri);
  if (spec.languageId !== SPEC_LANGUAGE) return `${nameOf(uri)} is not a spec. Open a .mspec file to run it.`;
  // A save that was already under way makes this one answer false.
  if (spec.isDirty && !(await spec.save()) && spec.isDirty)
    return `${nameOf(uri)} could not be saved, so it was not run.`;
  return spec;
}
