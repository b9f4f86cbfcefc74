// Shows a spec and its result in the installed extension, and saves the picture.
import { copyFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/common/problem';
import { resultPathOf } from '../../src/engine/result-file';
import { startEditor } from './harness/code-server';
import { copySpec, isFresh } from './harness/copy-spec';
import { prepareCodeServer } from './harness/install-code-server';
import { fitPanel, settle, THEMES } from './harness/pictures';
import { Workbench } from './harness/workbench';
import { pictureResults } from './screenshot-results';

const USAGE = `npm run screenshot -- SPEC OUT.png [--theme light|dark|contrast] [--tab NAME] [--all-tabs] [--panel-only]
  [--width N] [--height N] [--result FILE]
npm run screenshot -- RESULT.mfit... FOLDER [--theme light,dark] [--all-tabs] [--width N] [--height N]`;
const LONGEST_FIT = 3_600_000;

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { theme: text, tab: text, result: text, width: text, height: text, 'all-tabs': flag, 'panel-only': flag },
  });
  const themes = values.theme?.split(',');
  const [width, height] = [values.width, values.height].map((size) => (size ? Number(size) : undefined));
  const badSize = [width, height].some((size) => size !== undefined && !(Number.isInteger(size) && size >= 300));
  // npm starts a script in the project's folder, wherever the user was.
  const path = (given: string) => resolve(process.env.INIT_CWD ?? '.', given);
  const inputs = positionals.map(path);
  const [spec, out] = [inputs[0], inputs.pop() ?? ''];
  const results = inputs.every((one) => one.endsWith('.mfit')) ? inputs : undefined;
  const wellNamed = results ? !/\.(mfit|png)$/.test(out) : inputs.length === 1 && out.endsWith('.png');
  if (inputs.length === 0 || !wellNamed || themes?.some((one) => !THEMES[one]) || badSize) throw new Error(USAGE);
  const result = values.result && path(values.result);
  return {
    spec,
    out,
    result,
    results,
    themes,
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

  if (options.results) return pictureResults(options.results, options);

  const spec = copySpec(options.spec);
  const beside = resultPathOf(options.spec);
  const result = options.result ?? (isFresh(beside, options.spec) ? beside : undefined);
  if (result) copyFileSync(result, resultPathOf(spec));
  console.log(result ? `Opening ${result}` : `Fitting a copy of ${options.spec}`);

  const settings = {
    'workbench.colorTheme': THEMES[options.themes?.[0] ?? 'light'],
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
