// The features' plain answers, as the language server protocol wants them.
import { pathToFileURL } from 'node:url';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import * as lsp from 'vscode-languageserver/node';
import type { Problem, Span } from '../common/problem';
import { resolveBeside } from '../engine/disk-files';
import type { Completions, Suggestion } from '../language/features/completion';
import type { OutlineEntry } from '../language/features/structure';

export function rangeOf(document: TextDocument, { start, end }: Span): lsp.Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function uriBeside(specPath: string, file: string): string {
  return pathToFileURL(resolveBeside(specPath, file)).href;
}

export function diagnosticOf(document: TextDocument, specPath: string | undefined, problem: Problem): lsp.Diagnostic {
  const { severity, code, message, span = { start: 0, end: 0 }, place } = problem;
  const diagnostic: lsp.Diagnostic = {
    range: rangeOf(document, span),
    severity: severity === 'error' ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: 'demandlab',
    code,
    message: place ? `${place.file}:${place.line}: ${message}` : message,
  };
  // The editor cannot open a workbook at a row.
  if (!place || !specPath || /\.(xlsx|parquet)$/i.test(place.file)) return diagnostic;
  const location = { uri: uriBeside(specPath, place.file), range: lsp.Range.create(place.line - 1, 0, place.line, 0) };
  return { ...diagnostic, relatedInformation: [{ location, message: 'The row in the data' }] };
}

const ICONS: Readonly<Record<Suggestion['kind'], lsp.CompletionItemKind>> = {
  kind: lsp.CompletionItemKind.Class,
  block: lsp.CompletionItemKind.Module,
  key: lsp.CompletionItemKind.Property,
  option: lsp.CompletionItemKind.EnumMember,
  column: lsp.CompletionItemKind.Field,
  function: lsp.CompletionItemKind.Function,
  value: lsp.CompletionItemKind.Value,
  file: lsp.CompletionItemKind.File,
  folder: lsp.CompletionItemKind.Folder,
};

export function completionItems(document: TextDocument, { span, items }: Completions): lsp.CompletionItem[] {
  const inBackticks = document.getText()[span.start] === '`';
  const inQuotes = document.getText()[span.start] === '"' && span.end > span.start;
  return items.map(({ label, kind, insert, snippet, detail, markdown, goesOn }, rank) => ({
    label,
    kind: ICONS[kind],
    detail,
    documentation: markdown === undefined ? undefined : { kind: 'markdown', value: markdown },
    sortText: String(rank).padStart(5, '0'),
    // The editor matches what is typed, opening quote included.
    filterText: inBackticks ? `\`${label}` : inQuotes ? insert : label.replaceAll('"', ''),
    textEdit: { range: rangeOf(document, span), newText: insert },
    insertTextFormat: snippet ? lsp.InsertTextFormat.Snippet : lsp.InsertTextFormat.PlainText,
    command: goesOn ? { title: 'Suggest', command: 'editor.action.triggerSuggest' } : undefined,
  }));
}

const SYMBOLS = { model: lsp.SymbolKind.Class, block: lsp.SymbolKind.Module, setting: lsp.SymbolKind.Property };

export function symbolOf(
  document: TextDocument,
  { kind, name, detail, span, children }: OutlineEntry,
): lsp.DocumentSymbol {
  return {
    name: name.text,
    detail,
    kind: SYMBOLS[kind],
    range: rangeOf(document, span),
    selectionRange: rangeOf(document, name.span),
    children: children.map((child) => symbolOf(document, child)),
  };
}
