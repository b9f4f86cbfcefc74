import type * as vscode from 'vscode';
import { forPanel } from '../report/for-panel';
import type { Action, Shown } from '../report/messages';
import { PassingPanel } from './passing-panel';
import type { Services } from './services';
import { nameOf } from './target';

/** A run that ends sooner than this would only make a panel flash up. */
const QUIET_MS = 3000;

/** Shows the previews of a long run where its result will open. */
export class LiveView {
  private panel?: PassingPanel;
  private latest?: Shown;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly spec: vscode.Uri,
    private readonly services: Services,
    private readonly onAction: (action: Action) => void,
  ) {}

  update({ about, report }: Shown): void {
    this.latest = { about: { title: `${about.title} (still running)` }, report, actions: ['stop', 'cancel'] };
    this.panel?.show(forPanel(this.latest));
    this.timer ??= setTimeout(() => {
      const { spec, services } = this;
      this.panel = new PassingPanel(
        `Running: ${nameOf(spec)}`,
        spec,
        services,
        services.panels.columnFor(spec),
        this.onAction,
      );
      if (this.latest) this.panel.show(forPanel(this.latest));
    }, QUIET_MS);
  }

  close(): void {
    clearTimeout(this.timer);
    this.panel?.view.dispose();
  }
}
