import { refuse, type Span } from '../common/problem';
import { quoted } from '../common/words';
import { isSymbol, type Token } from './tokens';

/** What someone who types these most likely meant. */
const ADVICE: Readonly<Record<string, string>> = {
  "'": 'Text goes in straight double quotes: "like this".',
  '“': 'Text goes in straight double quotes: "like this".',
  '”': 'Text goes in straight double quotes: "like this".',
  '&': 'Write "and".',
  '|': 'Write "or".',
  '!': 'Write "not", or != for "is not".',
  '%': 'Write a fraction: 0.1 for 10%.',
  ':': 'A setting is written key = value, and a range 1..3.',
  '−': 'Write a minus as the plain hyphen -.',
};

function describe(token: Token): string {
  if (token.type === 'end') return 'the end of the file';
  if (token.type === 'newline') return 'the end of the line';
  return token.type === 'text' ? `the text ${quoted(token.value)}` : quoted(token.source);
}

/** The parser's place among the tokens, comments aside. */
export class TokenCursor {
  private readonly tokens: readonly Token[];
  index = 0;

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens.filter((token) => token.type !== 'comment');
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  /** The last token taken that is not a line's end. */
  get previous(): Token {
    let index = Math.max(0, this.index - 1);
    while (index > 0 && this.tokens[index].type === 'newline') index--;
    return this.tokens[index];
  }

  take(): Token {
    const token = this.peek();
    if (token.type !== 'end') this.index++;
    return token;
  }

  at(...symbols: string[]): boolean {
    return isSymbol(this.peek(), ...symbols);
  }

  takeIf(...symbols: string[]): Token | undefined {
    return this.at(...symbols) ? this.take() : undefined;
  }

  /** Goes past line ends, but never into the next setting or block: they would be lost with the broken one. */
  continueOnNextLine(): void {
    let ahead = 0;
    while (this.peek(ahead).type === 'newline') ahead++;
    const next = this.peek(ahead);
    if (next.type === 'end' || isSymbol(next, '}') || this.startsSetting(ahead) || this.startsBlock(ahead)) return;
    this.index += ahead;
  }

  startsSetting(ahead = 0): boolean {
    return ['name', 'column', 'text'].includes(this.peek(ahead).type) && isSymbol(this.peek(ahead + 1), '=');
  }

  startsBlock(ahead = 0): boolean {
    const brace = this.peek(ahead + 1).type === 'text' ? ahead + 2 : ahead + 1;
    return this.peek(ahead).type === 'name' && isSymbol(this.peek(brace), '{');
  }

  since(first: Span): Span {
    return { start: first.start, end: Math.max(first.end, this.previous.end) };
  }

  /** The next token, which is quoted. */
  takeQuoted(): Token {
    const token = this.take();
    if (!token.unclosed) return token;
    const mark = token.source[0];
    return refuse('syntax', `This ${mark} is never closed. Add another ${mark} before the end of the line.`, {
      span: spanOf(token),
    });
  }

  expected(what: string, advice = ''): never {
    const found = this.peek();
    const atEnd = found.type === 'newline' || found.type === 'end';
    const next = (found.type === 'stray' && ADVICE[found.source]) || advice;
    return refuse('syntax', `Expected ${what}, but found ${describe(found)}. ${next}`.trim(), {
      span: spanOf(atEnd ? this.previous : found),
    });
  }
}

export function spanOf({ start, end }: Span): Span {
  return { start, end };
}
