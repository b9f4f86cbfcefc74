// The outline, the folds, and the files that a spec names.
import type { Span } from '../../common/problem';
import { keyNamed } from '../schema';
import { isSymbol, tokenize } from '../tokens';
import { itemsOf, type Tree, type Word } from '../tree';
import { writeExpr } from '../write';
import { schemaOf, type Parsed } from './editing';

export interface OutlineEntry {
  readonly kind: 'model' | 'block' | 'setting';
  readonly name: Word;
  readonly detail: string;
  readonly span: Span;
  readonly children: readonly OutlineEntry[];
}

export function outline({ header, blocks }: Tree): OutlineEntry[] {
  const entries = blocks.map(({ name, label, span, settings }): OutlineEntry => {
    const named = settings.filter(({ key }) => key.text.trim() !== '');
    const children = named.map(({ key, value, span }): OutlineEntry => ({
      kind: 'setting',
      name: key,
      detail: value ? writeExpr(value) : '',
      span,
      children: [],
    }));
    return { kind: 'block', name, detail: label?.text ?? '', span, children };
  });
  if (!header?.kind) return entries;
  return [
    { kind: 'model', name: header.kind, detail: header.title?.text ?? '', span: header.span, children: [] },
    ...entries,
  ];
}

export interface Fold {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly comment: boolean;
}

/** Blocks, lists and runs of comments that span lines, counted from 0. A closing bracket stays in view. */
export function folds(text: string): Fold[] {
  const found: Fold[] = [];
  const open: number[] = [];
  let line = 0;
  const tokens = tokenize(text);
  tokens.forEach((token, at) => {
    if (token.type === 'newline') line++;
    else if (isSymbol(token, '{', '[', '(')) open.push(line);
    else if (isSymbol(token, '}', ']', ')'))
      found.push({ firstLine: open.pop() ?? line, lastLine: line - 1, comment: false });
    else if (token.type === 'comment' && (at === 0 || tokens[at - 1].type === 'newline')) {
      const run = found.at(-1)?.comment && found.at(-1)?.lastLine === line - 1 ? found.pop() : undefined;
      found.push({ firstLine: run?.firstLine ?? line, lastLine: line, comment: true });
    }
  });
  return found.filter(({ firstLine, lastLine }) => lastLine > firstLine);
}

export function filesNamed(editing: Parsed): Word[] {
  return editing.tree.blocks.flatMap(({ name, label, settings }) => {
    const schema = schemaOf(editing, name.text);
    const values = settings.flatMap(({ key, value }) =>
      value && schema && keyNamed(schema, key.text)?.key.type.files ? itemsOf(value) : [],
    );
    const paths = values.flatMap((value) => (value.kind === 'text' ? [{ text: value.value, span: value.span }] : []));
    return [...(label && schema?.label?.files ? [label] : []), ...paths].filter(({ text }) => text !== '');
  });
}
