import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { specOn } from '../harness/fixtures';
import { until } from '../harness/until';
import { closeEverything, create, diagnostic, file, noProblems, rangeOf, retype, SPEC } from './editor';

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

  it('checks again when the data file changes', async () => {
    const sales = readFileSync(file('sales.csv').fsPath, 'utf8');
    writeFileSync(file('export.csv').fsPath, sales.replace('units', 'volume'));
    const spec = await create('export.mspec', specOn('export.csv'));
    assert.match((await diagnostic(spec, 'unknown-column')).message, /units/);

    // VS Code may not be watching the folder yet, so the file is saved until a save is noticed.
    let saved = 0;
    await until('the new file to be read', () => {
      if (Date.now() - saved > 10_000) {
        writeFileSync(file('export.csv').fsPath, sales);
        saved = Date.now();
      }
      return vscode.languages.getDiagnostics(spec.uri).length === 0;
    });
  });
});
