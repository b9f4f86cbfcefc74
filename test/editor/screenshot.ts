// Shows a spec and its result in the installed extension, and saves the picture.
import { copyFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/common/problem';
import { resultPathOf } from '../../src/engine/result-file';
import { startEditor } from './harness/code-server';
import { copySpec, isFresh } from './harness/copy-spec';
import { prepareCodeServer } from './harness/install-code-server';
import { until } from './harness/until';
import { Workbench } from './harness/workbench';

const USAGE = `npm run screenshot -- SPEC OUT.png [--theme light|dark|contrast] [--tab NAME] [--all-tabs] [--panel-only]
  [--width N] [--height N] [--result FILE]`;
const THEMES: Record<string, string> = {
  light: 'Light Modern',
  dark: 'Dark Modern',
  contrast: 'Default High Contrast',
};
const LONGEST_FIT = 3_600_000;

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { theme: text, tab: text, result: text, width: text, height: text, 'all-tabs': flag, 'panel-only': flag },
  });
  const theme = THEMES[values.theme ?? 'light'];
  const [width, height] = [values.width, values.height].map((size) => (size ? Number(size) : undefined));
  const badSize = [width, height].some((size) => size !== undefined && !(Number.isInteger(size) && size >= 300));
  if (positionals.length !== 2 || !positionals[1].endsWith('.png') || !theme || badSize) throw new Error(USAGE);
  // npm starts a script in the project's folder, wherever the user was.
  const path = (given: string) => resolve(process.env.INIT_CWD ?? '.', given);
  const [spec, out] = positionals.map(path);
  const result = values.result && path(values.result);
  return {
    spec,
    out,
    result,
    theme,
    width,
    height,
    tab: values.tab,
    allTabs: values['all-tabs'],
    panelOnly: values['panel-only'],
  };
}

type Options = ReturnType<typeof readArguments>;

async function showResult(workbench: Workbench, spec: string, refit: boolean) {
  await workbench.open(basename(spec));
  await workbench.command(refit ? 'Demandlab: Run Model' : 'Demandlab: Open Result');
  await workbench.findings(refit ? LONGEST_FIT : undefined);
  await workbench.command('View: Toggle Primary Side Bar Visibility');
}

/** Waits until two pictures in a row are the same, since charts redraw after a change of size. */
async function settle({ page }: Workbench) {
  let last = Buffer.alloc(0);
  await until('the picture to settle', async () => {
    await page.waitForTimeout(300);
    const before = last;
    last = await page.screenshot();
    return last.equals(before);
  });
}

/** Sizes the window so that the panel has this width, and this height or else all that it needs. */
async function fitPanel(workbench: Workbench, width: number, height?: number) {
  const { page, panel, panelFrame } = workbench;
  const content = panel.locator('#app, [role=tabpanel]:visible').last();
  // The second pass measures the height at the new width.
  for (let pass = 0; pass < 2; pass++) {
    const [window, box] = [page.viewportSize()!, (await panelFrame.boundingBox())!];
    const wanted = height ?? (await content.evaluate((end) => end.getBoundingClientRect().bottom + scrollY + 24));
    await page.setViewportSize({
      width: Math.round(window.width + width - box.width),
      height: Math.round(window.height + wanted - box.height),
    });
    await settle(workbench);
  }
}

async function capture(workbench: Workbench, options: Options, path: string, tabTitle?: string) {
  const { page, panel, panelFrame } = workbench;
  const tab = tabTitle ? panel.getByRole('tab', { name: tabTitle, exact: true }) : undefined;
  await tab?.click();
  await page.mouse.move(0, 0);
  if (options.panelOnly) await fitPanel(workbench, options.width ?? 720, options.height);
  if (options.panelOnly && !options.height) await panel.locator('#app').evaluate(() => scrollTo(0, 0));
  else await tab?.evaluate((element) => scrollBy(0, element.getBoundingClientRect().top - 8));
  await settle(workbench);
  await page.screenshot({ path, clip: options.panelOnly ? (await panelFrame.boundingBox())! : undefined });
  console.log(path);
}

async function captureAll(workbench: Workbench, options: Options) {
  const { out, tab, allTabs } = options;
  const titles = (await workbench.panel.getByRole('tab').allTextContents()).map((title) => title.trim());
  const chosen = titles.find((title) => title.toLowerCase() === tab?.toLowerCase());
  if (tab && !chosen) throw new Error(`There is no tab "${tab}". The tabs are: ${titles.join(', ')}.`);
  await capture(workbench, options, out, chosen);
  for (const title of allTabs ? titles : []) {
    const slug = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-');
    await capture(workbench, options, `${out.slice(0, -'.png'.length)}-${slug}.png`, title);
  }
}

async function main() {
  const options = readArguments();
  const obstacle = prepareCodeServer();
  if (obstacle) throw new Error(obstacle);

  const spec = copySpec(options.spec);
  const beside = resultPathOf(options.spec);
  const result = options.result ?? (isFresh(beside, options.spec) ? beside : undefined);
  if (result) copyFileSync(result, resultPathOf(spec));
  console.log(result ? `Opening ${result}` : `Fitting a copy of ${options.spec}`);

  const settings = {
    'workbench.colorTheme': options.theme,
    'editor.minimap.enabled': false,
    'editor.wordWrap': 'on',
    'breadcrumbs.enabled': false,
    'editor.cursorBlinking': 'solid',
    'editor.occurrencesHighlight': 'off',
  };
  const editor = await startEditor({ installed: true, settings });
  try {
    const workbench = new Workbench(editor.page);
    await editor.openFolder(dirname(spec));
    await showResult(workbench, spec, !result);
    if (options.panelOnly) await workbench.command('View: Close All Editors in Group');
    else await editor.page.setViewportSize({ width: options.width ?? 1440, height: options.height ?? 900 });
    await captureAll(workbench, options);
  } catch (thrown) {
    await editor.page.screenshot({ path: `${options.out.slice(0, -'.png'.length)}-failure.png` });
    throw thrown;
  } finally {
    await editor.close();
  }
}

main().then(
  () => process.exit(0),
  (thrown) => {
    console.error(messageOf(thrown));
    process.exit(1);
  },
);
