// Respaces tokens and keeps the author's lines, so that no comment or meaning can be lost.
import { parse } from '../parse';
import { isSymbol, tokenize, type Token } from '../tokens';
import { writeName, writeText } from '../write';

const INDENT = '  ';
const OPENERS = ['{', '[', '('];
const CLOSERS = ['}', ']', ')'];

const endsValue = (token: Token | undefined): boolean =>
  token !== undefined && (token.type !== 'symbol' || isSymbol(token, ')', ']', 'true', 'false'));

function spelt(token: Token): string {
  if (token.type === 'column') return writeName(token.value);
  return token.type === 'text' ? writeText(token.value) : token.source.trimEnd();
}

function gapBetween(left: Token, right: Token, beforeLeft: Token | undefined): string {
  if (right.type === 'comment') return ' ';
  const isSign = isSymbol(left, '-', '+') && !endsValue(beforeLeft);
  const isCall = left.type === 'name' && isSymbol(right, '(');
  const isEmpty = isSymbol(left, '{') && isSymbol(right, '}');
  const tight = isSymbol(left, '(', '[', '..') || isSymbol(right, ')', ']', ',', ';', '..');
  return isSign || isCall || isEmpty || tight ? '' : ' ';
}

interface Line {
  readonly depth: number;
  readonly text: string;
  /** Where the `=` is, if the line is one whole setting. */
  readonly equals?: number;
}

function layOut(tokens: readonly Token[]): Line[] {
  const lines: Line[] = [];
  const code: Token[] = [];
  /** The depth of the line that opened each bracket that is still open. */
  const open: { depth: number; brace: boolean }[] = [];
  for (let start = 0, end = 0; start < tokens.length; start = ++end) {
    while (tokens[end].type !== 'newline' && tokens[end].type !== 'end') end++;
    const line = tokens.slice(start, end);
    const [inner, last] = [open.at(-1), code.at(-1)];
    const carriesOn = inner?.brace === true && !endsValue(last) && !isSymbol(last, '{', ';');
    const depth = inner ? inner.depth + (isSymbol(line[0], ...CLOSERS) ? 0 : 1 + Number(carriesOn)) : 0;
    let text = '';
    line.forEach((token, at) => {
      text += (at > 0 ? gapBetween(line[at - 1], token, code.at(-2)) : '') + spelt(token);
      if (token.type !== 'comment') code.push(token);
      if (isSymbol(token, ...OPENERS)) open.push({ depth, brace: token.source === '{' });
      if (isSymbol(token, ...CLOSERS)) open.pop();
    });
    const whole = isSymbol(line[1], '=') && open.at(-1) === inner && endsValue(code.at(-1));
    lines.push({ depth, text, equals: whole ? spelt(line[0]).length : undefined });
  }
  return lines;
}

function aligned(lines: readonly Line[]): string[] {
  const inRun = (line: Line | undefined): boolean => line?.equals !== undefined || line?.text.startsWith('#') === true;
  let width = 0;
  return lines.map(({ depth, text, equals }, at) => {
    if (!inRun(lines[at - 1])) {
      width = 0;
      for (let next = at; inRun(lines[next]); next++) width = Math.max(width, lines[next].equals ?? 0);
    }
    const padded = equals === undefined ? text : text.slice(0, equals).padEnd(width) + text.slice(equals);
    return text === '' ? '' : INDENT.repeat(depth) + padded;
  });
}

/** A spec with a syntax error is left as it is. */
export function format(text: string): string {
  if (parse(text).problems.length > 0) return text;
  const lines = aligned(layOut(tokenize(text))).filter(
    (line, at, all) => line !== '' || (at > 0 && all[at - 1] !== ''),
  );
  const ending = text.includes('\r\n') ? '\r\n' : '\n';
  return lines.join(ending).trimEnd() + ending;
}

/** Equal for two specs that differ only in comments, spacing and how their settings are parted. */
export function meaningOf(text: string): string {
  const { tree, problems } = parse(text);
  return problems.length > 0
    ? text
    : JSON.stringify(tree, (key, value: unknown) => (key === 'span' || key === 'body' ? undefined : value));
}
