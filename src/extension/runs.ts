import { availableParallelism } from 'node:os';
import * as vscode from 'vscode';
import { describeProgress, type Outcome, type Progress } from '../engine/outcome';
import { nameOf } from './target';
import { withoutLinks } from './without-links';

interface Run {
  readonly abort: AbortController;
  readonly outcome: Thenable<Outcome>;
}

/** The fits under way, each with a notification that shows its progress and cancels it. */
export class Runs {
  private readonly bySpec = new Map<string, Run>();

  constructor(private readonly workerScript: string) {}

  has(spec: vscode.Uri): boolean {
    return this.bySpec.has(spec.toString());
  }

  async fit(spec: vscode.Uri, text: string): Promise<Outcome> {
    const abort = new AbortController();
    const outcome = vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: withoutLinks(nameOf(spec)), cancellable: true },
      async (bar, token) => {
        token.onCancellationRequested(() => abort.abort());
        const onProgress = showingOn(bar);
        onProgress({ stage: 'Starting', fraction: 0 });
        const { runSpec, defaultThreads } = await import('../engine/run');
        return runSpec(
          { specPath: spec.fsPath, text, threads: threadsSetting() ?? defaultThreads() },
          { workerScript: this.workerScript, onProgress, signal: abort.signal },
        );
      },
    );
    this.bySpec.set(spec.toString(), { abort, outcome });
    this.announce();
    try {
      return await outcome;
    } finally {
      this.bySpec.delete(spec.toString());
      this.announce();
    }
  }

  /** Resolves once the work has stopped. */
  async cancelAll(): Promise<void> {
    const runs = [...this.bySpec.values()];
    for (const run of runs) run.abort.abort();
    await Promise.allSettled(runs.map((run) => run.outcome));
  }

  /** The palette offers Cancel only while there is something to cancel. */
  private announce(): void {
    void vscode.commands.executeCommand('setContext', 'demandlab.running', this.bySpec.size > 0);
  }
}

function showingOn(bar: vscode.Progress<{ message: string; increment: number }>): (progress: Progress) => void {
  let shown = 0;
  return (progress) => {
    bar.report({ message: withoutLinks(describeProgress(progress)), increment: 100 * (progress.fraction - shown) });
    shown = progress.fraction;
  };
}

function threadsSetting(): number | undefined {
  const threads = vscode.workspace.getConfiguration('demandlab').get<unknown>('threads');
  return typeof threads === 'number' && threads >= 1
    ? Math.min(Math.floor(threads), availableParallelism())
    : undefined;
}
