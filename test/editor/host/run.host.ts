import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { decodeResult } from '../../../src/report/archive';
import { until } from '../harness/until';
import {
  closeEverything,
  command,
  create,
  file,
  onLinux,
  open,
  overhear,
  panels,
  processOf,
  retype,
  SPEC,
} from './editor';

const run = () => command<string>('demandlab.run');
const saved = (name: string) => decodeResult(readFileSync(file(name).fsPath));

describe('Run Model', () => {
  const heard = overhear();
  afterEach(async () => {
    await command('demandlab.cancel');
    await closeEverything();
  });

  it('saves the result beside the spec, and shows it without taking the focus', async () => {
    const spec = await create('shop [north].mspec');
    assert.equal(await run(), 'done', heard.errors[0]);

    const { about, report } = saved('shop [north].mfit');
    assert.equal(about.spec, SPEC);
    assert.ok(report.findings.length > 0);
    assert.deepEqual(await until('the panel', () => panels()[0]), { name: 'shop [north].mfit', column: 2 });
    assert.equal(vscode.window.activeTextEditor?.document, spec);
    assert.equal(vscode.window.tabGroups.activeTabGroup.viewColumn, 1);
    assert.deepEqual(heard.errors, []);
  });

  it('saves and fits what has been typed since, in the same panel', async () => {
    const spec = await create('twice.mspec');
    assert.equal(await run(), 'done');
    await retype(spec, 'A small shop', 'Second thoughts');
    assert.equal(await run(), 'done');

    assert.equal(spec.isDirty, false);
    assert.equal(saved('twice.mfit').about.title, 'Second thoughts');
    assert.deepEqual(panels(), [{ name: 'twice.mfit', column: 2 }]);
  });

  it('shows the time left, runs a spec once at a time, and keeps the earlier result when cancelled', async () => {
    writeFileSync(file('slow.mfit').fsPath, 'earlier');
    await open('slow.mspec');
    const running = run();
    await until('the time left', () => heard.progress.some((text) => /, about \d+ (s|min) left$/.test(text)));

    assert.equal(await run(), 'not-started');
    assert.match(heard.information[0], /slow\.mspec is already running/);

    await command('demandlab.cancel');
    assert.equal(await running, 'cancelled');
    assert.equal(readFileSync(file('slow.mfit').fsPath, 'utf8'), 'earlier');
    assert.deepEqual([panels(), heard.errors], [[], []]);
  });

  it('can be cancelled as soon as it has started', async () => {
    await open('slow.mspec');
    const running = run();
    await until('the run to start', () => heard.progress.length > 0);
    await command('demandlab.cancel');
    assert.equal(await running, 'cancelled');
  });

  onLinux('outlives the death of its process, and says what happened', async () => {
    await open('slow.mspec');
    const running = run();
    process.kill(await until("the run's process", () => processOf('run.js')), 'SIGKILL');
    assert.equal(await running, 'failed');
    assert.match(heard.errors[0], /^slow\.mspec could not be fitted: .*runs out of memory\. Lower demandlab\.threads/);
  });

  it("does nothing for a side-bar button whose row is unknown, though a spec is in sight and another's running", async () => {
    const slow = command<string>('demandlab.run', file('slow.mspec'));
    await until('the run to start', () => heard.progress.length > 0);
    await create('in sight.mspec');
    const buttons =
      vscode.extensions.getExtension('demandlab.demandlab')!.packageJSON.contributes.menus['view/item/context'];
    for (const button of buttons) await command(button.command, undefined);
    assert.deepEqual(
      heard.information,
      buttons.map(() => 'The list was just changing. Press that again.'),
    );
    assert.equal(await Promise.race([slow, 'running']), 'running');
  });

  it('does not save over a result that the spec reads', async () => {
    writeFileSync(file('juice.mfit').fsPath, 'a fit of demand');
    await create('juice.mspec', 'model launch\ndemand { from = "juice.mfit" }\n');
    assert.equal(await run(), 'not-started');
    assert.match(heard.errors[0], /would replace the spec or its data\. Rename the spec/);
  });

  it('refuses a spec with an error, and says where it is', async () => {
    await create('refused.mspec', SPEC.replace('shelf_price', 'shelf_prce'));
    assert.equal(await run(), 'refused');
    assert.match(heard.errors[0], /^refused\.mspec:8:14 .*shelf_prce.*shelf_price/);
    assert.equal(existsSync(file('refused.mfit').fsPath), false);
    assert.deepEqual(panels(), []);
  });

  it('says so when the result cannot be saved', async () => {
    mkdirSync(file('blocked.mfit').fsPath);
    await create('blocked.mspec');
    assert.equal(await run(), 'not-saved');
    assert.match(heard.errors[0], /fitted, but its result is not saved/);
  });

  it('asks for a spec when none is in sight', async () => {
    await open('sales.csv');
    assert.equal(await run(), 'not-started');
    assert.match(heard.errors[0], /Open the \.mspec file/);
  });
});

describe('Open Result', () => {
  const heard = overhear();
  afterEach(closeEverything);

  it('says when a spec has no result yet', async () => {
    await create('new.mspec');
    await command('demandlab.openResult');
    assert.deepEqual([heard.information, panels()], [['new.mspec has no result yet.'], []]);
  });

  it('opens a damaged result in the panel, leaves it alone, and replaces it on the next run', async () => {
    await create('damaged.mspec');
    writeFileSync(file('damaged.mfit').fsPath, 'cut short');
    await command('vscode.open', file('damaged.mfit'));
    await until('the panel', () => panels().length === 1);
    assert.equal(readFileSync(file('damaged.mfit').fsPath, 'utf8'), 'cut short');

    assert.equal(await run(), 'done', heard.errors[0]);
    assert.equal(saved('damaged.mfit').about.title, 'A small shop');
  });
});
