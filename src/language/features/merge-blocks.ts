// Writes an answer's settings into a spec, with the least change: every comment stays, and so does the layout.
import type { Span } from '../../common/problem';
import { parse } from '../parse';
import { isSymbol, tokenize } from '../tokens';
import type { Block, Setting } from '../tree';
import { writeExpr } from '../write';
import type { Edit } from './editing';

const sameBlock = (a: Block, b: Block): boolean => a.name.text === b.name.text && a.label?.text === b.label?.text;
const sourceOf = (text: string, { start, end }: Span): string => text.slice(start, end);
const at = (offset: number): Span => ({ start: offset, end: offset });
const lineStart = (text: string, offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';

/** The comments inside a setting that spans lines, each on a line of its own, to stand where it stood. */
function commentsIn(text: string, { span }: Setting): string {
  return tokenize(sourceOf(text, span))
    .filter(({ type }) => type === 'comment')
    .map(({ source }) => `${source}\n${indentAt(text, span.start)}`)
    .join('');
}

function changed(text: string, old: Setting, value: string): Edit[] {
  if (old.value && writeExpr(old.value) === value) return [];
  const comments = commentsIn(text, old);
  if (old.value && comments === '') return [{ span: old.value.span, text: value }];
  return [{ span: old.span, text: `${comments}${sourceOf(text, old.key.span)} = ${value}` }];
}

/** With its semicolon, and with its line if nothing else is on it. */
function removed(text: string, setting: Setting): Edit {
  const { start, end } = setting.span;
  const [tail, lineBreak] = /^[ \t]*;?[ \t]*(\r?\n)?/.exec(text.slice(end)) ?? [''];
  const [first, comments] = [lineStart(text, start), commentsIn(text, setting)];
  if (lineBreak && comments === '' && text.slice(first, start).trim() === '')
    return { span: { start: first, end: end + tail.length }, text: '' };
  const span = { start, end: end + tail.length - (lineBreak?.length ?? 0) };
  return { span, text: lineBreak ? comments.trimEnd() : comments };
}

/** After the settings that stay, in the block's own style. */
function added(text: string, block: Block, kept: readonly Setting[], settings: readonly [string, string][]): Edit {
  const last = kept.at(-1);
  const from = last?.span.end ?? block.body.start + 1;
  const next = tokenize(text.slice(from)).find((token) => token.type !== 'comment' && !isSymbol(token, ';'));
  if (next?.type !== 'newline') {
    const line = settings.map(([key, value]) => `${key} = ${value}`).join('; ');
    return { span: at(from), text: last ? `; ${line}` : ` ${line}${block.settings.length > 0 ? ';' : ' '}` };
  }
  const model = last ?? block.settings.at(0);
  const ownLine = model && lineStart(text, model.span.start) > block.body.start;
  const indent = ownLine ? indentAt(text, model.span.start) : `${indentAt(text, block.span.start)}  `;
  const columns = new Set(kept.map(({ span }) => sourceOf(text, span).indexOf('=') - 1));
  const width = kept.length > 1 && columns.size === 1 ? [...columns][0] : 0;
  return {
    span: at(from + next.start),
    text: settings.map(([key, value]) => `${next.source}${indent}${key.padEnd(width)} = ${value}`).join(''),
  };
}

function merged(text: string, old: Block, { label, settings }: Block): Edit[] {
  const wanted = new Map(settings.flatMap(({ key, value }) => (value ? [[key.text, writeExpr(value)] as const] : [])));
  const edits = old.settings.flatMap((setting) => {
    const value = wanted.get(setting.key.text);
    if (value !== undefined) return changed(text, setting, value);
    return label ? [removed(text, setting)] : [];
  });
  const kept = old.settings.filter(({ key }) => !label || wanted.has(key.text));
  const lacking = [...wanted].filter(([name]) => !kept.some(({ key }) => key.text === name));
  return lacking.length > 0 ? [...edits, added(text, old, kept, lacking)] : edits;
}

/**
 * The edits, in order, that put the blocks of `addition` into a spec. One that the spec lacks goes at the end. A block
 * with a label is one whole question, so it loses the keys that the addition leaves out; any other block keeps them.
 */
export function mergeBlocks(text: string, addition: string): Edit[] {
  const present = parse(text).tree.blocks;
  const edits: Edit[] = [];
  let ending = '';
  for (const block of parse(addition).tree.blocks) {
    const old = present.find((other) => sameBlock(block, other));
    if (old) edits.push(...merged(text, old, block));
    else ending += `\n\n${sourceOf(addition, block.span)}`;
  }
  if (ending !== '') edits.push({ span: { start: text.trimEnd().length, end: text.length }, text: `${ending}\n` });
  return edits.sort((a, b) => a.span.start - b.span.start || a.span.end - b.span.end);
}
