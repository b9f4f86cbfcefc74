import assert from 'node:assert/strict';
import fc from 'fast-check';
import { complete } from '../../src/language/features/completion';
import { format, meaningOf } from '../../src/language/features/format';
import { hover } from '../../src/language/features/hover';
import { folds, outline } from '../../src/language/features/structure';
import { parse } from '../../src/language/parse';
import { tokenize } from '../../src/language/tokens';
import { writeExpr, writeName, writeText } from '../../src/language/write';
import { checkEcho } from '../support/echo-kind';
import { editingAt } from './features/editing';

const seeded = (numRuns: number) => ({ seed: 1, numRuns });
const line = fc.string({ unit: fc.constantFrom(...'ab 1é"`\\#=.{'), maxLength: 6 });
const gap = fc.constantFrom('', ' ', '   ', '\t');
const join = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const lineEnd = fc.oneof(fc.constantFrom('\n', '\n\n\n'), join(' #', line, '\n'));

const { expr } = fc.letrec<{ expr: string }>((tie) => ({
  expr: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('1', '0.50', '2e3', 'true', 'price', 'week', '`sales`', 'a.b'),
    line.map(writeText),
    line.map((name) => writeName(`${name}x`)),
    join(tie('expr'), gap, fc.constantFrom('+', '-', '*', '/', '^', ' and ', ' or\n'), gap, tie('expr')),
    join('(', gap, tie('expr'), fc.constantFrom('==', '<=', ' in ', ' not in ', ' .. '), ' (', tie('expr'), '))'),
    join(fc.constantFrom('-', '- ', 'not '), tie('expr')),
    join(fc.constantFrom('log', 'lag ', 'columns', 'sum', 'if'), '(', tie('expr'), gap, ')'),
    join(
      '[',
      fc.array(join(tie('expr'), gap, ',', fc.oneof(gap, lineEnd)), { maxLength: 3 }).map((all) => all.join('')),
      ']',
    ),
  ),
}));
const setting = join(
  gap,
  fc.constantFrom('sales', 'where', 'show', 'period', 'lags'),
  gap,
  '=',
  gap,
  expr,
  fc.oneof(fc.constant(';'), lineEnd),
);
const block = join(
  fc.constantFrom('data "d.csv"', 'estimate', 'event  "x"\n'),
  gap,
  '{',
  fc.array(setting, { maxLength: 4 }).map((all) => all.join('')),
  '}',
  lineEnd,
);
const spec = join(
  'model  echo "T"',
  lineEnd,
  fc.array(block, { maxLength: 3 }).map((all) => all.join('')),
);
const mangled = fc
  .tuple(spec, fc.nat(), fc.nat(8), fc.string({ unit: 'binary', maxLength: 3 }))
  .map(([text, at, cut, junk]) => {
    const start = at % text.length;
    return text.slice(0, start) + junk + text.slice(start + cut);
  });
const files = { 'd.csv': 'week,sales,price,name\n1,2,3,a\n2,0,,b\n' };

describe('properties of the language', () => {
  it('parses any text, with every problem inside it', () => {
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit: 'binary' }), mangled), (text) => {
        for (const { span } of parse(text).problems) {
          assert.ok(span);
          assert.ok(span.start <= span.end);
          assert.ok(span.end <= text.length);
        }
      }),
      seeded(1500),
    );
  });

  it('formats once and for all, keeping the meaning and the comments', () => {
    const comments = (text: string) =>
      tokenize(text).flatMap(({ type, source }) => (type === 'comment' ? [source.trim()] : []));
    fc.assert(
      fc.property(spec, (text) => {
        assert.deepEqual(parse(text).problems, []);
        const tidy = format(text);
        assert.equal(format(tidy), tidy);
        assert.equal(meaningOf(tidy), meaningOf(text));
        assert.deepEqual(comments(tidy), comments(text));
      }),
      seeded(500),
    );
  });

  it('names a term as the formatter writes it', () => {
    fc.assert(
      fc.property(
        expr.filter((source) => !/\n|,\s*\]/.test(source)),
        (source) => {
          const text = `b { k = ${source} }`;
          assert.equal(format(text), `b { k = ${writeExpr(parse(text).tree.blocks[0].settings[0].value!)} }\n`);
        },
      ),
      seeded(300),
    );
  });

  it('gives values or a located error for any expression', async () => {
    await fc.assert(
      fc.asyncProperty(
        expr,
        fc.constantFrom('show', 'where', 'product', 'aggregate = "sum"; show'),
        async (source, key) => {
          const { ready, problems } = await checkEcho(
            `model echo\ndata "d.csv" { period = week; sales = sales; ${key} = ${source} }`,
            files,
          );
          assert.ok(ready || problems.some(({ severity, span }) => severity === 'error' && span));
        },
      ),
      seeded(500),
    );
  });

  it('answers every editor request anywhere in a broken spec', async () => {
    await fc.assert(
      fc.asyncProperty(mangled, fc.nat(), async (text, at) => {
        const [{ editing }, offset] = [editingAt(text.replaceAll('|', ''), files), at % (text.length + 1)];
        const { span } = await complete(editing, offset);
        assert.ok(span.start <= offset);
        assert.ok(offset <= span.end);
        await hover(editing, offset);
        for (const entry of outline(editing.tree)) {
          assert.ok(entry.span.start <= entry.name.span.start);
          assert.ok(entry.name.span.end <= entry.span.end);
        }
        for (const fold of folds(text)) assert.ok(fold.firstLine < fold.lastLine);
      }),
      seeded(300),
    );
  });
});
