// A run ends with its window. That cannot be said then, so it is said when the extension next starts there.
import * as vscode from 'vscode';
import { listed } from '../common/words';
import type { Services } from './services';
import { nameOf } from './target';

const KEY = 'runs';

/** Dispose of it before the runs are ended by the window's closing. */
export function rememberRuns(state: vscode.Memento, { runs, messages }: Services): vscode.Disposable {
  const specs = state.get<string[]>(KEY, []).map((uri) => vscode.Uri.parse(uri));
  if (specs.length > 0) {
    void state.update(KEY, undefined);
    const names = listed(specs.map(nameOf));
    messages.warn(
      `${names} did not finish, because the window was reloaded or closed. A new run goes on where it stopped.`,
      {
        title: 'Run Again',
        press: () => specs.forEach((spec) => void vscode.commands.executeCommand('demandlab.run', spec)),
      },
    );
  }
  return runs.onDidChange(() => void state.update(KEY, runs.specs.map(String)));
}
