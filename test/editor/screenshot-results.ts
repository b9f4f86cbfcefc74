// The first screen of many saved results, in each theme, in one editor.
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { startEditor } from './harness/code-server';
import { fitPanel, settle, THEMES } from './harness/pictures';
import { scratchFolder } from './harness/scratch';
import { until } from './harness/until';
import { Workbench } from './harness/workbench';

interface Options {
  out: string;
  themes?: string[];
  width?: number;
  height?: number;
  allTabs?: boolean;
}

/** Two results of one name are told apart by their folders. */
function namesOf(paths: string[]): string[] {
  const stems = paths.map((path) => basename(path, '.mfit'));
  const names = stems.map((stem, at) =>
    stems.indexOf(stem) === stems.lastIndexOf(stem) ? stem : `${basename(dirname(paths[at]))}-${stem}`,
  );
  return names.map((name, at) => (names.indexOf(name) === at ? name : `${name}-${at + 1}`));
}

async function choose(workbench: Workbench, command: string, text: string) {
  await workbench.command(command);
  const { page } = workbench;
  const row = page.locator('.quick-input-list .label-name').getByText(text, { exact: true }).first();
  await until(`"${text}" in the list`, async () => {
    await page.locator('.quick-input-box input').fill(text);
    return row.waitFor({ timeout: 5000 }).then(
      () => true,
      () => false,
    );
  });
  await row.click();
}

async function save(workbench: Workbench, path: string) {
  await workbench.page.mouse.move(0, 0);
  await settle(workbench);
  await workbench.page.screenshot({ path, clip: (await workbench.panelFrame.boundingBox())! });
  console.log(path);
}

export async function pictureResults(paths: string[], options: Options) {
  const { out, themes = ['light', 'dark'], width = 720, height = 800 } = options;
  const [folder, names] = [scratchFolder(), namesOf(paths)];
  paths.forEach((path, at) => copyFileSync(path, join(folder, `${names[at]}.mfit`)));
  mkdirSync(out, { recursive: true });
  const settings = { 'workbench.colorTheme': THEMES[themes[0]], 'breadcrumbs.enabled': false };
  const editor = await startEditor({ installed: true, settings });
  try {
    const workbench = new Workbench(editor.page);
    await editor.openFolder(folder);
    await workbench.open(`${names.toSorted()[0]}.mfit`);
    await workbench.findings();
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    await fitPanel(workbench, width, height);
    for (const theme of themes) {
      if (theme !== themes[0]) await choose(workbench, 'Preferences: Color Theme', THEMES[theme]);
      for (const name of names) {
        await workbench.command('View: Close All Editors');
        await workbench.panelFrame.waitFor({ state: 'detached' });
        await choose(workbench, 'Go to File...', `${name}.mfit`);
        await workbench.findings();
        await workbench.panel.locator('#app').evaluate(() => scrollTo(0, 0));
        await save(workbench, join(out, `${name}-${theme}.png`));
        for (const tab of options.allTabs ? await workbench.panel.getByRole('tab').all() : []) {
          await tab.click();
          await tab.evaluate((element) => scrollBy(0, element.getBoundingClientRect().top - 8));
          const slug = (await tab.innerText()).toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-');
          await save(workbench, join(out, `${name}-${theme}-${slug}.png`));
        }
      }
    }
  } catch (thrown) {
    await editor.page.screenshot({ path: join(out, 'failure.png') });
    throw thrown;
  } finally {
    await editor.close();
  }
}
