import assert from 'node:assert/strict';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as vscode from 'vscode';
import { specOn } from '../harness/fixtures';
import { until } from '../harness/until';
import { closeEverything, command, create, elsewhere, file, onLinux, overhear, processOf } from './editor';

/** A virtual workspace's files, by their paths. */
function virtualFiles(scheme: string, files: Map<string, Uint8Array>): vscode.Disposable {
  const readFile = (uri: vscode.Uri) => {
    if (!files.has(uri.path)) throw vscode.FileSystemError.FileNotFound(uri);
    return files.get(uri.path)!;
  };
  const inside = ({ path }: vscode.Uri) => [...files.keys()].filter((one) => posix.dirname(one) === path);
  const { File, Directory } = vscode.FileType;
  return vscode.workspace.registerFileSystemProvider(scheme, {
    onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
    watch: () => ({ dispose() {} }),
    stat: (uri) => ({
      ctime: 0,
      mtime: 0,
      ...(inside(uri).length > 0 ? { type: Directory, size: 0 } : { type: File, size: readFile(uri).length }),
    }),
    readDirectory: (uri) => inside(uri).map((path) => [posix.basename(path), File]),
    readFile,
    writeFile: (uri, content) => void files.set(uri.path, content),
    createDirectory() {},
    delete() {},
    rename() {},
  });
}

describe('Export Result', () => {
  const heard = overhear();
  const result = () => file('till.mfit');
  const { showQuickPick, showSaveDialog } = vscode.window;
  before(async () => {
    writeFileSync(file('till-edges.csv').fsPath, readFileSync(file('sales.csv').fsPath));
    await create('till.mspec', `${specOn('till-edges.csv')}estimate { bootstrap = 0; holdout = 0 }\n`);
    assert.equal(await command('demandlab.run'), 'done');
    await closeEverything();
  });
  afterEach(() => void Object.assign(vscode.window, { showQuickPick, showSaveDialog }));

  /** Answers the two questions, and gives the place that was proposed. */
  async function exportAs(from: vscode.Uri, label: string, to?: vscode.Uri): Promise<vscode.Uri> {
    let proposed: vscode.Uri;
    Object.assign(vscode.window, {
      showQuickPick: async (items) => items.find((item) => item.label === label),
      showSaveDialog: async ({ defaultUri }) => ((proposed = defaultUri), to ?? proposed),
    });
    await command('demandlab.export', from);
    return proposed!;
  }

  it('neither proposes the data file, nor writes over it through a link', async () => {
    const data = readFileSync(file('till-edges.csv').fsPath);
    const link = join(elsewhere(), 'link');
    symlinkSync(file('.').fsPath, link, 'junction');
    const proposed = await exportAs(result(), 'Table: edges', vscode.Uri.file(join(link, 'till-edges.csv')));
    assert.equal(proposed.path, file('till-edges-2.csv').path);
    assert.match(heard.errors[0], /would replace this result or its data/);
    assert.deepEqual(readFileSync(file('till-edges.csv').fsPath), data);
  });

  it('writes into a virtual workspace and not to the disk, and spares the data there too', async () => {
    const folder = vscode.Uri.file(elsewhere()).with({ scheme: 'trial' });
    const at = (name: string) => vscode.Uri.joinPath(folder, name);
    const files = new Map(
      ['till.mfit', 'till-edges.csv'].map((name) => [at(name).path, readFileSync(file(name).fsPath)]),
    );
    const provider = virtualFiles('trial', files);
    try {
      await exportAs(at('till.mfit'), 'Report');
      assert.match(new TextDecoder().decode(files.get(at('till-report.html').path)), /A small shop/);
      assert.equal(existsSync(at('till-report.html').fsPath), false);

      await exportAs(at('till.mfit'), 'Table: edges', at('till-edges.csv'));
      assert.match(heard.errors[0], /would replace this result or its data/);
    } finally {
      provider.dispose();
    }
  });

  onLinux(
    'hands Windows a path with any letters as it is, from a process that starts again after it dies',
    async () => {
      // The two processes are told that they are on Windows, and PowerShell is a script that notes its command.
      const folder = elsewhere();
      const [noted, pretend, systemRoot] = ['noted', 'pretend.js', 'Windows'].map((name) => join(folder, name));
      writeFileSync(pretend, "Object.defineProperty(process, 'platform', { value: 'win32' });");
      const powerShell = `#!/bin/sh\nfor last; do :; done\nprintf %s "$last" > '${noted}'\n`;
      writeFileSync(`${systemRoot}\\System32\\WindowsPowerShell\\v1.0\\powershell.exe`, powerShell, { mode: 0o755 });
      const restartTools = async () => {
        const pid = processOf('tools.js')!;
        process.kill(pid, 'SIGKILL');
        await until('the process to end', () => !existsSync(`/proc/${pid}`));
        await until('a new one', async () => (await command('demandlab.simulate', 'none'), processOf('tools.js')));
      };
      const [environment, remoteName] = [process.env, Object.getOwnPropertyDescriptor(vscode.env, 'remoteName')!];
      const report = vscode.Uri.file(join(folder, 'Übersicht 売上 $5.html'));
      try {
        process.env = { ...environment, NODE_OPTIONS: `--require ${pretend}`, SYSTEMROOT: systemRoot };
        await restartTools();
        Object.defineProperty(vscode.env, 'remoteName', { value: undefined, configurable: true });
        Object.assign(vscode.window, {
          showInformationMessage: async (_text, { press }) => {
            Object.defineProperty(process, 'platform', { value: 'win32' });
            press();
            Object.defineProperty(process, 'platform', { value: 'linux' });
          },
        });
        await exportAs(result(), 'Report', report);
        const encoded = await until('PowerShell', () => existsSync(noted) && readFileSync(noted, 'utf8'));
        const said = Buffer.from(encoded, 'base64').toString('utf16le');
        assert.equal(said.slice(said.indexOf('Start')), `Start '${report.fsPath}'`);
      } finally {
        process.env = environment;
        Object.defineProperty(vscode.env, 'remoteName', remoteName);
        await restartTools();
      }
    },
  );
});
