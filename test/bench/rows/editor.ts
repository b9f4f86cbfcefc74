// What someone who types waits for, by the wall clock.
import { fork } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { createMessageConnection, IPCMessageReader, IPCMessageWriter } from 'vscode-languageserver/node';
import { median } from '../../../src/numerics/statistics';
import { startEditor } from '../../editor/harness/code-server';
import { prepareCodeServer } from '../../editor/harness/install-code-server';
import { scratchFolder } from '../../editor/harness/scratch';
import { until } from '../../editor/harness/until';
import { root } from '../../support/cli';
import { sharedPath } from '../../support/shared';
import { type Line, short } from '../line';
import { realSpec } from '../specs';

const WINDOWS = 5;
const KEYSTROKES = 21;

/** In real VS Code. Each window has an extension host of its own, which has loaded nothing of ours. */
export async function activation(): Promise<Line[]> {
  const obstacle = prepareCodeServer();
  if (obstacle) throw new Error(obstacle);
  const outdir = scratchFolder(join(root, 'out'));
  buildSync({
    entryPoints: [join(__dirname, '../ours/activation.ts')],
    outdir,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  const log = join(outdir, 'milliseconds.txt');
  const logged = () =>
    readFileSync(log, { encoding: 'utf8', flag: 'a+' })
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const editor = await startEditor({ env: { DEMANDLAB_BENCH_LOG: log } });
  try {
    for (let done = 0; done < WINDOWS; done++) {
      await editor.openFolder(scratchFolder(), {
        extensionDevelopmentPath: root,
        extensionTestsPath: join(outdir, 'activation.js'),
      });
      await until('the extension to start', () => logged().length > done);
    }
  } finally {
    await editor.close();
  }
  return ['Activation, on opening a spec', 'The same, until the language client has loaded too'].map((work, step) => {
    const [busy, cpu] = ['busy', 'cpu'].map((clock) => logged().map((window) => window[step][clock]));
    return {
      work,
      ours: `${busy.map(Math.round).join(', ')} ms; ${Math.round(median(cpu))} ms of CPU`,
      against: '',
      figure: median(busy),
      unit: ' ms',
      target: step === 0 ? { most: 100 } : undefined,
    };
  });
}

/** The built language server, spoken to as the editor does. */
export async function keystroke(): Promise<Line[]> {
  const server = fork(join(root, 'dist/server.js'), ['--node-ipc'], { execArgv: [] });
  const connection = createMessageConnection(new IPCMessageReader(server), new IPCMessageWriter(server));
  let shown = { at: 0, version: 0, diagnostics: [] as { severity: number; message: string }[] };
  connection.onNotification(
    'textDocument/publishDiagnostics',
    (sent: any) => void (shown = { ...sent, at: performance.now() }),
  );
  connection.listen();
  const start = { line: 0, character: 0 };

  /** Each keystroke leaves the spec valid, so the data are shaped and the model prepared in full. */
  async function typeIn(name: string) {
    const { path, text } = realSpec(name);
    const uri = pathToFileURL(path).href;
    // Quick fixes are offered only once the whole check is done.
    const checked = () =>
      connection.sendRequest('textDocument/codeAction', {
        textDocument: { uri },
        range: { start, end: start },
        context: { diagnostics: [] },
      });
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'mspec', version: 0, text },
    });
    await checked();
    const waits: number[] = [];
    for (let version = 1; version <= KEYSTROKES; version++) {
      const typed = performance.now();
      const contentChanges = [{ range: { start, end: start }, text: '\n' }];
      await connection.sendNotification('textDocument/didChange', { textDocument: { uri, version }, contentChanges });
      await checked();
      if (shown.version !== version || shown.diagnostics.some(({ severity }) => severity === 1))
        throw new Error(`${name} was not checked in full: ${JSON.stringify(shown)}`);
      waits.push(shown.at - typed);
    }
    await connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
    return { name, wait: median(waits) };
  }

  try {
    await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
    const specs: { name: string; wait: number }[] = [];
    for (const file of readdirSync(sharedPath('specs'))) specs.push(await typeIn(parse(file).name));
    const [slowest] = specs.sort((a, b) => b.wait - a.wait);
    const ours = `${short(median(specs.map(({ wait }) => wait)))} ms on the median spec; the slowest is \`${slowest.name}.mspec\``;
    return [
      {
        work: `Diagnostics after a keystroke, ${specs.length} specs`,
        ours,
        against: '',
        figure: slowest.wait,
        unit: ' ms',
        target: { most: 50 },
      },
    ];
  } finally {
    connection.dispose();
    server.kill();
  }
}
