import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { root } from '../../../scripts/lib/processes.mjs';
import { launchChromium } from '../../webview/chromium';
import { codeServer } from './install-code-server';
import { newProfile } from './profile';
import { atExit, scratchFolder } from './scratch';
import { PATIENCE, until } from './until';

const FLAGS = [
  '--bind-addr=127.0.0.1:0',
  '--auth=password',
  '--disable-getting-started-override',
  '--disable-proxy',
  '--disable-telemetry',
  '--disable-update-check',
  '--ignore-last-opened',
  // In case this process is killed before it can stop the server.
  '--idle-timeout-seconds=300',
];

interface Options {
  /** Pack what has been built as a .vsix and install that, as a user would. */
  readonly installed?: boolean;
  /** Whether the folders that it opens are; by default they are. */
  readonly trusted?: boolean;
  readonly settings?: object;
  /** Reaches the extension host. */
  readonly env?: Record<string, string>;
}

export interface Editor {
  /** Logged in, and still blank. */
  readonly page: Page;
  /** `paths` are the workbench's start-up options, such as extensionTestsPath. Without a folder, the window is empty. */
  openFolder(folder: string | undefined, paths?: Record<string, string>): Promise<void>;
  close(): Promise<void>;
}

let vsix: string | undefined;

function pack(): string {
  const file = join(scratchFolder(), 'demandlab.vsix');
  execFileSync(process.execPath, [join(root, 'scripts/package.mjs'), file], { stdio: 'pipe' });
  return file;
}

/** A code-server of its own, on a free port, and a browser to see it in. */
export async function startEditor({ installed, trusted = true, settings, env }: Options): Promise<Editor> {
  const home = scratchFolder();
  const args = [codeServer.entry, ...newProfile(settings)];
  // The server offers a terminal, so other users of the machine are kept out.
  const password = randomUUID();
  const environment = {
    ...outsideAnyEditor(process.env),
    ...env,
    XDG_CONFIG_HOME: join(home, 'config'),
    XDG_DATA_HOME: join(home, 'data'),
    TMPDIR: home,
    DEMANDLAB_CACHE: join(home, 'cache'),
    EXTENSIONS_GALLERY: '{}',
    PASSWORD: password,
  };
  if (installed) {
    vsix ??= pack();
    execFileSync(codeServer.node, [...args, '--install-extension', vsix], { env: environment, stdio: 'pipe' });
  }

  const server = spawn(codeServer.node, [...args, ...FLAGS, ...(trusted ? ['--disable-workspace-trust'] : [])], {
    env: environment,
    detached: true,
  });
  const stop = stopperOf(server);
  const [host, browser] = await Promise.all([addressOf(server), launchChromium()]);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(PATIENCE);
  await page.request.post(`http://${host}/login`, { form: { password }, maxRedirects: 0, timeout: PATIENCE });

  return {
    page,
    async openFolder(folder, paths = {}) {
      const uris = Object.entries(paths).map(([name, path]) => [name, `vscode-remote://${host}${path}`]);
      const query = {
        ...(folder ? { folder } : { ew: 'true' }),
        payload: JSON.stringify([...uris, ['skipWelcome', 'true']]),
      };
      await page.goto(`http://${host}/?${new URLSearchParams(query)}`);
    },
    async close() {
      await browser.close().finally(stop);
    },
  };
}

/** What VS Code's terminal sets would make code-server talk to that editor, and PORT would move it. */
function outsideAnyEditor(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const foreign = /^(VSCODE_|CODE_SERVER_|ELECTRON_|NODE_OPTIONS$|PORT$|HASHED_PASSWORD$)/;
  return Object.fromEntries(Object.entries(env).filter(([name]) => !foreign.test(name)));
}

/** Ends the server's whole process group, with its extension hosts and language servers. */
function stopperOf(server: ChildProcess): () => void {
  let group = server.pid;
  const stop = () => {
    try {
      if (group) process.kill(-group, 'SIGKILL');
    } catch {
      // It has ended already.
    }
    group = undefined;
  };
  atExit(stop);
  return stop;
}

function addressOf(server: ChildProcess): Promise<string> {
  let output = '';
  for (const stream of [server.stdout, server.stderr]) stream?.on('data', (text) => (output += text));
  return until('code-server to listen', () => {
    if (server.exitCode !== null) throw new Error(`code-server stopped as it started:\n${output}`);
    return /HTTP server listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(output)?.[1];
  });
}
