// What is being typed at an offset. It goes by tokens, since a half-typed setting has no value in the tree.
import type { Span } from '../../common/problem';
import { isSymbol, tokenize, type Token } from '../tokens';
import type { Block, Tree } from '../tree';

export type Place =
  | { readonly at: 'block' }
  | { readonly at: 'kind' }
  | { readonly at: 'label'; readonly block: string }
  | { readonly at: 'key'; readonly block: Block }
  /** `compared` is the column on the other side of a comparison or an `in`. */
  | { readonly at: 'value'; readonly block: Block; readonly key: string; readonly compared?: string };

export interface Cursor {
  readonly place: Place;
  /** The word or quoted text that a completion replaces. */
  readonly word?: Token;
  readonly span: Span;
  /** What stands before the cursor, inside a quoted text. */
  readonly typed: string;
  /** Whether more follows on the line, so that only a name should be put in and no template. */
  readonly crowded: boolean;
}

const isName = (token: Token | undefined): token is Token => token?.type === 'name' || token?.type === 'column';

const isKey = (token: Token | undefined): boolean => token?.type === 'text' || isName(token);

function comparedColumn(value: readonly Token[]): string | undefined {
  let at = value.length - 1;
  while (isSymbol(value[at], ',', '[', '..') || ['text', 'number', 'newline'].includes(value[at]?.type)) at--;
  const direct = at === value.length - 1 && isSymbol(value[at], '==', '!=', '<', '<=', '>', '>=');
  if (!direct && !isSymbol(value[at], 'in')) return undefined;
  const column = value[isSymbol(value[at - 1], 'not') ? at - 2 : at - 1];
  return isName(column) ? column.value : undefined;
}

function inBlock(block: Block, before: readonly Token[]): Place | undefined {
  const equals = before.findLastIndex((token, at) => isSymbol(token, '=') && isKey(before[at - 1]));
  const value = before.slice(equals + 1);
  const open =
    value.filter((token) => isSymbol(token, '[', '(')).length >
    value.filter((token) => isSymbol(token, ']', ')')).length;
  const last = before.at(-1);
  if (isSymbol(last, '{', ';') || (last?.type === 'newline' && !open)) return { at: 'key', block };
  return equals < 0
    ? undefined
    : { at: 'value', block, key: before[equals - 1].value, compared: comparedColumn(value) };
}

function outsideBlocks(before: readonly Token[], word: Token | undefined): Place | undefined {
  const last = before.at(-1);
  if (!last || last.type === 'newline' || isSymbol(last, '}', ';'))
    return word?.type === 'text' ? undefined : { at: 'block' };
  if (last.type !== 'name' || before.at(-2)?.source === 'model') return undefined;
  return last.source === 'model' ? { at: 'kind' } : { at: 'label', block: last.source };
}

export function cursorAt(text: string, tree: Tree, offset: number): Cursor | undefined {
  const tokens = tokenize(text);
  const touched = tokens.find(({ start, end }) => start < offset && offset <= end);
  const quotedWord = touched?.type === 'text' || touched?.type === 'column';
  if (touched?.type === 'comment' || (quotedWord && offset === touched.end && !touched.unclosed)) return undefined;
  const word = touched && (quotedWord || /^[\p{L}\p{N}_]/u.test(touched.source)) ? touched : undefined;
  const span = { start: word?.start ?? offset, end: word && !word.unclosed ? word.end : offset };
  const before = tokens.filter((token) => token.end <= span.start && token.type !== 'comment' && token.type !== 'end');
  const block = tree.blocks.find(({ body, closed }) => body.start < offset && offset < body.end + Number(!closed));
  const place = block
    ? inBlock(
        block,
        before.filter(({ start }) => start >= block.body.start),
      )
    : outsideBlocks(before, word);
  const next = tokens.find(({ start }) => start >= span.end);
  const crowded = next !== undefined && !['newline', 'comment', 'end'].includes(next.type) && !isSymbol(next, '}', ';');
  const typed = word?.type === 'text' ? tokenize(text.slice(word.start, offset))[0].value : '';
  return place && { place, word, span, typed, crowded };
}
