import { availableParallelism } from 'node:os';
import * as vscode from 'vscode';
import { describeProgress, type Outcome, type Progress } from '../engine/outcome';
import { runSpec, defaultThreads, type RunOptions } from '../engine/run';
import { nameOf } from './target';
import { withoutLinks } from './without-links';

export type RunState = { readonly state: 'queued' | 'running' } | { readonly state: 'failed'; readonly reason: string };

interface Run {
  state: 'queued' | 'running';
  readonly cancel: AbortController;
  readonly outcome: Promise<Outcome>;
}

/** The fits, one at a time since each uses every core. Each has a notification that shows its progress and cancels it. */
export class Runs {
  private readonly bySpec = new Map<string, Run>();
  private readonly failures = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly workerScript: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  has(spec: vscode.Uri): boolean {
    return this.bySpec.has(spec.toString());
  }

  /** Nothing, unless it is under way or its last run failed. */
  stateOf(spec: vscode.Uri): RunState | undefined {
    const reason = this.failures.get(spec.toString());
    return this.bySpec.get(spec.toString()) ?? (reason === undefined ? undefined : { state: 'failed', reason });
  }

  async fit(
    spec: vscode.Uri,
    text: string,
    options: Pick<RunOptions, 'onPreview' | 'stopEarly' | 'queue'>,
  ): Promise<Outcome> {
    const key = spec.toString();
    const cancel = new AbortController();
    const { signal } = cancel;
    const earlier = Promise.allSettled([...this.bySpec.values()].map((run) => run.outcome));
    const waits = this.bySpec.size > 0;
    const outcome = vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: withoutLinks(nameOf(spec)), cancellable: true },
      async (bar, token) => {
        token.onCancellationRequested(() => cancel.abort());
        const onProgress = showingOn(bar);
        onProgress({ stage: waits ? 'Waiting for its turn' : 'Starting', fraction: 0 });
        await Promise.race([earlier, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
        run.state = 'running';
        this.announce();
        const onNote = (note: string): void => this.log.info(`${nameOf(spec)}: ${note}`);
        const request = { specPath: spec.fsPath, text, threads: threadsSetting() ?? defaultThreads() };
        return runSpec(request, { workerScript: this.workerScript, onProgress, onNote, signal, ...options });
      },
    );
    const run: Run = { state: 'queued', cancel, outcome: Promise.resolve(outcome) };
    this.bySpec.set(key, run);
    this.failures.delete(key);
    this.announce();
    try {
      const ended = await outcome;
      if (ended.status === 'failed') this.failures.set(key, ended.message.split('\n')[0]);
      if (ended.status === 'refused')
        this.failures.set(key, ended.problems.find(({ severity }) => severity === 'error')?.message ?? '');
      return ended;
    } finally {
      this.bySpec.delete(key);
      this.announce();
    }
  }

  /** One spec's run, or else all. Resolves once the work has stopped. */
  async cancel(spec?: vscode.Uri): Promise<void> {
    const runs = [...this.bySpec].flatMap(([key, run]) => (!spec || key === spec.toString() ? [run] : []));
    for (const run of runs) run.cancel.abort();
    await Promise.allSettled(runs.map((run) => run.outcome));
  }

  /** The palette offers Cancel only while there is something to cancel. */
  private announce(): void {
    void vscode.commands.executeCommand('setContext', 'demandlab.running', this.bySpec.size > 0);
    this.changed.fire();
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
