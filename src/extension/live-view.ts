import type * as vscode from 'vscode';
import { forPanel } from '../report/for-panel';
import type { Action, Shown } from '../report/messages';
import { TransientPanel } from './transient-panel';
import type { Services } from './services';
import { nameOf } from './target';

/** A run that ends sooner than this would only make a panel flash up. */
const QUIET_MS = 3000;

/** Shows the previews of a long run where its result will open. */
export class LiveView {
  private panel?: TransientPanel;
  private latest?: Shown;
  private timer?: NodeJS.Timeout;
  private readonly following: vscode.Disposable;

  constructor(
    private readonly spec: vscode.Uri,
    private readonly services: Services,
  ) {
    this.following = services.runs.onDidChange((changed) => {
      if (changed.toString() === spec.toString() && this.stopping) this.draw();
    });
  }

  update(preview: Shown): void {
    this.latest = preview;
    this.draw();
    this.timer ??= setTimeout(() => {
      const { spec, services } = this;
      const onAction = (action: Action): void => void services.runs[action === 'cancel' ? 'cancel' : 'stop'](spec);
      this.panel = new TransientPanel(
        `Running: ${nameOf(spec)}`,
        spec,
        services,
        services.panels.columnFor(spec),
        onAction,
      );
      this.draw();
    }, QUIET_MS);
  }

  close(): void {
    clearTimeout(this.timer);
    this.following.dispose();
    this.panel?.view.dispose();
  }

  private get stopping(): boolean {
    return this.services.runs.stateOf(this.spec) === 'stopping';
  }

  private draw(): void {
    const { latest, stopping } = this;
    if (!latest) return;
    const about = { title: `${latest.about.title} (${stopping ? 'stopping' : 'still running'})` };
    this.panel?.show(forPanel({ about, report: latest.report, actions: stopping ? ['cancel'] : ['stop', 'cancel'] }));
  }
}
