// One request of the protocol for each feature.
import * as lsp from 'vscode-languageserver/node';
import { complete } from '../language/features/completion';
import { format } from '../language/features/format';
import { hover } from '../language/features/hover';
import { lenses } from '../language/features/lenses';
import { quickFixes } from '../language/features/quick-fixes';
import { filesNamed, folds, outline } from '../language/features/structure';
import { covers } from '../language/tree';
import type { OpenSpec } from './open-spec';
import { completionItems, diagnosticOf, rangeOf, symbolOf, uriBeside } from './to-protocol';

export const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: lsp.TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['"', '`', '/', '['] },
  hoverProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  documentFormattingProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentLinkProvider: {},
  definitionProvider: true,
  codeLensProvider: {},
};

const COMMANDS = { run: 'demandlab.run', open: 'demandlab.openResult', none: '' };

async function codeActions(spec: OpenSpec, range: lsp.Range): Promise<lsp.CodeAction[]> {
  await spec.live.settled();
  const { document, path } = spec;
  const { text, tree } = spec.editing();
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const here = spec.live.problems.filter(({ span }) => span && span.start <= end && start <= span.end);
  return here.flatMap((problem) =>
    quickFixes(text, tree, problem).map(({ title, edit }, _, all) => ({
      title,
      kind: lsp.CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(document, path, problem)],
      isPreferred: all.length === 1,
      edit: { changes: { [document.uri]: [{ range: rangeOf(document, edit.span), newText: edit.text }] } },
    })),
  );
}

/** From a file's name, or from a column of it, to the file. */
function definition(spec: OpenSpec, offset: number): lsp.Location | undefined {
  const editing = spec.editing();
  const files = filesNamed(editing);
  const label = editing.tree.blocks.find(({ span }) => covers(span, offset))?.label;
  const file = files.find(({ span }) => covers(span, offset)) ?? files.find((one) => one === label);
  return file && spec.path ? { uri: uriBeside(spec.path, file.text), range: lsp.Range.create(0, 0, 0, 0) } : undefined;
}

export function handleRequests(connection: lsp.Connection, specs: ReadonlyMap<string, OpenSpec>): void {
  function on<Params extends { textDocument: lsp.TextDocumentIdentifier }, Answer>(
    answer: (spec: OpenSpec, params: Params) => Answer | Promise<Answer>,
  ) {
    return async (params: Params): Promise<Answer | undefined> => {
      const spec = specs.get(params.textDocument.uri);
      return spec && answer(spec, params);
    };
  }

  connection.onCompletion(
    on(async (spec, { position }) => {
      const editing = spec.editing({ hurry: true });
      const found = await complete(editing, spec.document.offsetAt(position));
      return { items: completionItems(spec.document, found), isIncomplete: editing.late() };
    }),
  );
  connection.onHover(
    on(async (spec, { position }) => {
      const found = await hover(spec.editing(), spec.document.offsetAt(position));
      return (
        found && {
          range: rangeOf(spec.document, found.span),
          contents: { kind: lsp.MarkupKind.Markdown, value: found.markdown },
        }
      );
    }),
  );
  connection.onCodeAction(on((spec, { range }) => codeActions(spec, range)));
  connection.onDocumentFormatting(
    on(({ document }) => {
      const text = document.getText();
      return [{ range: rangeOf(document, { start: 0, end: text.length }), newText: format(text) }].filter(
        ({ newText }) => newText !== text,
      );
    }),
  );
  connection.onDocumentSymbol(
    on((spec) => outline(spec.editing().tree).map((entry) => symbolOf(spec.document, entry))),
  );
  connection.onFoldingRanges(
    on(({ document }) =>
      folds(document.getText()).map(({ firstLine, lastLine, comment }) => ({
        startLine: firstLine,
        endLine: lastLine,
        kind: comment ? lsp.FoldingRangeKind.Comment : undefined,
      })),
    ),
  );
  connection.onDocumentLinks(
    on((spec) => {
      const { path, document } = spec;
      return path
        ? filesNamed(spec.editing()).map(({ text, span }) => ({
            range: rangeOf(document, span),
            target: uriBeside(path, text),
          }))
        : [];
    }),
  );
  connection.onDefinition(on((spec, { position }) => definition(spec, spec.document.offsetAt(position))));
  connection.onCodeLens(
    on(async (spec) => {
      const freshness = await spec.freshness();
      return lenses(spec.editing().tree, freshness).map(({ span, title, action }) => ({
        range: rangeOf(spec.document, span),
        command: { title, command: COMMANDS[action], arguments: [spec.document.uri] },
      }));
    }),
  );
}
