// One sitting: the first five minutes from an empty window, and then a folder of several specs.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../../scripts/lib/processes.mjs';
import { sales, specOn, writeFixtures } from '../harness/fixtures';
import { scratchFolder } from '../harness/scratch';
import { useWorkbench } from '../harness/sitting';
import { until } from '../harness/until';
import type { Workbench } from '../harness/workbench';

describe('A new user', () => {
  const home = scratchFolder();
  const sitting = useWorkbench(undefined, { env: { HOME: home } });
  let workbench: Workbench;
  before(() => ({ workbench } = sitting));

  const row = (text: string | RegExp) =>
    workbench.page.locator('.sidebar').getByRole('treeitem').filter({ hasText: text });
  const lens = (text: string) => workbench.page.locator('.codelens-decoration', { hasText: text });
  const confirm = () => workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  async function press(name: string, button: string) {
    await row(name).hover();
    await row(name).getByRole('button', { name: button }).click();
  }

  describe('in an empty window', () => {
    const example = join(home, 'Demandlab/demand-example');
    const step = (id: string) => workbench.page.locator(`.getting-started-step[data-step-id$="#${id}"]`);
    const isTicked = async (id: string) => (await step(id).locator('.codicon.complete').count()) > 0;
    async function follow(id: string, button: string) {
      if (!(await step(id).getAttribute('class'))!.includes('expanded')) await step(id).locator('.step-title').click();
      await step(id).getByRole('button', { name: button }).click();
    }

    it('is told what to do first, and no step is ticked for a button that did nothing', async () => {
      await workbench.page.locator('.activitybar [aria-label^=Demandlab]').first().click();
      await workbench.command('Welcome: Open Walkthrough...');
      await workbench.pick(/Get Started with Demandlab/);
      await follow('run', 'Run Model');
      await workbench.notification('Open the .mspec file').getByRole('button', { name: 'Open Example' }).waitFor();
      await sitting.picture('empty');
      assert.equal(await isTicked('run'), false);
      await workbench.command('Notifications: Clear All Notifications');
    });

    it('gets the example in a folder of their own, and in the side bar', async () => {
      await follow('example', 'Open Example');
      await workbench.pick(/respond to prices/);
      await workbench.notification(example).waitFor();
      await row('coffee.mspecnot run').waitFor();
      await sitting.picture('example');
    });

    it('previews, runs and exports it with the buttons of the walkthrough', async () => {
      await follow('run', 'Preview Data');
      await workbench.tab('Data: coffee.mspec').waitFor();
      await follow('run', 'Run Model');
      await workbench.tab('coffee.mfit').waitFor();
      await row('coffee.mspecfresh').waitFor();
      await follow('share', 'Export Result');
      await workbench.pick(/one HTML page/);
      await confirm();
      await until('the report', () => existsSync(join(example, 'coffee-report.html')));
      await until(
        'three ticks',
        async () => !(await Promise.all(['example', 'run', 'share'].map(isTicked))).includes(false),
      );
      await sitting.picture('walkthrough');
    });

    it('sees the lens and the preview follow the data file', async () => {
      await workbench.command('View: Close All Editors');
      await row('coffee.mspec').click();
      await lens('Up to date').waitFor();
      await press('coffee.mspec', 'Preview Data');
      await workbench.findings();
      const lines = readFileSync(join(example, 'coffee.csv'), 'utf8').split('\n');
      writeFileSync(join(example, 'coffee.csv'), lines.slice(0, 501).join('\n'));
      await lens('Out of date').waitFor();
      await row('coffee.mspecout of date').waitFor();
      await workbench.panel.locator('.findings', { hasText: 'sees 500 rows' }).waitFor();
    });
  });

  describe('in a folder of specs', () => {
    const folder = writeFixtures(scratchFolder());
    const at = (name: string) => join(folder, name);
    const QUICK = `${specOn('sales.csv')}estimate { bootstrap = 0; holdout = 0 }\n`;
    const files = {
      ...Object.fromEntries(['a', 'b', 'third', 'north/shop', 'south/shop'].map((name) => [`${name}.mspec`, QUICK])),
      'long.mspec': `${specOn('stores.csv')}estimate { bootstrap = 10000; holdout = 0 }\n`,
      'stores.csv': sales({ stores: 30, categories: 5, weeks: 100 }),
      '.vscode/settings.json': '{ "demandlab.threads": 1 }',
      'groups.mfit': readFileSync(join(root, 'test/fixtures/format-1/groups.mfit')),
      'new.mspec': '',
    };
    before(async () => {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(at(name)), { recursive: true });
        writeFileSync(at(name), content);
      }
      await sitting.openFolder(folder);
      await workbench.open('third.mspec');
      await workbench.page.locator('.activitybar [aria-label^=Demandlab]').first().click();
    });

    it('tells two specs of one name apart, and sees a folder that was moved', async () => {
      await row('shop.mspecnorth · not run').waitFor();
      await row('shop.mspecsouth · not run').waitFor();
      renameSync(at('south'), at('west'));
      await row('shop.mspecwest · not run').waitFor();
      assert.equal(await row('south').count(), 0);
    });

    it('queues and cancels the rows that are pressed in quick succession, and no others', async () => {
      await press('long.mspec', 'Run Model');
      for (const name of ['a.mspec', 'b.mspec']) {
        await workbench.page.waitForTimeout(500);
        await press(name, 'Run Model');
      }
      for (const state of ['long.mspecrunning', 'a.mspecqueued', 'b.mspecqueued', 'third.mspecnot run'])
        await row(state).waitFor();
      await sitting.picture('queue');
      for (const name of ['a.mspec', 'b.mspec']) {
        await press(name, 'Cancel');
        await workbench.page.waitForTimeout(500);
      }
      for (const state of ['a.mspecnot run', 'b.mspecnot run', 'long.mspecrunning']) await row(state).waitFor();
    });

    it('is told of a run that a reload ended, and starts it again', async () => {
      const reloaded = workbench.page.waitForEvent('load');
      await workbench.command('Developer: Reload Window');
      await reloaded;
      const notice = workbench.notification(/long\.mspec did not finish, because the window was reloaded/);
      await notice.waitFor();
      await sitting.picture('reloaded');
      await notice.getByRole('button', { name: 'Run Again' }).click();
      await row('long.mspecrunning').waitFor();
    });

    it('stops and keeps a run whose tab is closed, and is then told only that it was stopped', async () => {
      await workbench.page.locator('.tab', { hasText: 'Running: long.mspec' }).click({ button: 'middle' });
      await workbench.page.locator('.statusbar').getByText('Stop and keep').waitFor();
      await row('long.mspec').hover();
      await sitting.picture('stoppable');
      await press('long.mspec', 'Stop and Keep');
      await workbench.tab('long.mfit').waitFor();
      await workbench.panel.locator('.trust', { hasText: 'The run was stopped' }).waitFor();
      await sitting.picture('stopped');
      await row('long.mspecstopped early').click();
      await lens('Stopped early').waitFor();
      await workbench.command('Notifications: Show Notifications');
      assert.doesNotMatch(await workbench.page.locator('.notifications-center').innerText(), /stop/i);
      await workbench.page.keyboard.press('Escape');
    });

    it('sees "failed" go when the typo is undone', async () => {
      await workbench.command('View: Close All Editors');
      await row('a.mspec').click();
      await workbench.page.locator('.view-line', { hasText: 'shelf_price' }).click();
      await workbench.page.keyboard.type('x');
      await press('a.mspec', 'Run Model');
      await row('a.mspecfailed').waitFor();
      await workbench.page.locator('.view-line', { hasText: 'shelf_price' }).click();
      await workbench.page.keyboard.press('ControlOrMeta+Z');
      await row('a.mspecnot run').waitFor();
      await workbench.page.keyboard.press('ControlOrMeta+S');
    });

    it("fills a skeleton's file and columns from completion, and moves on with Tab", async () => {
      const { keyboard } = workbench.page;
      async function accept(label: string) {
        await keyboard.press('Control+Space');
        await workbench.page.locator('.suggest-widget .monaco-list-row', { hasText: label }).first().click();
        await workbench.page.locator('.suggest-widget.visible').waitFor({ state: 'hidden' });
      }
      await row('new.mspec').click();
      await workbench.tab('new.mspec').waitFor();
      await workbench.page.locator('.editor-instance .view-lines').click();
      await accept('model network');
      await keyboard.press('Tab');
      for (const label of ['stores.csv', 'week']) {
        await accept(label);
        await keyboard.press('Tab');
      }
      await keyboard.type('next');
      await keyboard.press('ControlOrMeta+S');
      const text = await until('the spec to be saved', () => readFileSync(at('new.mspec'), 'utf8'));
      assert.match(text, /data "stores\.csv" \{\n +period += week\n +\w+ += next\n/);
    });

    it("is offered the spec's and the group's name for a table, and cannot save it over data", async () => {
      await workbench.command('View: Close All Editors');
      await workbench.command('Notifications: Clear All Notifications');
      await row('groups.mfit').click();
      await workbench.panel.getByRole('radio', { name: 'Harbour' }).first().click();
      await workbench.panel.locator('h1', { hasText: 'Harbour' }).waitFor();
      await workbench.panel.locator('figure').getByRole('button', { name: 'Table' }).first().click();
      await workbench.panel.getByRole('button', { name: 'CSV' }).first().click();
      const name = workbench.page.locator('.quick-input-box input');
      await until('the name', async () => /\/groups-Harbour-\w+\.csv$/.test(await name.inputValue()));
      const data = readFileSync(at('sales.csv'));
      await name.fill(at('sales.csv'));
      await confirm();
      await workbench.page.locator('.quick-input-widget', { hasText: 'already exists' }).waitFor();
      await confirm();
      await workbench.notification('would replace the data of').waitFor();
      assert.deepEqual(readFileSync(at('sales.csv')), data);
    });

    it('compares the group on show', async () => {
      writeFileSync(at('groups.previous.mfit'), readFileSync(at('groups.mfit')));
      await workbench.command('Notifications: Clear All Notifications');
      await workbench.panel.getByText('Compare…').click();
      await workbench.pick(/The previous run/);
      await workbench.page.locator('.tab.active', { hasText: '↔' }).waitFor();
      await until('the comparison', async () =>
        /Before is Harbour in groups\.previous\.mfit/.test((await workbench.findings()).join(' ')),
      );
    });
  });
});
