// A new user with one workbook, from a right-click to a report that can be sent.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import writeXlsxFile from 'write-excel-file/node';
import { root } from '../../../scripts/lib/processes.mjs';
import { decodeResult } from '../../../src/report/archive';
import { polishSales } from '../../support/polish-sales';
import { barriers } from '../../webview/accessibility';
import { scratchFolder } from '../harness/scratch';
import { useWorkbench } from '../harness/sitting';
import { PATIENCE, until } from '../harness/until';

describe('From a workbook to a shared answer', () => {
  const folder = scratchFolder();
  const [spec, result, report] = ['.mspec', '.mfit', '-report.html'].map((ending) =>
    join(folder, `Till data-network${ending}`),
  );
  before(async () => {
    const [, ...rows] = readFileSync(join(root, 'examples/network/grocery.csv'), 'utf8').trim().split('\n');
    const cells = rows.map((row) =>
      row
        .split(',')
        .slice(0, 6)
        .map((cell) => (Number.isNaN(Number(cell)) ? cell : Number(cell))),
    );
    const head = ['Store', 'Week Ending', 'Category', 'Unit Sales', 'Avg Price', 'Promo Share'];
    await writeXlsxFile([['Till data, all stores'], [], head, ...cells]).toFile(join(folder, 'Till data.xlsx'));
    writeFileSync(join(folder, 'piwo.csv'), polishSales());
  });
  const sitting = useWorkbench(folder);

  it('asks how a word is spelt, where a text file leaves its encoding open', async () => {
    const { workbench } = sitting;
    await workbench.fromMenu('piwo.csv', 'New Model from This Data');
    await workbench.pick(/Which categories/);
    await workbench.page.getByText('Which spelling is right?').waitFor();
    await sitting.picture('encoding');
    await workbench.pick(/Żywiec/);
    await workbench.tab('piwo-network.mspec').waitFor();
    assert.match(
      readFileSync(join(folder, 'piwo-network.mspec'), 'utf8'),
      /encoding = "windows-1250"[^]*\n +price += price /,
    );
    await workbench.command('View: Close All Editors');
  });

  it('writes a spec from a right-click and a question', async () => {
    const { workbench } = sitting;
    await workbench.fromMenu('Till data.xlsx', 'New Model from This Data');
    await workbench.pick(/Which categories/);
    await workbench.tab('Till data-network.mspec').waitFor();
    assert.match(readFileSync(spec, 'utf8'), /sales += `Unit Sales` #[^]*promotion += \[`Promo Share`\]/);
  });

  it('previews the data beside it', async () => {
    const { workbench } = sitting;
    await workbench.command('Demandlab: Preview Data');
    assert.match((await workbench.findings())[0], /The model sees [\d,]+ rows of Till data\.xlsx/);
    await workbench.panel.locator('figure[data-type=lines] canvas').waitFor();
    await sitting.picture('preview');
    await workbench.command('View: Close All Editors');
  });

  it('fits it, and passes the accessibility check', async () => {
    const { workbench } = sitting;
    await workbench.open('Till data-network.mspec');
    await workbench.command('Demandlab: Run Model');
    await workbench.tab('Till data-network.mfit').waitFor({ timeout: 2 * PATIENCE });
    assert.deepEqual(await workbench.findings(), decodeResult(readFileSync(result)).report.findings);
    const frame = await (await workbench.panel.locator('h1').elementHandle())!.ownerFrame();
    assert.deepEqual(await barriers(frame!), []);
  });

  it('exports a report that opens on its own', async () => {
    const { workbench } = sitting;
    await workbench.panel.getByText('Export…').click();
    await workbench.pick(/one HTML page/);
    await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await until('the report', () => existsSync(report));

    const page = await workbench.page.context().browser()!.newPage({ offline: true });
    await page.setContent(readFileSync(report, 'utf8'));
    assert.deepEqual(
      await page.locator('.findings p').allInnerTexts(),
      decodeResult(readFileSync(result)).report.findings,
    );
    assert.ok((await page.locator('.edge').count()) > 0);
    await page.close();
  });

  it('lists the result as fresh, then as out of date, and compares a rerun with it', async () => {
    const { workbench } = sitting;
    const row = (state: string) =>
      workbench.page.getByRole('treeitem').filter({ hasText: `Till data-network.mspec${state}` });
    await workbench.command('Demandlab: Focus on Models View');
    await row('fresh').waitFor();
    writeFileSync(
      spec,
      readFileSync(spec, 'utf8').replace(
        /\}\s*$/,
        '  where = Store != "North"\n}\nestimate { bootstrap = 0; lags = 1 }\n',
      ),
    );
    await workbench.page.locator('.view-line', { hasText: 'bootstrap' }).waitFor();
    await row('out of date').hover();
    await row('out of date').getByRole('button', { name: 'Run Model' }).click();
    await row('fresh').waitFor({ timeout: 2 * PATIENCE });

    await workbench.command('Demandlab: Compare Results');
    await workbench.pick(/The previous run/);
    await workbench.page.locator('.tab.active', { hasText: '↔' }).waitFor();
    await until('the comparison', async () =>
      /The runs differ in .*estimate: lags/.test((await workbench.findings()).join(' ')),
    );
    await sitting.picture('compare');
  });
});
