// One spec in the side bar, and how it stands.
import type * as vscode from 'vscode';
import { listed } from '../common/words';
import { FileWatch } from '../engine/file-watch';
import { previousPathOf } from '../engine/result-file';
import type { Freshness } from '../language/features/lenses';
import type { Services } from './services';
import { textOf } from './spec-text';
import { exists, resultOf, specFileOf } from './target';

const SETTLE_MS = 200;
/** There may be a thousand rows. */
const WATCH_MS = 1500;

export interface Status {
  readonly text: string;
  readonly icon: string;
  readonly colour?: string;
  readonly detail?: string;
  /** What the row's buttons go by. */
  readonly context?: 'running' | 'stoppable';
}

const UNKNOWN: Status = { text: '', icon: 'file' };
const UNREADABLE: Status = { text: 'cannot be read', icon: 'question' };
const [BAD, DOUBTFUL] = ['list.errorForeground', 'list.warningForeground'];

function statusOf(freshness: Freshness): Status {
  if (freshness.state === 'none') return { text: 'not run', icon: 'circle-large-outline' };
  if (freshness.state !== 'saved') return { text: 'result unreadable', icon: 'error', colour: BAD };
  const changed = [...(freshness.specChanged ? ['the spec'] : []), ...freshness.changedFiles];
  if (changed.length > 0)
    return {
      text: 'out of date',
      icon: 'history',
      colour: DOUBTFUL,
      detail: `Changed since the run: ${listed(changed)}`,
    };
  if (!freshness.stopped) return { text: 'fresh', icon: 'pass', colour: 'testing.iconPassed' };
  return { text: 'stopped early', icon: 'debug-pause', colour: DOUBTFUL, detail: 'Run it again for the whole result.' };
}

export class ModelRow {
  results: readonly vscode.Uri[] = [];
  private saved = UNKNOWN;
  private readonly watch = new FileWatch(() => this.update(), WATCH_MS);
  private timer?: NodeJS.Timeout;
  private turn = 0;
  private told = '';

  constructor(
    readonly spec: vscode.Uri,
    private readonly services: Services,
    private readonly on: { changed(folding: boolean): void; gone(): void },
  ) {}

  get status(): Status {
    const run = this.services.runs.stateOf(this.spec);
    if (!run) return this.saved;
    if (run === 'queued') return { text: run, icon: 'watch', context: 'running' };
    const text = run === 'stopping' ? run : 'running';
    return { text, icon: 'loading~spin', context: run === 'stoppable' ? run : 'running' };
  }

  /** Looks again soon, and then whenever one of its files changes. */
  update(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.look(), SETTLE_MS);
  }

  /** Until the next update. */
  rest(): void {
    clearTimeout(this.timer);
    this.turn++;
    this.watch.set([]);
  }

  /** A row that is drawn again without need would take a button from under the pointer. */
  tell(folding = false): void {
    const now = JSON.stringify([this.status, this.results.length]);
    if (now !== this.told) this.on.changed(folding);
    this.told = now;
  }

  private async look(): Promise<void> {
    const turn = ++this.turn;
    const result = resultOf(this.spec);
    const both = [result, result.with({ path: previousPathOf(result.path) })];
    const saved = await this.savedStatus(turn).catch(() => UNREADABLE);
    const [here, ...present] = await Promise.all([this.spec, ...both].map(exists));
    if (turn !== this.turn) return;
    if (!here) return this.on.gone();
    const folding = present.includes(true) !== this.results.length > 0;
    [this.saved, this.results] = [saved, both.filter((_, at) => present[at])];
    this.tell(folding);
  }

  private async savedStatus(turn: number): Promise<Status> {
    const { spec, services } = this;
    // The spec's data are looked for on the disk alone.
    if (spec.scheme !== 'file') return UNKNOWN;
    const { tools, runs } = services;
    const text = await textOf(spec, services).catch(() => undefined);
    const file = specFileOf(spec, text ?? '');
    const paths = await tools.call('dependenciesOf', file);
    if (turn === this.turn) this.watch.set([spec.fsPath, previousPathOf(paths[0]), ...paths]);
    if (text === undefined) return UNREADABLE;
    const failure = await runs.failureOf(file);
    if (failure !== undefined) return { text: 'failed', icon: 'error', colour: BAD, detail: failure };
    return statusOf(await tools.call('freshness', file));
  }
}
