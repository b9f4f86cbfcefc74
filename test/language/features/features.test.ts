import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { format, meaningOf } from '../../../src/language/features/format';
import { hover } from '../../../src/language/features/hover';
import { lenses } from '../../../src/language/features/lenses';
import { quickFixes } from '../../../src/language/features/quick-fixes';
import { referencePage } from '../../../scripts/lib/reference-page';
import { filesNamed, folds, outline } from '../../../src/language/features/structure';
import { parse } from '../../../src/language/parse';
import { KINDS } from '../../../src/models';
import { checkEcho } from '../../support/echo-kind';
import { editingAt, FILES } from './editing';

describe('hover', () => {
  async function over(settings: string, more = '') {
    const { editing, offset } = editingAt(`model echo\ndata "d.csv" { ${settings} }\n${more}`);
    return (await hover(editing, offset))?.markdown ?? '';
  }

  it('says what a key means and its default', async () => {
    assert.match(
      await over('', 'estimate { la|gs = 2 }'),
      /How far back.*whole number from 1 to 9.*Default: `1\.\.3`/s,
    );
  });

  it("gives a column's type, range, blanks and histogram", async () => {
    assert.match(await over('sales = 2 * pri|ce'), /numbers.*From 2 to 3 `▄········█`.*4 rows, 25\.0% blank/s);
    assert.match(await over('period = we|ek'), /weekly dates.*From 2024-01-01 to 2024-01-08/s);
  });

  it('keeps text from the data as text', async () => {
    assert.match(await over('product = it|em'), /2 values, most often \\\[Gin\\\]\\\(x\\\) and Beer/);
  });

  it('explains a function, and lists what a pattern matches', async () => {
    assert.match(await over('show = ads|tock(tv_a, 0.5)'), /adstock\(x, carryover\)/);
    assert.equal(await over('show = columns("tv|_*")'), '2 columns: tv\\_a and tv\\_b');
  });
});

describe('quick fixes', () => {
  const good = 'period = week; product = item; sales = `Unit Sales`';
  const spec = (settings: string, more = '') => `model echo\ndata "d.csv" { ${settings} }\n${more}`;
  const dayFirst = 'week,sales\n01/02/2024,1\n01/03/2024,2\n';

  for (const [what, broken, mended, files = FILES] of [
    ['a key', spec(good.replace('sales', 'slaes')), spec(good)],
    ['a column', spec(good.replace('`Unit Sales`', 'unitsale')), spec(good)],
    ['a quoted column', spec(good.replace('item', '"item"')), spec(good)],
    ['a kind', spec(good).replace('echo', 'ecko'), spec(good)],
    ['a block', spec(good, 'estimat {}'), spec(good, 'estimate {}')],
    ['an option', spec(good, 'estimate { method = "Bayse" }'), spec(good, 'estimate { method = "bayes" }')],
    ['an unquoted option', spec(good, 'estimate { method = ml }'), spec(good, 'estimate { method = "ml" }')],
    ['a function', spec(`${good}; show = lg(price)`), spec(`${good}; show = log(price)`)],
    ['a value in where', spec(`${good}; where = item != "Bear"`), spec(`${good}; where = item != "Beer"`)],
    ['a product', spec(good, 'event "e" { products = "Ber" }'), spec(good, 'event "e" { products = "Beer" }')],
    [
      'a missing setting',
      spec('product = item; sales = price'),
      spec('product = item; sales = price; period = period'),
    ],
    [
      'a missing setting, on its own line',
      'model echo\ndata "d.csv" {\n  sales = price # net\n}',
      'model echo\ndata "d.csv" {\n  sales = price # net\n  period = period\n}',
    ],
    ['a missing block', 'model echo\n', 'model echo\n\ndata "data.csv" {\n  period = period\n  sales  = sales\n}\n'],
    ['duplicate rows', spec('period = week; sales = price'), spec('period = week; sales = price; aggregate = "sum"')],
    [
      'ambiguous dates',
      spec('period = week; sales = sales'),
      spec('period = week; sales = sales; dates = "day-first"'),
      { 'd.csv': dayFirst },
    ],
  ] as [string, string, string, Record<string, string>?][]) {
    it(`mend ${what}`, async () => {
      const { problems } = await checkEcho(broken, files);
      assert.equal(problems.length, 1, JSON.stringify(problems));
      const [{ edit }] = quickFixes(broken, parse(broken).tree, problems[0]);
      assert.equal(broken.slice(0, edit.span.start) + edit.text + broken.slice(edit.span.end), mended);
    });
  }
});

describe('formatting', () => {
  const tidy = [
    'model echo "T" # kept',
    '',
    'data "d.csv" {',
    '  period = week',
    '  # kept too',
    '  where  = not a and b in [-1, 2..3]',
    '  show = [',
    '    log(a) * -2, # and this',
    '  ]',
    '}',
    'estimate { lags = 1; seed = 7 }',
    '',
  ].join('\n');
  const untidy =
    '\n model   echo "T"# kept\n\n\ndata"d.csv"{\nperiod=`week`\n# kept too\n\twhere=not a and b in[ - 1,2 .. 3 ]\nshow=[\nlog (a)*-2 ,# and this\n]\n  }\nestimate{lags=1 ;seed=7}';

  it('aligns, indents and keeps comments', () => assert.equal(format(untidy), tidy));
  it('keeps Windows line ends', () =>
    assert.equal(format(untidy.replaceAll('\n', '\r\n')), tidy.replaceAll('\n', '\r\n')));
  it('leaves a broken spec alone', () => assert.equal(format('data {  a = '), 'data {  a = '));
  it('tells a change of meaning from one of layout', () => {
    assert.equal(meaningOf(untidy), meaningOf(tidy.replace('# kept', '')));
    assert.notEqual(meaningOf(tidy), meaningOf(tidy.replace('7', '8')));
  });

  it('outlines, folds and links a spec', () => {
    const { editing } = editingAt(tidy);
    const entries = outline(editing.tree).map(({ name, detail, children }) => [name.text, detail, children.length]);
    assert.deepEqual(entries, [
      ['echo', 'T', 0],
      ['data', 'd.csv', 3],
      ['estimate', '', 2],
    ]);
    assert.deepEqual(
      folds(`${tidy}# a\n# b`).map(({ firstLine, lastLine }) => [firstLine, lastLine]),
      [
        [6, 7],
        [2, 8],
        [11, 12],
      ],
    );
    assert.deepEqual(
      filesNamed(editing).map(({ text }) => text),
      ['d.csv'],
    );
  });
});

describe('lenses', () => {
  const titles = (freshness) => lenses(parse('model echo').tree, freshness).map(({ title }) => title);

  it('say how the saved result stands', () => {
    assert.deepEqual(titles({ state: 'none' }), ['Run']);
    assert.deepEqual(titles({ state: 'saved', specChanged: false, changedFiles: [] }), [
      'Run',
      'Open result',
      'Up to date',
    ]);
    assert.equal(
      titles({ state: 'saved', specChanged: true, changedFiles: ['d.csv'] })[2],
      'Out of date: the spec and d.csv changed',
    );
  });
});

describe('the reference page', () => {
  it('is what the schemas give (npm run reference rewrites it)', () => {
    assert.equal(readFileSync(`${__dirname}/../../../docs/reference.md`, 'utf8'), referencePage(KINDS));
  });
});
