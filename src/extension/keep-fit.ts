import * as vscode from 'vscode';
import { messageOf } from '../common/problem';
import type { Source } from '../tools/destination';
import { writeGuarded } from '../tools/guard';
import type { Services } from './services';
import { resultOf } from './target';
import { fileSystemOf } from './virtual-file-system';

/** Saves a fit and shows it. It may have taken an hour, so if that fails, another place is offered. */
export async function keepFit(
  spec: vscode.Uri,
  source: Source,
  archive: Uint8Array,
  { panels, messages, tools }: Services,
): Promise<boolean> {
  async function saveAs(result: vscode.Uri): Promise<boolean> {
    try {
      if (result.scheme === 'file') await tools.call('saveResult', result.fsPath, archive, source);
      else await writeGuarded(fileSystemOf(result), result.path, archive, {});
    } catch (thrown) {
      offerAnotherPlace(
        result,
        `The model was fitted, but its result is not saved. ${messageOf(thrown).split('\n')[0]}`,
      );
      return false;
    }
    messages.log.info(`Saved ${result.fsPath}`);
    await panels.show(result, spec);
    return true;
  }

  function offerAnotherPlace(tried: vscode.Uri, reason: string): void {
    messages.error(reason, {
      title: 'Save Elsewhere…',
      press: async () => {
        const chosen = await vscode.window.showSaveDialog({
          defaultUri: tried,
          filters: { 'Demandlab result': ['mfit'] },
        });
        if (chosen) await saveAs(chosen);
        else offerAnotherPlace(tried, reason);
      },
    });
  }

  return saveAs(resultOf(spec));
}
