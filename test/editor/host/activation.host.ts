import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../harness/until';
import { closeEverything, create } from './editor';

describe('Activation', () => {
  after(closeEverything);

  it('waits for a spec, and then has every command that it declares', async () => {
    const extension = vscode.extensions.getExtension('demandlab.demandlab')!;
    assert.equal(extension.isActive, false);

    assert.equal((await create('first.mspec')).languageId, 'mspec');
    await until('the extension to start', () => extension.isActive);

    const registered = await vscode.commands.getCommands();
    for (const { command } of extension.packageJSON.contributes.commands)
      assert.ok(registered.includes(command), command);
  });
});
