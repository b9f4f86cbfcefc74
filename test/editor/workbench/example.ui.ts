// One sitting with the shipped example, in the installed .vsix. Each step starts where the last one ended.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/lib/processes.mjs';
import { decodeResult } from '../../../src/report/archive';
import { recordsOf } from '../../../src/report/table';
import { writeFixtures } from '../harness/fixtures';
import { scratchFolder } from '../harness/scratch';
import { useWorkbench } from '../harness/sitting';
import { PATIENCE, until } from '../harness/until';
import type { Workbench } from '../harness/workbench';

describe('The installed extension', () => {
  const folder = writeFixtures(scratchFolder());
  const result = join(folder, 'grocery.mfit');
  const saved = () => decodeResult(readFileSync(result));
  const edgesOf = (variable: string) =>
    recordsOf(saved().report.tables.find(({ name }) => name === 'edges')!).filter((edge) => edge.variable === variable);
  let workbench: Workbench;

  const network = () => workbench.panel.locator('figure[data-type=network]').first();
  const showsSavedFindings = async () => assert.deepEqual(await workbench.findings(), saved().report.findings);

  for (const name of ['grocery.mspec', 'grocery.csv'])
    copyFileSync(join(root, 'examples/network', name), join(folder, name));
  const sitting = useWorkbench(folder);
  const { violations } = sitting;
  before(() => ({ workbench } = sitting));

  it('highlights a spec', async () => {
    await workbench.open('grocery.mspec');
    const colourOf = (text: RegExp) =>
      workbench.page
        .locator('.view-line span span', { hasText: text })
        .first()
        .evaluate((token) => getComputedStyle(token).color);
    await until('a keyword, a file name and a key in three colours', async () => {
      const colours = await Promise.all([/^model/, /grocery\.csv/, /^\s*period/].map(colourOf));
      return new Set(colours).size === 3;
    });
  });

  it('runs from the palette, and shows the findings beside the spec', async () => {
    await workbench.page
      .locator('.view-line')
      .first()
      .click({ position: { x: 0, y: 5 } });
    await workbench.command('Demandlab: Run Model');
    await workbench.findings(2 * PATIENCE);
    await showsSavedFindings();
    assert.equal(await workbench.panel.locator('h1').innerText(), saved().about.title);

    const spec = await workbench.tab('grocery.mspec').boundingBox();
    const panel = await workbench.panelFrame.boundingBox();
    assert.ok(panel!.x >= spec!.x + spec!.width);
  });

  it('leaves the keyboard with the spec, for typing and for saving', async () => {
    await workbench.page.keyboard.type('# ');
    await workbench.tab('grocery.mspec').and(workbench.page.locator('.dirty')).waitFor();
    await workbench.page.keyboard.press('ControlOrMeta+S');
    const typed = `# ${saved().about.spec}`;
    await until('the spec to be saved', () => readFileSync(join(folder, 'grocery.mspec'), 'utf8') === typed);
  });

  it('switches the network between price and sales', async () => {
    for (const variable of ['sales', 'price']) {
      const expected = edgesOf(variable).length;
      await network()
        .getByRole('radio', { name: new RegExp(variable, 'i') })
        .click();
      await until(
        `${expected} ${variable} arrows`,
        async () => (await network().locator('.edge').count()) === expected,
      );
    }
    assert.ok((await network().locator('.edge').count()) > 0);
  });

  it("lists a category's links on a click", async () => {
    const [{ from, to }] = edgesOf('price');
    await network().locator(`.node[data-name="${from}"]`).click();
    await workbench.panel.locator('.links', { hasText: String(to) }).waitFor();
  });

  it('sorts a table, one way and then the other', async () => {
    const table = workbench.panel.locator('table.data:visible').first();
    for (const tab of await workbench.panel.getByRole('tab').all()) {
      if ((await table.count()) === 0) await tab.click();
    }
    const column = (await table.locator('th button').allInnerTexts()).findIndex((title) => /^From/i.test(title));
    assert.notEqual(column, -1);
    const sorted = async () => {
      await table.locator('th button').nth(column).click();
      return table.locator(`tbody tr > :nth-child(${column + 1})`).allInnerTexts();
    };
    const [up, down] = [await sorted(), await sorted()];
    assert.deepEqual(up, up.toSorted());
    assert.deepEqual(down, down.toSorted().reverse());
    assert.notDeepEqual(up, down);
  });

  it('brings the panel back after a reload', async () => {
    const reloaded = workbench.page.waitForEvent('load');
    await workbench.command('Developer: Reload Window');
    await reloaded;
    await showsSavedFindings();
  });

  it('shows progress, and stops on Cancel', async () => {
    await workbench.command('View: Close All Editors');
    await workbench.open('slow.mspec');
    await workbench.command('Demandlab: Run Model');
    await workbench.notification(/slow\.mspec: .+, about \d+ (s|min) left/).waitFor();
    await workbench.notification('slow.mspec').getByRole('button', { name: 'Cancel' }).click();

    await workbench.command('Output: Show Output Channels...');
    await workbench.page.locator('.quick-input-list').getByText('Demandlab', { exact: true }).click();
    await workbench.page.locator('.view-line', { hasText: /Cancelled\sslow\.mspec/ }).waitFor();
    assert.equal(existsSync(join(folder, 'slow.mfit')), false);
  });

  it('opens a result by a click, without its data or a refit', async () => {
    rmSync(join(folder, 'grocery.csv'));
    const written = statSync(result).mtimeMs;
    await workbench.open('grocery.mfit');
    await showsSavedFindings();
    assert.equal(statSync(result).mtimeMs, written);
  });

  it('says when the result on disk is damaged, and shows it again once it is whole', async () => {
    const whole = readFileSync(result);
    writeFileSync(result, whole.subarray(0, whole.length / 2));
    await workbench.panel.locator('[role=alert]', { hasText: /damaged/ }).waitFor();
    assert.equal(await workbench.panel.locator('.findings p').count(), 0);

    writeFileSync(result, whole);
    await network().waitFor();
    await showsSavedFindings();
  });

  it('has done all that within its content security policy, which forbids inline styles', async () => {
    assert.deepEqual(violations, []);
    await workbench.panel.locator('h1').evaluate((title) => title.setAttribute('style', 'color: red'));
    await until('the policy to refuse an inline style', () => violations.length > 0);
  });
});
