import type { Span } from '../common/problem';

export interface Token extends Span {
  /** A `symbol` is punctuation or a reserved word; a `column` is a name in backticks. */
  readonly type: 'name' | 'column' | 'number' | 'text' | 'symbol' | 'comment' | 'newline' | 'stray' | 'end';
  /** As typed. */
  readonly source: string;
  /** Without quotes and escapes. */
  readonly value: string;
  readonly unclosed?: boolean;
}

export const RESERVED = new Set(['and', 'or', 'not', 'in', 'true', 'false']);
export const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*)*`;

const PATTERNS: readonly (readonly [Token['type'], RegExp])[] = [
  ['newline', /\r\n?|\n/y],
  ['comment', /#[^\r\n]*/y],
  ['number', /(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ['name', new RegExp(NAME, 'uy')],
  ['text', /"((?:\\["\\]|[^"\r\n])*)("?)/y],
  ['column', /`((?:``|[^`\r\n])*)(`?)/y],
  ['symbol', /\.\.|[=!<>]=|[-+*/^<>=,;()[\]{}]/y],
  ['stray', /./suy],
];
const SPACE = /[^\S\r\n]*/y;

function tokenAt(text: string, start: number): Token {
  for (const [type, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (!match) continue;
    const [source, inside, closer] = match;
    const token = { type, source, value: source, start, end: start + source.length };
    // Any other backslash stands for itself, so that a Windows path can be pasted.
    if (type === 'text') return { ...token, value: inside.replace(/\\(["\\])/g, '$1'), unclosed: !closer };
    if (type === 'column') return { ...token, value: inside.replaceAll('``', '`'), unclosed: !closer };
    return type === 'name' && RESERVED.has(source) ? { ...token, type: 'symbol' } : token;
  }
  return { type: 'end', source: '', value: '', start, end: start };
}

/** Every character but white space is in a token, and the last token is `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; ;) {
    SPACE.lastIndex = offset;
    SPACE.exec(text);
    const token = tokenAt(text, SPACE.lastIndex);
    tokens.push(token);
    if (token.type === 'end') return tokens;
    offset = token.end;
  }
}

export function isSymbol(token: Token | undefined, ...symbols: string[]): boolean {
  return token?.type === 'symbol' && symbols.includes(token.source);
}
