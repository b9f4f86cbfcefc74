// code-server is VS Code's own workbench and extension host, served to a browser.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findChromium, NO_CHROMIUM } from '../../webview/chromium';
import { scratchFolder } from './scratch';

const VERSION = '4.114.0';
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'demandlab');
const prefix = join(cache, `code-server-${VERSION}`);

/** Its own launcher would take `node` from the PATH, and on Node 20 the extension host never gets ready. */
export const codeServer = {
  node: join(prefix, 'bin/node'),
  entry: join(prefix, 'share/code-server/out/node/entry.js'),
};

/** Installs code-server unless it is in the cache. Returns why it cannot be used, or nothing if it can. */
export function prepareCodeServer(): string | undefined {
  if (process.platform === 'win32') return 'code-server does not run on Windows.';
  if (!findChromium()) return NO_CHROMIUM;
  if (existsSync(codeServer.entry)) return undefined;

  // It is moved into place once whole, so an install that was cut short is never taken for a good one.
  const draft = join(scratchFolder(cache), 'prefix');
  const args = ['create', '--yes', '--quiet', '--override-channels', '-c', 'conda-forge', '-p', draft];
  for (const installer of ['micromamba', 'mamba', 'conda']) {
    if (spawnSync(installer, ['--version']).status !== 0) continue;
    console.log(`Installing code-server ${VERSION} from conda-forge into ${prefix} (430 MB, once)`);
    if (spawnSync(installer, [...args, `code-server=${VERSION}`], { stdio: 'inherit' }).status !== 0) {
      return `${installer} could not install code-server ${VERSION}.`;
    }
    if (!existsSync(prefix)) renameSync(draft, prefix);
    return undefined;
  }
  return 'code-server comes from conda-forge: put micromamba, mamba or conda on the PATH.';
}
