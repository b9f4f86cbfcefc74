import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../harness/until';
import { apply, closeEverything, command, create, diagnostic, file, noProblems, panels, rangeOf, SPEC } from './editor';

/** Asks until the language server, which may still be starting or reading the data, gives an answer that fits. */
function provided<T>(provider: string, args: unknown[], fits: (item: T) => unknown = () => true): Promise<T[]> {
  return until(`an answer from the ${provider}`, async () => {
    const items = await command<T[] | vscode.CompletionList | undefined>(`vscode.execute${provider}`, ...args);
    const list = (Array.isArray(items) ? items : items?.items) as T[] | undefined;
    return list?.some(fits) ? list : undefined;
  }) as Promise<T[]>;
}

const labelOf = ({ label }: vscode.CompletionItem) => (typeof label === 'string' ? label : label.label);
const textOf = ({ contents }: vscode.Hover) =>
  contents.map((part) => (typeof part === 'string' ? part : part.value)).join('\n');

describe('Help with a spec', () => {
  afterEach(closeEverything);

  async function completionsAfter(spec: vscode.TextDocument, text: string): Promise<string[]> {
    const isOurs = ({ kind }: vscode.CompletionItem) => kind !== vscode.CompletionItemKind.Text;
    const items = await provided('CompletionItemProvider', [spec.uri, rangeOf(spec, text).end], isOurs);
    return items.map(labelOf);
  }

  it("completes a column from the data file's header", async () => {
    const spec = await create('column.mspec', SPEC.replace('shelf_price', 'sh'));
    await diagnostic(spec, 'unknown-column');
    assert.ok((await completionsAfter(spec, '= sh')).includes('shelf_price'));
  });

  it("completes a block's keys", async () => {
    const spec = await create('key.mspec', `${SPEC}\nestimate {\n  la\n}\n`);
    assert.ok((await completionsAfter(spec, '  la')).includes('lags'));
  });

  it("shows a key's default and a column's range on hover", async () => {
    const spec = await create('hover.mspec', `${SPEC}\nestimate { lags = 2 }\n`);
    const hover = async (text: string) =>
      (await provided<vscode.Hover>('HoverProvider', [spec.uri, rangeOf(spec, text).start])).map(textOf).join('\n');
    assert.match(await hover('lags'), /1\\?\.\\?\.3/);
    assert.match(await hover('shelf_price'), /1\\?\.75[^]*2\\?\.25/);
  });

  it('mends a misspelt column with a quick fix', async () => {
    const spec = await create('fix.mspec', SPEC.replace('shelf_price', 'shelf_prce'));
    const { range } = await diagnostic(spec, 'unknown-column');
    const [fix] = await provided<vscode.CodeAction>('CodeActionProvider', [spec.uri, range, 'quickfix']);
    assert.match(fix.title, /shelf_price/);

    assert.ok(await vscode.workspace.applyEdit(fix.edit!));
    assert.equal(spec.getText(), SPEC);
    await noProblems(spec);
  });

  it('formats, and keeps comments', async () => {
    const tidy = `# Weekly totals\n${SPEC}`;
    const spec = await create('format.mspec', tidy.replace(/ += /g, '=').replace(/^ +/gm, ''));
    const options = { tabSize: 2, insertSpaces: true };
    await apply(spec, await provided<vscode.TextEdit>('FormatDocumentProvider', [spec.uri, options]));
    assert.equal(spec.getText(), tidy);
  });

  it('outlines and folds blocks, and links to the data file', async () => {
    const spec = await create('outline.mspec');
    const symbols = await provided<vscode.DocumentSymbol>('DocumentSymbolProvider', [spec.uri]);
    const names = symbols.flatMap((symbol) => [symbol, ...symbol.children]).map(({ name }) => name);
    assert.match(names.join('\n'), /^data/m);

    const [fold] = await provided<vscode.FoldingRange>('FoldingRangeProvider', [spec.uri]);
    assert.equal(fold.start, rangeOf(spec, 'data "').start.line);

    const [link] = await provided<vscode.DocumentLink>('LinkProvider', [spec.uri, 10]);
    assert.equal(link.target?.fsPath, file('sales.csv').fsPath);
  });

  it('runs the model from one lens, and opens its result from another', async () => {
    const spec = await create('lens.mspec');
    async function press(name: string): Promise<unknown> {
      const calls = (lens: vscode.CodeLens) => lens.command?.command === name;
      const lenses = await provided('CodeLensProvider', [spec.uri, 10], calls);
      return command(name, ...lenses.find(calls)!.command!.arguments!);
    }
    assert.equal(await press('demandlab.run'), 'done');
    await closeEverything();
    await until('the panel to close', () => panels().length === 0);

    await vscode.window.showTextDocument(spec.uri);
    await press('demandlab.openResult');
    assert.deepEqual(await until('the panel', () => panels()[0]), { name: 'lens.mfit', column: 2 });
  });
});
