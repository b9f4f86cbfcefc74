import { errors, type FrameLocator, type Locator, type Page } from 'playwright-core';
import { until } from './until';

/** VS Code's window, worked as a user works it. */
export class Workbench {
  /** The one webview in sight, from outside and from inside. */
  readonly panelFrame: Locator;
  readonly panel: FrameLocator;

  constructor(readonly page: Page) {
    this.panelFrame = page.locator('iframe.webview.ready:visible');
    this.panel = this.panelFrame.contentFrame().frameLocator('#active-frame');
  }

  explorerRow(name: string): Locator {
    return this.page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true });
  }

  /** The tab of a file that is in sight. */
  tab(name: string): Locator {
    return this.page.locator('.tab.active').filter({ has: this.page.getByText(name, { exact: true }) });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-toast', { hasText: text });
  }

  /** By a click in the Explorer. A new window shows that before it knows the extension, and would open a result as text. */
  async open(name: string): Promise<void> {
    await this.page.locator('.activitybar [aria-label^=Demandlab]').first().waitFor({ state: 'attached' });
    await this.explorerRow(name).click();
    await this.tab(name).waitFor();
  }

  /** From a file's context menu, which lacks our items until the extension has been scanned. */
  async fromMenu(name: string, title: string): Promise<void> {
    const item = this.page.getByRole('menuitem', { name: title });
    await until(`"${title}" in the menu`, async () => {
      await this.page.keyboard.press('Escape');
      await this.explorerRow(name).click({ button: 'right' });
      return item.waitFor({ timeout: 3000 }).then(
        () => true,
        () => false,
      );
    });
    // A menu ignores a click that comes right after it opens.
    await item.click({ delay: 300 });
  }

  /** From the list that a command has opened. */
  async pick(text: RegExp): Promise<void> {
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first().click();
  }

  /** The palette lists what it knew of as it opened, and closes when something else takes the focus: so try again. */
  async command(title: string): Promise<void> {
    const timeout = 5000;
    const row = this.page.locator('.quick-input-list .label-name').getByText(title, { exact: true }).first();
    await until(`"${title}" in the palette`, async () => {
      try {
        await this.page.keyboard.press('F1');
        await this.page.locator('.quick-input-box input').fill(`>${title}`, { timeout });
        await row.waitFor({ timeout });
        return true;
      } catch (thrown) {
        if (!(thrown instanceof errors.TimeoutError)) throw thrown;
        await this.page.keyboard.press('Escape');
        return false;
      }
    });
    await row.click();
  }

  /** Waits for the panel's findings, past those of a run under way. An error in the panel or in a notification ends the wait. */
  async findings(patience?: number): Promise<string[]> {
    const failure = this.page.locator('.notification-toast', { has: this.page.locator('.codicon-error') });
    const inPanel = async (selector: string) => {
      try {
        return (await this.panelFrame.count()) === 1 ? await this.panel.locator(selector).allInnerTexts() : [];
      } catch (thrown) {
        // The result's panel replaces the run's, perhaps while it is being read.
        if (/Frame was detached|Cannot find context|context was destroyed/.test(String(thrown))) return [];
        throw thrown;
      }
    };
    return until(
      'findings in the panel',
      async () => {
        const running = (await this.page.locator('.tab.active', { hasText: 'Running: ' }).count()) > 0;
        const findings = running ? [] : await inPanel('.findings p');
        if (findings.length > 0) return findings;
        const [error] = [...(await failure.allInnerTexts()), ...(await inPanel('body:not(:has(h1)) [role=alert]'))];
        if (error) throw new Error(`The editor says: ${error}`);
        return undefined;
      },
      patience,
    );
  }
}
