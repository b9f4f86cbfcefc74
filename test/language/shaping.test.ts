import assert from 'node:assert/strict';
import { isoDate } from '../../src/data/days';
import { look } from '../support/echo-kind';

const PANEL = `week,item,sales,price,region
2024-01-22,B,7,2,East
2024-01-01,A,10,1,West
2024-01-08,A,20,2,West
2024-01-22,A,40,4,West
2024-01-08,B,5,,East
2024-01-15,B,0,3,East
`;
const panel = (settings: string, more = '', files = {}) => look(PANEL, `product = item\n${settings}`, more, files);
const shown = async (expr: string) => Object.values((await panel(`show = ${expr}`)).seen.shown)[0];

async function error(checked: ReturnType<typeof look>) {
  const found = (await checked).problems.find(({ severity }) => severity === 'error');
  assert.ok(found, 'no error');
  return found;
}

describe('expressions', () => {
  it('see the rows by series and period', async () => {
    const { seen, problems } = await panel('');
    assert.deepEqual([seen.products.join(''), seen.sales], ['AAABBB', [10, 20, 40, 5, 0, 7]]);
    assert.match(problems[0].message, /no row for item "A" in 2024-01-15/);
  });

  for (const [expr, values] of [
    ['lag(sales)', [NaN, 10, NaN, NaN, 5, 0]],
    ['lag(sales, 2)', [NaN, NaN, 20, NaN, NaN, 5]],
    ['lag(sales, -1)', [20, NaN, NaN, 0, 7, NaN]],
    ['diff(sales)', [NaN, 10, NaN, NaN, -5, 7]],
    ['adstock(sales, 0.5)', [10, 25, 46.25, 5, 2.5, 8.25]],
    ['if(sales > 0, log(sales) * 0, -1)', [0, 0, 0, 0, -1, 0]],
    ['fill(price, 9) + missing(price)', [1, 2, 4, 10, 3, 2]],
    ['max(price, 2) ^ 2', [4, 4, 16, NaN, 9, 4]],
    ['region == "East" or price > 3', [0, 0, 1, 1, 1, 1]],
    ['week in ["2024-01-08".."2024-01-15"]', [0, 1, 0, 1, 1, 0]],
    ['year(week) + month(week)', new Array(6).fill(2025)],
  ] as const) {
    it(`work out ${expr}`, async () => assert.deepEqual(await shown(expr), values));
  }

  it('spell out a pattern inside an expression', async () => {
    const { seen } = await look('week,sales,tv_b,TV_a b\n1,1,2,3\n', 'show = [1 + columns("tv_*")]');
    assert.deepEqual(seen.shown, { '1 + tv_b': [3], '1 + `TV_a b`': [4] });
  });

  it('refuse the log of a zero, at its line and on its setting', async () => {
    const { code, place, marks } = await error(panel('show = 1 + log(sales)'));
    assert.deepEqual([code, place?.line, marks], ['log-of-zero', 7, 'log(sales)']);
  });

  it('take a division by zero as blank, and say so', async () => {
    const { seen, codes } = await panel('price = price / sales');
    assert.ok(Number.isNaN(seen.price[4]));
    assert.ok(codes.includes('division-by-zero'));
  });

  it('refuse a negative price', async () => {
    const { code, place, marks } = await error(panel('price = price - 2'));
    assert.deepEqual([code, place?.line, marks], ['negative-value', 3, 'price - 2']);
  });
});

describe('where', () => {
  it('filters by text, dates and numbers', async () => {
    assert.deepEqual((await panel('where = region == "West" and week >= "2024-01-08"')).seen.sales, [20, 40]);
    assert.deepEqual((await panel('where = item not in ["A"] and sales in 1..5')).seen.sales, [5]);
  });

  it('says when a blank decides a row', async () => {
    const { problems } = await panel('where = price < 9');
    assert.equal(problems.find(({ code }) => code === 'row-left-out')?.place?.line, 6);
  });

  it('is at fault when nothing is left', async () => {
    const { code, marks } = await error(panel('where = sales > 99'));
    assert.deepEqual([code, marks], ['no-rows', 'sales > 99']);
  });

  it('can leave out a row that could not be read', async () => {
    assert.deepEqual((await look('week,sales,ok\n1,5,1\nsoon,oops,0\n2,6,1\n', 'where = ok')).seen.sales, [5, 6]);
  });

  it('does not take an unquoted date for a subtraction', async () => {
    assert.match((await error(panel('where = week >= 2024-01-08'))).message, /Write "2024-01-08"/);
  });
});

describe('aggregate', () => {
  const TWICE = 'week,sales,revenue,price\n1,1,4,4\n2,5,5,1\n1,3,6,2\n';

  it('is named when rows repeat, with both lines', async () => {
    const { code, place, message } = await error(look(TWICE));
    assert.deepEqual([code, place?.line], ['duplicate-row', 4]);
    assert.match(message, /also on line 2\. Add aggregate = "sum"/);
  });

  it('adds amounts, averages levels, and divides totals', async () => {
    const { seen } = await look(
      TWICE,
      'aggregate = "sum"; price = revenue / sales; show = [price, sum(price), lag(price)]',
    );
    assert.deepEqual(
      [seen.sales, seen.price],
      [
        [4, 5],
        [2.5, 1],
      ],
    );
    assert.deepEqual(Object.values(seen.shown), [
      [3, 1],
      [6, 1],
      [NaN, 3],
    ]);
    assert.deepEqual((await look(TWICE, 'aggregate = "sum"; sales = revenue / price')).seen.sales, [4, 5]);
    assert.deepEqual((await look(TWICE, 'aggregate = "sum"; sales = log(sales)')).seen.sales, [
      Math.log(4),
      Math.log(5),
    ]);
    assert.deepEqual((await look(TWICE, 'aggregate = "mean"')).seen.sales, [2, 5]);
  });

  it('never passes off a partial sum as the total', async () => {
    assert.deepEqual((await look('week,sales\n1,1\n1,\n2,5\n', 'aggregate = "sum"')).seen.sales, [NaN, 5]);
  });

  it('turns days into weeks, and says which part weeks it leaves out', async () => {
    const days = `week,sales\n${Array.from({ length: 26 }, (_, day) => `${isoDate(19725 + day)},1`).join('\n')}`;
    const { seen, problems } = await look(days, 'aggregate = "sum"; frequency = "weekly"');
    assert.deepEqual(
      [seen.periods, seen.sales],
      [
        ['2024-01-08', '2024-01-15', '2024-01-22'],
        [7, 7, 7],
      ],
    );
    assert.match(problems[0].message, /Left out 5 rows.*2024-01-01/);
    assert.equal(
      (await look(days, 'aggregate = "sum"; frequency = "weekly"; weekStart = "wednesday"')).seen.periods[0],
      '2024-01-03',
    );
    assert.equal((await error(look(days, 'frequency = "weekly"'))).code, 'missing-key');
  });
});

describe('unpivot', () => {
  it('stacks listed columns', async () => {
    const { seen } = await look(
      'week,Gin,Beer\n1,1,2\n2,3,4\n',
      'unpivot = [Gin, Beer]; valuesTo = "sales"; product = name',
    );
    assert.deepEqual(
      [seen.products, seen.sales],
      [
        ['Beer', 'Beer', 'Gin', 'Gin'],
        [2, 4, 1, 3],
      ],
    );
  });

  it('stacks patterns side by side', async () => {
    const wide = 'week,sales_A,sales_B,B price,pick\n1,1,2,9,B\n';
    const { seen } = await look(
      wide,
      'unpivot = ["sales_*", "* price"]; namesTo = "brand"; product = brand; price = price; show = pick == brand',
    );
    assert.deepEqual(
      [seen.sales, seen.price, seen.shown['pick == brand']],
      [
        [1, 2],
        [NaN, 9],
        [0, 1],
      ],
    );
  });
});

describe('join', () => {
  const joined = (content: string, keys = 'on = item') =>
    panel('show = size', `join "j.csv" { ${keys} }`, { 'j.csv': content });

  it('adds the columns of matching rows', async () => {
    assert.deepEqual(
      (await joined('sku;size\nB;1,5\nA;2\nC;3', 'on = item; matches = sku')).seen.shown.size,
      [2, 2, 2, 1.5, 1.5, 1.5],
    );
  });

  it('matches dates however they are written, and reports rows with no match', async () => {
    const { seen, problems } = await joined('week,size\n1/8/2024,1\n1/22/2024,2', 'on = week');
    assert.deepEqual(seen.shown.size, [NaN, 1, 2, 1, NaN, 2]);
    assert.match(problems.find(({ code }) => code === 'no-match')!.message, /2 rows, such as 2024-01-01/);
  });

  it('matches labels apart from case and spaces', async () => {
    assert.deepEqual((await joined('item,size\na,1\nb,2')).seen.shown.size, [1, 1, 1, 2, 2, 2]);
  });

  it('points into the second file', async () => {
    assert.deepEqual((await error(joined('item,size\nA,1\nA,2'))).place, { file: 'j.csv', line: 3 });
    assert.deepEqual((await error(joined('item,size\nA,1\nB,big'))).place, { file: 'j.csv', line: 3 });
  });
});

describe('regressors', () => {
  it('are dropped and named when constant, repeated or collinear', async () => {
    const file = 'week,sales,a,b,c,k\n1,1,1,0,5,7\n2,1,2,1,3,7\n3,1,4,0,1,7\n4,1,3,1,8,7\n5,1,9,1,2,7\n';
    const { seen, problems } = await look(file, 'controls = [a, k, b, c, a * 1e6, 1 - b + 2 * a]');
    assert.deepEqual(seen.controls, ['a', 'b', 'c']);
    assert.deepEqual(
      problems.map(({ severity, marks, message }) => [severity, marks, /" (.*), so/.exec(message)?.[1]]),
      [
        ['warning', 'k', 'is always 7'],
        ['warning', 'a * 1e6', 'only repeats "a"'],
        ['warning', '1 - b + 2 * a', 'is a combination of "a" and "b"'],
      ],
    );
  });
});
