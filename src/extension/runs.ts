import { availableParallelism } from 'node:os';
import * as vscode from 'vscode';
import { describeProgress, type Outcome, type Progress } from '../engine/outcome';
import { defaultThreads, type RunOptions } from '../engine/run';
import { runSpecApart } from '../engine/run-apart';
import type { SpecFile } from '../server/data-work';
import type { Basics } from './basics';
import { nameOf, specFileOf } from './target';
import { withoutLinks } from './without-links';

/** A run can be stopped once it has shown something to keep. */
export type RunState = 'queued' | 'running' | 'stoppable' | 'stopping';

interface Run {
  readonly spec: vscode.Uri;
  state: RunState;
  readonly cancel: AbortController;
  readonly stop: AbortController;
  outcome?: Promise<Outcome>;
}

type FitOptions = Pick<RunOptions, 'onPreview' | 'queue'>;
type Bar = vscode.Progress<{ message: string; increment?: number }>;

const STOPPING = 'Stopping as soon as it has something to keep';

/** The fits, one at a time since each uses every core. Each has a notification that shows its progress and cancels it. */
export class Runs {
  private readonly bySpec = new Map<string, Run>();
  /** By the spec's path, with the stamp of what was run. */
  private readonly failures = new Map<string, { readonly reason: string; readonly stamp: Promise<unknown> }>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly workerScript: string,
    private readonly basics: Basics,
  ) {}

  /** Those that are running or waiting. */
  get specs(): vscode.Uri[] {
    return [...this.bySpec.values()].map(({ spec }) => spec);
  }

  get stoppable(): vscode.Uri | undefined {
    return this.specs.find((spec) => this.stateOf(spec) === 'stoppable');
  }

  stateOf(spec: vscode.Uri): RunState | undefined {
    return this.bySpec.get(spec.toString())?.state;
  }

  /** Why its last run failed, unless the spec, its data or its result have changed since. */
  async failureOf(spec: SpecFile): Promise<string | undefined> {
    const failure = this.failures.get(spec.path);
    return failure && (await failure.stamp) === (await this.basics.tools.call('stampOf', spec))
      ? failure.reason
      : undefined;
  }

  async fit(spec: vscode.Uri, text: string, options: FitOptions): Promise<Outcome> {
    const earlier = [...this.bySpec.values()].flatMap(({ outcome }) => outcome ?? []);
    const run: Run = { spec, state: 'queued', cancel: new AbortController(), stop: new AbortController() };
    this.bySpec.set(spec.toString(), run);
    this.failures.delete(spec.fsPath);
    this.changed.fire(spec);
    const shown = vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: withoutLinks(nameOf(spec)), cancellable: true },
      async (bar, token): Promise<Outcome> => {
        const { signal } = run.cancel;
        token.onCancellationRequested(() => run.cancel.abort());
        bar.report({ message: earlier.length > 0 ? 'Waiting for its turn' : 'Starting' });
        await Promise.race([Promise.allSettled(earlier), new Promise((end) => signal.addEventListener('abort', end))]);
        return signal.aborted ? { status: 'cancelled' } : this.start(run, text, bar, options);
      },
    );
    try {
      const ended = await (run.outcome = Promise.resolve(shown));
      this.noteFailure(specFileOf(spec, text), ended);
      return ended;
    } finally {
      this.bySpec.delete(spec.toString());
      this.changed.fire(spec);
    }
  }

  /** Ends a run with the result so far. */
  stop(spec = this.stoppable): void {
    const run = spec && this.bySpec.get(spec.toString());
    if (run?.state !== 'stoppable') return;
    run.stop.abort();
    this.move(run, 'stopping');
  }

  /** One spec's run, or else all. Resolves once the work has stopped. */
  async cancel(spec?: vscode.Uri): Promise<void> {
    const runs = [...this.bySpec].flatMap(([key, run]) => (!spec || key === spec.toString() ? [run] : []));
    for (const run of runs) run.cancel.abort();
    await Promise.allSettled(runs.flatMap(({ outcome }) => outcome ?? []));
  }

  private start(run: Run, text: string, bar: Bar, { onPreview, queue }: FitOptions): Promise<Outcome> {
    const { spec, cancel, stop } = run;
    this.move(run, 'running');
    // In the run's own notification, so that it goes when the run does.
    stop.signal.addEventListener('abort', () => bar.report({ message: STOPPING }));
    let shown = 0;
    function onProgress(progress: Progress): void {
      const message = stop.signal.aborted ? STOPPING : withoutLinks(describeProgress(progress));
      bar.report({ message, increment: 100 * (progress.fraction - shown) });
      shown = progress.fraction;
    }
    return runSpecApart(
      { specPath: spec.fsPath, text, threads: threadsSetting() ?? defaultThreads() },
      {
        workerScript: this.workerScript,
        queue,
        signal: cancel.signal,
        stopEarly: stop.signal,
        onProgress,
        onNote: (note) => this.basics.messages.log.info(`${nameOf(spec)}: ${note}`),
        onPreview: (preview) => {
          if (run.state === 'running') this.move(run, 'stoppable');
          onPreview?.(preview);
        },
      },
    );
  }

  private move(run: Run, state: RunState): void {
    run.state = state;
    this.changed.fire(run.spec);
  }

  private noteFailure(spec: SpecFile, ended: Outcome): void {
    if (ended.status !== 'failed' && ended.status !== 'refused') return;
    const { message = '' } =
      ended.status === 'failed' ? ended : (ended.problems.find(({ severity }) => severity === 'error') ?? {});
    const stamp = this.basics.tools.call('stampOf', spec).catch(() => undefined);
    this.failures.set(spec.path, { reason: message.split('\n')[0], stamp });
  }
}

function threadsSetting(): number | undefined {
  const threads = vscode.workspace.getConfiguration('demandlab').get<unknown>('threads');
  return typeof threads === 'number' && threads >= 1
    ? Math.min(Math.floor(threads), availableParallelism())
    : undefined;
}
