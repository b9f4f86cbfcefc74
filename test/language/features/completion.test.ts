import assert from 'node:assert/strict';
import { complete } from '../../../src/language/features/completion';
import { editingAt } from './editing';

async function at(marked: string) {
  const { editing, offset } = editingAt(marked);
  const { span, items } = await complete(editing, offset);
  const accept = (label: string) =>
    editing.text.slice(0, span.start) +
    items.find((item) => item.label === label)!.insert +
    editing.text.slice(span.end);
  return { labels: items.map(({ label }) => label), accept };
}
const inData = (settings: string, more = '') => at(`model echo\ndata "d.csv" {\n  ${settings}\n}\n${more}`);

describe('completion', () => {
  it('offers kinds, and a whole skeleton in an empty file', async () => {
    assert.deepEqual((await at('model |\ndata "d.csv" {}')).labels, ['echo']);
    assert.equal(
      (await at('mo|')).accept('model echo'),
      'model echo "${1:Title}"\n\ndata "${2:data.csv}" {\n  period = ${3:period}\n  sales  = ${4:sales}\n}\n',
    );
  });

  it('offers the blocks that may still be added, as snippets', async () => {
    const { labels, accept } = await inData('', 'e|');
    assert.deepEqual(labels, ['join', 'event', 'estimate', 'labels']);
    assert.match(accept('event'), /event "\$\{1:Strike\}" \{\n {2}products = \["\$\{2:\}"\]\n\}$/);
  });

  it('offers the keys not yet set, required ones first', async () => {
    const { labels, accept } = await inData('period = week\n  pr|');
    assert.equal(labels[0], 'sales');
    assert.ok(!labels.includes('period'));
    assert.ok(labels.includes('where'));
    assert.match(accept('price'), /\n {2}price = \n/);
    assert.match((await inData('pr|ce = price')).accept('price'), / price = price/);
  });

  it('offers the names that labels could rename, those in use first', async () => {
    const { labels, accept } = await inData('product = item', 'labels { "Beer" = "Ale"\n| }');
    assert.deepEqual([labels.slice(0, 2), labels.at(-1)], [['item', '[Gin](x)'], 'currency']);
    assert.match(accept('item'), /\n"item" = {2}\}$/);
    assert.match((await inData('', 'labels { "i|" = "A" }')).accept('item'), /\{ "item" = "A" \}$/);
  });

  it('offers options, in or out of quotes', async () => {
    assert.deepEqual((await at('model echo\nestimate { trend = | }')).labels, ['true', 'false']);
    assert.equal(
      (await at('model echo\nestimate { method = "b|" }')).accept('"ml"'),
      'model echo\nestimate { method = "ml" }',
    );
  });

  it('offers data files and folders', async () => {
    assert.deepEqual((await at('model echo\ndata "|" {}')).labels, ['d.csv', 'raw/']);
    assert.equal((await at('model echo\ndata "raw/|')).accept('old.xlsx'), 'model echo\ndata "raw/old.xlsx"');
  });

  it('changes only what is between the quotes, as an edit of them would end a snippet', async () => {
    for (const [marked, old, inserts] of [
      ['data "data.csv|" {}', 'data.csv', ['d.csv', 'raw/']],
      ['data "raw/o|" {}', 'o', ['old.xlsx']],
      ['data "r|aw/old.xlsx" {}', 'raw/old.xlsx', ['d.csv', 'raw/']],
      ['data "d.csv" { where = item == "B|" }', 'B', ['[Gin](x)', 'Beer']],
    ] as const) {
      const { editing, offset } = editingAt(`model echo\n${marked}`);
      const { span, items } = await complete(editing, offset);
      assert.deepEqual([editing.text.slice(span.start, span.end), items.map(({ insert }) => insert)], [old, inserts]);
    }
  });

  it('offers columns, with backticks where they are needed, and then functions', async () => {
    const { labels, accept } = await inData('show = [\n price,\n log(U|)\n]');
    assert.deepEqual(labels.slice(0, 7), ['week', 'item', 'Unit Sales', 'price', 'tv_a', 'tv_b', 'log']);
    assert.match(accept('Unit Sales'), /log\(`Unit Sales`\)/);
    assert.ok(!(await inData('sales = |')).labels.includes('columns'));
  });

  it('offers the values of a column that is compared', async () => {
    assert.deepEqual((await inData('where = item == "|"')).labels, ['[Gin](x)', 'Beer']);
    assert.deepEqual((await inData('where = price > 1 and item not in ["Beer", "|"]')).labels, ['[Gin](x)', 'Beer']);
    assert.deepEqual((await inData('where = week >= "|"')).labels, ['2024-01-01', '2024-01-08']);
  });

  it('offers products and dates where a key names them', async () => {
    const roles = 'period = week; product = item';
    assert.match((await inData(roles, 'event "x" { products = [|] }')).accept('Beer'), /\["Beer"\]/);
    assert.deepEqual((await inData(roles, 'event "x" { period = | }')).labels, ['2024-01-01', '2024-01-08']);
  });

  it('offers nothing in a comment or a title', async () => {
    assert.deepEqual((await inData('# pr|')).labels, []);
    assert.deepEqual((await at('model echo "|"')).labels, []);
  });
});
