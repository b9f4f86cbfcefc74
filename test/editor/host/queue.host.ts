import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { killAll, realBuild } from '../../engine/processes';
import { needing, startRedis, startWorker } from '../../engine/redis';
import { until } from '../harness/until';
import { closeEverything, command, create, file, overhear } from './editor';

const settings = () => vscode.workspace.getConfiguration('demandlab');
const run = () => command<string>('demandlab.run');

needing('redis-server', describe)('A queue', () => {
  const heard = overhear();
  const { showInputBox } = vscode.window;
  after(async () => {
    killAll();
    Object.assign(vscode.window, { showInputBox });
    rmSync(file('.vscode/settings.json').fsPath, { force: true });
    await settings().update('queue', undefined, vscode.ConfigurationTarget.Global);
    await closeEverything();
  });

  it("is used with its password, once the user's own settings name it and not the workspace's", async () => {
    const password = 'correct-horse';
    const { url } = await startRedis({ flags: ['--requirepass', password] });
    mkdirSync(file('.vscode').fsPath, { recursive: true });
    const workspace = { 'demandlab.queue': url, 'demandlab.threads': 1 };
    writeFileSync(file('.vscode/settings.json').fsPath, JSON.stringify(workspace));
    await until("the workspace's settings", () => settings().get('threads') === 1);
    await create('queued.mspec');
    // The server would refuse a run that was sent to it now.
    assert.equal(await run(), 'done', heard.errors[0]);
    const local = readFileSync(file('queued.mfit').fsPath);

    await settings().update('queue', url, vscode.ConfigurationTarget.Global);
    assert.equal(await run(), 'failed');
    assert.match(heard.errors[0], /NOAUTH.*Set Queue Password/);

    Object.assign(vscode.window, { showInputBox: async () => password });
    await command('demandlab.setQueuePassword');
    await startWorker(realBuild, url, { env: { DEMANDLAB_QUEUE_PASSWORD: password } });
    assert.equal(await run(), 'done', heard.errors[1]);
    assert.deepEqual(readFileSync(file('queued.mfit').fsPath), local);

    await command('demandlab.clearQueuePassword');
    assert.equal(await run(), 'failed');
  });
});
