// Runs test/editor/host inside an extension host.
import { join } from 'node:path';
import { format } from 'node:util';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { root } from '../../../scripts/lib/processes.mjs';
import { startEditor } from './code-server';
import { writeFixtures } from './fixtures';
import { newProfile } from './profile';
import { scratchFolder } from './scratch';
import { PATIENCE } from './until';

type Env = Record<string, string>;

/** Desktop VS Code's program, or nothing where it cannot be shown or downloaded. */
export async function findDesktop(): Promise<string | undefined> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return undefined;
  return downloadAndUnzipVSCode({ cachePath: join(root, '.vscode-test') }).catch((thrown) => {
    console.log(`VS Code could not be downloaded: ${thrown}`);
    return undefined;
  });
}

export async function runInDesktop(vscodeExecutablePath: string, extensionTestsEnv: Env): Promise<boolean> {
  const launchArgs = [writeFixtures(scratchFolder()), ...newProfile()];
  return (await runTests({ ...bundleSuite(), vscodeExecutablePath, extensionTestsEnv, launchArgs })) === 0;
}

export async function runInCodeServer(env: Env): Promise<boolean> {
  const editor = await startEditor({ env });
  let silence: NodeJS.Timeout | undefined;
  try {
    let exit: (code: number) => void;
    const exited = new Promise<number>((resolve) => (exit = resolve));
    // Mocha ends a test that hangs, so a longer silence means that the host itself does.
    silence = setTimeout(() => exit(1), 4 * PATIENCE);
    editor.page.on('crash', () => exit(1));
    await editor.page.exposeFunction('codeAutomationExit', (code: number) => exit(code));
    await editor.page.exposeFunction('codeAutomationLog', (level: string, args: unknown[]) => {
      // Mocha indents its lines. The rest is the workbench's own chatter.
      const line = format(...args);
      if (level !== 'error' && /^\S/.test(line)) return;
      silence?.refresh();
      console.log(line);
    });
    await editor.openFolder(writeFixtures(scratchFolder()), bundleSuite());
    return (await exited) === 0;
  } finally {
    clearTimeout(silence);
    await editor.close();
  }
}

/** Inside the extension's folder the tests find mocha, and get the same `vscode` object as the extension. */
function bundleSuite() {
  const outdir = scratchFolder(join(root, 'out'));
  buildSync({
    absWorkingDir: root,
    entryPoints: ['test/editor/host/index.ts', 'test/editor/host/*.host.ts'],
    outdir,
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
    logLevel: 'warning',
  });
  return { extensionDevelopmentPath: root, extensionTestsPath: join(outdir, 'index.js') };
}
