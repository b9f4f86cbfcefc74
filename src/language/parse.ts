// Written by hand so that a half-typed line costs that line alone, and each slip gets its own advice.
import { describeBytes, LIMITS } from '../common/limits';
import { attempt, error, type Problem } from '../common/problem';
import { LABELS } from './labels-block';
import { afterValue, parseExpression } from './parse-expression';
import { spanOf, TokenCursor } from './token-cursor';
import { tokenize, type Token } from './tokens';
import type { Block, Expr, Setting, Tree, Word } from './tree';

const wordOf = (token: Token): Word => ({ text: token.value, span: spanOf(token) });

/** Always gives a tree, with as much in it as could be made out. */
export function parse(text: string): { tree: Tree; problems: Problem[] } {
  if (text.length > LIMITS.specBytes) {
    const message = `This spec is past the limit of ${describeBytes(LIMITS.specBytes)}. Keep data in a file of their own.`;
    return { tree: parse('').tree, problems: [error('too-large', message, { span: { start: 0, end: 0 } })] };
  }
  const cursor = new TokenCursor(tokenize(text));
  const problems: Problem[] = [];
  const atLineEnd = (): boolean => ['newline', 'end'].includes(cursor.peek().type);

  function succeeds(work: () => void): boolean {
    const finished = attempt(problems, () => {
      work();
      return true;
    });
    return finished ?? false;
  }

  function skipSeparators(): void {
    while (cursor.peek().type === 'newline' || cursor.at(';')) cursor.take();
  }

  function skipBrokenSetting(): void {
    for (;;) {
      while (!atLineEnd() && !cursor.at(';', '}')) cursor.take();
      const before = cursor.index;
      cursor.continueOnNextLine();
      if (cursor.index === before) return;
    }
  }

  function setting(ofLabels: boolean): Setting | undefined {
    const first = cursor.peek();
    const quoted = ofLabels && first.type === 'text';
    const named = first.type === 'name' || first.type === 'column' || quoted;
    const form = ofLabels ? 'A label is written "name" = "label".' : 'A setting is written key = value.';
    let value: Expr | undefined;
    const whole = succeeds(() => {
      if (!named) cursor.expected('a setting', form);
      cursor.takeQuoted();
      if (!cursor.takeIf('=')) cursor.expected(`= after ${first.source}`, form);
      const expr = parseExpression(cursor);
      if (!atLineEnd() && !cursor.at(';', '}')) cursor.expected('the end of the setting', afterValue(cursor));
      value = expr;
    });
    if (!whole) skipBrokenSetting();
    return named ? { key: wordOf(first), value, span: cursor.since(first), ...(quoted && { quoted }) } : undefined;
  }

  function block(): Block {
    const name = cursor.take();
    const label = cursor.peek().type === 'text' ? wordOf(cursor.takeQuoted()) : undefined;
    cursor.continueOnNextLine();
    const open =
      cursor.takeIf('{') ?? cursor.expected(`{ after ${name.source}`, 'Settings go inside a block: name { … }.');
    const settings: Setting[] = [];
    for (skipSeparators(); !cursor.at('}') && cursor.peek().type !== 'end' && !cursor.startsBlock(); skipSeparators()) {
      const next = setting(name.source === LABELS);
      if (next) settings.push(next);
    }
    const close = cursor.takeIf('}');
    if (!close) {
      const { end } = cursor.previous;
      const fixes = [{ title: 'Add }', change: { span: { start: end, end }, text: '\n}' } }];
      const message = `The ${name.source} block is never closed. Add } after its last setting; blocks do not nest.`;
      problems.push(error('syntax', message, { span: spanOf(open), fixes }));
    }
    const end = close?.end ?? cursor.peek().start;
    const [body, span] = [open, name].map(({ start }) => ({ start, end }));
    return { name: wordOf(name), label, settings, body, closed: close !== undefined, span };
  }

  let header: Tree['header'];
  function modelLine(): void {
    const first = cursor.take();
    if (header) cursor.expected('a block', 'A spec holds one model: move the second to a file of its own.');
    header = { span: spanOf(first) };
    if (cursor.peek().type !== 'name') cursor.expected('the kind of model', 'For example: model network "My title".');
    header = { kind: wordOf(cursor.take()), span: cursor.since(first) };
    if (cursor.peek().type === 'text')
      header = { ...header, title: wordOf(cursor.takeQuoted()), span: cursor.since(first) };
    if (!atLineEnd() && !cursor.at(';') && !cursor.startsBlock()) {
      cursor.expected('the end of the line', 'The title goes in double quotes.');
    }
  }

  const blocks: Block[] = [];
  for (skipSeparators(); cursor.peek().type !== 'end'; skipSeparators()) {
    const [first, start] = [cursor.peek(), cursor.index];
    const whole = succeeds(() => {
      if (first.type !== 'name') cursor.expected('a block', 'A block is written name { … }.');
      if (first.source === 'model') modelLine();
      else blocks.push(block());
    });
    if (whole) continue;
    if (cursor.index === start) cursor.take();
    while (cursor.peek().type !== 'end' && !cursor.startsBlock() && (header || cursor.peek().source !== 'model')) {
      cursor.take();
    }
  }
  return { tree: { header, blocks }, problems };
}
