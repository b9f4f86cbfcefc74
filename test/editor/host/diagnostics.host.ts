import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { specOn } from '../harness/fixtures';
import { closeEverything, create, diagnostic, elsewhere, file, noProblems, rangeOf, retype, SPEC } from './editor';

describe('Problems, as the user types', () => {
  afterEach(closeEverything);

  const mistakes = [
    { code: 'syntax', right: '= units', wrong: '= = units' },
    { code: 'unknown-key', right: 'price    =', wrong: 'prise    =', marked: 'prise' },
    { code: 'wrong-type', right: 'lags = 1', wrong: 'lags = "one"', marked: '"one"' },
    { code: 'unknown-column', right: 'shelf_price', wrong: 'shelf_prce', marked: 'shelf_prce' },
  ];
  for (const { code, right, wrong, marked } of mistakes) {
    it(`marks ${code} in unsaved text, and clears it once mended`, async () => {
      const spec = await create(`${code}.mspec`, `${SPEC}\nestimate { lags = 1 }\n`);
      await retype(spec, right, wrong);

      const { source, severity, range } = await diagnostic(spec, code);
      assert.ok(spec.isDirty);
      assert.equal(source, 'demandlab');
      assert.equal(severity, vscode.DiagnosticSeverity.Error);
      assert.equal(range.start.line, rangeOf(spec, wrong).start.line);
      if (marked) assert.equal(spec.getText(range), marked);

      await retype(spec, wrong, right);
      await noProblems(spec);
    });
  }

  const good = () => readFileSync(file('sales.csv').fsPath, 'utf8');
  const places = { 'beside it': 'export.csv', 'in capitals': 'SEPTEMBER.CSV', 'outside the workspace': '' };
  for (const [place, name] of Object.entries(places)) {
    it(`checks again when a data file ${place} changes`, async () => {
      const path = name ? file(name).fsPath : join(elsewhere(), 'export.csv');
      writeFileSync(path, good().replace('units', 'volume'));
      const spec = await create(`${place}.mspec`, specOn(name || path));
      assert.match((await diagnostic(spec, 'unknown-column')).message, /units/);
      writeFileSync(path, good());
      await noProblems(spec);
    });
  }

  it("checks again when the data's folder is renamed", async () => {
    mkdirSync(file('draft').fsPath);
    writeFileSync(file('draft/sales.csv').fsPath, good());
    const spec = await create('renamed.mspec', specOn('final/sales.csv'));
    await diagnostic(spec, 'missing-file');
    renameSync(file('draft').fsPath, file('final').fsPath);
    await noProblems(spec);
    renameSync(file('final').fsPath, file('old').fsPath);
    await diagnostic(spec, 'missing-file');
  });
});
