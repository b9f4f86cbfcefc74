// A stranger's folder, opened without trusting it.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/lib/processes.mjs';
import { decodeResult } from '../../../src/report/archive';
import { specOn, writeFixtures } from '../harness/fixtures';
import { scratchFolder } from '../harness/scratch';
import { useWorkbench } from '../harness/sitting';

describe('A folder that is not trusted', () => {
  const [folder, elsewhere] = [1, 2].map(() => writeFixtures(scratchFolder()));
  writeFileSync(join(folder, 'inside.mspec'), specOn('sales.csv').replace('shelf_price', 'shelf_prce'));
  writeFileSync(join(folder, 'outside.mspec'), specOn(join(elsewhere, 'sales.csv')));
  copyFileSync(join(root, 'test/fixtures/format-1/network.mfit'), join(folder, 'sent.mfit'));
  const sitting = useWorkbench(folder, { trusted: false });
  const problem = (text: string) =>
    sitting.workbench.page.locator('.markers-panel .monaco-list-row', { hasText: text });

  it('has its specs checked against its own data', async () => {
    const { workbench } = sitting;
    await workbench.open('inside.mspec');
    await workbench.command('Problems: Focus on Problems View');
    await problem('Did you mean "shelf_price"?').waitFor();
  });

  it('has no file outside it read', async () => {
    await sitting.workbench.open('outside.mspec');
    await problem('is outside this workspace').waitFor();
  });

  it('has its results shown', async () => {
    await sitting.workbench.open('sent.mfit');
    const { report } = decodeResult(readFileSync(join(folder, 'sent.mfit')));
    assert.deepEqual(await sitting.workbench.findings(), report.findings);
  });

  it('has nothing fitted', async () => {
    const { workbench } = sitting;
    await workbench.open('slow.mspec');
    await workbench.command('Demandlab: Run Model');
    await workbench.notification('needs a folder that you trust').waitFor();
    assert.equal(existsSync(join(folder, 'slow.mfit')), false);
  });
});
