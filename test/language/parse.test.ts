import assert from 'node:assert/strict';
import { constantOf } from '../../src/language/functions';
import { parse } from '../../src/language/parse';
import type { Expr } from '../../src/language/tree';
import { writeExpr } from '../../src/language/write';

function valueOf(source: string): Expr {
  const { tree, problems } = parse(`b { k = ${source} }`);
  assert.deepEqual(problems, []);
  return tree.blocks[0].settings[0].value!;
}

function bracketed(expr: Expr): string {
  if (expr.kind === 'binary') return `(${bracketed(expr.left)} ${expr.operator} ${bracketed(expr.right)})`;
  return expr.kind === 'unary' ? `(${expr.operator} ${bracketed(expr.operand)})` : writeExpr(expr);
}

describe('the parser', () => {
  it('reads a model line, labelled blocks and settings', () => {
    const { tree, problems } = parse(
      'model network "A \\"b\\"" # c\r\ndata "in\\new.csv" { a = 1; b = `x ``y```\r\n c = [\n1,\n[2],\n]\n}',
    );
    assert.deepEqual(problems, []);
    assert.deepEqual([tree.header?.kind?.text, tree.header?.title?.text], ['network', 'A "b"']);
    assert.equal(tree.blocks[0].label?.text, 'in\\new.csv');
    assert.deepEqual(
      tree.blocks[0].settings.map(({ value }) => writeExpr(value!)),
      ['1', '`x ``y```', '[1, [2]]'],
    );
  });

  for (const [source, meaning] of [
    ['a + b * c', '(a + (b * c))'],
    ['a - b - c', '((a - b) - c)'],
    ['-a ^ b ^ -c', '(- (a ^ (b ^ (- c))))'],
    ['not a == b and c or d', '(((not (a == b)) and c) or d)'],
    ['a not in [1, 2] and b in 1..3', '((a not in [1, 2]) and (b in 1..3))'],
    ['a +\n b', '(a + b)'],
  ]) {
    it(`gives ${JSON.stringify(source)} the usual precedence`, () => assert.equal(bracketed(valueOf(source)), meaning));
  }

  it('works out arithmetic on plain numbers', () => {
    assert.deepEqual(
      ['-13', '1e3 / (2 + 2)', '.5', 'x ^ 0'].map((source) => constantOf(valueOf(source))),
      [-13, 250, 0.5, NaN],
    );
  });

  for (const [broken, advice] of [
    ['a =', /Expected a value/],
    ['a 1', /Expected = after a/],
    ['a = [1, 2', /closing \]/],
    ['a = log(x', /closing \)/],
    ['a = "text', /never closed/],
    ["a = 'text'", /double quotes/],
    ['a = Unit Sales', /backticks/],
    ['a = x = 1', /write ==/],
    ['a = x && y', /"and"/],
    ['a = 1 < x < 2', /a < b and b < c/],
    ['a = x, y', /brackets/],
  ] as const) {
    it(`loses only the line ${broken}`, () => {
      const { tree, problems } = parse(`one {\n  ${broken}\n  b = 2\n}\ntwo { c = 3 }`);
      assert.equal(problems.length, 1);
      assert.match(problems[0].message, advice);
      assert.deepEqual(
        tree.blocks.map(({ settings }) => settings.filter(({ value }) => value).map(({ key }) => key.text)),
        [['b'], ['c']],
      );
    });
  }

  it('keeps the next block when a } is missing', () => {
    const { tree, problems } = parse('one {\n  a = 1\n\ntwo "x" { c = 3 }');
    assert.deepEqual(
      tree.blocks.map(({ name, closed }) => [name.text, closed]),
      [
        ['one', false],
        ['two', true],
      ],
    );
    assert.match(problems[0].message, /never closed/);
  });

  it('refuses nesting that would overflow the stack', () => {
    for (const source of ['('.repeat(50_000), '-'.repeat(50_000), `1${' + 1'.repeat(50_000)}`]) {
      assert.equal(parse(`b { k = ${source} }`).problems[0].code, 'too-deep');
    }
  });
});
